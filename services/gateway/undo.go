package gateway

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addUndo adds the routes that reopen periods, and that rename and delete plans.
func (g *Gateway) addUndo() {
	onPlan(g, operation{
		id:      "reopen",
		method:  http.MethodPost,
		path:    "/reopen",
		role:    access.Plan,
		summary: "Withdraw the close of a period, and of all later ones",
		details: "The plan then stands as if those closes had not happened, and the facts of the later periods wait " +
			"again. Purchases that were approved stay on order, and `approved` lists them. A plan with " +
			"`close: auto` closes no period until its clock is released. Repeating the request changes nothing. " +
			"A period after the open one gives a 409.",
		timeout: longTimeout,
	}, reopenPeriods)

	onPlan(g, operation{
		id:      "listReopenings",
		method:  http.MethodGet,
		path:    "/reopenings",
		role:    access.Read,
		summary: "List the times that closes were withdrawn, with who did so and why",
		details: "The oldest come first. Each holds the withdrawn rows of the ledger, as they stood.",
	}, listReopenings)

	onPlan(g, operation{
		id:      "renamePlan",
		method:  http.MethodPost,
		path:    "/rename",
		role:    access.Plan,
		summary: "Give a plan another name",
		details: "The plan keeps its history and its ended jobs; its other jobs are dropped. Facts that are sent " +
			"to the old name afterwards do not reach it. A name that is taken gives a 409.",
		timeout: longTimeout,
	}, g.renamePlan)

	onPlan(g, operation{
		id:      "deletePlan",
		method:  http.MethodDelete,
		role:    access.Plan,
		summary: "Delete a plan, and free its name",
		details: "Its alerts, metrics, jobs and versions end with it, and no later backup has it. Only an earlier " +
			"backup brings it back. A damaged plan can be deleted too.",
		timeout: longTimeout,
	}, g.deletePlan)

	onPlan(g, operation{
		id:      "releaseClock",
		method:  http.MethodPost,
		path:    "/release",
		role:    access.Plan,
		summary: "Let the clock close a plan's periods again",
		details: "A reopening, a restore and a repair hold the clock of a plan with `close: auto`, so that facts " +
			"can be sent first. `due` counts the periods that have ended, and that the clock now closes.",
	}, releaseClock)
}

type reopenInput struct {
	params.Named
	Body reopenRequest
}

type reopenRequest struct {
	From   string `json:"from" doc:"Name of the first period that is to be open again." example:"2023-10"`
	Reason string `json:"reason,omitzero" doc:"Why, for the record. At most 1,000 bytes."`
	DryRun bool   `json:"dry_run,omitzero" doc:"Reports what would be withdrawn, and changes nothing."`
}

func reopenPeriods(ctx context.Context, plan *twin.Plan, in *reopenInput) (*twin.Reopening, error) {
	if in.Body.DryRun {
		return plan.PreviewReopen(ctx, callerName(ctx), in.Body.From, in.Body.Reason)
	}
	reopening, err := plan.Reopen(ctx, callerName(ctx), in.Body.From, in.Body.Reason)
	return reopening, explainPending(err, "the closes are withdrawn, and the list of reopenings shows them")
}

func listReopenings(ctx context.Context, plan *twin.Plan, in *listInput) (twin.Page[twin.Reopening], error) {
	return plan.Reopenings(ctx, in.Paging())
}

type renameInput struct {
	params.Named
	Body renameRequest
}

type renameRequest struct {
	To string `json:"to" doc:"The new name, which no other plan may have." example:"light-trucks"`
}

func (g *Gateway) renamePlan(ctx context.Context, plan *twin.Plan, in *renameInput) (*twin.Renamed, error) {
	renamed, err := plan.Rename(ctx, g.jobs, callerName(ctx), in.Body.To)
	return renamed, explainPending(err, "the plan is now called "+in.Body.To)
}

type deleteInput struct {
	params.Named
	Reason string `query:"reason" doc:"Why, for the record. At most 1,000 bytes."`
}

func (g *Gateway) deletePlan(ctx context.Context, plan *twin.Plan, in *deleteInput) (*twin.Deleted, error) {
	return plan.Delete(ctx, g.jobs, callerName(ctx), in.Reason)
}

func releaseClock(ctx context.Context, plan *twin.Plan, _ *params.Named) (*twin.Released, error) {
	return plan.Release(ctx)
}

// errCatchingUp takes the place of [twin.ErrPending] where a plan's log has been replaced.
var errCatchingUp = errors.New("the services have not caught up with that yet, but the request need not be repeated")

// explainPending rewords [twin.ErrPending] for a request that has replaced a plan's log.
// Such a request does not wait to take effect: it has done so, and the error says how.
// Any other error, and nil, is returned as it is.
func explainPending(err error, done string) error {
	if !errors.Is(err, twin.ErrPending) {
		return err
	}
	return fmt.Errorf("%s; %w", done, errCatchingUp)
}
