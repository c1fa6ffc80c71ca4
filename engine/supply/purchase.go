// Package supply follows single purchases, receipts and stock counts through
// steps 3 and 4 of the model, as package orderbook follows orders through
// steps 1 and 2.
//
// While a period is open, each accepted fact about a purchase is a [Change].
// [Orders] books it to know what is on order, and [Stock] takes in its receipt.
// When the period closes:
//
//  1. [Orders.Outlook] names the simulated arrivals, and what stays on order.
//  2. [Stock.Build] runs step 3.
//  3. [Allocate] runs step 4, and makes a [Proposal] for each supplier to buy from.
//  4. [Orders.Simulate] works out which simulated purchases arrive or are placed,
//     and [Orders.Close] books them.
//  5. [NewRow] joins the results into the ledger's row.
//
// Deciding is kept apart from booking, so that a service which recovers can book
// a recorded decision without making it again.
package supply

import "github.com/timefence/timefence/engine"

// Purchase is one order of normal supply.
type Purchase struct {
	ID string `json:"purchase_id"`
	// Line and Part say which line of an ERP's purchase order this is, if that is known.
	Line     string  `json:"line,omitzero"`
	Part     string  `json:"part,omitzero"`
	Supplier string  `json:"supplier"`
	Origin   Origin  `json:"origin"`
	Quantity float64 `json:"quantity"`
	// AsProposed marks an approval that named no quantity, and so has that of
	// its proposal.
	AsProposed bool    `json:"as_proposed,omitzero"`
	Received   float64 `json:"received,omitzero"`
	// UnitCost values receipts once the supplier has left the plan.
	UnitCost float64 `json:"unit_cost"`
	// Proposal is the id of the proposal that the purchase carries out.
	Proposal string        `json:"proposal_id,omitzero"`
	Placed   engine.Period `json:"placed"`
	Due      engine.Date   `json:"due,omitzero"`
	// Expected is the due period or, without one, follows from the lead time.
	Expected engine.Period `json:"expected"`
	// Arrives is a simulated purchase's drawn arrival, or the period of the
	// latest reported receipt.
	Arrives engine.Period `json:"arrives,omitzero"`
	// Closed says that no more is expected, whatever was received.
	Closed bool `json:"closed,omitzero"`
}

// Origin says how a purchase came to be.
type Origin string

// The kinds of [Origin].
const (
	// Simulated is a proposal that a plan with simulated receipts ordered by itself.
	Simulated Origin = "simulated"
	// Approved is a proposal that a planner approved and no ERP has reported yet.
	Approved Origin = "approved"
	// Reported is a purchase that an ERP has placed.
	Reported Origin = "reported"
)

// SimulatedPrefix begins the id of every simulated purchase, and of no other.
const SimulatedPrefix = "simulated:"

// Open returns the quantity that is still on order.
func (p *Purchase) Open() float64 {
	if p.Closed {
		return 0
	}
	return engine.Positive(p.Quantity - p.Received)
}

// Change is what an accepted fact does to purchases.
type Change struct {
	// Purchase is the purchase as it now stands. Rejecting a proposal closes
	// the purchase that approving it would open.
	Purchase Purchase `json:"purchase"`
	// Receipt is the quantity that has just come into stock. It is negative for a return.
	Receipt float64 `json:"receipt,omitzero"`
	// Replaces is the id of the approval that this purchase takes over.
	Replaces string `json:"replaces,omitzero"`
}
