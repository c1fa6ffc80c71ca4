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
// It starts from the plan's real state, backlog included. Orders, forecasts and the
// planner's overrides come as they became known. Step 3 decides what is built, even
// in a plan whose shipments are reported.
//
// Purchases that were placed or proposed before the first replayed period keep their
// recorded arrivals. Later ones are replaced by step 4's, with lead times drawn for
// each replication. Stock counts apply as the differences that they recorded, and
// later changes of settings do not apply. Replication 0 draws as the services do.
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
	script  *script
	// from is the first replayed period.
	from engine.Period
	// past is the plan's real state at the moment when period from opened.
	past planner
	// countDifferences holds what stock counts really added in each period, from period 0 on.
	countDifferences []float64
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
	r := &Recorded{history: h, script: newScript(h, from), from: from}
	// The merged history is quicker. It will do unless shipments took single orders off
	// the book, or the what-if must know when those on the book are due.
	past := r.script.merged
	if h.HasShipments() || (from > 0 && r.script.hasDueDates) {
		past = h
	}
	p := newPlanner(h.Settings)
	proposedEarlier := map[string]bool{}
	for t, facts := range past.Periods {
		if engine.Period(t) == from {
			r.past = p.clone()
			r.past.book.Recorded = nil // a what-if never turns to following shipments
		}
		row := p.run(facts)
		r.countDifferences = append(r.countDifferences, row.CountDifference)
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
			switch {
			case fact.DropSimulated:
				// The what-if's own purchases stand in for the real ones, so they stay.
				orders.DropSimulated()
			case fact.Purchase != nil && isKept(&fact.Purchase.Purchase):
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

// Actual returns the plan's own ledger of the replayed periods. The model may have
// decided its figures; [History.Reported] has those that facts alone show.
func (r *Recorded) Actual() []engine.Row { return Replay(r.history)[r.from:] }

// Run returns each replication's outcome under a model, which must have the
// history's calendar. The only error is the context's.
func (r *Recorded) Run(ctx context.Context, m *engine.Model) ([]Outcome, error) {
	return r.newTrial(m, r.OnlyTotals).run(ctx, nil)
}

// RunHorizon runs only steps 1 and 2, as if parts were never short. No draw affects
// them then, so it returns a single outcome, which has only [engine.HorizonKPIs]. The
// only error is the context's.
//
// [Recorded.Run] has the same figures, unless backup is limited and an order gets a
// later due date while it waits for parts. That order then meets the fence again.
func (r *Recorded) RunHorizon(ctx context.Context, m *engine.Model) ([]Outcome, error) {
	t := r.newTrial(m, true)
	err := t.replayUnhindered(ctx)
	return []Outcome{{Summary: t.unhindered.tally.Summary()}}, err
}

// Trace is like [Recorded.Run], but also returns the figures of each period, as means
// over the replications. After an error its results are incomplete.
func (r *Recorded) Trace(ctx context.Context, m *engine.Model) ([]Outcome, []Period, error) {
	var means periodMeans
	outcomes, err := r.newTrial(m, r.OnlyTotals).run(ctx, &means)
	return outcomes, means.periods, err
}
