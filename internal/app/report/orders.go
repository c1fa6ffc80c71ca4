package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// Orders prints a row for each order, with what needs attention in it.
func Orders(w io.Writer, fates []orderbook.Fate) {
	t := ordersTable(fates)
	needsAttention := func(fate orderbook.Fate) bool { return fate.Late != nil || len(fate.Flags) > 0 }
	if slices.ContainsFunc(fates, needsAttention) {
		t.Text = append(t.Text, len(t.Header))
		t.Header = append(t.Header, "Needs attention")
		for i := range fates {
			t.Rows[i] = append(t.Rows[i], strings.Join(orderWarnings(&fates[i]), "\n"))
		}
	}
	t.Write(w)
}

// ordersTable returns the orders' totals. It leaves out the columns that only some
// plans use, where no order has anything in them.
func ordersTable(fates []orderbook.Fate) *Table {
	t := &Table{
		Header: []string{
			"Order", "Date", "Customer", "Priority", "Ordered", "Built", "Shipped",
			"On the book", "Of that,\nbacklog", "Lost", "Cancelled", "Complete in",
		},
		Text: []int{0, 1, 2, 11},
	}
	for i := range fates {
		fate := &fates[i]
		t.Add(
			fate.Order,
			fate.Date.String(),
			fate.Customer,
			strconv.Itoa(fate.Priority),
			format.Quantity(fate.Ordered),
			format.Quantity(fate.Built),
			format.Quantity(fate.Shipped),
			format.Quantity(fate.OnBook),
			format.Quantity(fate.Backlog),
			format.Quantity(fate.Lost),
			format.Quantity(fate.Cancelled+fate.CancelledFrozen),
			completeIn(fate),
		)
	}
	t.dropIfAll("Customer", "")
	t.dropIfAll("Priority", strconv.Itoa(orderbook.DefaultPriority))
	t.dropIfAll("Shipped", "0")
	t.dropIfAll("Of that,\nbacklog", "0")
	return t
}

// completeIn returns the last period that builds any of an order. While the order has
// a backlog, nobody knows that period.
func completeIn(fate *orderbook.Fate) string {
	if fate.Late != nil {
		return format.Missing
	}
	last := ""
	for _, slot := range fate.Schedule {
		last = max(last, slot.Period) // labels sort as their periods do
	}
	return last
}

// orderWarnings says why an order is late, and what each of its flags asks of a planner.
func orderWarnings(fate *orderbook.Fate) []string {
	var warnings []string
	if fate.Late != nil {
		warnings = append(warnings, fmt.Sprintf("late since %s; %s", fate.Late.Since, fate.Late.Reason))
	}
	for _, flag := range fate.Flags {
		switch flag {
		case orderbook.OverLimit:
			warnings = append(warnings,
				"moved at the fence for lack of room; agree a new due date, or ship it as promised")
		case orderbook.OverShipped:
			warnings = append(warnings,
				format.Quantity(fate.ShippedBeyond)+" more shipped than ordered; correct the order or the shipment")
		default:
			warnings = append(warnings, string(flag)) // from a newer server
		}
	}
	return warnings
}

// Order prints one order's totals, what has happened to it, its schedule, and what
// needs attention in it.
func Order(w io.Writer, fate orderbook.Fate) {
	ordersTable([]orderbook.Fate{fate}).Write(w)
	story := Table{Header: []string{"When", "Line", "What happened"}, Text: []int{0, 1, 2}}
	for _, step := range fate.Story {
		story.Add(step.Period, step.Line, step.Reason)
	}
	story.Write(w)
	for _, slot := range fate.Schedule {
		fmt.Fprintf(w, "%s in %s (%s)\n", format.Quantity(slot.Quantity), slot.Period, slot.Zone)
	}
	for _, warning := range orderWarnings(&fate) {
		fmt.Fprintf(w, "Attention: %s\n", Plain(warning))
	}
}

// ChangedOrder prints an order after a planner's request, with the notes on that request.
func ChangedOrder(w io.Writer, order *twin.ChangedOrder) {
	Order(w, order.Fate)
	for _, note := range order.Notes {
		fmt.Fprintf(w, "Note: %s\n", Plain(note))
	}
}
