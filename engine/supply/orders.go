package supply

import (
	"slices"

	"github.com/timefence/timefence/engine"
)

// Orders is what a plan has on order. The zero Orders is that of a new plan.
type Orders struct {
	// Open is the period whose cycle runs next.
	Open engine.Period `json:"open"`
	// Purchases are those with something still to come, oldest first.
	Purchases []Purchase `json:"purchases,omitempty"`
	// Proposals are the last cycle's, which lapse at the next close.
	Proposals []Proposal `json:"proposals,omitempty"`
}

// Apply books a change. It returns the purchases that the change touched, as they
// now stand: first any approval that it replaces, and then its own purchase.
func (o *Orders) Apply(c *Change) []Purchase {
	var touched []Purchase
	if i := o.index(c.Replaces); i >= 0 {
		approval := o.Purchases[i]
		approval.Closed = true
		touched = append(touched, approval)
	}
	purchase := c.Purchase
	if purchase.AsProposed {
		purchase.Quantity = o.proposedQuantity(purchase.ID)
	}
	touched = append(touched, purchase)
	o.Update(touched)
	return touched
}

// DropSimulated closes the simulated purchases that are still open, as a plan must
// when real ones take their place. It returns them as they now stand.
func (o *Orders) DropSimulated() []Purchase {
	var dropped []Purchase
	for _, purchase := range o.Purchases {
		if purchase.Origin == Simulated {
			purchase.Closed = true
			dropped = append(dropped, purchase)
		}
	}
	o.Update(dropped)
	return dropped
}

// proposedQuantity returns the quantity of one of the last cycle's proposals, or of
// an older one whose approval is still on order. For any other id it returns 0.
func (o *Orders) proposedQuantity(id string) float64 {
	if i := slices.IndexFunc(o.Proposals, func(p Proposal) bool { return p.ID == id }); i >= 0 {
		return o.Proposals[i].Quantity
	}
	if i := o.index(id); i >= 0 {
		return o.Purchases[i].Quantity
	}
	return 0
}

// Update stores purchases as they now stand, and drops those with nothing open.
func (o *Orders) Update(purchases []Purchase) {
	for _, purchase := range purchases {
		i := o.index(purchase.ID)
		open := purchase.Open() > 0
		switch {
		case open && i < 0:
			o.Purchases = append(o.Purchases, purchase)
		case open:
			o.Purchases[i] = purchase
		case i >= 0:
			o.Purchases = slices.Delete(o.Purchases, i, i+1)
		}
	}
}

// index returns the place of an open purchase in o.Purchases, or -1.
func (o *Orders) index(id string) int {
	return slices.IndexFunc(o.Purchases, func(p Purchase) bool { return p.ID == id })
}

// Outlook is the supply as the next cycle will find it.
type Outlook struct {
	// Arrivals are the simulated receipts of the open period.
	Arrivals Receipts `json:"arrivals,omitempty"`
	// Pipeline is what will still be on order after them.
	Pipeline engine.Pipeline `json:"pipeline"`
}

// Outlook splits the open purchases into the simulated ones that arrive in the
// open period, and the rest.
func (o *Orders) Outlook() Outlook {
	var outlook Outlook
	for i := range o.Purchases {
		p := &o.Purchases[i]
		if o.arriving(p) {
			outlook.Arrivals.Add(Receipt{Supplier: p.Supplier, Quantity: p.Quantity, UnitCost: p.UnitCost})
			continue
		}
		outlook.Pipeline.OnOrder += p.Open()
		// All that is overdue shares one period, however long ago it was due.
		outlook.Pipeline.Expected.Add(max(p.Expected, o.Open-1), p.Open())
	}
	return outlook
}

// arriving reports whether a purchase arrives by itself in the open period. Only
// simulated ones do; the others wait for a reported receipt.
func (o *Orders) arriving(p *Purchase) bool { return p.Origin == Simulated && p.Arrives <= o.Open }

// Simulate returns the purchases that closing the open period touches. These are
// the simulated ones that arrive and, if the model simulates receipts, a new one
// for each proposal. It leaves o as it is; [Orders.Close] books the result.
func (o *Orders) Simulate(m *engine.Model, proposals []Proposal) []Purchase {
	var touched []Purchase
	for _, p := range o.Purchases {
		if o.arriving(&p) {
			p.Received = p.Quantity
			touched = append(touched, p)
		}
	}
	if m.Supply.Receipts != engine.SimulatedReceipts {
		return touched
	}
	for _, proposal := range proposals {
		luck := engine.NewLuck(m.Simulation.Seed, 0, proposal.Supplier)
		leadTime := m.Supplier(proposal.Supplier).LeadTime.Draw(luck, o.Open)
		touched = append(touched, Purchase{
			ID:       SimulatedPrefix + proposal.ID,
			Supplier: proposal.Supplier,
			Origin:   Simulated,
			Quantity: proposal.Quantity,
			UnitCost: proposal.UnitCost,
			Proposal: proposal.ID,
			Placed:   o.Open,
			Expected: m.Periods.Of(proposal.Due),
			Arrives:  o.Open + engine.Period(leadTime),
		})
	}
	return touched
}

// Close books the result of a cycle's step 4 and opens the next period. The result
// may be new or read from the record. The proposals replace those of the cycle
// before, and touched is what [Orders.Simulate] returned.
func (o *Orders) Close(proposals []Proposal, touched []Purchase) {
	o.Update(touched)
	o.Proposals = proposals
	o.Open++
}

// Clone returns a copy whose methods leave o as it is. The two share their
// proposals, which no method changes in place.
func (o *Orders) Clone() Orders {
	return Orders{Open: o.Open, Purchases: slices.Clone(o.Purchases), Proposals: o.Proposals}
}
