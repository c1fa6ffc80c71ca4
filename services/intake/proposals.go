package intake

import (
	"fmt"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
)

// proposal is a purchase proposal that the last cycle may have made. Intake reads no
// other service, so it knows the ids that a cycle can use, but not their quantities.
type proposal struct {
	// Approval is the purchase that approving it opens.
	Approval supply.Purchase `json:"approval"`
	// OrderedAs is the id of the ERP's purchase that carries the proposal out, if any.
	OrderedAs string `json:"ordered_as,omitzero"`
}

// renewProposals is called as the open period closes. The open proposals lapse, and
// those that the new cycle may make take their place: one for each supplier.
func (s *state) renewProposals() {
	s.Proposals = map[string]proposal{}
	if !s.Model.Buys(s.Open) || s.Model.Supply.Receipts != engine.ReportedReceipts {
		return
	}
	for _, supplier := range s.Model.Suppliers {
		id := supply.ProposalID(s.Model, s.Open, supplier.Name)
		expected := s.Open + engine.Period(supplier.LeadTime.Expected())
		s.Proposals[id] = proposal{Approval: approvalOf(id, &supplier, s.Open, expected)}
	}
}

// approvalOf returns the purchase that approving a proposal opens.
func approvalOf(id string, supplier *engine.Supplier, placed, expected engine.Period) supply.Purchase {
	return supply.Purchase{
		ID:         id,
		Supplier:   supplier.Name,
		Origin:     supply.Approved,
		AsProposed: true,
		UnitCost:   supplier.UnitCost,
		Proposal:   id,
		Placed:     placed,
		Expected:   expected,
	}
}

// proposalPeriod returns when an answer to a proposal takes effect. An answer to
// an open proposal never waits, since the proposal would lapse meanwhile.
func (j *factJudge) proposalPeriod(id string) engine.Period {
	if _, open := j.Proposals[id]; open {
		return j.Open
	}
	return j.period
}

// approval returns the purchase that an earlier answer to a proposal has created, and
// reports whether there was such an answer. After a rejection, the purchase is closed.
func (j *factJudge) approval(id string) (supply.Purchase, bool) {
	purchase, ok := j.Purchases[id]
	return purchase, ok && purchase.Origin == supply.Approved
}

// approveProposal judges an approval. A later one may change the quantity of an
// earlier one, or follow a rejection, for as long as the proposal is open.
func (j *factJudge) approveProposal(d *events.ProposalApproved) error {
	earlier, answered := j.approval(d.ProposalID)
	approved := answered && !earlier.Closed
	if approved && !changesQuantity(d, &earlier) {
		return duplicateError(fmt.Sprintf("proposal %q is already approved", d.ProposalID))
	}
	purchase, err := j.purchaseToApprove(d)
	if err != nil {
		return err
	}
	switch {
	case approved:
		purchase = earlier
	case answered:
		// Goods that came before an earlier approval was withdrawn will not come again.
		purchase.Received = earlier.Received
		purchase.Arrives = earlier.Arrives
	}
	if d.Quantity != nil {
		if err := j.checkWhole(*d.Quantity); err != nil {
			return err
		}
		purchase.Quantity = *d.Quantity
		purchase.AsProposed = false
	}
	j.verdict.Purchase = &supply.Change{Purchase: purchase}
	return nil
}

// purchaseToApprove returns the purchase that an approval opens.
func (j *factJudge) purchaseToApprove(d *events.ProposalApproved) (supply.Purchase, error) {
	if d.Withdrawn == nil || j.Purchases[d.ProposalID].Origin == supply.Reported {
		return j.openProposal(d.ProposalID)
	}
	isTheSupplier := func(supplier engine.Supplier) bool { return supplier.Name == d.Withdrawn.Supplier }
	i := slices.IndexFunc(j.Model.Suppliers, isTheSupplier)
	if i < 0 {
		return supply.Purchase{}, fmt.Errorf("withdrawn.supplier: the plan has no supplier %.80q", d.Withdrawn.Supplier)
	}
	expected, err := j.periods.Parse(d.Withdrawn.Expected)
	if err == nil {
		err = j.periods.CheckDate(j.periods.First(expected), j.Open, j.verdict.Received)
	}
	if err != nil {
		return supply.Purchase{}, fmt.Errorf("withdrawn.expected: %w", err)
	}
	return approvalOf(d.ProposalID, &j.Model.Suppliers[i], j.Open, expected), nil
}

