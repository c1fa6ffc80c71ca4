package sim

import (
	"slices"

	"github.com/timefence/timefence/engine"
)

// factory runs steps 3 to 5 of one replication, with simulated receipts, on
// books that step 2 has closed. It keeps its memory between replications.
type factory struct {
	model *engine.Model
	// counted is the first cycle that enters the outcome, and end follows the last.
	counted, end engine.Period
	shocks       []Shock

	stock, onOrder float64
	pipeline       engine.Pipeline
	lucks          []engine.Luck
	// deliveries holds what will arrive in each period before the end.
	deliveries []delivery
	// shipments are the open purchases, which only projected netting needs.
	shipments []shipment

	tally     engine.Tally
	measures  *Measures
	purchases int
	// output, earnings and ordered are those of the last cycle.
	output   engine.Output
	earnings engine.Earnings
	ordered  float64
}

type delivery struct{ quantity, cost float64 }

type shipment struct {
	quantity          float64
	expected, arrives engine.Period
}

// start begins a replication, whose result goes to an outcome.
func (f *factory) start(replication int, stock float64, outcome *Outcome) {
	m := f.model
	f.stock, f.onOrder, f.shipments = stock, 0, f.shipments[:0]
	f.tally, f.measures, f.purchases = engine.Tally{}, &outcome.Measures, 0
	f.deliveries = zeroed(f.deliveries, int(f.end))
	f.lucks = f.lucks[:0]
	for i := range m.Suppliers {
		f.lucks = append(f.lucks, engine.NewLuck(m.Simulation.Seed, replication, m.Suppliers[i].Name))
	}
}

func (f *factory) finish(outcome *Outcome) {
	outcome.Summary = f.tally.Summary()
	outcome.Measures.scale(int(f.end-f.counted), f.purchases)
}

func zeroed[T any](buffer []T, length int) []T {
	buffer = slices.Grow(buffer[:0], length)[:length]
	clear(buffer)
	return buffer
}

// build is step 3, and the money of step 5. A count's difference cannot take
// away more than there is.
func (f *factory) build(b *engine.Book, countDifference float64) {
	t := b.Open - 1
	arrived := f.deliveries[t]
	f.onOrder -= arrived.quantity
	f.output.Set(b, max(f.stock+countDifference, -arrived.quantity), arrived.quantity)
	f.earnings.Set(f.model, &f.output, b.Unpaid.At(t), arrived.cost, f.stock)
	f.stock = f.output.Stock
	if t < f.counted {
		return
	}
	f.tally.AddEarnings(&f.earnings)
	sums := f.measures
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

// buy is step 4. Recorded is what else is on order, or nil.
func (f *factory) buy(b *engine.Book, recorded *engine.Pipeline) {
	m, t := f.model, b.Open-1
	projected := m.Supply.Netting == engine.ProjectedNetting
	if projected {
		f.expect(t, recorded)
	}
	if f.pipeline.OnOrder = f.onOrder; recorded != nil {
		f.pipeline.OnOrder += recorded.OnOrder
	}
	var need engine.Need
	need.Set(m, b, f.stock, &f.pipeline)
	if t >= f.counted {
		f.purchases++
		f.measures.SafetyStock += need.SafetyStock
		f.measures.Requirement += need.Requirement
	}
	for i := range m.Suppliers {
		supplier := &m.Suppliers[i]
		quantity := m.Allot(supplier, need.Requirement)
		if quantity == 0 || f.shocks != nil && isOut(f.shocks, supplier.Name, t) {
			continue
		}
		arrives := t + engine.Period(supplier.LeadTime.Draw(f.lucks[i], t))
		if f.shocks != nil {
			arrives = delay(f.shocks, supplier.Name, arrives)
		}
		if f.order(quantity, supplier.UnitCost, arrives); f.counted <= arrives && arrives < f.end {
			f.measures.ReceivedFrom[i] += quantity
		}
		if f.ordered += quantity; projected {
			f.shipments = append(f.shipments, shipment{quantity, t + engine.Period(supplier.LeadTime.Expected()), arrives})
		}
	}
}

func (f *factory) order(quantity, unitCost float64, arrives engine.Period) {
	f.onOrder += quantity
	if arrives < f.end {
		f.deliveries[arrives].quantity += quantity
		f.deliveries[arrives].cost += quantity * unitCost
	}
}

// expect lays out what is on order after cycle t by the period in which a buyer
// expects it, who does not know the drawn lead times.
func (f *factory) expect(t engine.Period, recorded *engine.Pipeline) {
	expected := &f.pipeline.Expected
	expected.From, expected.Values = t, zeroed(expected.Values, int(f.model.LeadTime())+1)
	add := func(j engine.Period, quantity float64) {
		expected.Values[min(max(0, j-t), f.model.LeadTime())] += quantity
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
