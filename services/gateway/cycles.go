package gateway

import (
	"context"
	"net/http"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addCycles adds the routes that close periods, and that read, preview and verify
// the results.
func (g *Gateway) addCycles() {
	onPlan(g, operation{
		id:      "close",
		method:  http.MethodPost,
		path:    "/close",
		role:    access.Plan,
		summary: "Close all periods up to and including a given one",
		details: "One planning cycle runs for each period. The response comes when all have finished, and holds " +
			"their rows of the ledger. Repeating the request changes nothing.\n\n" +
			"A dry run closes nothing. Its response lists the `periods` that would close, and has a `warning` if " +
			"they go past the period of the last order.",
		timeout: longTimeout,
	}, closePeriods)

	onPlan(g, operation{
		id:      "getLedger",
		method:  http.MethodGet,
		path:    "/ledger",
		role:    access.Read,
		summary: "Get the results of every closed period, and a summary of their KPIs",
	}, getLedger)

	onPlan(g, operation{
		id:      "getPreview",
		method:  http.MethodGet,
		path:    "/preview",
		role:    access.Read,
		summary: "Preview the result of closing the open period now",
		details: "The response shows what would be frozen, built and proposed for purchase. Nothing is changed.",
	}, getPreview)

	onPlan(g, operation{
		id:      "verify",
		method:  http.MethodGet,
		path:    "/verification",
		role:    access.Read,
		summary: "Check the ledger by recomputing it from all of the plan's facts",
		details: "`equal` says whether the stored ledger matches the recomputed one. If not, `differences` lists " +
			"the first mismatches. Nothing is changed.",
		timeout: longTimeout,
	}, verifyLedger)
}

type closeInput struct {
	params.Named
	DryRun bool `query:"dry_run" doc:"The same as dry_run in the body."`
	Body   closeRequest
}

type closeRequest struct {
	Through string `json:"through" doc:"Name of the last period to close." example:"2023-12"`
	Force   bool   `json:"force,omitzero" doc:"Allows closing a period whose last day has not passed yet. Without it, such a request fails with 409."`
	DryRun  bool   `json:"dry_run,omitzero" doc:"Only says which periods would close, and whether that goes past the last order."`
}

func closePeriods(ctx context.Context, plan *twin.Plan, in *closeInput) (*twin.Closed, error) {
	// The import takes dry_run in its query. Ignoring it there would close for real.
	if in.DryRun || in.Body.DryRun {
		return plan.TryClose(ctx, in.Body.Through, in.Body.Force)
	}
	return plan.Close(ctx, callerName(ctx), in.Body.Through, in.Body.Force)
}

type ledgerInput struct {
	params.Named
	Warmup int `query:"warmup" minimum:"0" doc:"Number of periods at the start of the plan to leave out of the summary. Their rows are still returned."`
}

func getLedger(ctx context.Context, plan *twin.Plan, in *ledgerInput) (engine.Ledger, error) {
	return plan.Ledger(ctx, in.Warmup)
}

func getPreview(ctx context.Context, plan *twin.Plan, _ *params.Named) (*twin.Preview, error) {
	return plan.Preview(ctx)
}

func verifyLedger(ctx context.Context, plan *twin.Plan, _ *params.Named) (*twin.Verification, error) {
	return plan.Verify(ctx)
}
