package orderbook

import "github.com/timefence/timefence/engine"

// Entry is one movement of an order line's quantity. Building as planned is not
// among them: what stands in a period when it closes is built, unless it is [Waiting].
type Entry struct {
	Order string `json:"order_id"`
	Line  string `json:"line,omitzero"`
	Kind  Kind   `json:"kind"`
	// Cycle is the period that was open, or closing, at the time.
	Cycle    engine.Period `json:"cycle"`
	Quantity float64       `json:"quantity"`
	// Period is where the quantity stood or, for a booking, where it begins. A
	// period before Cycle means the backlog.
	Period engine.Period `json:"period"`

	// Split spreads a booking over the periods from Period on.
	Split []float64 `json:"split,omitzero"`
	// Date is the day of the order, or of the shipment.
	Date engine.Date `json:"date,omitzero"`
	Due  engine.Date `json:"due,omitzero"`
	// Late marks a booking or a shipment that was dated in a closed period.
	Late bool `json:"late,omitzero"`
	// To is where a new due date moved the quantity.
	To engine.Period `json:"to,omitzero"`

	// Of is the quantity that the order had in a period that was cut, or fell short.
	Of float64 `json:"of,omitzero"`
	// Limit is the sales limit of a period that was cut.
	Limit float64 `json:"limit,omitzero"`
	// Ahead is the quantity that ranked before the order's.
	Ahead float64 `json:"ahead,omitzero"`
	// Basis says what set that limit.
	Basis engine.Basis `json:"basis,omitzero"`
	// Ranked says that priorities played a part in who was ahead.
	Ranked bool `json:"ranked,omitzero"`
	// Flagged marks a real order that was moved, which a planner must settle.
	Flagged bool `json:"flagged,omitzero"`
	// Cause says why a quantity was left waiting.
	Cause engine.Shortfall `json:"cause,omitzero"`

	// Planned marks a quantity that shipped in its own period.
	Planned bool `json:"planned,omitzero"`
	// Again marks a shipment that was [Recorded] before, or an order that was [History],
	// and that now counts.
	Again bool `json:"again,omitzero"`

	Customer string `json:"customer,omitzero"`
	Priority *int   `json:"priority,omitzero"`
	// By and Why say who has amended or reinstated the line, and for what reason.
	By  string `json:"by,omitzero"`
	Why string `json:"why,omitzero"`
}

// Kind says what an [Entry] records.
type Kind string

// The kinds of [Entry].
const (
	Booked Kind = "booked"
	// History is an order from before the plan's start that is not booked.
	History Kind = "history"
	Delayed Kind = "delayed"
	Rescued Kind = "rescued"
	Lost    Kind = "lost"
	// Moved is a quantity that a new due date has put in another period.
	Moved           Kind = "moved"
	Cancelled       Kind = "cancelled"
	CancelledFrozen Kind = "cancelled_frozen"
	// Withdrawn undoes a booking that new settings place elsewhere.
	Withdrawn Kind = "withdrawn"
	// Released turns CancelledFrozen into Cancelled, because new settings have
	// unfrozen the period, or follow shipments.
	Released Kind = "released"

	// Waiting is a quantity that its period has closed without building: backlog.
	Waiting Kind = "waiting"
	// BuiltLate is backlog that the model has built.
	BuiltLate Kind = "built_late"
	// Unbuilt turns CancelledFrozen into Cancelled, because the period fell short.
	Unbuilt Kind = "unbuilt"
	// Reinstated is a lost quantity that a planner has booked again.
	Reinstated Kind = "reinstated"
	// Agreed is a new due date that accepts where the fence has moved a real order.
	Agreed Kind = "agreed"
	// Amended is a new customer or priority. It has no quantity.
	Amended Kind = "amended"

	// Shipped is a shipment off the book, and ShippedLost one off what was lost.
	Shipped     Kind = "shipped"
	ShippedLost Kind = "shipped_lost"
	// ShippedUnbooked is a shipment of an order that was [History].
	ShippedUnbooked Kind = "shipped_unbooked"
	// ShippedBeyond is more than was ordered. It is negative in a correction.
	ShippedBeyond Kind = "shipped_beyond"
	// Unshipped is what a correction has put back on the book.
	Unshipped Kind = "unshipped"
	// Covered is an increase that an earlier shipment has already met.
	Covered Kind = "covered"
	// Confirmed is a shipment of what the model had built, or had never booked.
	Confirmed Kind = "shipment_confirmed"
	// Recorded is a shipment that decides nothing. It is negative in a correction.
	Recorded Kind = "shipment_recorded"
)

// quantities returns what a booking puts in each period, from e.Period on.
func (e *Entry) quantities() []float64 {
	if e.Split == nil {
		return []float64{e.Quantity}
	}
	return e.Split
}

// Effect returns what the entry added to the quantity of period j, and whether
// it concerns that period at all. The backlog is no period's quantity.
func (e *Entry) Effect(j engine.Period) (change float64, concerns bool) {
	switch {
	case j < e.Cycle:
		return 0, false
	case e.Kind == Booked:
		booked := engine.Series{From: e.Period, Values: e.quantities()}
		return booked.At(j), booked.At(j) > 0
	case e.Kind == Delayed && j == e.Period+1, e.Kind == Moved && j == e.To:
		return e.Quantity, true
	case j != e.Period:
		return 0, false
	case e.Planned:
		return 0, true
	}
	switch e.Kind {
	case Delayed, Lost, Moved, Cancelled, Withdrawn, Released, Shipped:
		return -e.Quantity, true
	case Reinstated, Unshipped:
		return e.Quantity, true
	case Rescued, CancelledFrozen, Waiting, Unbuilt:
		return 0, true
	default:
		return 0, false
	}
}