// changesQuantity reports whether an approval names a quantity that the earlier
// approval did not name.
func changesQuantity(d *events.ProposalApproved, earlier *supply.Purchase) bool {
	if d.Quantity == nil {
		return false
	}
	return earlier.AsProposed || *d.Quantity != earlier.Quantity
}

// rejectProposal judges a rejection, which closes the purchase that an approval has
// opened or would open. An approval can be withdrawn even after its proposal has lapsed.
func (j *factJudge) rejectProposal(d *events.ProposalRejected) error {
	purchase, answered := j.approval(d.ProposalID)
	if p, open := j.Proposals[d.ProposalID]; open && p.OrderedAs != "" {
		return fmt.Errorf("proposal %q is ordered as purchase %q; close that purchase instead",
			d.ProposalID, p.OrderedAs)
	}
	if purchase.Closed {
		return duplicateError(fmt.Sprintf("proposal %q is not on order", d.ProposalID))
	}
	if !answered {
		var err error
		purchase, err = j.openProposal(d.ProposalID)
		if err != nil {
			return err
		}
	}
	purchase.Closed = true
	j.verdict.Purchase = &supply.Change{Purchase: purchase}
	return nil
}

// openProposal returns the purchase that approving a proposal opens. It returns an
// error if the proposal cannot be answered.
func (j *factJudge) openProposal(id string) (supply.Purchase, error) {
	p, open := j.Proposals[id]
	if j.Purchases[id].Origin == supply.Reported {
		p.OrderedAs = id // an ERP has used the proposal's id for its own purchase
	}
	switch {
	case p.OrderedAs != "":
		return supply.Purchase{}, duplicateError(
			fmt.Sprintf("proposal %q is already ordered as purchase %q", id, p.OrderedAs))
	case open:
		return p.Approval, nil
	case j.Model.Supply.Receipts == engine.SimulatedReceipts:
		return supply.Purchase{}, fmt.Errorf("this plan orders its proposals at once; "+
			"set supply.receipts to %s to approve them", engine.ReportedReceipts)
	}
	return supply.Purchase{}, fmt.Errorf(
		"proposal %q is unknown or has lapsed; only those of the last closed period can be answered", id)
}

// linkProposal lets an ERP's purchase take the place of the approval that it
// carries out, so that the quantity is on order only once. The purchase names the
// proposal in its proposal_id, or uses the proposal's id as its own.
func (j *factJudge) linkProposal(c *supply.Change) {
	p := &c.Purchase
	if p.Proposal == "" && j.isProposalID(p.ID) {
		p.Proposal = p.ID
	}
	approval, answered := j.approval(p.Proposal)
	open, isOpen := j.Proposals[p.Proposal]
	switch {
	case answered && !approval.Closed:
		c.Replaces = approval.ID
		p.Received = approval.Received
	case isOpen:
		approval = open.Approval
	case !answered && p.Proposal != "":
		j.verdict.Reason = fmt.Sprintf("proposal %q is unknown or has lapsed, so the purchase replaces no approval",
			p.Proposal)
	}
	// The supplier's lead time counts from the proposal, and not from this report.
	if approval.Supplier == p.Supplier {
		p.Expected = approval.Expected
	}
}

// isProposalID reports whether an id is that of an open or an answered proposal.
func (j *factJudge) isProposalID(id string) bool {
	_, open := j.Proposals[id]
	_, answered := j.approval(id)
	return open || answered
}
