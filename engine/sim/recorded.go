package sim

import (
	"context"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// Recorded replays a history with other settings from some period on.
//
// Orders and forecasts come as they became known. Purchases made before that
// period keep their recorded arrivals; later ones follow step 4, with lead times
// drawn for each replication. Stock counts apply as the differences that they
// recorded. Replication 0 draws as the services do.
type Recorded struct {
	Draws
	// Warmup is how many of the replayed periods are left out of the outcomes.
	Warmup int
	Shocks []Shock

	history *History
	from    engine.Period
	// past is the real state as period from opened.
	past   planner
	actual []engine.Row
	// supply is, for each replayed period, what the earlier purchases did in it.
	supply []recordedSupply
}

type recordedSupply struct {
	receipts supply.Receipts
	pipeline engine.Pipeline
}

// NewRecorded prepares to replay a history from a period on, which must be one
// of its own.
func NewRecorded(h *History, from engine.Period) *Recorded {
	r := &Recorded{history: h.merged(), from: from}
	var p planner
	p.apply(&Fact{Settings: h.Settings})
	proposed := map[string]bool{}
	for t, facts := range r.history.Periods {
		if engine.Period(t) == from {
			r.past = p.clone()
		}
		r.actual = append(r.actual, p.run(facts))
		for _, proposal := range p.orders.Proposals {
			proposed[proposal.ID] = engine.Period(t) < from
		}
	}
	r.followPurchases(func(p *supply.Purchase) bool { return p.Placed < from || proposed[p.Proposal] })
	return r
}

// followPurchases records what the purchases that a replay keeps went on to do.
func (r *Recorded) followPurchases(kept func(*supply.Purchase) bool) {
	orders := r.past.orders.Clone()
	for _, facts := range r.history.Periods[r.from:] {
		var stock supply.Stock
		for _, fact := range facts {
			if fact.Purchase != nil && kept(&fact.Purchase.Purchase) {
				orders.Apply(fact.Purchase)
				stock.Receive(fact.Purchase)
			}
		}
		outlook := orders.Outlook()
		r.supply = append(r.supply, recordedSupply{slices.Concat(stock.Receipts, outlook.Arrivals), outlook.Pipeline})
		orders.Close(nil, orders.Simulate(r.history.Settings, nil))
	}
}

// Actual returns the rows that the replayed periods really had.
func (r *Recorded) Actual() []engine.Row { return r.actual[r.from:] }

// Period is one replayed period. Its supply side is a mean over replications.
type Period struct {
	Period        string  `json:"period"`
	Arrived       float64 `json:"arrived"`
	Delayed       float64 `json:"delayed"`
	Lost          float64 `json:"lost"`
	Production    float64 `json:"production"`
	Received      float64 `json:"received"`
	PrimaryBackup float64 `json:"primary_backup"`
	Stock         float64 `json:"stock"`
	Ordered       float64 `json:"ordered"`
	Profit        float64 `json:"profit"`
	engine.Movement
}

// Run returns each replication's outcome under a model, which must have the
// history's calendar. The only error is the context's.
func (r *Recorded) Run(ctx context.Context, m *engine.Model) ([]Outcome, error) {
	outcomes, _, err := r.Trace(ctx, m)
	return outcomes, err
}

// RunHorizon runs only steps 1 and 2, which no draw affects. The outcomes have
// no profit.
func (r *Recorded) RunHorizon(ctx context.Context, m *engine.Model) ([]Outcome, error) {
	horizon, err := r.replayHorizon(ctx, m)
	return []Outcome{{Summary: horizon.tally.Summary()}}, err
}

// Trace is [Recorded.Run], and also returns the periods.
func (r *Recorded) Trace(ctx context.Context, m *engine.Model) ([]Outcome, []Period, error) {
	horizon, err := r.replayHorizon(ctx, m)
	outcomes := newOutcomes(r.Count, len(m.Suppliers))
	f := factory{model: m, counted: r.from + engine.Period(r.Warmup), end: engine.Period(len(r.actual)), shocks: r.Shocks}
	stock := r.past.stock.Opening
	if r.from == 0 {
		stock = m.Supply.OpeningStock
	}
	for i := 0; i < r.Count && err == nil; i++ {
		f.start(r.First+i, stock, &outcomes[i])
		f.tally, f.measures.Flexibility = horizon.tally, horizon.flexibility
		for j := range horizon.books {
			r.replaySupply(&f, &horizon.books[j], &horizon.periods[j])
		}
		f.finish(&outcomes[i])
		err = ctx.Err()
	}
	return outcomes, horizon.periods, err
}

// horizon is steps 1 and 2 of all the replayed periods.
type horizon struct {
	books       []engine.Book
	periods     []Period
	tally       engine.Tally
	flexibility float64
}

func (r *Recorded) replayHorizon(ctx context.Context, m *engine.Model) (horizon, error) {
	var h horizon
	p, scaler := r.past.clone(), scaler{shocks: r.Shocks, whole: m.Units == engine.WholeUnits, factors: map[[2]string]float64{}}
	p.book.Configure(m)
	for i, facts := range r.history.Periods[r.from:] {
		if err := ctx.Err(); err != nil {
			return h, err
		}
		for _, fact := range facts {
			if fact.Order != nil && r.Shocks != nil {
				fact.Order = scaler.scale(fact.Order, p.book.Totals.Open, m.Periods)
			}
			if fact.Order != nil || fact.Forecast != nil {
				p.apply(&fact)
			}
		}
		decision := p.decide()
		h.add(m, &decision, &p.memory, i >= r.Warmup)
	}
	return h, nil
}

func (h *horizon) add(m *engine.Model, decision *orderbook.Decision, memory *engine.Memory, counted bool) {
	row := m.NewRow(&decision.Book, decision.Cuts)
	memory.Record(m, &row)
	decision.Book.Given = nil // it can be long, and step 4 does not read it
	h.books = append(h.books, decision.Book)
	h.periods = append(h.periods, Period{
		Period: row.Period, Arrived: row.Arrived, Delayed: row.Delayed, Lost: row.Lost, Production: row.Plan[0], Movement: row.Movement,
	})
	if !counted {
		return
	}
	h.tally.AddCut(row.Fresh, row.Delayed, row.Lost)
	h.tally.AddStability(&row.Stability)
	if row.Flexibility.Defined() {
		h.flexibility += float64(row.Flexibility)
	}
}

func (r *Recorded) replaySupply(f *factory, book *engine.Book, mean *Period) {
	t := book.Open - 1
	recorded := &r.supply[t-r.from]
	for i, receipt := range recorded.receipts {
		arrives := delay(r.Shocks, receipt.Supplier, t)
		f.order(receipt.Quantity, recorded.receipts[i:i+1].Cost(f.model)/receipt.Quantity, arrives)
		if arrives > t {
			f.shipments = append(f.shipments, shipment{receipt.Quantity, t, arrives})
		}
	}
	f.ordered = 0
	if f.build(book, r.actual[t].CountDifference); f.model.Buys(t) {
		f.buy(book, &recorded.pipeline)
	}
	share := 1 / float64(r.Count)
	mean.Received += share * f.output.Received
	mean.PrimaryBackup += share * f.output.PrimaryBackup
	mean.Stock += share * f.output.Stock
	mean.Ordered += share * f.ordered
	mean.Profit += share * f.earnings.Profit
}
