package intake

import (
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
)

// proposal is one that the last cycle may have made. Intake reads no other
// service, so it knows the ids that a cycle can use, but not their quantities.
type proposal struct {
	// Approval is the purchase that approving it opens.
	Approval supply.Purchase `json:"approval"`
	// OrderedAs is the id of the ERP's purchase that named it.
	OrderedAs string `json:"ordered_as,omitzero"`
}

// expectProposals lets the open proposals lapse, as the open period closes.
func (s *state) expectProposals() {
	s.Proposals = map[string]proposal{}
	if !s.Model.Buys(s.Open) || s.Model.Supply.Receipts != engine.ReportedReceipts {
		return
	}
	for _, supplier := range s.Model.Suppliers {
		id := supply.ProposalID(s.Model, s.Open, supplier.Name)
		s.Proposals[id] = proposal{Approval: supply.Purchase{
			ID: id, Supplier: supplier.Name, Origin: supply.Approved, AsProposed: true, UnitCost: supplier.UnitCost,
			Proposal: id, Placed: s.Open, Expected: s.Open + engine.Period(supplier.LeadTime.Expected()),
		}}
	}
}

// proposalPeriod returns when an answer to a proposal takes effect. One to an
// open proposal never waits, since the proposal would lapse meanwhile.
func (h *hearing) proposalPeriod(id string) engine.Period {
	if _, open := h.Proposals[id]; open {
		return h.Open
	}
	return h.dated
}

// approval returns the purchase that an answer to a proposal has left.
func (h *hearing) approval(id string) (supply.Purchase, bool) {
	purchase, ok := h.Purchases[id]
	return purchase, ok && purchase.Origin == supply.Approved
}

func (h *hearing) approve(d *events.ProposalApproved) error {
	earlier, answered := h.approval(d.ProposalID)
	approved := answered && !earlier.Closed
	if approved && (d.Quantity == nil || !earlier.AsProposed && *d.Quantity == earlier.Quantity) {
		return repeatedError(fmt.Sprintf("proposal %q is already approved", d.ProposalID))
	}
	purchase, err := h.openProposal(d.ProposalID)
	if err != nil {
		return err
	}
	if approved {
		purchase = earlier
	} else if answered { // what came before the approval was withdrawn will not come again
		purchase.Received, purchase.Arrives = earlier.Received, earlier.Arrives
	}
	if d.Quantity != nil {
		purchase.Quantity, purchase.AsProposed = *d.Quantity, false
		err = h.checkWhole(*d.Quantity)
	}
	h.verdict.Purchase = &supply.Change{Purchase: purchase}
	return err
}

func (h *hearing) decline(d *events.ProposalRejected) error {
	purchase, answered := h.approval(d.ProposalID)
	if p, open := h.Proposals[d.ProposalID]; open && p.OrderedAs != "" {
		return fmt.Errorf("proposal %q is ordered as purchase %q; close that purchase instead", d.ProposalID, p.OrderedAs)
	}
	if purchase.Closed {
		return repeatedError(fmt.Sprintf("proposal %q is not on order", d.ProposalID))
	}
	var err error
	if !answered {
		purchase, err = h.openProposal(d.ProposalID)
	}
	purchase.Closed = true
	h.verdict.Purchase = &supply.Change{Purchase: purchase}
	return err
}

// openProposal returns the approval of a proposal that can still be answered.
func (h *hearing) openProposal(id string) (supply.Purchase, error) {
	p, open := h.Proposals[id]
	if h.Purchases[id].Origin == supply.Reported {
		p.OrderedAs = id
	}
	switch {
	case p.OrderedAs != "":
		return p.Approval, repeatedError(fmt.Sprintf("proposal %q is already ordered as purchase %q", id, p.OrderedAs))
	case open:
		return p.Approval, nil
	case h.Model.Supply.Receipts == engine.SimulatedReceipts:
		return p.Approval, fmt.Errorf("this plan orders its proposals at once; set supply.receipts to %s to approve them", engine.ReportedReceipts)
	}
	return p.Approval, fmt.Errorf("proposal %q is unknown or has lapsed; only those of the last closed period can be answered", id)
}

// linkProposal lets an ERP's purchase take the place of the approval that it
// names, by its proposal_id or by using that as its own id.
func (h *hearing) linkProposal(c *supply.Change) {
	p := &c.Purchase
	_, proposed := h.Proposals[p.ID]
	if _, answered := h.approval(p.ID); (answered || proposed) && p.Proposal == "" {
		p.Proposal = p.ID
	}
	approval, answered := h.approval(p.Proposal)
	open, isOpen := h.Proposals[p.Proposal]
	switch {
	case answered && !approval.Closed:
		c.Replaces, p.Received = approval.ID, approval.Received
	case isOpen:
		approval = open.Approval
	case !answered && p.Proposal != "":
		h.verdict.Reason = fmt.Sprintf("proposal %q is unknown or has lapsed, so the purchase replaces no approval", p.Proposal)
	}
	if approval.Supplier == p.Supplier {
		p.Expected = approval.Expected
	}
}
