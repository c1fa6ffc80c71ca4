package diff

import (
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// A row says what was ordered. A plan books only what is to be built, so some rows are
// adjusted before they are compared with it.

// plannedRows returns the rows as the plan is to book them, and leaves the given ones as they are.
func (c *orderComparison) plannedRows(rows []records.Order) []records.Order {
	k := c.known
	// Most replays need no copy, and may have millions of rows.
	needsWork := func(row records.Order) bool { return row.Forgone > 0 || row.DueOnly || k.keepsShippedPart(&row) }
	if len(k.orders) == 0 && !slices.ContainsFunc(rows, needsWork) {
		return rows
	}
	rows = slices.Clone(rows)
	if len(k.orders) > 0 {
		k.adoptEarlierIDs(rows)
	}
	for i := range rows {
		row := &rows[i]
		if !needsWork(*row) {
			continue
		}
		row.ID = k.orderID(row) // a name that is made up rests on the row as it was
		if row.DueOnly {
			k.moveBeforeStart(row)
		}
		if k.keepsShippedPart(row) {
			row.Quantity = row.ShippedQuantity
			row.Cancelled = false
			c.report.CountAsUsed(row.Row, true)
		} else if !row.Cancelled {
			row.Quantity = max(row.Quantity-row.Forgone, min(row.Quantity, row.ShippedQuantity))
		}
		row.Forgone = 0
	}
	return rows
}

// keepsShippedPart reports whether a cancelled row stays as an order of the part that has
// shipped. In a plan that follows shipments, that part is production.
func (k *Known) keepsShippedPart(row *records.Order) bool {
	return k.followsShipments && row.Cancelled && row.ShippedQuantity > 0 && !k.isLaterCancellation(row)
}

// moveBeforeStart dates a row that has only a due date on the day before the plan's start.
// It is then in the opening book, and is built in its due period even if that is frozen.
func (k *Known) moveBeforeStart(row *records.Order) {
	row.Time = (k.periods.First(0) - 1).In(k.periods.Location())
	// Only a line that was done by its due date is taken to have left then.
	hasLeftEarly := row.Open() > 0 || k.periods.Day(row.ShippedDate) < row.Due
	if row.Shipping != records.ShippingUndated || !hasLeftEarly {
		return
	}
	row.ShippedDate = row.Time
	if k.followsShipments && k.open > 0 {
		row.ShippedDate = k.presentTime()
	}
}

// placingTime returns the time with which a new line is sent. Once a period has closed, a
// new row in a book of due dates has come since the last export, and so has no time.
func (k *Known) placingTime(row *records.Order) time.Time {
	hasLeftBefore := row.ShippedQuantity > 0 && k.periods.At(row.ShippedDate) < k.open
	if row.DueOnly && k.open > 0 && !hasLeftBefore {
		return time.Time{}
	}
	return row.Time.UTC()
}

// A plan that follows shipments learns from them what is open. One that simulates what is
// built only records them, so the rest of this file tells it by quantities and due dates.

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

	booked := k.periods.Of(line.firstDay) + k.frozen
	if line.due != 0 {
		booked = max(booked, k.periods.Of(line.due))
	}
	leftOn := c.lastDay
	if row.Shipping == records.ShippingStated && row.ShippedQuantity > 0 {
		leftOn = k.periods.Day(row.ShippedDate)
	}
	return booked >= k.open+k.frozen && booked > max(k.open, k.periods.Of(leftOn))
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
