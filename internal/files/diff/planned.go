package diff

import (
	"slices"
	"time"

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
