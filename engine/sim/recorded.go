package sim

import (
	"context"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
)

// Recorded is a what-if: it replays a history with other settings from some
// period on. Make one with [NewRecorded], and then set its Draws.
//
// Orders and forecasts come as they became known. Purchases that were placed or
// proposed before the first replayed period keep their recorded arrivals. Later
// ones are replaced by step 4's, with lead times drawn for each replication.
// Stock counts apply as the differences that they recorded, and later changes of
// settings do not apply. Replication 0 draws as the services do.
type Recorded struct {
	Draws
	// Warmup is how many of the replayed periods are left out of the outcomes.
	Warmup int
	// Shocks are the surprises that every run meets.
	Shocks []Shock
	// OnlyTotals leaves on_time_pct undefined. That figure follows single orders, so
	// a run without it can often work on period totals, which is much quicker.
	OnlyTotals bool

	history *History
	// from is the first replayed period.
	from engine.Period
	// past is the plan's real state at the moment when period from opened.
	past planner
	// actual is the real ledger, from period 0 on.
	actual []engine.Row
	// kept says, for each replayed period, what the kept purchases did in it.
	kept []keptSupply
}

// keptSupply is the part that the purchases from before a what-if play in one of
// its periods.
type keptSupply struct {
	receipts supply.Receipts
	// pipeline is what they still have on order after those receipts.
	pipeline engine.Pipeline
}

// NewRecorded prepares to replay a history from a period on, which must be one
// of its own. It does all the work that does not depend on the settings to try.
func NewRecorded(h *History, from engine.Period) *Recorded {
	r := &Recorded{history: h.merged(), from: from}
	p := newPlanner(h.Settings)
	proposedEarlier := map[string]bool{}
	for t, facts := range r.history.Periods {
		if engine.Period(t) == from {
			r.past = p.clone()
		}
		r.actual = append(r.actual, p.run(facts))
		for _, proposal := range p.orders.Proposals {
			proposedEarlier[proposal.ID] = engine.Period(t) < from
		}
	}
	r.followPurchases(func(purchase *supply.Purchase) bool {
		return purchase.Placed < from || proposedEarlier[purchase.Proposal]
	})
	return r
}

// followPurchases records what the purchases that the what-if keeps went on to
// do in each replayed period.
func (r *Recorded) followPurchases(isKept func(*supply.Purchase) bool) {
	orders := r.past.orders.Clone()
	for _, facts := range r.history.Periods[r.from:] {
		var stock supply.Stock
		for _, fact := range facts {
			if fact.Purchase != nil && isKept(&fact.Purchase.Purchase) {
				orders.Apply(fact.Purchase)
				stock.Receive(fact.Purchase)
			}
		}
		outlook := orders.Outlook()
		receipts := slices.Concat(stock.Receipts, outlook.Arrivals)
		r.kept = append(r.kept, keptSupply{receipts: receipts, pipeline: outlook.Pipeline})
		// Closing with no proposals lets simulated purchases arrive, and places none.
		orders.Close(nil, orders.Simulate(r.history.Settings, nil))
	}
}

// Actual returns the rows that the replayed periods really had.
func (r *Recorded) Actual() []engine.Row { return r.actual[r.from:] }

// Period is one replayed period. The figures from Received to Profit depend on
// the lead times, and are means over the replications.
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

// RunHorizon runs only steps 1 and 2. No draw affects them, so it returns a
// single outcome, which has no profit. The only error is the context's.
func (r *Recorded) RunHorizon(ctx context.Context, m *engine.Model) ([]Outcome, error) {
	horizon, err := r.replayHorizon(ctx, m)
	return []Outcome{{Summary: horizon.tally.Summary()}}, err
}

