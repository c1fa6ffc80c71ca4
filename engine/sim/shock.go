package sim

import (
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
)

// Shock is something that befalls a plan from one period through another. It
// comes as a surprise: no forecast or lead time foresees it.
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
	// SupplierOut takes no orders in the span, and delivers what falls into it
	// only afterwards. As with a maximum order, no other supplier takes its share.
	SupplierOut ShockKind = "out"
)

func (s *Shock) covers(t engine.Period) bool { return s.From <= t && t <= s.Through }

func isOut(shocks []Shock, supplier string, t engine.Period) bool {
	for i := range shocks {
		if s := &shocks[i]; s.Kind == SupplierOut && s.Supplier == supplier && s.covers(t) {
			return true
		}
	}
	return false
}

// delay returns when a delivery arrives that would otherwise arrive in period t.
func delay(shocks []Shock, supplier string, t engine.Period) engine.Period {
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

// scaler applies demand shocks to orders, and to later decreases of those orders.
type scaler struct {
	shocks  []Shock
	whole   bool
	factors map[[2]string]float64
	// remainder carries rounding on, so that small whole orders scale too.
	remainder float64
}

func (s *scaler) scale(c *orderbook.Change, t engine.Period, periods engine.Periods) *orderbook.Change {
	line := [2]string{c.Order, c.Line}
	factor, scaled := s.factors[line]
	if c.Add > 0 {
		factor, scaled = 1, false
		for i := range s.shocks {
			if shock := &s.shocks[i]; shock.Kind == DemandScaled && shock.covers(t) && periods.At(c.Time) >= 0 {
				factor, scaled = factor*shock.Amount, true
			}
		}
	}
	if !scaled {
		return c
	}
	s.factors[line] = factor
	change := *c
	if change.Add *= factor; s.whole && c.Add > 0 {
		exact := change.Add + s.remainder
		change.Add = max(0, math.Round(exact))
		s.remainder = exact - change.Add
	} else if s.whole {
		change.Add = math.Round(change.Add)
	}
	return &change
}
