package sim

import (
	"slices"

	"github.com/timefence/timefence/engine"
)

// factory runs the supply side of one replication: steps 3 and 4 with simulated
// receipts, and the money of step 5. It is given books that step 2 has closed.
//
// Its methods are the simulator's hot path. It keeps totals instead of single
// purchases and reuses its buffers between replications, so a cycle allocates nothing.
type factory struct {
	model *engine.Model
	// firstCounted is the first cycle after the warm-up, and end is the period after
	// the last cycle.
	firstCounted, end engine.Period
	shocks            []Shock

	stock, onOrder float64
	// pipeline is the buffer in which step 4 is told what is on order.
	pipeline engine.Pipeline
	// lucks fixes the lead times of each supplier, in the plan's order.
	lucks []engine.Luck
	// deliveries holds what will arrive in each period before the end.
	deliveries []delivery
	// shipments are the open purchases, which only projected netting needs.
	shipments []shipment

	// tally, measures and buyingCycles sum up the cycles after the warm-up.
	tally        engine.Tally
	measures     *Measures
	buyingCycles int

	// output and earnings are those of the last cycle.
	output   engine.Output
	earnings engine.Earnings
	// ordered is the quantity bought since its reader last set it to 0.
	ordered float64
}

// delivery is all that arrives in one period, and what it costs.
type delivery struct{ quantity, cost float64 }

// shipment is one open purchase.
type shipment struct {
	quantity float64
	// expected is when the buyer expects it, and arrives is when it will really come.
	expected, arrives engine.Period
}

// start begins a replication with an opening stock. The factory adds to the
// outcome's measures until finish completes them.
func (f *factory) start(replication int, stock float64, outcome *Outcome) {
	m := f.model
	f.stock = stock
	f.onOrder = 0
	f.shipments = f.shipments[:0]
	f.tally = engine.Tally{}
	f.measures = &outcome.Measures
	f.buyingCycles = 0
	f.deliveries = zeroed(f.deliveries, int(f.end))
	f.lucks = f.lucks[:0]
	for i := range m.Suppliers {
		f.lucks = append(f.lucks, engine.NewLuck(m.Simulation.Seed, replication, m.Suppliers[i].Name))
	}
}

// finish completes the outcome that start was given.
func (f *factory) finish(outcome *Outcome) {
	outcome.Summary = f.tally.Summary()
	outcome.Measures.divide(int(f.end-f.firstCounted), f.buyingCycles)
}

// zeroed returns length zero values, in the buffer's memory if that is large enough.
func zeroed[T any](buffer []T, length int) []T {
	buffer = slices.Grow(buffer[:0], length)[:length]
	clear(buffer)
	return buffer
}

// build runs step 3, and the money of step 5, for the period that the book last
// closed. CountDifference is what stock counts added to the stock in that period.
// It settles the book.
func (f *factory) build(b *engine.Book, countDifference float64) {
	t := b.Open - 1
	arrived := f.deliveries[t]
	f.onOrder -= arrived.quantity
	// A count cannot take away more than the stock and the period's arrivals.
	stock := max(f.stock+countDifference, -arrived.quantity)
	f.output.Set(b, stock, arrived.quantity)
	f.earnings.Set(f.model, &f.output, b.UnpaidBuilt(&f.output), arrived.cost, f.stock)
	b.Settle(&f.output)
	f.stock = f.output.Stock
	if t < f.firstCounted {
		return
	}
	f.tally.AddEarnings(&f.earnings)
	f.tally.AddBacklog(b.Demand.At(t), f.output.Backlog)
	sums := f.measures
	sums.Backlog += f.output.Backlog
	sums.LateCost += f.earnings.LateCost
	sums.Production += f.output.Production
	sums.Negotiated += f.output.Negotiated
	sums.Received += f.output.Received
	sums.PrimaryBackup += f.output.PrimaryBackup
	sums.Stock += f.output.Stock
	sums.Sales += f.earnings.Sales
	sums.SupplyCost += f.earnings.SupplyCost
	sums.BackupCost += f.earnings.BackupCost
	sums.HoldingCost += f.earnings.HoldingCost
	sums.ManufacturingCost += f.earnings.ManufacturingCost
}

// buy runs step 4 for the period that the book last closed. Recorded is what a
// what-if has on order from before its first period, and nil in a sampled run.
func (f *factory) buy(b *engine.Book, recorded *engine.Pipeline) {
	m := f.model
	t := b.Open - 1
	projected := m.Supply.Netting == engine.ProjectedNetting
	if projected {
		f.expectArrivals(t, recorded)
	}
	f.pipeline.OnOrder = f.onOrder
	if recorded != nil {
		f.pipeline.OnOrder += recorded.OnOrder
	}
	var need engine.Need
	need.Set(m, b, f.stock, &f.pipeline)
	if t >= f.firstCounted {
		f.buyingCycles++
		f.measures.SafetyStock += need.SafetyStock
		f.measures.Requirement += need.Requirement
	}
	for i := range m.Suppliers {
		supplier := &m.Suppliers[i]
		quantity := m.Allot(supplier, need.Requirement)
		if quantity == 0 {
			continue
		}
		if f.shocks != nil && isOut(f.shocks, supplier.Name, t) {
			continue
		}
		arrives := t + engine.Period(supplier.LeadTime.Draw(f.lucks[i], t))
		if f.shocks != nil {
			arrives = shockedArrival(f.shocks, supplier.Name, arrives)
		}
		f.order(quantity, supplier.UnitCost, arrives)
		if f.firstCounted <= arrives && arrives < f.end {
			f.measures.ReceivedFrom[i] += quantity
		}
		f.ordered += quantity
		if projected {
			expected := t + engine.Period(supplier.LeadTime.Expected())
			f.shipments = append(f.shipments, shipment{quantity: quantity, expected: expected, arrives: arrives})
		}
	}
}

// order puts a quantity on order. If it arrives after the last cycle, it stays on
// order and is never paid for.
func (f *factory) order(quantity, unitCost float64, arrives engine.Period) {
	f.onOrder += quantity
	if arrives < f.end {
		f.deliveries[arrives].quantity += quantity
		f.deliveries[arrives].cost += quantity * unitCost
	}
}

// expectArrivals splits what is on order after cycle t by the period in which the
// buyer expects it. The buyer does not know the drawn lead times.
func (f *factory) expectArrivals(t engine.Period, recorded *engine.Pipeline) {
	expected := &f.pipeline.Expected
	expected.From = t
	expected.Values = zeroed(expected.Values, int(f.model.LeadTime())+1)
	// The first value takes all that is overdue, and the last takes all that is
	// expected a lead time ahead or later.
	add := func(j engine.Period, quantity float64) {
		ahead := min(max(0, j-t), f.model.LeadTime())
		expected.Values[ahead] += quantity
	}
	f.shipments = slices.DeleteFunc(f.shipments, func(s shipment) bool { return s.arrives <= t })
	for _, s := range f.shipments {
		add(s.expected, s.quantity)
	}
	if recorded != nil {
		for i, quantity := range recorded.Expected.Values {
			add(recorded.Expected.From+engine.Period(i), quantity)
		}
	}
}
