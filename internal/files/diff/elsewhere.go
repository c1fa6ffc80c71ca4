package diff

import (
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// A file may reduce an order whose own row came in an earlier export, or as an
// event. The reader then finds nothing to take the units off, so the functions here
// take them off the plan's known lines.

// reduceElsewhere sends the negative rows for which the file itself had no units.
func (c *orderComparison) reduceElsewhere(reductions []records.Reduction) {
	for i := range reductions {
		if reductions[i].Order == records.Elsewhere {
			c.reduceKnownOrder(&reductions[i], false)
		}
	}
}

// cancelElsewhere handles a cancelled row that stands for no line. If the row follows
// a known order, it is a reduction of that order. Otherwise it is only counted.
func (c *orderComparison) cancelElsewhere(row *records.Order) {
	if c.known.wasOnTheBook(row) {
		c.placeAndCancel(row)
		return
	}
	if !c.known.isLaterCancellation(row) {
		c.diff.Orders.Cancelled++
		return
	}
	reduction := records.Reduction{Row: row.Row, ID: row.ID, Line: row.Line, Time: row.Time, Quantity: row.Quantity}
	if row.Quantity == 0 {
		reduction.Quantity = math.Inf(1) // a row without a quantity cancels all that is left
	}
	c.reduceKnownOrder(&reduction, true)
}

// isLaterCancellation reports whether a row is cancelled, and is dated on a later
// day than the known line that it names, or else than its order's first line. Such
// a row takes off its own quantity, which may be less than a whole line.
func (k *Known) isLaterCancellation(row *records.Order) bool {
	if !row.Cancelled || row.StandsAlone {
		return false
	}
	line := k.lines[lineKey{row.ID, row.Line}]
	if lines := k.orders[row.ID]; row.Line == "" && len(lines) > 0 {
		line = lines[0]
	}
	if line == nil || line.placed.IsZero() {
		return false
	}
	return k.periods.Day(line.placed) < k.periods.Day(row.Time)
}

// reduceKnownOrder takes a reduction's unsent units off the line that it names, and
// then off the order's other lines. It counts the reduction's row, which is a
// cancelled one or else a negative one.
func (c *orderComparison) reduceKnownOrder(reduction *records.Reduction, cancelled bool) {
	itemsBefore := len(c.diff.Items)
	unsent := c.known.claimSentUnits(reduction)

	rest := unsent
	if line := c.known.lines[lineKey{reduction.ID, reduction.Line}]; line != nil && reduction.Line != "" {
		rest = c.takeOffLine(reduction, line, rest)
		if cancelled {
			rest = 0 // cancelling one line never touches the others
		}
	}
	c.takeOffLastLines(reduction, rest)

	changed := len(c.diff.Items) > itemsBefore
	sentBefore := unsent < reduction.Quantity
	cancelsAll := math.IsInf(unsent, 1)
	if !changed && !sentBefore && !cancelsAll {
		c.diff.Orders.Cancelled++ // the plan has nothing that the row could refer to
		return
	}
	c.diff.Orders.countKnown(changed)
	c.report.CountAsUsed(reduction.Row, cancelled)
}

// takeOffLastLines takes units off an order's lines, the last line first, until the
// units or the lines run out.
func (c *orderComparison) takeOffLastLines(reduction *records.Reduction, units float64) {
	lines, ok := c.reducible[reduction.ID]
	if !ok {
		lines = c.known.orders[reduction.ID]
	}
	for len(lines) > 0 && units > engine.Epsilon {
		last := len(lines) - 1
		units = c.takeOffLine(reduction, lines[last], units)
		if units > engine.Epsilon {
			lines = lines[:last] // that line has no more to give
		}
	}
	c.reducible[reduction.ID] = lines
}

// takeOffLine takes as many of the units off a line as it holds, and returns the
// rest. It spares a line for which a row stands, since that row decides its quantity.
func (c *orderComparison) takeOffLine(reduction *records.Reduction, line *knownLine, units float64) (rest float64) {
	taken := min(units, line.quantity)
	if line.matched || taken <= engine.Epsilon {
		return units
	}
	line.quantity -= taken
	c.reduceTo(reduction, line.name, line.quantity)
	return units - taken
}
