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

// Size measures the work of one replay. It counts the facts that the replay goes
// through, and one more for the close of each period.
func (h *History) Size() int {
	size := 0
	for _, facts := range h.merged().Periods {
		size += 1 + len(facts)
	}
	return size
}
