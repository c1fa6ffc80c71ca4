package records

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
)

// Reduction is a row that takes units off an order: a negative row, or a
// cancelled one that follows its order. A row that reduces several lines gives
// a reduction for each.
type Reduction struct {
	// Row is the line in the file.
	Row int
	// Group, ID and Line name the line that is reduced, as they do in an [Order].
	Group, ID, Line string
	// Time is the row's time, or that of the reduced line if that is later.
	Time time.Time
	// Quantity is the number of units taken off. It is above 0.
	Quantity float64
	// Order is the index of the reduced line in [Set.Orders], or [Elsewhere].
	Order int
}

// Elsewhere stands for an order that the file lacks, though a plan may know it.
const Elsewhere = -1

// mayReduce reports whether a row is negative or cancelled. Such a row is no demand,
// and may take units off another.
func (o *Order) mayReduce() bool { return o.Cancelled || o.Quantity < 0 }

// lineKey selects lines of one order: those with a line name, those with a due
// date or, if it has neither, all of them.
type lineKey struct {
	group, id, line string
	due             engine.Date
}

// orderKey returns the key that selects all lines of a row's order.
func (o *Order) orderKey() lineKey { return lineKey{group: o.Group, id: o.ID} }

// lineKeys returns the keys that select a row, from the narrowest to the widest.
func (o *Order) lineKeys() []lineKey {
	var keys []lineKey
	if o.Line != "" {
		keys = append(keys, lineKey{group: o.Group, id: o.ID, line: o.Line})
	}
	if o.Due != 0 {
		keys = append(keys, lineKey{group: o.Group, id: o.ID, due: o.Due})
	}
	return append(keys, o.orderKey())
}

// reducer holds the state of [applyReductions].
type reducer struct {
	// rows are all rows of the file. Every index below points into them.
	rows []Order
	// lines holds, under each key, a stack of the lines that can be reduced. The
	// latest is on top, and so is reduced first.
	lines      map[lineKey][]int
	reductions []Reduction
}

// applyReductions takes the negative and the cancelled rows off their orders, in
// order of time. It returns the orders that remain, in the memory of rows.
//
// A row that finds nothing to reduce is counted as skipped, but is not lost, since
// a plan may know its order. A negative one becomes a reduction of an order
// [Elsewhere], and a cancelled one stays among the orders.
func applyReductions(rows []Order, t *tally) ([]Order, []Reduction) {
	r := reducer{rows: rows}
	var reducingRows []int
	for i := range rows {
		if rows[i].mayReduce() {
			reducingRows = append(reducingRows, i)
		}
	}
	r.indexLines(reducingRows)
	slices.SortStableFunc(reducingRows, r.compareRows)

	applied := make([]bool, len(rows))
	for _, i := range reducingRows {
		row := &rows[i]
		if row.StandsAlone {
			continue
		}
		applied[i] = r.apply(row)
		if !applied[i] && row.Quantity < 0 {
			r.reductions = append(r.reductions, Reduction{
				Row:      row.Row,
				Group:    row.Group,
				ID:       row.ID,
				Line:     row.Line,
				Time:     row.Time,
				Quantity: -row.Quantity,
				Order:    Elsewhere,
			})
		}
	}
	orders := r.remainingOrders(applied, t)
	return orders, r.reductions
}

// compareRows orders rows by time, and then by what else they hold. An export thus
// reads the same however it is sorted.
func (r *reducer) compareRows(i, j int) int {
	a := &r.rows[i]
	b := &r.rows[j]
	return cmp.Or(
		a.Time.Compare(b.Time),
		cmp.Compare(a.Due, b.Due),
		cmp.Compare(a.Line, b.Line),
		cmp.Compare(a.Quantity, b.Quantity),
	)
}

