package records

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/table"
)

// markTotals finds the rows that sum up others, above or below them and at any depth.
// One order may equal a sum by chance, so a row needs a label, or rows that look like it
// must be sums too.
func (o *outliner) markTotals(rows []outlineRow) {
	markCountedGroups(rows)
	if first := slices.IndexFunc(rows, isUnmarkedQuantity); first >= 0 && rows[first].keyless {
		// Totals that stand above their rows follow them once the order is reversed.
		slices.Reverse(rows)
		o.markSumsOfRowsAbove(rows)
		slices.Reverse(rows)
	}
	o.markSumsOfRowsAbove(rows)
	if o.filtersWantOnlyTotals(rows) {
		for i := range rows {
			rows[i].role = roleOwn
		}
		return
	}
	o.noteDoubtfulSum(rows)
}

func isUnmarkedQuantity(r outlineRow) bool { return r.role == roleOwn && r.hasQuantity() }

// memberCount returns the number in a label such as "Pump (2)", or 0.
func memberCount(label string) int32 {
	rest, closed := strings.CutSuffix(label, ")")
	opening := strings.LastIndexByte(rest, '(')
	if !closed || opening < 1 {
		return 0
	}
	count, err := strconv.ParseInt(rest[opening+1:], 10, 32)
	if err != nil {
		return 0
	}
	return int32(max(count, 0))
}

// markCountedGroups marks each row such as "Pump (2)" that has the sum of as many rows
// below it. It works upwards, so that inner groups are known before outer ones.
func markCountedGroups(rows []outlineRow) {
	// sums[n] is the sum of the last n rows that are no totals.
	sums := []float64{0}
	var below, single []*outlineRow
	hasLargerGroup := false
	for i := len(rows) - 1; i >= 0; i-- {
		r := &rows[i]
		if !r.hasQuantity() {
			continue
		}
		count, members := len(below), int(r.members)
		if members == 0 || members > count || !isSameQuantity(r.quantity, sums[count]-sums[count-members]) {
			sums = append(sums, sums[count]+r.quantity)
			below = append(below, r)
			continue
		}
		r.role = roleTotal
		hasLargerGroup = hasLargerGroup || members > 1
		if members == 1 && r.filled >= below[count-1].filled {
			single = append(single, r)
		}
	}
	// A product may be called "Pump (1)", and the next order be as large.
	if !hasLargerGroup {
		for _, r := range single {
			r.role = roleOwn
		}
	}
}

// sumTally counts, among the keyless rows of one pattern, those that equal a sum.
type sumTally struct {
	sums, others int
	hasLongSum   bool
}

// markSumsOfRowsAbove marks the keyless rows that sum up the rows since the start, or
// since some earlier total.
func (o *outliner) markSumsOfRowsAbove(rows []outlineRow) {
	tallies, endsInSum := findSums(rows)
	for i := range rows {
		r := &rows[i]
		if !r.isSum || r.role != roleOwn {
			continue
		}
		t := tallies[r.pattern]
		var isTotal bool
		switch {
		case r.labelled || (r.mentionsTotal && r.isLongSum):
			isTotal = true
		case !r.undated:
			// Such a row could be read as an order, so the whole table must be in groups.
			isTotal = t.hasLongSum && t.sums > 1 && t.others == 0 && endsInSum
			r.doubtful = r.doubtful || (r.noID && r.isLongSum && t.others == 0)
		case t.sums == 1 && r.namesProduct && o.inheritable != nil && o.namesItsLines():
			// It is the only one of its kind, in a file whose orders have several lines.
		default:
			isTotal = t.hasLongSum && t.sums > t.others
		}
		if isTotal {
			r.role = roleTotal
		}
	}
}

// findSums sets isSum and isLongSum of the rows. It returns a tally for each pattern, and
// whether the last row with a quantity is a sum.
func findSums(rows []outlineRow) (tallies map[uint64]sumTally, endsInSum bool) {
	rounded := func(sum float64) float64 { return math.Round(sum / (10 * engine.Epsilon)) }
	tallies = map[uint64]sumTally{}
	sum, count := 0.0, 0
	// countAt holds how many rows there were at each sum at which a group may have begun.
	countAt := map[float64]int{0: 0}
	onlyKeyless := true
	for i := range rows {
		r := &rows[i]
		if !isUnmarkedQuantity(*r) {
			countAt[rounded(sum)] = count
			continue
		}
		r.isSum, r.isLongSum = false, false
		if r.keyless {
			start, found := countAt[rounded(sum-r.quantity)]
			r.isSum = found && r.quantity != 0
			r.isLongSum = r.isSum && count-start > 1
			tallies[r.pattern] = tallies[r.pattern].with(r)
		}
		endsInSum = r.isSum
		if !r.isSum && !r.labelled {
			sum += r.quantity
			count++
		}
		// The keyless rows at the start may be grand totals, which belong to no group.
		onlyKeyless = onlyKeyless && r.keyless
		if r.isSum || r.labelled || onlyKeyless {
			countAt[rounded(sum)] = count
		}
	}
	return tallies, endsInSum
}

func (t sumTally) with(r *outlineRow) sumTally {
	if r.isSum {
		t.sums++
	} else {
		t.others++
	}
	t.hasLongSum = t.hasLongSum || r.isLongSum
	return t
}

// filtersWantOnlyTotals reports whether --where keeps some totals and nothing else. The
// user then picks them on purpose.
func (o *outliner) filtersWantOnlyTotals(rows []outlineRow) bool {
	probe := *o.source
	probe.table, probe.conditions = o.table, nil
	if probe.bindFilters() != nil || len(probe.conditions) == 0 {
		return false
	}
	wantsTotal, wantsOther := false, false
	o.eachRow(rows, func(r *outlineRow, cells []string) {
		if r.hasQuantity() && probe.passesFilters(&table.Row{Cells: cells}) {
			wantsTotal = wantsTotal || r.role == roleTotal
			wantsOther = wantsOther || r.role != roleTotal
		}
	})
	return wantsTotal && !wantsOther
}

// noteDoubtfulSum tells of a dated row that is read as an order, though it may be a total.
func (o *outliner) noteDoubtfulSum(rows []outlineRow) {
	i := slices.IndexFunc(rows, func(r outlineRow) bool { return r.doubtful && r.role == roleOwn })
	if i >= 0 && o.time != noColumn {
		o.addNote(fmt.Sprintf(
			"line %d has no id, and the sum of the rows next to it. It is read; remove it if it is a total", rows[i].line))
	}
}

// eachRow visits each row's entry together with its cells.
func (o *outliner) eachRow(rows []outlineRow, visit func(r *outlineRow, cells []string)) {
	i := 0
	for row := range o.table.Rows() {
		visit(&rows[i], row.Cells)
		i++
	}
}
