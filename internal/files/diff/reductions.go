package diff

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/records"
)

// A reduction is a row that takes units off an order on a date of its own: a
// negative row, or a cancelled one that follows its order. It becomes a dated change
// of a line. Later exports repeat the row, and it must still count only once.
//
// A reduction has no id, so it is recognized by its order and its time:
//
//  1. As the verdicts come in, noteChange adds up the units that dated changes took
//     off each order at each time.
//  2. Each of the file's reductions claims its units from that sum, in
//     claimSentUnits. What it can claim was sent before, and only the rest is sent.
//
// Where the order's row is in the file too, the reader has already subtracted the
// reductions from that row. The unsent ones are then added back to the row, and
// sent one by one after it. For other orders, see elsewhere.go.

// reductionKey is what a reduction is recognized by.
type reductionKey struct {
	order string
	// at is the reduction's time, in Unix seconds.
	at int64
}

// noteChange remembers a fact that took units off a line. For a fact that raised
// the line or left its quantity alone, unitsOff is negative or 0.
func (k *Known) noteChange(v *events.Verdict, order string, line *knownLine, unitsOff float64) {
	isReduction := unitsOff > 0 && !v.Time.IsZero()
	if isReduction {
		k.reduced[reductionKey{order, v.Time.Unix()}] += unitsOff
	}
	if isReduction && isImported(v) {
		line.reducedByImports += unitsOff
	} else {
		line.reducedByImports = 0
	}
}

// claimSentUnits sets a reduction against what the plan has already taken off its
// order at that time, and returns the units that are left to send. Units can be
// claimed only once, so a second reduction of the same time gets what is left.
func (k *Known) claimSentUnits(reduction *records.Reduction) (unsent float64) {
	key := reductionKey{reduction.ID, reduction.Time.Unix()}
	sent := min(k.reduced[key], reduction.Quantity)
	if sent > 0 {
		k.reduced[key] -= sent
	}
	return reduction.Quantity - sent
}

// rowReductions is what the file takes off one of its own order rows.
type rowReductions struct {
	// sentUnits is the part that the plan has already taken off.
	sentUnits float64
	// unsent holds the rest, in order of time.
	unsent []records.Reduction
}

func (r rowReductions) unsentUnits() float64 {
	units := 0.0
	for _, reduction := range r.unsent {
		units += reduction.Quantity
	}
	return units
}

// groupReductions returns the reductions of the file's own order rows, by each
// row's index among the set's orders.
func (c *orderComparison) groupReductions(reductions []records.Reduction, rows []records.Order) map[int]rowReductions {
	groups := map[int]rowReductions{}
	for _, reduction := range reductions {
		if reduction.Order == records.Elsewhere {
			continue
		}
		reduction.ID = rows[reduction.Order].ID // the plan may have it under an earlier one
		c.gaveChange[reduction.Row] = false
		unsent := c.known.claimSentUnits(&reduction)

		group := groups[reduction.Order]
		group.sentUnits += reduction.Quantity - unsent
		if unsent > engine.Epsilon {
			reduction.Quantity = unsent
			group.unsent = append(group.unsent, reduction)
		}
		groups[reduction.Order] = group
	}
	return groups
}

// sendReductions sends a change for each of a row's unsent reductions. They take
// the line down step by step, and the last one leaves it with the final quantity.
func (c *orderComparison) sendReductions(reductions rowReductions, line string, final float64) {
	toCome := reductions.unsentUnits()
	for i := range reductions.unsent {
		reduction := &reductions.unsent[i]
		toCome -= reduction.Quantity
		if i == len(reductions.unsent)-1 {
			toCome = 0 // the subtractions may have left a rounding error
		}
		c.reduceTo(reduction, line, final+toCome)
		c.gaveChange[reduction.Row] = true
	}
}

// reduceTo sends the dated change by which a reduction leaves a line with a quantity.
func (c *orderComparison) reduceTo(reduction *records.Reduction, line string, quantity float64) {
	changed := &events.OrderChanged{OrderID: reduction.ID, Line: events.Line(line), Quantity: &quantity}
	c.diff.Items = append(c.diff.Items, Item{Time: reduction.Time.UTC(), Data: changed, Row: reduction.Row})
}
