package gateway

import (
	"context"
	"net/http"

	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addOverrides adds the routes for a planner's limits on single periods.
func (g *Gateway) addOverrides() {
	onPlan(g, operation{
		id:      "listOverrides",
		method:  http.MethodGet,
		path:    "/overrides",
		role:    access.Read,
		summary: "List the periods that a planner has limited, with who did so and why",
		details: "The earliest period comes first. An override leaves the list when its period closes.",
	}, listOverrides)

	onPlan(g, operation{
		id:      "putOverride",
		method:  http.MethodPut,
		path:    "/overrides/{period}",
		role:    access.Plan,
		summary: "Set the most that one period may hold",
		details: "Until the period freezes, this is its sales limit and its capacity. Frozen or not, the period " +
			"builds no more, and the rest becomes backlog. A closed period gives a 409. The response lists all " +
			"the overrides that are then in force.",
	}, putOverride)

	onPlan(g, operation{
		id:      "withdrawOverride",
		method:  http.MethodDelete,
		path:    "/overrides/{period}",
		role:    access.Plan,
		summary: "Withdraw a period's override",
		details: "A cut that was made under the override stays. A period without an override gives a 404, and a " +
			"closed one a 409. The response lists all the overrides that are then in force.",
	}, withdrawOverride)
}

func listOverrides(ctx context.Context, plan *twin.Plan, in *listInput) (twin.Page[twin.Override], error) {
	overrides, err := plan.Overrides(ctx)
	if err != nil {
		return twin.Page[twin.Override]{}, err
	}
	return twin.PageOf(overrides, in.Paging())
}

type overrideInput struct {
	params.Named
	Period string `path:"period" doc:"Name of the open period or a later one, such as 2024-08."`
	Body   overrideRequest
}

type overrideRequest struct {
	SalesLimit float64 `json:"sales_limit" doc:"The most that the period may hold. 0 is a shutdown."`
	Reason     string  `json:"reason,omitzero" doc:"Why. Orders that wait because of the override show it."`
}

func putOverride(ctx context.Context, plan *twin.Plan, in *overrideInput) (twin.Page[twin.Override], error) {
	overrides, err := plan.Override(ctx, callerName(ctx), in.Period, &in.Body.SalesLimit, in.Body.Reason)
	return twin.Page[twin.Override]{Items: overrides}, err
}

type withdrawInput struct {
	params.Named
	Period string `path:"period" doc:"Name of the open period or a later one, such as 2024-08."`
	Reason string `query:"reason" doc:"Why, for the record."`
}

func withdrawOverride(ctx context.Context, plan *twin.Plan, in *withdrawInput) (twin.Page[twin.Override], error) {
	overrides, err := plan.Override(ctx, callerName(ctx), in.Period, nil, in.Reason)
	return twin.Page[twin.Override]{Items: overrides}, err
}
