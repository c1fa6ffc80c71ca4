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

// Apply books a change, and returns the purchases that it touched.
func (o *Orders) Apply(c *Change) []Purchase {
	var touched []Purchase
	if i := o.index(c.Replaces); i >= 0 {
		approval := o.Purchases[i]
		approval.Closed = true
		touched = append(touched, approval)
	}
	purchase := c.Purchase
	if purchase.AsProposed {
		purchase.Quantity = o.proposed(purchase.ID)
	}
	touched = append(touched, purchase)
	o.Update(touched)
	return touched
}

// proposed returns the quantity of a proposal that is current or on order.
func (o *Orders) proposed(id string) float64 {
	if i := slices.IndexFunc(o.Proposals, func(p Proposal) bool { return p.ID == id }); i >= 0 {
		return o.Proposals[i].Quantity
	}
	if i := o.index(id); i >= 0 {
		return o.Purchases[i].Quantity
	}
	return 0
}

// Update stores purchases as they now stand, and lets go of finished ones.
func (o *Orders) Update(purchases []Purchase) {
	for _, purchase := range purchases {
		switch i, open := o.index(purchase.ID), purchase.Open() > 0; {
		case i < 0 && open:
			o.Purchases = append(o.Purchases, purchase)
		case open:
			o.Purchases[i] = purchase
		case i >= 0:
			o.Purchases = slices.Delete(o.Purchases, i, i+1)
		}
	}
}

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

// Outlook totals the purchases.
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

func (o *Orders) arriving(p *Purchase) bool { return p.Origin == Simulated && p.Arrives <= o.Open }

// Simulate returns the purchases that closing the open period touches: the
// simulated ones that arrive and, where the model simulates receipts, one for
// each proposal.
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
		touched = append(touched, Purchase{
			ID:       SimulatedPrefix + proposal.ID,
			Supplier: proposal.Supplier,
			Origin:   Simulated,
			Quantity: proposal.Quantity,
			UnitCost: proposal.UnitCost,
			Proposal: proposal.ID,
			Placed:   o.Open,
			Expected: m.Periods.Of(proposal.Due),
			Arrives:  o.Open + engine.Period(m.Supplier(proposal.Supplier).LeadTime.Draw(luck, o.Open)),
		})
	}
	return touched
}

// Close carries out a cycle's step 4, just made or read from the record.
func (o *Orders) Close(proposals []Proposal, touched []Purchase) {
	o.Update(touched)
	o.Proposals = proposals
	o.Open++
}

// Clone returns a copy that can be changed freely.
func (o *Orders) Clone() Orders {
	return Orders{Open: o.Open, Purchases: slices.Clone(o.Purchases), Proposals: o.Proposals}
}
