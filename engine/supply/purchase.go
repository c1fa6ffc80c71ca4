// Package supply follows single purchases, receipts and stock counts through
// steps 3 and 4 of the model, as package orderbook follows orders through
// steps 1 and 2.
package supply

import (
	"cmp"
	"slices"

	"github.com/timefence/timefence/engine"
)

// Purchase is one order of normal supply.
type Purchase struct {
	ID       string  `json:"purchase_id"`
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
	Simulated Origin = "simulated"
	// Approved is a proposal that a planner approved and no ERP has reported yet.
	Approved Origin = "approved"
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
	// Receipt is the quantity that has just come into stock.
	Receipt float64 `json:"receipt,omitzero"`
	// Replaces is the id of the approval that this purchase takes over.
	Replaces string `json:"replaces,omitzero"`
}

// Receipt is normal supply that arrived from one supplier.
type Receipt struct {
	Supplier string  `json:"supplier"`
	Quantity float64 `json:"quantity"`
	// UnitCost is used where the plan no longer lists the supplier.
	UnitCost float64 `json:"unit_cost"`
}

// Receipts holds one total for each supplier, sorted by name.
type Receipts []Receipt

// Add counts a receipt toward its supplier's total.
func (rs *Receipts) Add(r Receipt) {
	i, found := slices.BinarySearchFunc(*rs, r, func(a, b Receipt) int { return cmp.Compare(a.Supplier, b.Supplier) })
	if found {
		r.Quantity += (*rs)[i].Quantity
		(*rs)[i] = r
		return
	}
	*rs = slices.Insert(*rs, i, r)
}

// Quantity returns the total from all suppliers.
func (rs Receipts) Quantity() float64 {
	total := 0.0
	for _, r := range rs {
		total += r.Quantity
	}
	return total
}

// Cost returns what the receipts cost under a model.
func (rs Receipts) Cost(m *engine.Model) float64 {
	total := 0.0
	for _, r := range rs {
		if supplier := m.Supplier(r.Supplier); supplier != nil {
			r.UnitCost = supplier.UnitCost
		}
		total += r.UnitCost * r.Quantity
	}
	return total
}
