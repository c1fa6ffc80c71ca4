package dashboard

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// ordersPage lists a plan's orders, and answers when a new one could be built.
type ordersPage struct {
	*visit
	// Filter comes from the query's fields "search" and "only", which is "late" or "flagged".
	Filter twin.OrderFilter
	// Orders is one page of the orders that match the filter, and Found counts them all.
	Orders []order
	Found  int
	// Next is the cursor of the following page, or "" on the last.
	Next string
	// Promise answers the question in the form. If that was invalid, PromiseProblem says why.
	Promise        *twin.Promise
	PromiseProblem string
}

func showOrders(v *visit) error {
	only := v.Field("only")
	filter := twin.OrderFilter{Search: v.Field("search"), Late: only == "late", Flagged: only == "flagged"}
	fates, found, err := v.Plan.FilterLatestOrders(v.ctx, v.Plan.State, filter, v.paging())
	if err != nil {
		return err
	}
	page := ordersPage{visit: v, Filter: filter, Found: found, Next: fates.Next}
	for i := range fates.Items {
		page.Orders = append(page.Orders, order{&fates.Items[i]})
	}
	if v.Field("quantity") != "" {
		page.Promise, err = askPromise(v)
		if fault.KindOf(err) == fault.Invalid {
			page.PromiseProblem = err.Error()
		} else if err != nil {
			return err
		}
	}
	return render("orders", page)
}

// RecordsShipments reports whether any listed order has shipments that the plan only
// records. They then need a column beside what the model has built.
func (p ordersPage) RecordsShipments() bool {
	hasShipped := func(o order) bool { return o.Shipped > 0 }
	return !p.Plan.FollowsShipments() && slices.ContainsFunc(p.Orders, hasShipped)
}

// askPromise works out when the quantity in the form could be built. It books nothing.
func askPromise(v *visit) (*twin.Promise, error) {
	quantity, err := v.quantity("quantity", "Quantity")
	if err != nil {
		return nil, err
	}
	due, err := v.date("due", "Wanted from")
	if err != nil {
		return nil, err
	}
	return v.Plan.Promise(v.ctx, quantity, due)
}

// order is an order's fate, with the figures that the pages derive from it.
type order struct{ *orderbook.Fate }

// CompleteIn returns the last period in which any of the order is built. It returns ""
// if none is, or if the order has a backlog, whose period is not known.
func (o order) CompleteIn() string {
	if o.Late != nil {
		return ""
	}
	last := ""
	for _, slot := range o.Schedule {
		last = max(last, slot.Period) // labels sort as their periods do
	}
	return last
}

// AllShipped reports whether shipments account for all that is built of the order.
func (o order) AllShipped() bool { return o.Shipped > 0 && o.BuiltUnshipped() == 0 }

// BuiltUnshipped returns what the model has built of the order, and no shipment confirms.
func (o order) BuiltUnshipped() float64 { return engine.Positive(o.Built - o.Shipped) }

// OverLimit reports whether the fence has moved the order, and a planner has yet to settle that.
func (o order) OverLimit() bool { return slices.Contains(o.Flags, orderbook.OverLimit) }

// OverShipped reports whether more has shipped than was ordered.
func (o order) OverShipped() bool { return slices.Contains(o.Flags, orderbook.OverShipped) }

// HasOwnPriority reports whether the order's priority is not the default.
func (o order) HasOwnPriority() bool { return o.Priority != orderbook.DefaultPriority }

// AllCancelled returns the cancelled units, including those that were frozen already.
func (o order) AllCancelled() float64 { return o.Cancelled + o.CancelledFrozen }
