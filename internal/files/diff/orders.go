package diff

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/records"
)

// orderComparison is the state of comparing one file of orders.
type orderComparison struct {
	known  *Known
	diff   *Diff
	report *records.Report

	// lastNumber holds the last number that was given to a new line of each name.
	lastNumber map[lineKey]int32
	// gaveChange has an entry, by line of the file, for each row that reduces an
	// order in the file. It says whether a change was sent for that row.
	gaveChange map[int]bool
	// reducible holds, for each known order that has been reduced, the lines that
	// may have units left. It spares a long order a new search for each reduction.
	reducible map[string][]*knownLine

	// lastDay is the latest day on which a row was ordered or has shipped.
	lastDay engine.Date
	// relabellings are the changes of labels that are still to be sent, and newLabels
	// holds what they say. addedLines are the new lines of known orders.
	relabellings []relabelling
	newLabels    map[*knownLine]labels
	addedLines   map[string][]*knownLine
}

func (k *Known) compareOrders(d *Diff, set *records.Set) {
	// At least this many rows have no line. In a replay that is all of them.
	d.Items = slices.Grow(d.Items, max(0, len(set.Orders)-len(k.lines)))
	c := &orderComparison{
		known:      k,
		diff:       d,
		report:     ordersReport(set),
		lastNumber: make(map[lineKey]int32, cap(d.Items)),
		gaveChange: map[int]bool{},
		reducible:  map[string][]*knownLine{},
		newLabels:  map[*knownLine]labels{},
		addedLines: map[string][]*knownLine{},
	}
	rows := c.plannedRows(set.Orders)
	c.lastDay = k.lastDay(rows)
	newLines := k.asNewLines(rows)
	lines := k.matchOrders(newLines)
	reductions := c.groupReductions(set.Reductions, rows)
	for i, line := range lines {
		row := &newLines[i]
		if line != nil {
			row = new(k.asKnownLine(rows[i], line))
		}
		c.compareRow(row, line, reductions[i])
	}
	c.sendLabels()
	for _, changed := range c.gaveChange {
		d.Orders.countKnown(changed)
	}
	c.reduceElsewhere(set.Reductions)
	d.Orders.Missing = k.countMissing(rows)
}

// ordersReport returns the report on the file of orders, which comes first. For a
// set without reports, it returns one that nobody reads.
func ordersReport(set *records.Set) *records.Report {
	if len(set.Reports) == 0 {
		return new(records.Report)
	}
	return &set.Reports[0]
}

// compareRow sends what one row calls for, given the line that it stands for, if any.
func (c *orderComparison) compareRow(row *records.Order, line *knownLine, reductions rowReductions) {
	switch {
	case line == nil && row.Cancelled:
		c.cancelElsewhere(row)
	case line == nil && c.comesFinished(row):
		c.placeFinished(*row)
	case line == nil:
		c.placeNewLine(row, reductions)
	case !row.DueOnly && c.known.inOtherPeriod(line.placed, row.Time):
		c.placeReusedID(row, line, reductions)
	case c.finishesUnbuilt(row, line):
		c.takeOffUnbuilt(row, line)
	default:
		c.updateLine(row, line, reductions)
	}
	if line != nil && row.Cancelled {
		c.report.CountAsUsed(row.Row, true)
	}
}

// placeNewLine places a row under a line name that is free, and then ships and reduces it.
func (c *orderComparison) placeNewLine(row *records.Order, reductions rowReductions) {
	id := c.known.orderID(row)
	name := c.newLineName(id, row.Line)
	c.place(row, id, name, reductions)
	c.noteNewLine(row, lineKey{id, name})
	c.shipNewLine(row, name)
	c.sendReductions(reductions, name, row.Quantity)
}

// placeReusedID places a row under the name of another period's line. Intake
// rejects that, so the user hears of the clash and the other order stays as it is.
// The row's shipment and reductions are not sent, since they would change that order.
func (c *orderComparison) placeReusedID(row *records.Order, line *knownLine, reductions rowReductions) {
	c.place(row, c.known.orderID(row), line.name, reductions)
}