// Trace is like [Recorded.Run], but also returns the figures of each period.
// After an error its results are incomplete.
func (r *Recorded) Trace(ctx context.Context, m *engine.Model) ([]Outcome, []Period, error) {
	// The demand side is the same in every replication, so it is replayed once.
	horizon, err := r.replayHorizon(ctx, m)
	outcomes := newOutcomes(r.Count, len(m.Suppliers))
	f := factory{
		model:        m,
		firstCounted: r.from + engine.Period(r.Warmup),
		end:          engine.Period(len(r.actual)),
		shocks:       r.Shocks,
	}
	stock := r.past.stock.Opening
	if r.from == 0 {
		stock = m.Supply.OpeningStock
	}
	for i := 0; i < r.Count && err == nil; i++ {
		f.start(r.First+i, stock, &outcomes[i])
		f.tally = horizon.tally
		f.measures.Flexibility = horizon.flexibility
		for j := range horizon.books {
			r.replaySupply(&f, &horizon.books[j], &horizon.periods[j])
		}
		f.finish(&outcomes[i])
		err = ctx.Err()
	}
	return outcomes, horizon.periods, err
}

// replayedHorizon is the result of steps 1 and 2 in all the replayed periods.
type replayedHorizon struct {
	// books holds the period totals after each cycle.
	books   []engine.Book
	periods []Period
	// tally and flexibility are sums over the cycles after the warm-up.
	tally       engine.Tally
	flexibility float64
}

// replayHorizon runs steps 1 and 2 under a model, on the recorded orders and
// forecasts. It skips all other facts.
func (r *Recorded) replayHorizon(ctx context.Context, m *engine.Model) (replayedHorizon, error) {
	var h replayedHorizon
	scaler := newDemandScaler(r.Shocks, m)
	p := r.past.clone()
	p.book.Configure(m)
	for i, facts := range r.history.Periods[r.from:] {
		if err := ctx.Err(); err != nil {
			return h, err
		}
		for _, fact := range facts {
			if fact.Order != nil && r.Shocks != nil {
				fact.Order = scaler.scale(fact.Order, p.book.Totals.Open)
			}
			if fact.Order != nil || fact.Forecast != nil {
				p.apply(&fact)
			}
		}
		decision := p.decide()
		row := m.NewRow(&decision.Book, decision.Cuts)
		p.memory.Record(m, &row)
		h.addPeriod(decision.Book, &row)
		if i >= r.Warmup {
			h.count(&row)
		}
	}
	return h, nil
}

// addPeriod keeps a cycle's book for the supply side, and starts its [Period].
func (h *replayedHorizon) addPeriod(book engine.Book, row *engine.Row) {
	book.Given = nil // it can be long, and step 4 does not read it
	h.books = append(h.books, book)
	h.periods = append(h.periods, Period{
		Period:     row.Period,
		Arrived:    row.Arrived,
		Delayed:    row.Delayed,
		Lost:       row.Lost,
		Production: row.Plan[0],
		Movement:   row.Movement,
	})
}

// count adds a cycle to the sums.
func (h *replayedHorizon) count(row *engine.Row) {
	h.tally.AddCut(row.Fresh, row.Delayed, row.Lost)
	h.tally.AddStability(&row.Stability)
	if row.Flexibility.Defined() {
		h.flexibility += float64(row.Flexibility)
	}
}

// replaySupply runs the supply side of the cycle that the book last ran, and adds
// this replication's share to the period's means.
func (r *Recorded) replaySupply(f *factory, book *engine.Book, mean *Period) {
	t := book.Open - 1
	kept := &r.kept[t-r.from]
	// A recorded receipt becomes an order that arrives at once, unless a shock
	// holds it up.
	for _, receipt := range kept.receipts {
		unitCost := supply.Receipts{receipt}.Cost(f.model) / receipt.Quantity
		arrives := shockedArrival(r.Shocks, receipt.Supplier, t)
		f.order(receipt.Quantity, unitCost, arrives)
		if arrives > t {
			f.shipments = append(f.shipments, shipment{quantity: receipt.Quantity, expected: t, arrives: arrives})
		}
	}
	f.ordered = 0
	f.build(book, r.actual[t].CountDifference)
	if f.model.Buys(t) {
		f.buy(book, &kept.pipeline)
	}
	share := 1 / float64(r.Count)
	mean.Received += share * f.output.Received
	mean.PrimaryBackup += share * f.output.PrimaryBackup
	mean.Stock += share * f.output.Stock
	mean.Ordered += share * f.ordered
	mean.Profit += share * f.earnings.Profit
}
