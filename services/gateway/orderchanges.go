package gateway

import (
	"cmp"
	"context"
	"net/http"

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addOrderChanges adds the routes that ship, prioritize and reinstate one order.
func (g *Gateway) addOrderChanges() {
	onPlan(g, operation{
		id:      "shipOrder",
		method:  http.MethodPost,
		path:    "/orders/{order_id}/ship",
		role:    access.Feed,
		summary: "Report that some or all of an order has left",
		details: "Without a body, all that is open has left, on every line. That can be repeated without harm, but " +
			"a `quantity` counts each time. A program that retries should send `timefence.order.shipped` events " +
			"instead. The response is the order as it then stands. Its `notes` say if the shipment waits for its " +
			"period to open, or exceeds the order.",
	}, shipOrder)

	onPlan(g, operation{
		id:      "prioritizeOrder",
		method:  http.MethodPost,
		path:    "/orders/{order_id}/priority",
		role:    access.Plan,
		summary: "Set an order's priority",
		details: "The priority ranks before all else, both when a period is cut to its sales limit and in the " +
			"backlog. It does not undo an earlier cut. The response is the order as it then stands.",
	}, prioritizeOrder)

	onPlan(g, operation{
		id:      "reinstateOrder",
		method:  http.MethodPost,
		path:    "/orders/{order_id}/reinstate",
		role:    access.Plan,
		summary: "Book again what an order has lost",
		details: "The lost quantity is booked in its due period, or in the first that takes orders if that is " +
			"later. The response is the order as it then stands. An order that has lost nothing gives a 409.",
	}, reinstateOrder)
}

type shipInput struct {
	params.Named
	params.OfOrder
	// Body is a pointer, which makes it optional.
	Body *shipRequest
}

type shipRequest struct {
	Line     string   `json:"line,omitzero" doc:"The line that has left. The default is every open line. With a quantity, it is needed if the order has several."`
	Quantity *float64 `json:"quantity,omitzero" doc:"Quantity of this shipment. The default is all that is open. A negative one undoes the latest shipments."`
	Date     string   `json:"date,omitzero" doc:"Day on which it left, as YYYY-MM-DD. Without it, the shipment belongs to the open period." example:"2024-03-28"`
}

func shipOrder(ctx context.Context, plan *twin.Plan, in *shipInput) (*twin.ChangedOrder, error) {
	body := cmp.Or(in.Body, new(shipRequest))
	shipment := twin.Shipment{Line: body.Line, Quantity: body.Quantity}
	if err := shipment.Date.UnmarshalText([]byte(body.Date)); err != nil {
		return nil, fault.Invalid.Errorf("date: %.200s", err)
	}
	return plan.Ship(ctx, callerName(ctx), in.ID, shipment)
}

type priorityInput struct {
	params.Named
	params.OfOrder
	Body priorityRequest
}

type priorityRequest struct {
	Priority int    `json:"priority" doc:"The new priority. Lower goes first, and an order that was given none has 1."`
	Line     string `json:"line,omitzero" doc:"The line that gets the priority. The default is the whole order."`
	Reason   string `json:"reason,omitzero" doc:"Why, for the order's story."`
}

func prioritizeOrder(ctx context.Context, plan *twin.Plan, in *priorityInput) (*twin.ChangedOrder, error) {
	return plan.Prioritize(ctx, callerName(ctx), in.ID, in.Body.Line, in.Body.Priority, in.Body.Reason)
}

type reinstateInput struct {
	params.Named
	params.OfOrder
	// Body is a pointer, which makes it optional.
	Body *reinstateRequest
}

type reinstateRequest struct {
	Line   string `json:"line,omitzero" doc:"The line to reinstate. The default is every line that has lost something."`
	Reason string `json:"reason,omitzero" doc:"Why, for the order's story."`
}

func reinstateOrder(ctx context.Context, plan *twin.Plan, in *reinstateInput) (*twin.ChangedOrder, error) {
	body := cmp.Or(in.Body, new(reinstateRequest))
	return plan.Reinstate(ctx, callerName(ctx), in.ID, body.Line, body.Reason)
}
