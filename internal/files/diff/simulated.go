package diff

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// A plan that follows shipments learns from them what is open. One that simulates what is
// built only records them, so this file tells it by quantities and due dates.

// isInOpeningBook reports whether a row was ordered before the start of a plan that simulates,
// and tells what is left of it. A plain history with ship dates does not.
func (k *Known) isInOpeningBook(row *records.Order) bool {
	tells := row.IsKnownOpen() || row.Finished || row.Shipping == records.ShippingUndated
	return !k.followsShipments && tells && !row.Cancelled && k.periods.At(row.Time) < 0
}

// asNewLines returns the rows as [Known.asNewLine] does. It leaves the given ones as they are.
func (k *Known) asNewLines(rows []records.Order) []records.Order {
	if !slices.ContainsFunc(rows, func(row records.Order) bool { return k.isInOpeningBook(&row) }) {
		return rows
	}
	opening := make([]records.Order, len(rows))
	for i, row := range rows {
		opening[i] = k.asNewLine(row)
	}
	return opening
}

// asNewLine takes off a row of the opening book what had left before the start. If the rest
// is overdue, it is due on the plan's first day.
func (k *Known) asNewLine(row records.Order) records.Order {
	if !k.isInOpeningBook(&row) {
		return row
	}
	row.ID = k.orderID(&row)
	start := k.periods.First(0)
	if row.Due != 0 && row.Due < start && row.IsKnownOpen() {
		row.Due = start
	}
	// A row that is still not due in the plan is history, and is not booked anyway.
	if row.Due >= start && k.periods.At(row.ShippedDate) < 0 {
		leaveOut(&row, row.ShippedQuantity)
	}
	return row
}

// asKnownLine adjusts a row as its line was when it was placed, whatever has shipped since.
func (k *Known) asKnownLine(row records.Order, line *knownLine) records.Order {
	if k.followsShipments || row.Cancelled || k.periods.At(row.Time) >= 0 {
		return row
	}
	row.ID = k.orderID(&row)
	start := k.periods.First(0)
	if row.Due != 0 && row.Due < start && line.due == start {
		row.Due = start
	}
	lacking := row.Quantity - line.quantity
	unreported := row.ShippedQuantity - line.finalShipments().total()
	leftOut := engine.Positive(min(lacking, unreported))
	// The row itself may tell, unless its quantity would be built anyway.
	isUnfrozen := row.Due != 0 && k.periods.Of(row.Due) >= k.open+k.frozen
	if row.IsKnownOpen() && isUnfrozen && k.periods.At(row.ShippedDate) < 0 {
		leftOut = max(leftOut, unreported)
	}
	leaveOut(&row, leftOut)
	return row
}

// leaveOut takes a quantity that has shipped out of a row, as if it had never been ordered.
func leaveOut(row *records.Order, shipped float64) {
	row.Quantity = engine.Positive(row.Quantity - shipped)
	row.ShippedQuantity = engine.Positive(row.ShippedQuantity - shipped)
}

// finishesUnbuilt reports whether a row's status has turned to finished, in a plan that
// simulates and would build the line only later. A frozen line is built either way.
func (c *orderComparison) finishesUnbuilt(row *records.Order, line *knownLine) bool {
	k := c.known
	if k.followsShipments || !row.Finished {
		return false
	}
	if line.quantity == 0 {
		return true // it has left the book at an earlier import
	}
	shippedMore := row.ShippedQuantity > line.finalShipments().total()+engine.Epsilon
	if !shippedMore && line.quantity < row.Quantity+engine.Epsilon {
		return false // the plan has had it as finished all along, as a part of its history
	}
	return c.hasLeftBeforeBuilt(row, line.firstDay, line.due)
}

// hasLeftBeforeBuilt reports whether a finished row has left before the period in which the
// plan would build a line of the given dates, and that period is not frozen.
func (c *orderComparison) hasLeftBeforeBuilt(row *records.Order, placed, due engine.Date) bool {
	k := c.known
	booked := k.periods.Of(placed) + k.frozen
	if due != 0 {
		booked = max(booked, k.periods.Of(due))
	}
	leftOn := c.lastDay
	if row.Shipping == records.ShippingStated && row.ShippedQuantity > 0 {
		leftOn = k.periods.Day(row.ShippedDate)
	}
	return booked >= k.open+k.frozen && booked > max(k.open, k.periods.Of(leftOn))
}

// comesFinished is [orderComparison.finishesUnbuilt] for a row that is new to the plan. It
// holds only for a live plan that is as far on as the export. A replay, or a plan that has
// still to close the export's periods, needs the row as a part of its history.
func (c *orderComparison) comesFinished(row *records.Order) bool {
	k := c.known
	isUpToDate := k.isLive && !row.DueOnly && k.periods.Of(c.lastDay) <= k.open
	// Without a later due date, it is ordinary demand that was served at once.
	isEarly := row.Finished && row.Quantity > 0 && row.Due != 0 && k.periods.Of(row.Due) > k.open
	return isUpToDate && isEarly && !k.followsShipments &&
		c.hasLeftBeforeBuilt(row, k.periods.Day(row.Time), row.Due)
}

// placeFinished places a row without its quantity. A later import then knows the line, and
// does not book it once its due date has come.
func (c *orderComparison) placeFinished(row records.Order) {
	row.ID = c.known.orderID(&row)
	row.Quantity = 0
	row.ShippedQuantity = 0
	c.placeNewLine(&row, rowReductions{})
	c.diff.Orders.ClosedUnbuilt++
}

// takeOffUnbuilt empties a line that has finished before the plan would have built it.
func (c *orderComparison) takeOffUnbuilt(row *records.Order, line *knownLine) {
	onTheBook := line.quantity > 0
	if onTheBook {
		c.change(row, line, 0)
		c.diff.Orders.ClosedUnbuilt++
	}
	c.diff.Orders.countKnown(onTheBook)
}