// place sends a row as it was before its unsent reductions.
func (c *orderComparison) place(row *records.Order, id, line string, reductions rowReductions) {
	placed := &events.OrderPlaced{
		OrderID:  id,
		Line:     events.Line(line),
		Quantity: engine.Figure(row.Quantity + reductions.unsentUnits()),
		Due:      row.Due,
		Customer: row.Customer,
		Priority: row.Priority,
	}
	basis := basisIf(row.IsKnownOpen(), KnownOpen)
	c.diff.Items = append(c.diff.Items, Item{Time: c.known.placingTime(row), Data: placed, Row: row.Row, Basis: basis})
	c.diff.Orders.New++
}

// newLineName returns the name with the first number that the order has not used.
func (c *orderComparison) newLineName(order, name string) string {
	key := lineKey{order, name}
	for {
		c.lastNumber[key]++
		candidate := numbered(name, int(c.lastNumber[key]))
		if c.known.lines[lineKey{order, candidate}] == nil {
			return candidate
		}
	}
}

// updateLine brings a known line to what its row says.
func (c *orderComparison) updateLine(row *records.Order, line *knownLine, reductions rowReductions) {
	// A line must never seem to have shipped more than is ordered. So its shipments go
	// first where they fall or the line is cancelled, and otherwise its quantity does.
	var shipped, changed bool
	if row.Cancelled || row.ShippedQuantity < line.finalShipments().total() {
		shipped = c.updateShipments(row, line)
		changed = c.updateQuantity(row, line, reductions)
	} else {
		changed = c.updateQuantity(row, line, reductions)
		shipped = c.updateShipments(row, line)
	}
	relabelled := c.updateLabels(row, line)
	c.diff.Orders.countKnown(changed || shipped || relabelled)
}

// updateQuantity gives a known line its row's quantity and due date. It reports a
// change only if reductions cannot explain the difference between them.
func (c *orderComparison) updateQuantity(row *records.Order, line *knownLine, reductions rowReductions) bool {
	// For a row of 10 with a reduction of 3 that was sent before and a new one of
	// 2, these three quantities are 5, 7 and 10.
	unsent := reductions.unsentUnits()
	net := demandOf(row)
	beforeUnsent := net + unsent
	asWritten := beforeUnsent + reductions.sentUnits

	switch {
	case line.agreesWith(row, net):
		// The line is already where the reductions would take it.
	case line.agreesWith(row, beforeUnsent):
		// Only the new reductions are lacking.
		c.sendReductions(reductions, line.name, row.Quantity)
	case line.agreesWith(row, asWritten-line.reducedByImports) && !c.isCancellationWithdrawn(line):
		// Reductions in another file have made the difference. They stay, and the
		// new ones come off what they have left.
		c.sendReductions(reductions, line.name, line.quantity-unsent)
	default:
		c.change(row, line, beforeUnsent)
		c.sendReductions(reductions, line.name, row.Quantity)
		return true
	}
	return false
}

// change gives a line a quantity, and its row's due date. An export does not say
// when a row was edited, so the change has no time, unless it is a dated cancellation.
func (c *orderComparison) change(row *records.Order, line *knownLine, quantity float64) {
	changed := &events.OrderChanged{
		OrderID:   c.known.orderID(row),
		Line:      events.Line(line.name),
		Quantity:  &quantity,
		Due:       row.Due,
		Reinstate: line.cancelled,
	}
	c.diff.Items = append(c.diff.Items, Item{Time: c.known.cancelledAt(row), Data: changed, Row: row.Row})
	line.cancelled = false
}

// agreesWith reports whether the line holds a quantity, and has a row's due date.
// The due date of a cancelled row does not matter.
func (l *knownLine) agreesWith(row *records.Order, quantity float64) bool {
	return sameQuantity(l.quantity, quantity) && (row.Cancelled || sameDue(l.due, row.Due))
}

// demandOf returns what a row asks for, which is nothing once it is cancelled.
func demandOf(row *records.Order) float64 {
	if row.Cancelled {
		return 0
	}
	return row.Quantity
}

// countMissing counts the lines for which no row stands, though they still hold
// units and were placed between the file's first and last row.
func (k *Known) countMissing(rows []records.Order) int {
	if len(rows) == 0 {
		return 0
	}
	byTime := func(a, b records.Order) int { return a.Time.Compare(b.Time) }
	first := slices.MinFunc(rows, byTime).Time
	last := slices.MaxFunc(rows, byTime).Time
	missing := 0
	for _, line := range k.lines {
		withinFile := !line.placed.Before(first) && !line.placed.After(last)
		if withinFile && !line.matched && line.quantity > 0 {
			missing++
		}
	}
	return missing
}
