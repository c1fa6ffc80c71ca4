package intake

import (
	"fmt"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
)

func purchaseID(data events.FactData) string {
	switch d := data.(type) {
	case *events.PurchasePlaced:
		return d.PurchaseID
	case *events.PurchaseChanged:
		return d.PurchaseID
	case *events.PurchaseReceived:
		return d.PurchaseID
	case *events.PurchaseClosed:
		return d.PurchaseID
	}
	return ""
}

func (s *state) recordPurchase(c *supply.Change) {
	if approval, ok := s.Purchases[c.Replaces]; ok {
		approval.Closed = true
		s.Purchases[c.Replaces] = approval
	}
	s.Purchases[c.Purchase.ID] = c.Purchase
	if p, ok := s.Proposals[c.Purchase.Proposal]; ok && c.Purchase.Origin == supply.Reported {
		p.OrderedAs = c.Purchase.ID
		s.Proposals[c.Purchase.Proposal] = p
	}
}

func (h *hearing) placePurchase(d *events.PurchasePlaced) error {
	supplier := h.Model.Supplier(d.Supplier)
	earlier, exists := h.Purchases[d.PurchaseID]
	switch {
	case supplier == nil:
		return fmt.Errorf("supplier %q is not in the plan; add it there first", d.Supplier)
	case strings.HasPrefix(d.PurchaseID, supply.SimulatedPrefix):
		return fmt.Errorf("purchase_id must not begin with %q", supply.SimulatedPrefix)
	case exists && earlier.Origin == supply.Reported:
		return fmt.Errorf("purchase %q was placed before; send %s to change it, or use another purchase_id",
			d.PurchaseID, events.TypePurchaseChanged)
	}
	change := &supply.Change{Purchase: supply.Purchase{
		ID: d.PurchaseID, Supplier: d.Supplier, Origin: supply.Reported, Quantity: float64(d.Quantity),
		UnitCost: supplier.UnitCost, Proposal: d.ProposalID, Placed: h.dated,
		Expected: h.dated + engine.Period(supplier.LeadTime.Expected()),
	}}
	h.linkProposal(change)
	h.verdict.Purchase = change
	h.reschedule(&change.Purchase, d.Due)
	return h.checkWhole(float64(d.Quantity))
}

// amend starts the effect of a fact about an existing purchase.
func (h *hearing) amend(id string) (*supply.Purchase, error) {
	purchase, known := h.Purchases[id]
	if !known {
		return nil, fmt.Errorf("purchase %q is unknown; place it first", id)
	}
	h.verdict.Purchase = &supply.Change{Purchase: purchase}
	return &h.verdict.Purchase.Purchase, nil
}

func (h *hearing) reschedule(p *supply.Purchase, due engine.Date) {
	if due != 0 {
		p.Due, p.Expected = due, h.periods.Of(due)
	}
}

func (h *hearing) changePurchase(d *events.PurchaseChanged) error {
	p, err := h.amend(d.PurchaseID)
	switch {
	case err != nil:
		return err
	case p.Closed:
		return fmt.Errorf("purchase %q is closed; place a new one", p.ID)
	case d.Quantity != nil:
		p.Quantity, p.AsProposed = *d.Quantity, false
		err = h.checkWhole(p.Quantity)
	}
	h.reschedule(p, d.Due)
	return err
}

// receivePurchase takes goods in also past the ordered quantity, or after a
// close: they are in the warehouse either way.
func (h *hearing) receivePurchase(d *events.PurchaseReceived) error {
	p, err := h.amend(d.PurchaseID)
	if err != nil {
		return err
	}
	quantity := p.Open()
	switch {
	case d.Quantity != nil:
		quantity, err = *d.Quantity, h.checkWhole(*d.Quantity)
	case d.Total != nil && *d.Total < p.Received-engine.Epsilon:
		return fmt.Errorf("total is %v, but %v of purchase %q have come already; correct the stock with a count", *d.Total, p.Received, p.ID)
	case d.Total != nil && *d.Total < p.Received+engine.Epsilon:
		return repeatedError(fmt.Sprintf("%v of purchase %q have come already", p.Received, p.ID))
	case d.Total != nil:
		quantity, err = *d.Total-p.Received, h.checkWhole(*d.Total)
	case p.AsProposed:
		return fmt.Errorf("quantity is missing; the approval of %q named none either", p.ID)
	case quantity == 0:
		return repeatedError(fmt.Sprintf("nothing of purchase %q is open; give a quantity for an over-receipt", p.ID))
	}
	p.Received += quantity
	if h.dated < 0 {
		p.Arrives, h.verdict.Reason = h.dated, "received before the plan's start, so it is part of the opening stock"
	} else {
		p.Arrives, h.verdict.Purchase.Receipt = h.Open, quantity
	}
	h.reschedule(p, d.Due)
	return err
}

func (h *hearing) closePurchase(d *events.PurchaseClosed) error {
	p, err := h.amend(d.PurchaseID)
	if err != nil {
		return err
	}
	if p.Closed {
		return repeatedError(fmt.Sprintf("purchase %q is already closed", p.ID))
	}
	p.Closed = true
	return nil
}

func (h *hearing) countStock(d *events.StockCounted) error {
	if h.dated < 0 {
		return fmt.Errorf("time: the count is from before the plan's start, %s; give it as supply.opening_stock", h.periods.Label(0))
	}
	h.verdict.Count = new(float64(d.Quantity))
	return h.checkWhole(float64(d.Quantity))
}
