package gateway

import (
	"context"
	"net/http"

	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addRepair adds the routes with which an operator goes on after stored data was lost.
func (g *Gateway) addRepair() {
	onPlan(g, operation{
		id:      "repairPlan",
		method:  http.MethodPost,
		path:    "/repair",
		role:    access.Plan,
		summary: "Let a damaged plan go on without the facts that it has lost",
		details: "All that followed the first lost fact is decided again, closed periods too. The response names " +
			"the lost facts. Reopen the period in `reopen_from`, if there is one; send all facts from `since` on " +
			"again; and release the clock if `clock_held` is set. A plan that is not damaged gives a 409.",
		timeout: longTimeout,
	}, repairPlan)

	handle(g, operation{
		id:      "acceptLoss",
		method:  http.MethodPost,
		path:    "/v1/repair",
		role:    access.Plan,
		summary: "Take note of a loss of stored data that concerns no one plan",
		details: "This ends the server's own `damage` alerts, and changes no plan. The response says what was " +
			"accepted: `messages` of facts whose plans are not known, and `events` that were rebuilt. " +
			"`damaged` names the plans that still need a repair of their own.",
	}, g.acceptLoss)
}

func repairPlan(ctx context.Context, plan *twin.Plan, _ *params.Named) (*twin.Repaired, error) {
	// Once the plan is repaired, nothing else can tell the caller what it had lost.
	done := "the plan is repaired"
	if damage := plan.Standing().Damage; damage != nil && damage.NeedsRepair() {
		done += ", and goes on without " + damage.What()
	}
	repaired, err := plan.Repair(ctx, callerName(ctx))
	return repaired, explainPending(err, done)
}

func (g *Gateway) acceptLoss(ctx context.Context, _ *struct{}) (*jsonResponse[*twin.Losses], error) {
	losses, err := g.twin.Losses(ctx)
	if err != nil {
		return nil, err
	}
	return okResponse(losses), g.twin.Bus().AcceptLoss(ctx)
}
