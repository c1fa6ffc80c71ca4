package gateway

import (
	"context"
	"net/http"

	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addSupply adds the routes for buying parts: proposals, and purchases.
func (g *Gateway) addSupply() {
	onPlan(g, operation{
		id:      "listProposals",
		method:  http.MethodGet,
		path:    "/proposals",
		role:    access.Read,
		summary: "List the purchases that Timefence has proposed",
		details: "The oldest come first. `need` and `reason` show how each quantity was calculated.",
	}, listProposals)

	onPlan(g, operation{
		id:      "approveProposal",
		method:  http.MethodPost,
		path:    "/proposals/{proposal_id}/approve",
		role:    access.Plan,
		summary: "Approve a purchase proposal",
		details: "The approved quantity counts as on order. Approving again does not order twice, but may change " +
			"the quantity. When your ERP places the purchase, send it with this `proposal_id`, so that it takes " +
			"the place of the approval.",
	}, approveProposal)

	onPlan(g, operation{
		id:      "rejectProposal",
		method:  http.MethodPost,
		path:    "/proposals/{proposal_id}/reject",
		role:    access.Plan,
		summary: "Reject a purchase proposal, or withdraw its approval",
	}, rejectProposal)

	onPlan(g, operation{
		id:      "listPurchases",
		method:  http.MethodGet,
		path:    "/purchases",
		role:    access.Read,
		summary: "List the purchases of parts from suppliers",
		details: "The oldest come first. An approved proposal is listed as a purchase until the approval is " +
			"withdrawn, or your ERP's purchase takes its place.",
	}, listPurchases)

	onPlan(g, operation{
		id:      "dropSimulated",
		method:  http.MethodPost,
		path:    "/purchases/drop-simulated",
		role:    access.Plan,
		summary: "Take a live plan's leftover simulated purchases off order",
		details: "Settings that turn `supply.receipts` to `reported` do this by themselves, if they come through " +
			"this API. Otherwise the status counts such purchases in `leftover_simulated`. The response counts " +
			"those that were dropped. A plan that still simulates its purchases gives a 409.",
	}, dropSimulated)
}

type proposalsInput struct {
	params.Named
	params.Paged
	Status twin.ProposalStatus `query:"status" enum:"open,approved,rejected,ordered,lapsed" doc:"Lists only the proposals with this status. An open proposal waits to be approved or rejected, and has lapsed if neither happens before the next close. A proposal is ordered once a purchase has been placed for it."`
}

func listProposals(ctx context.Context, plan *twin.Plan, in *proposalsInput) (twin.Page[twin.Proposal], error) {
	return plan.Proposals(ctx, in.Status, in.Paging())
}

type approveInput struct {
	params.Named
	ID string `path:"proposal_id" doc:"The proposal's id, from the list of proposals, such as 2024-06-acme."`
	// Body is a pointer, which makes it optional.
	Body *approval
}

type approval struct {
	Quantity *float64 `json:"quantity,omitzero" doc:"Quantity to order. The default is the proposed quantity, or the approved one if the proposal is already approved."`
}

func approveProposal(ctx context.Context, plan *twin.Plan, in *approveInput) (twin.Proposal, error) {
	var quantity *float64
	if in.Body != nil {
		quantity = in.Body.Quantity
	}
	return plan.Approve(ctx, callerName(ctx), in.ID, quantity)
}

type rejectInput struct {
	params.Named
	ID string `path:"proposal_id" doc:"The proposal's id, from the list of proposals, such as 2024-06-acme."`
}

func rejectProposal(ctx context.Context, plan *twin.Plan, in *rejectInput) (twin.Proposal, error) {
	return plan.Reject(ctx, callerName(ctx), in.ID)
}

type purchasesInput struct {
	params.Named
	params.Paged
	Status twin.PurchaseStatus `query:"status" enum:"open,overdue,received,closed,dropped" doc:"Lists only the purchases with this status. An open purchase is still on order, and is overdue once the period in which it was expected has been closed; status=open lists both. A received purchase has arrived in full, and a closed one ended short of its quantity. A dropped one was simulated, and still on order when the plan turned to reported receipts."`
}

func listPurchases(ctx context.Context, plan *twin.Plan, in *purchasesInput) (twin.Page[twin.Purchase], error) {
	return plan.Purchases(ctx, in.Status, in.Paging())
}

func dropSimulated(ctx context.Context, plan *twin.Plan, _ *params.Named) (twin.SimulatedPurchases, error) {
	return plan.DropSimulated(ctx, callerName(ctx))
}
