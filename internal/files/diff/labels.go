package diff

import (
	"slices"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/records"
)

// A line's labels are its customer and its priority. A blank cell changes neither.
//
// A planner may overrule the priority that exports list. So a row's priority is sent
// only if it also differs from the one that was listed before.

// labels is what a fact says of a line's labels. An empty field says nothing.
type labels struct {
	customer string
	priority *int
}

// priorityOf returns a priority, or the default for none.
func priorityOf(priority *int) int {
	if priority == nil {
		return orderbook.DefaultPriority
	}
	return *priority
}

func (l *knownLine) setLabels(to labels) {
	if to.customer != "" {
		l.customer = to.customer
	}
	if to.priority != nil {
		l.priority = *to.priority
	}
}

// setFirstLabels gives a line the labels with which it was placed.
func (l *knownLine) setFirstLabels(to labels) {
	l.customer = to.customer
	l.priority = priorityOf(to.priority)
	l.listedPriority = l.priority
}

// relabel takes in a change of labels. Without a line's name, it holds for the whole order.
func (k *Known) relabel(v *events.Verdict, key lineKey, to labels, reason string) {
	if to == (labels{}) {
		return
	}
	if line := k.lines[key]; line != nil {
		line.setLabels(to)
		if to.priority != nil && isImported(v) && reason != reasonKept {
			line.listedPriority = *to.priority
		}
	}
	if key.line == "" {
		for _, line := range k.orders[key.order] {
			line.setLabels(to)
		}
	}
}

// reasonKept is the reason in a fact that gives a line back the labels that it had. It
// is stored in plans' logs, and tells such a priority from one that an export has listed.
const reasonKept = "kept, as the export changed only the order's first line"

// relabelling is a change of labels that a row calls for.
type relabelling struct {
	order string
	line  *knownLine
	row   int
}

// updateLabels works out which labels a row changes, and reports whether there are
// any. [orderComparison.sendLabels] sends them.
func (c *orderComparison) updateLabels(row *records.Order, line *knownLine) bool {
	if row.Cancelled || line.cancelled {
		return false
	}
	var changes labels
	if row.Customer != line.customer {
		changes.customer = row.Customer
	}
	if p := row.Priority; p != nil && *p != line.priority && *p != line.listedPriority {
		changes.priority = p
	}
	if changes == (labels{}) {
		return false
	}
	c.newLabels[line] = changes
	c.relabellings = append(c.relabellings, relabelling{order: c.known.orderID(row), line: line, row: row.Row})
	return true
}

// noteNewLine remembers a line that is added to a known order, since a change of that
// order's labels would reach it too.
func (c *orderComparison) noteNewLine(row *records.Order, key lineKey) {
	if c.known.orders[key.order] == nil {
		return
	}
	line := &knownLine{name: key.line}
	line.setFirstLabels(labels{row.Customer, row.Priority})
	c.addedLines[key.order] = append(c.addedLines[key.order], line)
}

// sendLabels sends the new labels. A change of the line without a name reaches every
// line of its order. So those changes go first, and the other lines are then put right.
func (c *orderComparison) sendLabels() {
	for _, r := range c.relabellings {
		if r.line.name == "" {
			c.sendRelabelling(r, c.newLabels[r.line], "")
			c.keepOtherLines(r)
		}
	}
	for _, r := range c.relabellings {
		if r.line.name != "" {
			c.sendRelabelling(r, c.newLabels[r.line], "")
		}
	}
}

// keepOtherLines gives the named lines of an order back the labels that a change of the
// whole order has overwritten, unless their own rows change those too.
func (c *orderComparison) keepOtherLines(whole relabelling) {
	overwritten := c.newLabels[whole.line]
	for _, line := range slices.Concat(c.known.orders[whole.order], c.addedLines[whole.order]) {
		if line == whole.line || line.cancelled {
			continue
		}
		own := c.newLabels[line]
		var kept labels
		if overwritten.customer != "" && own.customer == "" && line.customer != overwritten.customer {
			kept.customer = line.customer
		}
		if overwritten.priority != nil && own.priority == nil && line.priority != *overwritten.priority {
			kept.priority = &line.priority
		}
		if kept != (labels{}) {
			c.sendRelabelling(relabelling{order: whole.order, line: line, row: whole.row}, kept, reasonKept)
		}
	}
}

func (c *orderComparison) sendRelabelling(r relabelling, to labels, reason string) {
	changed := &events.OrderChanged{
		OrderID:  r.order,
		Line:     events.Line(r.line.name),
		Customer: to.customer,
		Priority: to.priority,
		Reason:   reason,
	}
	c.diff.Items = append(c.diff.Items, Item{Data: changed, Row: r.row})
}