// indexLines fills r.lines for the orders that the reducing rows name. A line
// without an order id is left out, as no row can refer to it.
func (r *reducer) indexLines(reducingRows []int) {
	named := map[lineKey]bool{}
	for _, i := range reducingRows {
		named[r.rows[i].orderKey()] = true
	}
	var reducible []int
	for i := range r.rows {
		row := &r.rows[i]
		if row.ID != "" && !row.mayReduce() && named[row.orderKey()] {
			reducible = append(reducible, i)
		}
	}
	slices.SortStableFunc(reducible, r.compareRows)

	r.lines = map[lineKey][]int{}
	for _, i := range reducible {
		for _, key := range r.rows[i].lineKeys() {
			r.lines[key] = append(r.lines[key], i)
		}
	}
}

// apply takes a negative or a cancelled row off the lines of its order, and reports
// whether it found anything to take. It starts with the lines that the row selects
// most narrowly. Units beyond what the lines have are ignored.
func (r *reducer) apply(row *Order) bool {
	keys := row.lineKeys()
	quantity := math.Abs(row.Quantity)
	if row.Quantity >= 0 {
		// The row is cancelled, and may be a line of its own. It is one if it names a
		// line that no other row has, or if it is no later than the order's other lines.
		if row.Line != "" {
			keys = keys[:1]
		} else if !r.followsItsOrder(row) {
			return false
		}
		// A cancellation without a quantity cancels everything.
		if quantity == 0 {
			quantity = math.Inf(1)
		}
	}

	before := len(r.reductions)
	for _, key := range keys {
		quantity = r.takeFromLines(key, row, quantity)
	}
	return len(r.reductions) > before
}

// followsItsOrder reports whether a row's order has lines to reduce, and the row is
// later than all of them.
func (r *reducer) followsItsOrder(row *Order) bool {
	stack := r.lines[row.orderKey()]
	if len(stack) == 0 {
		return false
	}
	latest := &r.rows[stack[len(stack)-1]]
	return row.Time.After(latest.Time)
}

// takeFromLines takes a quantity off the lines under one key, on behalf of a row.
// It returns what is still to be taken when those lines are used up.
func (r *reducer) takeFromLines(key lineKey, row *Order, quantity float64) float64 {
	stack := r.lines[key]
	for len(stack) > 0 && quantity > engine.Epsilon {
		top := stack[len(stack)-1]
		line := &r.rows[top]
		// The line may have been emptied already, under another of its keys.
		if taken := min(quantity, line.Quantity); taken > 0 {
			line.Quantity -= taken
			quantity -= taken
			r.reductions = append(r.reductions, Reduction{
				Row:      row.Row,
				Group:    row.Group,
				ID:       row.ID,
				Line:     line.Line,
				Time:     later(row.Time, line.Time),
				Quantity: taken,
				Order:    top,
			})
		}
		if line.Quantity == 0 {
			stack = stack[:len(stack)-1]
			r.lines[key] = stack
		}
	}
	return quantity
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// remainingOrders removes the rows that have become reductions, and points the
// reductions at the new places of their lines. It counts the negative and the
// cancelled rows that were not applied as skipped.
func (r *reducer) remainingOrders(applied []bool, t *tally) []Order {
	orders := r.rows[:0]
	newIndex := make([]int, len(r.rows))
	for i, row := range r.rows {
		if applied[i] {
			continue
		}
		if row.Quantity < 0 {
			t.skipUsed(row.Row, reasonNegative)
			continue
		}
		if row.Cancelled {
			t.skipUsed(row.Row, reasonForNoDemand(row.NotFirm))
		}
		newIndex[i] = len(orders)
		orders = append(orders, row)
	}
	for i := range r.reductions {
		reduction := &r.reductions[i]
		if reduction.Order != Elsewhere {
			reduction.Order = newIndex[reduction.Order]
		}
	}
	return orders
}

// reasonForNoDemand returns why a row is skipped that is either not firm or cancelled.
func reasonForNoDemand(notFirm bool) string {
	if notFirm {
		return reasonNotFirm
	}
	return reasonCancelled
}
