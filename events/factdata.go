package events

import (
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
)

// Line names one line of an order. JSON may give it as text or as a number.
type Line string

// UnmarshalJSON reads text or a number.
func (l *Line) UnmarshalJSON(data []byte) error {
	if jsontext.Value(data).Kind() == '0' {
		*l = Line(data)
		return nil
	}
	return json.Unmarshal(data, (*string)(l))
}

// OrderPlaced is a new order, or a new line of one.
type OrderPlaced struct {
	OrderID  string        `json:"order_id"`
	Line     Line          `json:"line,omitzero"`
	Quantity engine.Figure `json:"quantity"`
	// Due is when the customer wants it. Without it, the placing factors decide.
	Due      engine.Date `json:"due,omitzero"`
	Customer string      `json:"customer,omitzero"`
	// Priority ranks the line before all else. Lower goes first, and the default is 1.
	Priority *int `json:"priority,omitzero"`

	ignored string // see [Ignored]
}

// OrderChanged gives an order line a new quantity, due date, customer or priority,
// or reinstates it. A new customer or priority without a line holds for the whole order.
type OrderChanged struct {
	OrderID string `json:"order_id"`
	Line    Line   `json:"line,omitzero"`
	// Quantity is the new total.
	Quantity *float64    `json:"quantity,omitzero"`
	Due      engine.Date `json:"due,omitzero"`
	Customer string      `json:"customer,omitzero"`
	Priority *int        `json:"priority,omitzero"`
	// Reinstate books again what the line has lost at the fence, unless the change
	// also gives another quantity. It also lets a change revive a cancelled line,
	// which is otherwise rejected.
	Reinstate bool `json:"reinstate,omitzero"`
	// Reason says why a planner has changed the priority or reinstated the line.
	Reason string `json:"reason,omitzero"`

	ignored string // see [Ignored]
}

// OrderShipped says that some of an order line has really left.
type OrderShipped struct {
	OrderID string `json:"order_id"`
	Line    Line   `json:"line,omitzero"`
	// Quantity is what left in this shipment: by default, all that was open. A
	// negative one undoes the line's latest shipments.
	Quantity *float64 `json:"quantity,omitzero"`
	// Total is all that has left so far. It can stand in place of Quantity, and may
	// then be repeated without harm.
	Total *float64 `json:"total,omitzero"`
}

// LimitOverridden sets the most that the open period or a later one may hold.
type LimitOverridden struct {
	Period string `json:"period"`
	// SalesLimit is 0 for a shutdown. Null withdraws an earlier override.
	SalesLimit *float64 `json:"sales_limit"`
	Reason     string   `json:"reason,omitzero"`
}

// OrderCancelled cancels one line or, without a line, the whole order.
type OrderCancelled struct {
	OrderID string `json:"order_id"`
	Line    Line   `json:"line,omitzero"`
}

// ForecastRevised gives new forecasts; other periods keep theirs.
type ForecastRevised struct {
	// Periods holds a quantity for each period's label.
	Periods map[string]engine.Figure `json:"periods"`
}

// PurchasePlaced is a purchase order that an ERP has sent to a supplier.
type PurchasePlaced struct {
	PurchaseID string `json:"purchase_id"`
	// Line and Part say which line of the ERP's purchase order this is, and what it buys.
	// They are only labels: each line needs a PurchaseID of its own.
	Line     Line          `json:"line,omitzero"`
	Part     string        `json:"part,omitzero"`
	Supplier string        `json:"supplier"`
	Quantity engine.Figure `json:"quantity"`
	Due      engine.Date   `json:"due,omitzero"`
	// ProposalID names the proposal that it carries out, so that it counts once.
	ProposalID string `json:"proposal_id,omitzero"`

	ignored string // see [Ignored]
}

// PurchaseChanged gives a purchase a new quantity, a new due date, or both.
type PurchaseChanged struct {
	PurchaseID string `json:"purchase_id"`
	// Quantity is the new total.
	Quantity *float64    `json:"quantity,omitzero"`
	Due      engine.Date `json:"due,omitzero"`
}

// PurchaseReceived is one delivery.
type PurchaseReceived struct {
	PurchaseID string `json:"purchase_id"`
	// Quantity is what came in this delivery: by default, all that was open.
	Quantity *float64 `json:"quantity,omitzero"`
	// Total is all that has come so far. It can stand in place of Quantity, and
	// may then be repeated without harm.
	Total *float64 `json:"total,omitzero"`
	// Due is a new due date for what is still to come.
	Due engine.Date `json:"due,omitzero"`
}

// PurchaseReturned takes goods that had arrived out of stock again, as a return or a
// rejection does. They are on order once more, unless the purchase is changed or closed.
type PurchaseReturned struct {
	PurchaseID string        `json:"purchase_id"`
	Quantity   engine.Figure `json:"quantity"`
}

// PurchaseClosed says that no more of a purchase will come.
type PurchaseClosed struct {
	PurchaseID string `json:"purchase_id"`
}

// ProposalApproved puts a purchase proposal on order.
type ProposalApproved struct {
	ProposalID string `json:"proposal_id"`
	// Quantity replaces the proposed one.
	Quantity *float64 `json:"quantity,omitzero"`
	// Withdrawn describes a proposal whose cycle was withdrawn after this approval. A
	// reopening adds it, so that the purchase stays on order. It needs a quantity.
	Withdrawn *WithdrawnProposal `json:"withdrawn,omitzero"`
}

// WithdrawnProposal is what an approval must know of a proposal that the plan no longer has.
type WithdrawnProposal struct {
	Supplier string `json:"supplier"`
	// Expected is the period in which the purchase should arrive.
	Expected string `json:"expected"`
}

// ProposalRejected declines a purchase proposal, or withdraws its approval.
type ProposalRejected struct {
	ProposalID string `json:"proposal_id"`
}

// StockCounted replaces the stock figure.
type StockCounted struct {
	Quantity engine.Figure `json:"quantity"`
}

// SimulatedDropped takes the simulated purchases that are still open off order. A
// plan needs it when it turns to reported receipts, and real ones take their place.
type SimulatedDropped struct{}

// PlanConfigured creates a plan or changes its settings. Its data is the plan
// file.
type PlanConfigured struct {
	engine.Plan
	problems error
}

// UnmarshalJSON reads the data as [planfile.Parse] reads a file. What is wrong
// with the plan is kept for [Fact.Decode] to report.
func (d *PlanConfigured) UnmarshalJSON(data []byte) error {
	d.Plan, d.problems = planfile.Parse("data", data)
	return nil
}

// PeriodTicked closes every open period up to and including one.
type PeriodTicked struct {
	Period string `json:"period"`
	// Force allows closing a period that has not ended.
	Force bool `json:"force,omitzero"`
}

// VersionReported is the next version of a plan that another system makes, and
// that Timefence only monitors. Such a plan has no settings.
type VersionReported struct {
	// Version is its name, such as the day on which it was made.
	Version string `json:"version"`
	// Periods holds a quantity for each period's label.
	Periods map[string]engine.Figure `json:"periods"`
	// Frozen is how many of its first periods later versions should not change.
	Frozen int `json:"frozen,omitzero"`
	// Limits hold from this version on.
	Limits engine.Limits `json:"limits,omitzero"`
}
