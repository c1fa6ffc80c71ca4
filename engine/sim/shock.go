package sim

import (
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
)

// Shock is a disturbance that lasts from one period through another. It comes as
// a surprise: the forecasts, the planner's overrides and the expected lead times stay
// as they were.
type Shock struct {
	Kind          ShockKind
	From, Through engine.Period
	// Supplier is the one that is late or out.
	Supplier string
	// Amount is the factor on demand, or the periods of lateness.
	Amount float64
}

// ShockKind says what a [Shock] does.
type ShockKind string

// The kinds of [Shock].
const (
	// DemandScaled multiplies the orders that are placed in the span.
	DemandScaled ShockKind = "demand"
	// SupplierLate puts off the deliveries that would arrive in the span.
	SupplierLate ShockKind = "late"
	// SupplierOut makes a supplier take no orders in the span, and puts its
	// deliveries off until after the span. As with a maximum order, no other
	// supplier takes over its share.
	SupplierOut ShockKind = "out"
)

func (s *Shock) covers(t engine.Period) bool { return s.From <= t && t <= s.Through }

// isOut reports whether a shock has a supplier out in period t.
func isOut(shocks []Shock, supplier string, t engine.Period) bool {
	for i := range shocks {
		if s := &shocks[i]; s.Kind == SupplierOut && s.Supplier == supplier && s.covers(t) {
			return true
		}
	}
	return false
}

// shockedArrival returns the period in which a supplier's delivery arrives, if
// without the shocks it would arrive in period t.
func shockedArrival(shocks []Shock, supplier string, t engine.Period) engine.Period {
	arrives := t
	for i := range shocks {
		if s := &shocks[i]; s.Kind == SupplierLate && s.Supplier == supplier && s.covers(t) {
			arrives += engine.Period(s.Amount)
		}
	}
	for isOut(shocks, supplier, arrives) {
		arrives++
	}
	return arrives
}

// shockDemand returns the facts of the periods from one on, as the demand shocks leave
// them. It leaves the history as it is.
func shockDemand(h *History, from engine.Period, shocks []Shock, m *engine.Model) [][]Fact {
	periods := h.Periods[from:]
	if !slices.ContainsFunc(shocks, func(s Shock) bool { return s.Kind == DemandScaled }) {
		return periods
	}
	scaler := newDemandScaler(shocks, m)
	shocked := make([][]Fact, len(periods))
	for i, facts := range periods {
		shocked[i] = slices.Clone(facts)
		for j := range facts {
			if fact := &shocked[i][j]; fact.Order != nil {
				fact.Order = scaler.scale(fact.Order, from+engine.Period(i))
			}
		}
	}
	return shocked
}

// demandScaler applies demand shocks to orders, and to later decreases of those
// orders. It must be given the changes in log order.
type demandScaler struct {
	shocks  []Shock
	periods engine.Periods
	whole   bool
	// factors holds the factor by which each line was last scaled.
	factors map[orderLine]float64
	// remainder is what rounding has left over from the orders so far. It is added
	// to the next order, so that many small orders in whole units scale too.
	remainder float64
}

func newDemandScaler(shocks []Shock, m *engine.Model) *demandScaler {
	return &demandScaler{
		shocks:  shocks,
		periods: m.Periods,
		whole:   m.Units == engine.WholeUnits,
		factors: map[orderLine]float64{},
	}
}

// scale returns what the shocks make of a change that is booked in period t. It
// leaves c as it is.
func (s *demandScaler) scale(c *orderbook.Change, t engine.Period) *orderbook.Change {
	// A quantity that is added meets the shocks of its own period. Any other change
	// follows what its line met earlier.
	line := lineOf(c)
	factor, scaled := s.factors[line]
	if c.Add > 0 {
		factor, scaled = s.factorAt(c, t)
	}
	if !scaled {
		return c
	}
	s.factors[line] = factor

	change := *c
	change.Add *= factor
	switch {
	case s.whole && c.Add > 0:
		exact := change.Add + s.remainder
		change.Add = max(0, math.Round(exact))
		s.remainder = exact - change.Add
	case s.whole:
		change.Add = math.Round(change.Add)
	}
	return &change
}

// factorAt multiplies the demand shocks that an order meets in period t, and
// reports whether it meets any. An order from before the plan's start meets none.
func (s *demandScaler) factorAt(c *orderbook.Change, t engine.Period) (factor float64, scaled bool) {
	factor = 1
	for i := range s.shocks {
		shock := &s.shocks[i]
		if shock.Kind == DemandScaled && shock.covers(t) && s.periods.At(c.Time) >= 0 {
			factor *= shock.Amount
			scaled = true
		}
	}
	return factor, scaled
}
