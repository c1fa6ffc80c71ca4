package dashboard

import (
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// supplyPage shows the purchase proposals with their arithmetic, and the open purchases.
type supplyPage struct {
	*visit
	// Latest are the proposals of the last close. They divide one Need between suppliers.
	Latest []proposal
	Need   need
	// Earlier are the most recent proposals of the closes before, newest first.
	Earlier  []twin.Proposal
	Timeline timeline
}

func showSupply(v *visit) error {
	const maxEarlier = 12
	state := v.Plan.State
	page := supplyPage{visit: v}
	for _, proposed := range state.Proposals() {
		if proposed.Period == v.Plan.Status.ClosedThrough {
			page.Latest = append(page.Latest, proposal{proposed})
			page.Need = need{proposed.Need}
		} else {
			page.Earlier = append(page.Earlier, proposed)
		}
	}
	page.Earlier = lastOf(page.Earlier, maxEarlier)
	slices.Reverse(page.Earlier)

	var err error
	page.Timeline, err = newTimeline(state, v.paging())
	if err != nil {
		return err
	}
	return render("supply", page)
}

// OrderedTwice returns the alerts about approvals that may count twice. The subject of each
// is its proposal's id.
func (p supplyPage) OrderedTwice() []events.Alert {
	isOther := func(alert events.Alert) bool { return alert.Kind != events.AlertOrderedTwice }
	return slices.DeleteFunc(slices.Clone(p.Plan.Alerts), isOther)
}

// answerProposal approves a proposal, with the quantity in the form, or rejects it.
func answerProposal(v *visit) (next string, err error) {
	id := v.r.Form.Get("proposal")
	switch v.Field("answer") {
	case "approve":
		quantity, err := v.quantity("quantity", "Quantity")
		if err != nil {
			return "", err
		}
		if _, err := v.Plan.Approve(v.ctx, v.Caller.Name, id, &quantity); err != nil {
			return "", err
		}
		return v.Plan.Path() + "/supply?done=approved", nil
	case "reject":
		if _, err := v.Plan.Reject(v.ctx, v.Caller.Name, id); err != nil {
			return "", err
		}
		return v.Plan.Path() + "/supply?done=rejected", nil
	default:
		return "", fault.Invalid.Errorf("the answer must be approve or reject")
	}
}

// dropSimulated takes the simulated purchases that a live plan still has off order.
func dropSimulated(v *visit) (next string, err error) {
	dropped, err := v.Plan.DropSimulated(v.ctx, v.Caller.Name)
	if err != nil {
		return "", err
	}
	return v.Plan.Path() + "/supply" + doneQuery("dropped", dropped), nil
}

// proposal is a purchase proposal, with what the page derives from it.
type proposal struct{ twin.Proposal }

// Answerable reports whether a planner can still approve, edit or reject the proposal.
func (p proposal) Answerable() bool {
	return p.Status != twin.ProposalOrdered && p.Status != twin.ProposalLapsed
}

// Cost returns the cost of the proposed quantity.
func (p proposal) Cost() float64 { return p.Quantity * p.UnitCost }

// SupplierReason returns the last clause of the reason, which explains this supplier's
// part of the need. The page shows the need itself as a table.
func (p proposal) SupplierReason() string {
	return p.Reason[strings.LastIndex(p.Reason, ";")+1:]
}

// need is the arithmetic of a purchase requirement, with the safety stock as a line
// of its own.
type need struct{ engine.Need }

// Frozen returns the frozen demand, with the rescued units that the need leaves out.
func (n need) Frozen() float64 { return n.Firm + n.Rescued }

// SafetyUnits returns the safety stock in units.
func (n need) SafetyUnits() float64 { return n.Soft * n.SafetyStock }

// SafetyShare returns the safety stock as a share of the demand after the fence.
func (n need) SafetyShare() engine.Figure { return engine.Figure(n.SafetyStock) }
