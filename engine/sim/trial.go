package sim

import (
	"context"
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
)

// trial is one run of a [Recorded] under one model.
//
// Replaying the order book is the slow part, so it is first done once, as if parts were
// never short. A replication then runs only the supply side, on the period totals of
// that replay. It gets an order book of its own only if it runs short of parts, and it
// matters whose units wait for them.
type trial struct {
	*Recorded
	model *engine.Model
	// facts holds those of each replayed period, after any shocks.
	facts       [][]Fact
	needsOnTime bool
	// backlogChanges marks the periods with a fact that may concern an order in the backlog.
	backlogChanges []bool

	// unhindered is the replay in which parts are never short.
	unhindered demandSide
	factory    factory
}

func (r *Recorded) newTrial(m *engine.Model, onlyTotals bool) *trial {
	m = m.Simulating()
	return &trial{
		Recorded:       r,
		model:          m,
		facts:          shockDemand(r.script.historyFor(m, onlyTotals), r.from, r.Shocks, m),
		needsOnTime:    r.script.needsOnTime(onlyTotals),
		backlogChanges: r.script.backlogChanges(m),
		factory: factory{
			model:        m,
			firstCounted: r.from + engine.Period(r.Warmup),
			end:          engine.Period(len(r.history.Periods)),
			shocks:       r.Shocks,
		},
	}
}

// run returns each replication's outcome. If means is not nil, it adds their periods to it.
func (t *trial) run(ctx context.Context, means *periodMeans) ([]Outcome, error) {
	outcomes := newOutcomes(t.Count, len(t.model.Suppliers))
	if err := t.replayUnhindered(ctx); err != nil {
		return outcomes, err
	}
	var periods []Period
	for i := range outcomes {
		side := &t.unhindered
		if !t.runOnTotals(t.First+i, &outcomes[i]) {
			own, err := t.runOnOrders(ctx, t.First+i, &outcomes[i], nil)
			if err != nil {
				return outcomes, err
			}
			side = &own
		}
		if means != nil {
			periods = side.periods(periods[:0])
			means.add(periods)
		}
		if err := ctx.Err(); err != nil {
			return outcomes, err
		}
	}
	return outcomes, nil
}

// replayUnhindered sets t.unhindered. Capacity and overrides may still leave a backlog in it.
func (t *trial) replayUnhindered(ctx context.Context) (err error) {
	withEndlessParts := func(c *demandCycle) engine.Output { return engine.Build(&c.book, math.MaxFloat64, 0) }
	t.unhindered, err = t.replayOrders(ctx, withEndlessParts, nil)
	return err
}

// runOnTotals runs a replication on the totals of the unhindered replay. It gives up,
// and returns false, as soon as those may no longer be the replication's own.
func (t *trial) runOnTotals(replication int, outcome *Outcome) bool {
	t.start(replication, outcome)
	// waiting is the backlog that a lack of parts has added to the unhindered one.
	waiting := 0.0
	for i := range t.unhindered.cycles {
		if waiting > 0 && t.backlogChanges[i] {
			return false
		}
		cycle := &t.unhindered.cycles[i]
		cycle.book.Backlog = cycle.backlogBefore + waiting
		t.supply(cycle)
		waiting = engine.Positive(t.factory.output.Backlog - cycle.backlogAfter)
		if waiting > 0 && t.needsOnTime {
			return false
		}
	}
	t.finish(&t.unhindered, outcome)
	return true
}

// runOnOrders runs a replication with an order book of its own. Builds may be nil.
func (t *trial) runOnOrders(
	ctx context.Context, replication int, outcome *Outcome, builds *lineBuilds,
) (demandSide, error) {
	t.start(replication, outcome)
	withOwnParts := func(c *demandCycle) engine.Output {
		t.supply(c)
		return t.factory.output
	}
	side, err := t.replayOrders(ctx, withOwnParts, builds)
	t.finish(&side, outcome)
	return side, err
}

// start begins a replication. It clears whatever an earlier attempt left in the outcome.
func (t *trial) start(replication int, outcome *Outcome) {
	stock := t.past.stock.Opening
	if t.from == 0 {
		stock = t.model.Supply.OpeningStock
	}
	clear(outcome.Measures.ReceivedFrom)
	outcome.Measures = Measures{ReceivedFrom: outcome.Measures.ReceivedFrom}
	t.factory.start(replication, stock, outcome)
}

// finish joins the figures of the demand side with the factory's.
func (t *trial) finish(side *demandSide, outcome *Outcome) {
	outcome.Measures.Flexibility = side.flexibility
	t.factory.finish(outcome)
	demand := side.tally.Summary()
	outcome.Summary.DelayedPct = demand.DelayedPct
	outcome.Summary.LostPct = demand.LostPct
	outcome.Summary.OnTimePct = demand.OnTimePct
	outcome.Summary.Stability = demand.Stability
}

// supply runs the supply side of a cycle, and writes its figures to the cycle's period.
func (t *trial) supply(c *demandCycle) {
	f := &t.factory
	closed := c.book.Open - 1
	kept := &t.kept[closed-t.from]
	// A recorded receipt becomes an order that arrives at once, unless a shock
	// holds it up.
	for _, receipt := range kept.receipts {
		unitCost := supply.Receipts{receipt}.Cost(f.model) / receipt.Quantity
		arrives := shockedArrival(t.Shocks, receipt.Supplier, closed)
		f.order(receipt.Quantity, unitCost, arrives)
		if arrives > closed {
			f.shipments = append(f.shipments, shipment{quantity: receipt.Quantity, expected: closed, arrives: arrives})
		}
	}
	f.ordered = 0
	f.build(&c.book, t.countDifferences[closed])
	if f.model.Buys(closed) {
		f.buy(&c.book, &kept.pipeline)
	}
	c.period.Production = f.output.Production
	c.period.Received = f.output.Received
	c.period.PrimaryBackup = f.output.PrimaryBackup
	c.period.Stock = f.output.Stock
	c.period.Backlog = engine.Figure(f.output.Backlog)
	c.period.Ordered = f.ordered
	c.period.Profit = f.earnings.Profit
}
