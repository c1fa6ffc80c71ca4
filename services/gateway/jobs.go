package gateway

import (
	"context"
	"net/http"

	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
	"github.com/timefence/timefence/services/optimizer"
)

// maxJobRequest bounds, in bytes, the body that submits a job.
const maxJobRequest = 64 << 10

// addJobs adds the routes that queue jobs for the optimizer, and follow them.
func (g *Gateway) addJobs() {
	onPlan(g, operation{
		id:      "submitJob",
		method:  http.MethodPost,
		path:    "/jobs",
		role:    access.Plan,
		summary: "Start a simulation, a what-if or an optimization as a background job",
		details: "Only `kind` is required. `simulate` estimates the KPIs of the plan's settings. `whatif` compares " +
			"those settings with the changes in `set`, such as `[\"horizon.frozen=4\"]`. `optimize` searches for " +
			"the most profitable settings within the plan's limits.\n\n" +
			"A job does not change the plan. Poll `GET /v1/plans/{plan}/jobs/{job_id}` for its result.",
		status:  http.StatusAccepted,
		maxBody: maxJobRequest,
	}, g.submitJob)

	onPlan(g, operation{
		id:      "listJobs",
		method:  http.MethodGet,
		path:    "/jobs",
		role:    access.Read,
		summary: "List a plan's jobs",
		details: "The newest come first. Results are left out: get a single job to read its result.",
	}, g.listJobs)

	onPlan(g, operation{
		id:      "getJob",
		method:  http.MethodGet,
		path:    "/jobs/{job_id}",
		role:    access.Read,
		summary: "Get a job's status and progress, and its result once it is done",
		details: "A job that has ended is kept until the time in `expires`, by default for 30 days. After that, " +
			"the request fails with 404, and says that the job has expired.",
	}, g.getJob)

	onPlan(g, operation{
		id:      "cancelJob",
		method:  http.MethodPost,
		path:    "/jobs/{job_id}/cancel",
		role:    access.Plan,
		summary: "Cancel a queued or running job",
		details: "A job that has already ended is returned unchanged.",
	}, g.cancelJob)

	onPlan(g, operation{
		id:      "applyJob",
		method:  http.MethodPost,
		path:    "/jobs/{job_id}/apply",
		role:    access.Plan,
		summary: "Apply the settings from a job's result to the plan",
		details: "These are the changes that a what-if tried, or the best settings that an optimization found. " +
			"The request fails with 409 if the job has no settings to apply, or if they no longer fit the plan.",
	}, g.applyJob)
}

type submitJobInput struct {
	params.Named
	Body analysis.Request
}

func (g *Gateway) submitJob(ctx context.Context, plan *twin.Plan, in *submitJobInput) (*optimizer.Job, error) {
	return g.jobs.For(plan.Name).Submit(ctx, callerName(ctx), in.Body)
}

func (g *Gateway) listJobs(ctx context.Context, plan *twin.Plan, in *listInput) (twin.Page[optimizer.Job], error) {
	return g.jobs.For(plan.Name).List(ctx, in.Paging())
}

type jobInput struct {
	params.Named
	ID string `path:"job_id" doc:"The job's id, as returned when the job was submitted."`
}

func (g *Gateway) getJob(ctx context.Context, plan *twin.Plan, in *jobInput) (*optimizer.Job, error) {
	return g.jobs.For(plan.Name).Get(ctx, in.ID)
}

func (g *Gateway) cancelJob(ctx context.Context, plan *twin.Plan, in *jobInput) (*optimizer.Job, error) {
	return g.jobs.For(plan.Name).Cancel(ctx, in.ID)
}

func (g *Gateway) applyJob(ctx context.Context, plan *twin.Plan, in *jobInput) (twin.SettingsChange, error) {
	return g.jobs.For(plan.Name).Apply(ctx, callerName(ctx), in.ID)
}
