package engine

import "maps"

// Book holds the period totals on which steps 1 and 2 work. The zero Book is
// that of a plan before its first order.
type Book struct {
	// Open is the period whose cycle runs next.
	Open Period `json:"open"`
	// Unfrozen is the first period that no cycle has frozen; see [Model.Frozen].
	Unfrozen Period `json:"unfrozen"`
	// Carried is what the last cut delayed into the first unfrozen period.
	Carried float64 `json:"carried,omitzero"`
	// Demand is the quantity to build in each period.
	Demand Series `json:"demand,omitzero"`
	// Rescued is the part of the demand that negotiated backup supplies.
	Rescued Series `json:"rescued,omitzero"`
	// Unpaid is the part of the demand that was cancelled while frozen.
	Unpaid Series `json:"unpaid,omitzero"`
	// Arrived is the quantity ordered in each period.
	Arrived Series `json:"arrived,omitzero"`
	// Forecast is the forecast that the last cycle used.
	Forecast Series `json:"forecast,omitzero"`
	// Given holds the forecasts that planners gave for periods not yet frozen.
	Given map[Period]float64 `json:"given,omitempty"`
	// Reinstated is the part of the demand that was lost once, and so is not fresh.
	Reinstated Series `json:"reinstated,omitzero"`
	// Overrides holds the most that a period may hold, where a planner has said so.
	Overrides map[Period]float64 `json:"overrides,omitempty"`

	// Backlog is what earlier periods have left unbuilt. It is no part of Demand.
	// [Book.Settle] brings it up to date after step 3.
	Backlog float64 `json:"backlog,omitzero"`
	// Shipped is what reported shipments have built since the last [Book.Settle].
	Shipped Shipped `json:"shipped,omitzero"`
	// Bounds come from the settings, so that step 3 needs nothing but the book.
	// [Model.Freeze] and [Model.Window] set them.
	Bounds Bounds `json:"bounds,omitzero"`
}

// Shipped sums the shipments of one period that count as its production.
type Shipped struct {
	// Quantity is below 0 if more was undone than was shipped.
	Quantity float64 `json:"quantity"`
	// Planned is the part that was planned for this very period. It stays in the
	// period's demand, since shipping as planned is no change of plan.
	Planned float64 `json:"planned"`
}

// OnBook returns all that is still to be built for customers, with the backlog.
func (b *Book) OnBook() float64 {
	demand := b.Demand.Since(b.Open)
	unpaid := b.Unpaid.Since(b.Open)
	return Positive(b.Backlog + demand.Sum() - unpaid.Sum() - b.Shipped.Planned)
}

// Frozen reports whether period j is closed to changes before the next cycle.
func (m *Model) Frozen(b *Book, j Period) bool { return j < m.FirstUnfrozen(b) }

// FirstUnfrozen returns the first period that is not frozen before the next cycle.
// Before cycle 0, the periods ahead of its fence are frozen without any cut.
func (m *Model) FirstUnfrozen(b *Book) Period {
	if b.Open == 0 {
		return m.Fence(0)
	}
	return b.Unfrozen
}

// Window returns a copy of the part of the book that cycle t or a later one
// can read, which does not grow as the plan ages.
func (m *Model) Window(b *Book, t Period) Book {
	firstAveraged := t - Period(m.Horizon.MovingAverage) + 1
	return Book{
		Open:       b.Open,
		Unfrozen:   b.Unfrozen,
		Carried:    b.Carried,
		Demand:     b.Demand.Since(t),
		Rescued:    b.Rescued.Since(t),
		Unpaid:     b.Unpaid.Since(t),
		Arrived:    b.Arrived.Since(firstAveraged),
		Forecast:   b.Forecast.Since(firstAveraged),
		Given:      maps.Clone(b.Given),
		Reinstated: b.Reinstated.Since(t),
		Overrides:  b.overridesSince(t),
		Backlog:    b.Backlog,
		Shipped:    b.Shipped,
		Bounds:     m.bounds,
	}
}

// Overlay copies a [Model.Window] back into the book, after a cycle has run on the
// window. The periods before the window stay as they are.
func (b *Book) Overlay(window *Book) {
	b.Open = window.Open
	b.Unfrozen = window.Unfrozen
	b.Carried = window.Carried
	b.Demand.Overlay(window.Demand)
	b.Rescued.Overlay(window.Rescued)
	b.Unpaid.Overlay(window.Unpaid)
	b.Arrived.Overlay(window.Arrived)
	b.Forecast.Overlay(window.Forecast)
	b.Given = maps.Clone(window.Given)
	b.Reinstated.Overlay(window.Reinstated)
	b.Overrides = maps.Clone(window.Overrides)
	b.Backlog = window.Backlog
	b.Shipped = window.Shipped
	b.Bounds = window.Bounds
}

// Expected returns the quantity that period j is expected to build: its orders
// once it is frozen, and at least its forecast before that.
func (b *Book) Expected(j Period) float64 {
	if j < b.Unfrozen {
		return b.Demand.At(j)
	}
	return max(b.Demand.At(j), b.Forecast.At(j))
}

// pressure returns period j's demand as a multiple of normal demand, the
// moving average of the forecast (Eqs. 5 to 7). It is 1 where that average is 0.
func (m *Model) pressure(b *Book, j Period) float64 {
	forecasts := b.Forecast.Span(max(0, j-Period(m.Horizon.MovingAverage)+1), j+1)
	total := sum(forecasts)
	count := float64(len(forecasts))
	if total < Epsilon*count {
		return 1
	}
	return max(b.Demand.At(j), forecasts[len(forecasts)-1]) * count / total
}

// ratio returns the flexibility or safety stock that the rule gives under a
// pressure (Eq. 1).
func (r Rule) ratio(pressure float64) float64 { return Positive(r.Alpha - r.Beta*pressure) }
