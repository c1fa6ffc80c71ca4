package intake

import (
	"fmt"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
)

// purchaseID returns the id of the purchase that a fact concerns, or "" if there is none.
func purchaseID(data events.FactData) string {
	switch d := data.(type) {
	case *events.PurchasePlaced:
		return d.PurchaseID
	case *events.PurchaseChanged:
		return d.PurchaseID
	case *events.PurchaseReceived:
		return d.PurchaseID
	case *events.PurchaseReturned:
		return d.PurchaseID
	case *events.PurchaseClosed:
		return d.PurchaseID
	}
	return ""
}

// recordPurchase remembers an accepted change to a purchase. It also closes any
// approval that the purchase replaces, and marks its proposal as ordered.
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

func (j *factJudge) placePurchase(d *events.PurchasePlaced) error {
	supplier := j.Model.Supplier(d.Supplier)
	earlier, exists := j.Purchases[d.PurchaseID]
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
		ID:       d.PurchaseID,
		Line:     string(d.Line),
		Part:     d.Part,
		Supplier: d.Supplier,
		Origin:   supply.Reported,
		Quantity: float64(d.Quantity),
		UnitCost: supplier.UnitCost,
		Proposal: d.ProposalID,
		Placed:   j.period,
		Expected: j.period + engine.Period(supplier.LeadTime.Expected()),
	}}
	j.linkProposal(change)
	j.verdict.Purchase = change
	j.reschedule(&change.Purchase, d.Due)
	return j.checkWhole(float64(d.Quantity))
}

// amend puts a copy of an existing purchase in the verdict, and returns that copy
// for the caller to change.
func (j *factJudge) amend(id string) (*supply.Purchase, error) {
	purchase, known := j.Purchases[id]
	if !known {
		return nil, fmt.Errorf("purchase %q is unknown; place it first", id)
	}
	j.verdict.Purchase = &supply.Change{Purchase: purchase}
	return &j.verdict.Purchase.Purchase, nil
}

// reschedule gives a purchase a new due date, unless that is 0.
func (j *factJudge) reschedule(p *supply.Purchase, due engine.Date) {
	if due != 0 {
		p.Due = due
		p.Expected = j.periods.Of(due)
	}
}

func (j *factJudge) changePurchase(d *events.PurchaseChanged) error {
	p, err := j.amend(d.PurchaseID)
	if err != nil {
		return err
	}
	if p.Closed {
		return fmt.Errorf("purchase %q is closed; place a new one", p.ID)
	}
	if d.Quantity != nil {
		if err := j.checkWhole(*d.Quantity); err != nil {
			return err
		}
		p.Quantity = *d.Quantity
		p.AsProposed = false
	}
	j.reschedule(p, d.Due)
	return nil
}

// receivePurchase judges a delivery. It also accepts goods beyond the ordered
// quantity, or for a closed purchase, since they are in the warehouse either way.
func (j *factJudge) receivePurchase(d *events.PurchaseReceived) error {
	p, err := j.amend(d.PurchaseID)
	if err != nil {
		return err
	}
	quantity, err := j.deliveredQuantity(d, p)
	if err != nil {
		return err
	}
	p.Received += quantity
	if j.period < 0 {
		p.Arrives = j.period
		j.verdict.Reason = "received before the plan's start, so it is part of the opening stock"
	} else {
		p.Arrives = j.Open
		j.verdict.Purchase.Receipt = quantity
	}
	j.reschedule(p, d.Due)
	return nil
}

// deliveredQuantity returns how much came in a delivery. The fact gives that
// quantity itself, or the total so far. If it gives neither, all that was open came.
func (j *factJudge) deliveredQuantity(d *events.PurchaseReceived, p *supply.Purchase) (float64, error) {
	switch {
	case d.Quantity != nil:
		return *d.Quantity, j.checkWhole(*d.Quantity)
	case d.Total != nil:
		return j.riseToTotal(*d.Total, p)
	case p.AsProposed:
		return 0, fmt.Errorf("quantity is missing; the approval of %q named none either", p.ID)
	case p.Open() == 0:
		return 0, duplicateError(
			fmt.Sprintf("nothing of purchase %q is open; give a quantity for an over-receipt", p.ID))
	}
	return p.Open(), nil
}

// riseToTotal returns the delivery that brings a purchase's receipts up to a total.
func (j *factJudge) riseToTotal(total float64, p *supply.Purchase) (float64, error) {
	switch {
	case total < p.Received-engine.Epsilon:
		return 0, fmt.Errorf("total is %v, but %v of purchase %q have come already; correct the stock with a count",
			total, p.Received, p.ID)
	case total < p.Received+engine.Epsilon:
		return 0, duplicateError(fmt.Sprintf("%v of purchase %q have come already", p.Received, p.ID))
	}
	return total - p.Received, j.checkWhole(total)
}

// returnPurchase judges goods that go back to the supplier.
func (j *factJudge) returnPurchase(d *events.PurchaseReturned) error {
	p, err := j.amend(d.PurchaseID)
	if err != nil {
		return err
	}
	quantity := float64(d.Quantity)
	if quantity > p.Received+engine.Epsilon {
		return fmt.Errorf("quantity is %v, but only %v of purchase %q have come; report the receipt first",
			quantity, p.Received, p.ID)
	}
	p.Received = engine.Positive(p.Received - quantity)
	if j.period < 0 {
		j.verdict.Reason = "returned before the plan's start, so the opening stock lacks it already"
	} else {
		j.verdict.Purchase.Receipt = -quantity
	}
	return j.checkWhole(quantity)
}

func (j *factJudge) closePurchase(d *events.PurchaseClosed) error {
	p, err := j.amend(d.PurchaseID)
	if err != nil {
		return err
	}
	if p.Closed {
		return duplicateError(fmt.Sprintf("purchase %q is already closed", p.ID))
	}
	p.Closed = true
	return nil
}

func (j *factJudge) countStock(d *events.StockCounted) error {
	if j.period < 0 {
		return fmt.Errorf("time: the count is from before the plan's start, %s; give it as supply.opening_stock",
			j.periods.Label(0))
	}
	j.verdict.Count = new(float64(d.Quantity))
	return j.checkWhole(float64(d.Quantity))
}

func (j *factJudge) dropSimulated() error {
	if j.Model.Supply.Receipts != engine.ReportedReceipts {
		return fmt.Errorf("this plan still simulates its purchases; set supply.receipts to %s first",
			engine.ReportedReceipts)
	}
	j.verdict.DropSimulated = true
	return nil
}
