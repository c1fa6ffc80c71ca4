package engine

import "math"

// Cut is the decision on one period as it freezes.
type Cut struct {
	Period Period `json:"period"`
	// Booked is the period's demand before the cut.
	Booked float64 `json:"booked"`
	// Fresh is Booked, less what the cut before delayed into the period, and less
	// what a planner has reinstated.
	Fresh    float64 `json:"fresh"`
	Forecast float64 `json:"forecast"`
	// Basis says what set the sales limit. Flexibility and SalesLimit are 0 where
	// they do not apply; [Cut.Figures] tells that from a real 0.
	Basis       Basis   `json:"basis,omitzero"`
	Flexibility float64 `json:"flexibility"`
	SalesLimit  float64 `json:"sales_limit"`
	// Delayed moves to the next period.
	Delayed float64 `json:"delayed"`
	// Rescued is built on time, from negotiated backup.
	Rescued float64 `json:"rescued"`
	Lost    float64 `json:"lost"`
}

// Basis says what set a period's sales limit.
type Basis string

// The kinds of [Basis].
const (
	// ForecastBasis is the paper's rule. It is empty, and so absent from JSON.
	ForecastBasis Basis = ""
	CapacityBasis Basis = "capacity"
	OverrideBasis Basis = "override"
	// NoLimit is the basis of a plan that sells up to its capacity, and names none.
	NoLimit Basis = "none"
)

// Figures returns the cut's flexibility and sales limit. Either is undefined where
// it does not apply.
func (c *Cut) Figures() (flexibility, limit Figure) {
	switch c.Basis {
	case ForecastBasis:
		return Figure(c.Flexibility), Figure(c.SalesLimit)
	case NoLimit:
		return Undefined(), Undefined()
	default:
		return Undefined(), Figure(c.SalesLimit)
	}
}

// Freeze is step 2. It cuts the fence to its sales limit, freezes it, and
// opens the next period. The cut is appended to cuts; after a change of the
// frozen length there may be several, or none.
func (m *Model) Freeze(b *Book, cuts []Cut) []Cut {
	fence := m.Fence(b.Open)
	for b.Unfrozen = m.FirstUnfrozen(b); b.Unfrozen <= fence; b.Unfrozen++ {
		cuts = append(cuts, Cut{})
		m.cut(b, &cuts[len(cuts)-1])
	}
	b.Open++
	if b.Bounds != m.bounds {
		b.Bounds = m.bounds
	}
	return cuts
}

// cut brings the first unfrozen period down to its sales limit, and writes the
// decision to c. Customers wait for as much of the excess as their patience allows.
// Of the rest, a share is rescued and the remainder is lost.
func (m *Model) cut(b *Book, c *Cut) {
	f := b.Unfrozen
	demand := b.Demand.Span(f, f+2)
	c.Period = f
	c.Booked = demand[0]
	c.Forecast = b.Forecast.At(f)
	c.Fresh = Positive(c.Booked - b.Carried - b.Reinstated.At(f))
	c.Flexibility, c.SalesLimit = m.SalesLimit(b, f)
	kept := c.SalesLimit
	if m.byCapacity || b.Overrides != nil {
		c.Basis = m.LimitBasis(b, f)
		if c.Basis == NoLimit {
			c.SalesLimit = 0 // JSON cannot hold an infinity
		}
	}
	// With nothing frozen, the fence is the open period, and what has shipped stays.
	if f == b.Open {
		kept = max(kept, b.Shipped.Planned)
	}

	if excess := c.Booked - kept; excess >= Epsilon {
		c.Delayed = min(excess, m.patience)
		impatient := excess - c.Delayed
		// Only a limit that follows the forecast leaves room under the capacity.
		if c.Basis == ForecastBasis {
			room := max(0, m.maxCapacity-kept)
			c.Rescued = m.sellable(min(impatient*m.Customers.AcceptNegotiation, room))
		}
		c.Lost = impatient - c.Rescued
		demand[0] = kept + c.Rescued
		demand[1] += c.Delayed
	}
	b.Rescued.Set(f, c.Rescued)
	b.Carried = c.Delayed
}

// SalesLimit returns the flexibility and the sales limit that period j would get
// on its present orders and forecast. The flexibility is 0 unless the limit follows
// the forecast, and the limit is +Inf where there is none.
func (m *Model) SalesLimit(b *Book, j Period) (flexibility, limit float64) {
	if limit, overridden := b.override(j); overridden {
		return 0, m.sellable(limit)
	}
	if m.byCapacity {
		return 0, m.sellable(m.maxCapacity)
	}
	flexibility = m.Policy.Flexibility.ratio(m.pressure(b, j))
	limit = (1 + flexibility) * b.Forecast.At(j)
	if limit < m.Horizon.MinSalesLimit {
		limit = m.Horizon.MinSalesLimit
	}
	return flexibility, m.sellable(min(limit, m.maxCapacity))
}

// LimitBasis returns what sets the sales limit of period j.
func (m *Model) LimitBasis(b *Book, j Period) Basis {
	_, overridden := b.override(j)
	switch {
	case overridden:
		return OverrideBasis
	case !m.byCapacity:
		return ForecastBasis
	case math.IsInf(m.maxCapacity, 1):
		return NoLimit
	}
	return CapacityBasis
}

// sellable rounds a quantity down if the plan counts whole units.
func (m *Model) sellable(quantity float64) float64 {
	if m.whole {
		return roundDown(quantity)
	}
	return quantity
}

// Version returns the plan version of the cycle that [Model.Freeze] last ran:
// the quantity to build in its period and each later one. It shares memory
// with the book.
func (m *Model) Version(b *Book) []float64 {
	t := b.Open - 1
	return b.Demand.Span(t, t+m.Length())
}
