package monitor

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// backlogAlert holds while closed periods have left anything unbuilt or unshipped.
func (e *Entry) backlogAlert(s *twin.State) []events.Alert {
	if e.Backlog < engine.Epsilon {
		return nil
	}
	// Backlog that no close has left is the opening one, or was put back by a correction.
	since := ""
	if e.BacklogSince != "" {
		since = " since " + e.BacklogSince
	}
	var advice string
	switch {
	case s.Model.FollowsShipments() || e.LastRow == nil:
		advice = "Report what has shipped, and give the rest a new due date or cancel it."
	case e.LastRow.BacklogCause == engine.ShortOfParts:
		advice = "Chase or buy the parts, or agree on later dates."
	default:
		advice = "Make room in the coming periods, or agree on later dates."
	}
	return alert(events.AlertBacklog, events.Warning,
		"Backlog%s: %s. %s List the orders with: timefence orders --name %s --late",
		since, e.BacklogReason, advice, e.Plan)
}

// overLimitAlert holds while a real order that the fence has moved is not settled.
func (e *Entry) overLimitAlert(flagged []flaggedOrder) []events.Alert {
	var ids []string
	for _, order := range flagged {
		if order.overLimit {
			ids = append(ids, order.id)
		}
	}
	if ids == nil {
		return nil
	}
	return alert(events.AlertOverLimit, events.Warning,
		"The fence has moved %s to a later period, for lack of room under the sales limit: %s. "+
			"Agree on a new due date with the customer, or ship or cancel what was moved. "+
			"List the orders with: timefence orders --name %s --flagged",
		format.Count(len(ids), "order"), shortList(ids), e.Plan)
}

// overShippedAlert holds if a recent shipment exceeds its order.
func overShippedAlert(flagged []flaggedOrder) []events.Alert {
	var ids []string
	quantity := 0.0
	for _, order := range flagged {
		if order.shippedBeyond > 0 {
			ids = append(ids, order.id)
			quantity += order.shippedBeyond
		}
	}
	if ids == nil {
		return nil
	}
	return alert(events.AlertOverShipped, events.Warning,
		"%s more were shipped than ordered, on %s: %s. Raise the order, or correct the shipment with a negative one.",
		format.Quantity(quantity), format.Count(len(ids), "order"), shortList(ids))
}

// flaggedOrder is an order that a planner should look at.
type flaggedOrder struct {
	id        string
	overLimit bool
	// shippedBeyond is 0 unless the shipment is recent; see [newFlaggedOrder].
	shippedBeyond float64
}

// newFlaggedOrder works out an order's flags from all its entries.
//
// A shipment beyond the order may be as intended, and then nothing would ever clear its
// flag. So it counts only if it was booked in the open or the last closed period.
func newFlaggedOrder(s *twin.State, entries []orderbook.Entry) flaggedOrder {
	fate := orderbook.Trace(s.Model, &s.Book, entries)
	order := flaggedOrder{id: fate.Order, overLimit: slices.Contains(fate.Flags, orderbook.OverLimit)}
	isRecentExcess := func(entry orderbook.Entry) bool { return isExcess(&entry) && entry.Cycle >= s.Open-1 }
	if slices.ContainsFunc(entries, isRecentExcess) {
		order.shippedBeyond = engine.Positive(fate.ShippedBeyond)
	}
	return order
}

func isExcess(entry *orderbook.Entry) bool {
	return entry.Kind == orderbook.ShippedBeyond && entry.Quantity > 0
}
