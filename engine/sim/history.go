package sim

import (
	"iter"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// History is a plan's accepted facts, by the period in which they were booked.
// Every period in it is closed.
type History struct {
	// Settings are those with which the plan was created.
	Settings *engine.Model
	// Periods holds the facts of each period from period 0 on, in log order.
	Periods [][]Fact
}

// Fact is what one accepted fact does. At most one field is set.
//
// Each field stands for the field of the same name in the Effect type of package
// events, which the engine cannot import. A new field must be handled wherever
// this package reads facts; the tests in services/whatif_facts_test.go fail, and
// name the place, until it is.
type Fact struct {
	Order *orderbook.Change
	// Forecast holds the new forecast of each period that a planner revised.
	Forecast map[engine.Period]float64
	Override *engine.Override
	Purchase *supply.Change
	// DropSimulated takes the open simulated purchases off order.
	DropSimulated bool
	// Count is the stock that a count found.
	Count *float64
	// Settings replace those that were in force.
	Settings *engine.Model
}

// Before returns the history of the periods before end, which must not lie past
// the history's own end. The result shares memory with h.
func (h *History) Before(end engine.Period) *History {
	return &History{Settings: h.Settings, Periods: h.Periods[:end]}
}

// Size measures the work of one replay on period totals, as in [Recorded.OnlyTotals].
// It counts the facts that the replay goes through, and one more for the close of
// each period. [History.RunSize] also counts what replications add to that.
func (h *History) Size() int { return h.withoutLaterShipments().merged().size() }

// RunSize measures the most work that one [Recorded.Run] of the whole history can take
// under a model, as [History.Size] does. It leaves out the supply side.
func (h *History) RunSize(m *engine.Model, replications int, onlyTotals bool) int {
	s := newScript(h, 0)
	size := s.historyFor(m, onlyTotals).size()
	if s.dependsOnSupply(m, onlyTotals) {
		return size * (1 + replications)
	}
	return size
}

func (h *History) size() int {
	size := 0
	for _, facts := range h.Periods {
		size += 1 + len(facts)
	}
	return size
}

// HasShipments reports whether any shipment was reported, whether or not it decided anything.
func (h *History) HasShipments() bool {
	for _, c := range h.orderChanges() {
		if c.Shipment != nil {
			return true
		}
	}
	return false
}

// hasDueDates reports whether any order has one.
func (h *History) hasDueDates() bool {
	for _, c := range h.orderChanges() {
		if c.Due != 0 {
			return true
		}
	}
	return false
}

// orderChanges yields the facts about orders in log order, each with the period in
// which it was booked.
func (h *History) orderChanges() iter.Seq2[engine.Period, *orderbook.Change] {
	return func(yield func(engine.Period, *orderbook.Change) bool) {
		for t, facts := range h.Periods {
			for i := range facts {
				if c := facts[i].Order; c != nil && !yield(engine.Period(t), c) {
					return
				}
			}
		}
	}
}

// withoutLaterShipments leaves out the shipments that decide nothing in a what-if.
// Those from before the start stay, since they settle the opening backlog.
func (h *History) withoutLaterShipments() *History {
	if !h.HasShipments() {
		return h
	}
	isLater := func(fact Fact) bool {
		return fact.Order != nil && fact.Order.Shipment != nil && !fact.Order.ShipsHistory(h.Settings.Periods)
	}
	without := &History{Settings: h.Settings, Periods: make([][]Fact, len(h.Periods))}
	for t, facts := range h.Periods {
		without.Periods[t] = slices.DeleteFunc(slices.Clone(facts), isLater)
	}
	return without
}

// isCorrection reports whether a change undoes shipments.
func isCorrection(c *orderbook.Change) bool { return c.Shipment != nil && c.Shipment.Quantity < 0 }

// orderLine names one line of an order.
type orderLine struct{ order, line string }

func lineOf(c *orderbook.Change) orderLine { return orderLine{c.Order, c.Line} }
