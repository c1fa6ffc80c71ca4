package twin

import (
	"slices"

	"github.com/timefence/timefence/engine/supply"
)

// Approval is an approved proposal that is still on order, since no ERP's purchase has
// taken its place.
type Approval struct {
	supply.Purchase
	// Suspects are the purchases that may carry it out, though they do not say so: those
	// from its supplier that the plan heard of after the proposal, and that are not older.
	Suspects []supply.Purchase
}

// OpenApprovals returns the approvals that are on order, oldest first.
func (s *State) OpenApprovals() []Approval {
	purchases := s.supply.current()
	var approvals []Approval
	for _, purchase := range purchases {
		if purchase.Origin == supply.Approved && purchase.Open() > 0 {
			approvals = append(approvals, Approval{Purchase: purchase, Suspects: s.suspects(&purchase, purchases)})
		}
	}
	return approvals
}

func (s *State) suspects(approval *supply.Purchase, purchases []supply.Purchase) []supply.Purchase {
	var suspects []supply.Purchase
	for _, p := range purchases {
		isUnexplained := p.Origin == supply.Reported && p.Proposal == "" && p.Open()+p.Received > 0
		if isUnexplained && p.Supplier == approval.Supplier && p.Placed >= approval.Placed {
			suspects = append(suspects, p)
		}
	}
	// The proposal has allowed for the purchases that were known when it was made.
	known := s.supply.knownAtClose(approval.Placed)
	return slices.DeleteFunc(suspects, func(suspect supply.Purchase) bool {
		return slices.ContainsFunc(known, func(p supply.Purchase) bool { return p.ID == suspect.ID })
	})
}
