package importer

import (
	"fmt"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/records"
)

// noteBeforeStart notes in the orders' report how many of them the plan will not book,
// because they were ordered before its first period and are not due in or after it.
func noteBeforeStart(set *records.Set, m *engine.Model) {
	periods := m.Periods
	var lines int
	var quantity float64
	for i := range set.Orders {
		order := &set.Orders[i]
		if order.Cancelled || periods.At(order.Time) >= 0 {
			continue
		}
		isOpeningBacklog := order.Due != 0 && (m.FollowsShipments() || order.IsKnownOpen())
		if !isOpeningBacklog && (order.Due == 0 || periods.Of(order.Due) < 0) {
			lines++
			quantity += order.Quantity
		}
	}
	if lines > 0 {
		addOrdersNote(set, fmt.Sprintf(
			"left out of the plan, as ordered before its start in %s and not due after it: %s, with a quantity of %s",
			periods.Label(0), format.Count(lines, "line"), format.Quantity(quantity)))
	}
}

// noteDueOnlyLimit warns of a book of due dates in a plan whose sales limit follows the
// forecast. Such a book has no order dates, from which a forecast could be made.
func noteDueOnlyLimit(set *records.Set, m *engine.Model) {
	isDueOnly := len(set.Orders) > 0 && set.Orders[0].DueOnly
	if isDueOnly && len(set.Forecasts) == 0 && m.Horizon.SalesLimit != engine.CapacityLimit {
		addOrdersNote(set, "its orders are still delayed or lost above the sales limit, which is 0 in a period "+
			"without a forecast; give a forecast, or set horizon.sales_limit to capacity")
	}
}

// NoteFuture notes in the orders' report the first order that is dated more than a day
// after now, if there is one.
func NoteFuture(set *records.Set, now time.Time) {
	for i := range set.Orders {
		order := &set.Orders[i]
		if !order.DueOnly && order.Time.Sub(now) > 24*time.Hour {
			addOrdersNote(set, fmt.Sprintf(
				"%s is ordered in the future, on %s; check the year, and that the column is not the due date",
				set.Reports[0].Place(order.Row), engine.DateOf(order.Time)))
			return
		}
	}
}

// addOrdersNote adds a sentence to the orders' report, which is the first of a set that has orders.
func addOrdersNote(set *records.Set, sentence string) {
	layout := &set.Reports[0].Layout
	layout.Notes = append(layout.Notes, sentence)
}
