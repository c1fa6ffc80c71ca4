package gateway

import (
	"context"
	"net/http"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addOrders adds the routes that tell when customers' orders are built, or could be.
func (g *Gateway) addOrders() {
	onPlan(g, operation{
		id:      "listOrders",
		method:  http.MethodGet,
		path:    "/orders",
		role:    access.Read,
		summary: "List customer orders, with how much of each is built, shipped, planned, late, lost or cancelled",
		details: "The orders come in the order in which they were booked. Each must meet all the given filters.",
	}, listOrders)

	onPlan(g, operation{
		id:      "getOrder",
		method:  http.MethodGet,
		path:    "/orders/{order_id}",
		role:    access.Read,
		summary: "Get a customer order's schedule and history",
		details: "`schedule` says how much is built in which period. `story` lists what has happened to the order, " +
			"and why. If it has a backlog, `late` says since when, and why that waits now. An order that is not " +
			"booked, because its fact waits or was rejected, gives a 404 that says so.",
	}, getOrder)

	onPlan(g, operation{
		id:      "promise",
		method:  http.MethodGet,
		path:    "/promise",
		role:    access.Read,
		summary: "Find out when a new order could be built",
		details: "The quantity is fitted into the earliest periods that have room under their sales limits. Nothing " +
			"is booked or reserved, so another order may take that room first.",
	}, getPromise)
}

type ordersInput struct {
	params.Named
	params.Paged
	Search  string `query:"search" doc:"Lists only the orders whose id contains this text, ignoring case."`
	Late    bool   `query:"late" doc:"Lists only the orders that have a backlog."`
	Flagged bool   `query:"flagged" doc:"Lists only the orders that have a flag: over_limit for a real order that a sales limit has moved, or over_shipped."`
}

func listOrders(ctx context.Context, plan *twin.Plan, in *ordersInput) (twin.Page[orderbook.Fate], error) {
	filter := twin.OrderFilter{Search: in.Search, Late: in.Late, Flagged: in.Flagged}
	return plan.FilterOrders(ctx, filter, in.Paging())
}

type orderInput struct {
	params.Named
	params.OfOrder
}

func getOrder(ctx context.Context, plan *twin.Plan, in *orderInput) (*orderbook.Fate, error) {
	return plan.Order(ctx, in.ID)
}

type promiseInput struct {
	params.Named
	Quantity float64 `query:"quantity" required:"true" doc:"Number of units wanted. It must be above 0, and a whole number if the plan counts whole units."`
	Due      string  `query:"due" doc:"Date for which the order is wanted, as YYYY-MM-DD. Nothing is scheduled before the period of that date. By default, the order is wanted as soon as possible." example:"2024-03-31"`
}

func getPromise(ctx context.Context, plan *twin.Plan, in *promiseInput) (*twin.Promise, error) {
	// An empty text gives the zero date, which means as soon as possible.
	var due engine.Date
	if err := due.UnmarshalText([]byte(in.Due)); err != nil {
		return nil, fault.Invalid.Errorf("due: %w", err)
	}
	return plan.Promise(ctx, in.Quantity, due)
}
