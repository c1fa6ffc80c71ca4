package diff

import (
	"cmp"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
)

// Few exports say which proposal a purchase carries out. The approval and the purchase
// would then both count as on order. So a new purchase is given an approval's id where
// nothing else can be meant. The monitor raises an alert for the other cases.

// Match says that a new purchase was taken to carry out an approved proposal.
type Match struct {
	PurchaseID string  `json:"purchase_id"`
	ProposalID string  `json:"proposal_id"`
	Supplier   string  `json:"supplier"`
	Quantity   float64 `json:"quantity"`
}

// daysBeforeClose is how long before the end of a proposal's period its purchase may be
// dated. A period is often closed a little early, or a purchase dated back into it.
const daysBeforeClose = 7

// MayMatchApprovals reports whether a comparison has a new purchase, and the plan an approval.
func (k *Known) MayMatchApprovals(d *Diff) bool {
	for _, known := range k.purchases {
		if known.Origin == supply.Approved && !known.Closed {
			return d.Purchases.New > 0
		}
	}
	return false
}

// candidate is a purchase that names no proposal.
type candidate struct {
	supplier string
	quantity float64
	placed   time.Time
	// fact is nil for a purchase that the plan has already.
	fact *events.PurchasePlaced
}

// MatchApprovals makes each new purchase of a comparison name the approval that it
// carries out, if the two have the same supplier and quantity, and each fits no other.
// The approvals are those that are on order, with their quantities.
func (k *Known) MatchApprovals(d *Diff, approvals []supply.Purchase) []Match {
	candidates, claimed := k.candidates(d)
	approvals = slices.DeleteFunc(slices.Clone(approvals), func(a supply.Purchase) bool { return claimed[a.ID] })

	var matches []Match
	for _, approval := range approvals {
		fitting := slices.DeleteFunc(slices.Clone(candidates), func(c candidate) bool { return !k.fits(c, &approval) })
		if len(fitting) != 1 || fitting[0].fact == nil {
			continue
		}
		purchase := fitting[0]
		isRival := func(other supply.Purchase) bool { return other.ID != approval.ID && k.fits(purchase, &other) }
		if slices.ContainsFunc(approvals, isRival) {
			continue
		}
		purchase.fact.ProposalID = approval.ID
		matches = append(matches, Match{
			PurchaseID: purchase.fact.PurchaseID,
			ProposalID: approval.ID,
			Supplier:   approval.Supplier,
			Quantity:   approval.Quantity,
		})
	}
	return matches
}

// candidates returns the purchases, new or known, that name no proposal. Claimed holds the
// ids of the proposals that the others name, by their proposal_id or by their own id.
func (k *Known) candidates(d *Diff) (candidates []candidate, claimed map[string]bool) {
	claimed = map[string]bool{}
	waitingProposals := map[string]string{} // by purchase id
	for _, v := range k.waiting {
		fact := events.Fact{Type: v.Type, Data: v.Data}
		if v.Type != events.TypePurchasePlaced {
			continue
		}
		if data, err := fact.Decode(); err == nil {
			placed := data.(*events.PurchasePlaced)
			waitingProposals[placed.PurchaseID] = placed.ProposalID
		}
	}
	for id, known := range k.purchases {
		if !known.isReported() {
			continue
		}
		claimed[id] = true
		if proposal := cmp.Or(known.Proposal, waitingProposals[id]); proposal != "" {
			claimed[proposal] = true
		} else {
			placed := cmp.Or(known.placed, k.periods.Begin(known.Placed))
			candidates = append(candidates, candidate{known.Supplier, known.Quantity, placed, nil})
		}
	}
	for _, item := range d.Items {
		fact, isPurchase := item.Data.(*events.PurchasePlaced)
		if !isPurchase {
			continue
		}
		// An id that the plan knows is that of an approval, or is used twice and will be rejected.
		if _, isKnown := k.purchases[fact.PurchaseID]; isKnown || fact.ProposalID != "" {
			claimed[cmp.Or(fact.ProposalID, fact.PurchaseID)] = true
		} else {
			candidates = append(candidates, candidate{fact.Supplier, float64(fact.Quantity), item.Time, fact})
		}
	}
	return candidates, claimed
}

// fits reports whether a purchase can be the one that carries out an approval.
func (k *Known) fits(purchase candidate, approval *supply.Purchase) bool {
	proposed := approval.Placed
	earliest := max(k.periods.First(proposed), k.periods.First(proposed+1)-engine.Date(daysBeforeClose))
	return purchase.supplier == approval.Supplier &&
		sameQuantity(approval.Quantity, purchase.quantity) &&
		k.periods.Day(purchase.placed) >= earliest
}
