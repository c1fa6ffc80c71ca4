package diff

import (
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/records"
)

// A row may say on which day it was cancelled. Until then it was an order like any other,
// and a history that left it out would hide the nervousness that it caused.

// wasOnTheBook reports whether a cancelled row stood on the book at a close that the
// plan has still to make.
func (k *Known) wasOnTheBook(row *records.Order) bool {
	if row.CancelledOn == 0 || row.DueOnly || row.Quantity == 0 {
		return false
	}
	return k.periods.Of(row.CancelledOn) > max(k.open, k.periods.At(row.Time))
}

// placeAndCancel places a cancelled row that is new to the plan, and empties it on its day.
func (c *orderComparison) placeAndCancel(row *records.Order) {
	id := c.known.orderID(row)
	name := c.newLineName(id, row.Line)
	c.place(row, id, name, rowReductions{})
	c.shipNewLine(row, name)
	emptied := &events.OrderChanged{OrderID: id, Line: events.Line(name), Quantity: new(0.0)}
	c.diff.Items = append(c.diff.Items, Item{Time: c.known.cancelledAt(row), Data: emptied, Row: row.Row})
	c.report.CountAsUsed(row.Row, true)
}

// cancelledAt returns when a row was cancelled, if that was in a period that has not opened.
// Otherwise it returns no time, so that the change counts at once.
func (k *Known) cancelledAt(row *records.Order) time.Time {
	if !k.wasOnTheBook(row) {
		return time.Time{}
	}
	return row.CancelledOn.In(k.periods.Location()).UTC()
}

// isCancellationWithdrawn is for a row that asks for more than its line holds. A dated
// cancellation has emptied the line just as a negative row in another file would have. But
// a file that dates cancellations would still show it, if it stood.
func (c *orderComparison) isCancellationWithdrawn(line *knownLine) bool {
	return line.quantity == 0 && c.report.Reads("cancelled_date")
}
