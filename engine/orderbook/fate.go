package orderbook

import "github.com/timefence/timefence/engine"

// Fate is what has become of an order. Always:
//
//	Ordered + ShippedBeyond = Built + OnBook + Lost + Cancelled + CancelledFrozen
type Fate struct {
	Order    string      `json:"order_id"`
	Date     engine.Date `json:"date,omitzero"`
	Customer string      `json:"customer,omitzero"`
	// Priority is the last one that any of its lines was given.
	Priority int `json:"priority"`
	// Ordered counts all that was booked, with increases.
	Ordered float64 `json:"ordered"`
	// Built is what closed periods built for the customer, or shipments took. Where
	// shipments have always been reported, it equals Shipped.
	Built     float64 `json:"built"`
	OnBook    float64 `json:"on_book"`
	Lost      float64 `json:"lost"`
	Cancelled float64 `json:"cancelled"`
	// CancelledFrozen is built all the same, and earns nothing.
	CancelledFrozen float64 `json:"cancelled_frozen"`
	// Delayed counts a unit again for each period that it slipped.
	Delayed float64 `json:"delayed"`
	Rescued float64 `json:"rescued"`
	// Shipped is all that was reported as shipped, whether or not that decided anything.
	Shipped float64 `json:"shipped"`
	// ShippedBeyond is the part of Built that exceeds the order.
	ShippedBeyond float64 `json:"shipped_beyond"`
	// Backlog is the part of OnBook whose periods have closed. Late explains it.
	Backlog float64   `json:"backlog"`
	Late    *Lateness `json:"late,omitzero"`
	// Flags name what a planner should look at.
	Flags []Flag `json:"flags,omitempty"`
	// Schedule splits Built and OnBook by period.
	Schedule []Slot `json:"schedule"`
	Story    []Step `json:"story"`
}

// Lateness says since when an order has had a backlog, and why.
type Lateness struct {
	// Since is the period that should have built the oldest part of the backlog.
	Since string `json:"since"`
	// Periods counts the periods that have closed without it, that one included.
	Periods int `json:"periods"`
	// Cause is what held up the part that was left waiting last.
	Cause engine.Shortfall `json:"cause"`
	// Reason says it in a planner's words, such as "12 of 30 wait for parts".
	Reason string `json:"reason"`
}

// Flag marks an order for a planner's attention.
type Flag string

// The kinds of [Flag].
const (
	// OverLimit marks a real order that the fence has moved. It holds until the order
	// gets a new due date, or leaves the book.
	OverLimit Flag = "over_limit"
	// OverShipped marks an order of which more was shipped than was ordered.
	OverShipped Flag = "over_shipped"
)

// Slot is a quantity in one period.
type Slot struct {
	Period   string  `json:"period"`
	Quantity float64 `json:"quantity"`
	Zone     Zone    `json:"zone"`
}

// Zone says how firm a period is.
type Zone string

// The zones, from past to future.
const (
	BuiltZone Zone = "built"
	// ShippedZone holds shipments, each in the period of its own date.
	ShippedZone Zone = "shipped"
	// BacklogZone holds what a closed period should have built, and has not.
	BacklogZone  Zone = "backlog"
	FrozenZone   Zone = "frozen"
	FlexibleZone Zone = "flexible"
	// FreeZone lies past the planning horizon.
	FreeZone Zone = "free"
)

// ZoneOf returns the zone of period j before the next cycle.
func ZoneOf(m *engine.Model, totals *engine.Book, j engine.Period) Zone {
	switch {
	case j < totals.Open:
		return BuiltZone
	case m.Frozen(totals, j):
		return FrozenZone
	case j < totals.Open+m.Length():
		return FlexibleZone
	}
	return FreeZone
}
