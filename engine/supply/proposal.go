package supply

import (
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
)

// Proposal is a quantity that step 4 would buy from one supplier.
type Proposal struct {
	ID       string  `json:"proposal_id"`
	Supplier string  `json:"supplier"`
	Quantity float64 `json:"quantity"`
	UnitCost float64 `json:"unit_cost"`
	// Due is the first day of the period in which it should arrive.
	Due engine.Date `json:"due"`
	// Reason gives the arithmetic in words.
	Reason string `json:"reason"`
}

// ProposalID returns the id of what cycle t proposes to buy from a supplier.
func ProposalID(m *engine.Model, t engine.Period, supplier string) string {
	return m.Periods.Label(t) + "-" + supplier
}

// Allocation is the outcome of a cycle's step 4.
type Allocation struct {
	// Need is absent in a cycle that does not buy.
	Need      *engine.Need `json:"need,omitzero"`
	Proposals []Proposal   `json:"proposals"`
}

// Allocate runs step 4 for the period that the book last closed. Its backlog and the
// stock are what step 3 left; see [Built.Settled].
//
// A supplier from which nothing is to be bought gets no proposal.
func Allocate(m *engine.Model, b *engine.Book, stock float64, pipeline *engine.Pipeline) Allocation {
	t := b.Open - 1
	if !m.Buys(t) {
		return Allocation{}
	}
	need := m.Require(b, stock, pipeline)
	need.Overdue = engine.Overdue(&pipeline.Expected, b.Open)
	allocation := Allocation{Need: &need}
	for i := range m.Suppliers {
		supplier := &m.Suppliers[i]
		if quantity := m.Allot(supplier, need.Requirement); quantity > 0 {
			allocation.Proposals = append(allocation.Proposals, Proposal{
				ID:       ProposalID(m, t, supplier.Name),
				Supplier: supplier.Name,
				Quantity: quantity,
				UnitCost: supplier.UnitCost,
				Due:      m.Periods.First(t + engine.Period(supplier.LeadTime.Expected())),
				Reason:   ExplainNeed(&need) + "; " + explainShare(supplier, need.Requirement, quantity),
			})
		}
	}
	return allocation
}

// ExplainNeed writes out the sum that gives the requirement. It leaves out the
// terms that most plans never have, where they are 0.
func ExplainNeed(n *engine.Need) string {
	q := format.Quantity
	optional := func(sign string, quantity float64, name string) string {
		if quantity < engine.Epsilon {
			return ""
		}
		return " " + sign + " " + q(quantity) + " " + name
	}
	overdue := ""
	if n.Overdue >= engine.Epsilon {
		overdue = " (" + q(n.Overdue) + " of it overdue at the close)"
	}
	return q(n.Firm+n.Rescued) + " frozen" +
		optional("−", n.Rescued, "rescued") +
		optional("+", n.Backlog, "backlog") +
		" + " + q(n.Soft) + " expected" +
		" + " + q(n.Soft*n.SafetyStock) + " safety stock" +
		optional("+", n.Cover, "cover") +
		" − " + q(n.Stock) + " in stock" +
		" − " + q(n.OnOrder) + " on order" + overdue +
		optional("−", n.Backup, "covered by backup") +
		" = " + q(n.Requirement) + " needed"
}

// explainShare says how a supplier's quantity follows from the requirement.
func explainShare(s *engine.Supplier, requirement, quantity float64) string {
	q := format.Quantity
	share := s.Share * requirement
	text := fmt.Sprintf("%s%% of that is %s", q(100*s.Share), q(share))
	switch {
	case quantity < share-engine.Epsilon:
		return text + ", cut to " + q(quantity) + " by the maximum order"
	case share < s.MinOrder:
		return text + ", raised to " + q(quantity) + " by the minimum order"
	case quantity > share+engine.Epsilon:
		return text + ", rounded up to " + q(quantity)
	}
	return text
}
