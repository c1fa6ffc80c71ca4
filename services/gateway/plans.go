package gateway

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addPlans adds the routes that create, configure and list plans.
func (g *Gateway) addPlans() {
	handle(g, operation{
		id:      "listPlans",
		method:  http.MethodGet,
		path:    "/v1/plans",
		role:    access.Read,
		summary: "List the plans, with the status of each",
		details: "The plans are sorted by name. Those that another system makes are left out.",
	}, g.listPlans)

	planFile := &huma.MediaType{Schema: planSchema{}.Schema(nil)}
	handle(g, operation{
		id:      "putPlan",
		method:  http.MethodPut,
		path:    planPath,
		role:    access.Plan,
		summary: "Create a plan, or replace its settings",
		details: "The body is a whole plan file. The status is 201 if the plan was created, and otherwise 200. " +
			"Sending the present settings again changes nothing. New settings do not alter closed periods. " +
			"Turning `supply.receipts` to `reported` drops the open simulated purchases, which `dropped` counts.",
		maxBody:  planfile.MaxSize,
		consumes: content{"application/yaml": planFile, "application/json": planFile},
	}, g.putPlan)
	// Huma documents one status of success for each route, and this route has two.
	responses := g.api.OpenAPI().Paths[planPath].Put.Responses
	responses["201"] = &huma.Response{Description: "Created", Content: responses["200"].Content}

	onPlan(g, operation{
		id:      "getPlan",
		method:  http.MethodGet,
		role:    access.Read,
		summary: "Get a plan's present settings, as a plan file in JSON",
	}, getPlan)

	onPlan(g, operation{
		id:      "listSettings",
		method:  http.MethodGet,
		path:    "/settings",
		role:    access.Read,
		summary: "List the changes to a plan's settings, with who made each and when",
		details: "The oldest come first, beginning with the settings with which the plan was created.",
	}, listSettings)

	onPlan(g, operation{
		id:      "getStatus",
		method:  http.MethodGet,
		path:    "/status",
		role:    access.Read,
		summary: "Get a plan's open period, totals and KPIs",
		details: "`current` is false if the server has not yet processed every fact that was sent.",
	}, getStatus)
}

func (g *Gateway) listPlans(ctx context.Context, in *params.Paged) (*jsonResponse[twin.Page[twin.Status]], error) {
	page, err := g.twin.Plans(ctx, in.Paging())
	return okResponse(page), err
}

type putPlanInput struct {
	params.Named
	Set     []string `query:"set,explode" doc:"Overrides one setting of the plan file, as KEY=VALUE, such as horizon.frozen=4. May be repeated."`
	RawBody []byte
}

func (g *Gateway) putPlan(ctx context.Context, in *putPlanInput) (*jsonResponse[twin.SettingsChange], error) {
	plan, err := g.twin.Plan(in.Plan)
	if err != nil {
		return nil, err
	}
	settings, err := planfile.Parse("plan", in.RawBody, in.Set...)
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	inForce, changed, err := plan.Configure(ctx, callerName(ctx), settings)
	if err != nil {
		return nil, err
	}
	response := okResponse(inForce)
	if changed && inForce.Version == 1 {
		response.Status = http.StatusCreated
	}
	return response, nil
}

func getPlan(ctx context.Context, plan *twin.Plan, _ *params.Named) (*engine.Model, error) {
	return plan.Model(ctx)
}

// listInput is the input of each of a plan's lists that has no filter.
type listInput struct {
	params.Named
	params.Paged
}

func listSettings(ctx context.Context, plan *twin.Plan, in *listInput) (twin.Page[twin.SettingsChange], error) {
	return plan.Settings(ctx, in.Paging())
}

func getStatus(ctx context.Context, plan *twin.Plan, _ *params.Named) (twin.Status, error) {
	return plan.Status(ctx)
}
