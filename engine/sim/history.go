package sim

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// History is a plan's accepted facts, by the period in which they were booked.
// Every period in it is closed.
type History struct {
	// Settings are those with which the plan was created.
	Settings *engine.Model
	Periods  [][]Fact
}

// Fact is one accepted fact. At most one field is set.
type Fact struct {
	Order    *orderbook.Change
	Forecast map[engine.Period]float64
	Purchase *supply.Change
	// Count is a counted stock.
	Count    *float64
	Settings *engine.Model
}

// Before returns the history of the periods before one.
func (h *History) Before(end engine.Period) *History {
	return &History{Settings: h.Settings, Periods: h.Periods[:end]}
}

// Size returns the number of facts that each replay goes through.
func (h *History) Size() int {
	size := 0
	for _, facts := range h.merged().Periods {
		size += 1 + len(facts)
	}
	return size
}

// merged returns a history with the same ledger and fewer orders. Whose units a
// cut falls on matters only to an order that changes later, so where none does,
// a period's orders for one due date can be one. Undated orders stay apart where
// they may be spread in whole units, which depends on their sequence.
func (h *History) merged() *History {
	whole := h.Settings.Units == engine.WholeUnits
	for _, facts := range h.Periods {
		for _, fact := range facts {
			if c := fact.Order; c != nil && (c.Add < 0 || c.Cancel || c.Reschedule) {
				return h
			}
			whole = whole || fact.Settings != nil && fact.Settings.Units == engine.WholeUnits
		}
	}
	type alike struct {
		opening bool
		due     engine.Period
		dated   bool
	}
	periods, merged := h.Settings.Periods, &History{Settings: h.Settings, Periods: make([][]Fact, len(h.Periods))}
	start := periods.Begin(0)
	for t, facts := range h.Periods {
		sums := map[alike]*orderbook.Change{}
		for _, fact := range facts {
			if c := fact.Order; c != nil && (c.Due != 0 || !whole) {
				key := alike{c.Time.Before(start), periods.Of(c.Due), c.Due != 0}
				if sum := sums[key]; sum != nil {
					sum.Add += c.Add
					continue
				}
				sums[key] = &orderbook.Change{Order: c.Order, Time: c.Time, Add: c.Add, Due: c.Due}
				fact.Order = sums[key]
			}
			merged.Periods[t] = append(merged.Periods[t], fact)
		}
	}
	return merged
}
