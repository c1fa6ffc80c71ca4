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
		markSumsOfRowsAbove(rows)
		slices.Reverse(rows)
	}
	o.setLinesAside(rows)
	markSumsOfRowsAbove(rows)
	if o.wide && o.time == noColumn && len(o.quantities) > 1 {
		markCompactGroups(rows)
	}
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
	for i := len(rows) - 1; i >= 0; i-- {
		r := &rows[i]
		count, members := len(sums)-1, int(r.members)
		switch {
		case !r.hasQuantity():
		case members > 0 && members <= count && isSameQuantity(r.quantity, sums[count]-sums[count-members]):
			r.role = roleTotal
		default:
			sums = append(sums, sums[count]+r.quantity)
		}
	}
	if isWhollyGrouped(rows) {
		return
	}
	// A product may be called "Kit (2)", and the next two orders add up to its quantity.
	for i := range rows {
		if r := &rows[i]; !r.keyless || r.members == 1 {
			r.role = roleOwn
		}
	}
}

// isWhollyGrouped reports whether every row of its own lies in a counted group, and whether
// the groups' rows stand out: by having several members, or fewer cells than those.
func isWhollyGrouped(rows []outlineRow) bool {
	var toCome int32
	standsOut := false
	for i := range rows {
		switch r := &rows[i]; {
		case r.role == roleTotal:
			toCome = max(toCome, r.members)
			standsOut = standsOut || r.members > 1 || r.filled < rows[i+1].filled
		case r.hasQuantity() && toCome > 0:
			toCome--
		case r.hasQuantity() && !r.keyless:
			return false
		}
	}
	return standsOut
}

// sumTally counts, among the keyless rows of one pattern, those that equal a sum.
type sumTally struct {
	sums, others int
	// longSums counts the sums of several rows, and newTexts the rows that name something new.
	longSums, newTexts int
}

// areSums reports whether the rows can hardly equal their sums by chance. That is easy for
// a sum of one row, where most quantities are small.
func (t sumTally) areSums() bool {
	return t.longSums > 0 && (t.others == 0 || t.longSums > 2*t.others)
}

// markSumsOfRowsAbove marks the keyless rows that sum up the rows since the start, or
// since some earlier total.
func markSumsOfRowsAbove(rows []outlineRow) {
	tallies, endsInSum := findSums(rows)
	for i := range rows {
		r := &rows[i]
		if !r.isSum || r.role != roleOwn {
			continue
		}
		t := tallies[r.pattern]
		var isTotal bool
		switch {
		case r.onlyLabelled:
			// A customer may be called Total.
			isTotal = t.others == 0 && (t.sums > 1 || t.longSums > 0)
		case r.labelled || (r.mentionsTotal && r.isLongSum):
			isTotal = true
		case !r.undated:
			// Such a row could be read as an order, so the whole table must be in groups.
			isTotal = t.longSums > 0 && t.sums > 1 && t.others == 0 && endsInSum
			r.doubtful = r.doubtful || (r.noID && r.isLongSum && t.others == 0)
		default:
			isTotal = t.areSums()
		}
		if isTotal {
			r.role = roleTotal
		}
	}
}

// setLinesAside keeps the undated rows that are more likely later lines from being taken for
// sums, which would also hide the true totals after them. A subtotal repeats the name of its
// group, while lines name other things. But the last row may be a total with an unknown label.
func (o *outliner) setLinesAside(rows []outlineRow) {
	if o.inheritable == nil {
		return
	}
	tallies, _ := findSums(rows)
	for i := range rows {
		r := &rows[i]
		if !o.mayContinue(r) || !r.namesProduct || r.mentionsTotal {
			continue
		}
		t := tallies[r.pattern]
		areSurelySums := t.others == 0 && t.longSums > 1 && 2*t.longSums > t.sums
		mayBeGrandTotal := i == len(rows)-1 && t.sums+t.others == 1 && r.isLongSum
		namesOthers := t.newTexts > 0 && !areSurelySums && !mayBeGrandTotal
		r.isNoSum = o.namesItsLines() || namesOthers || (t.others > 0 && !t.areSums())
	}
}

// findSums sets isSum and isLongSum of the rows. It returns a tally for each pattern, and
// whether the last row with a quantity is a sum.
func findSums(rows []outlineRow) (tallies map[uint64]sumTally, endsInSum bool) {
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
		if r.keyless && !r.isNoSum {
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

// rounded makes a sum fit to be looked up, whatever the order of its terms was.
func rounded(sum float64) float64 { return math.Round(sum / (10 * engine.Epsilon)) }

// markCompactGroups handles a pivot table in compact form, in which a group's row stands above
// its members and looks just like them. Every row must belong to a group, and the groups must
// be several, or add up to the grand total.
func markCompactGroups(rows []outlineRow) {
	var groups []*outlineRow
	grandTotal, sum := math.NaN(), 0.0
	count, hasLongSum, endsInSum := 0, false, false
	countAt := map[float64]int{0: 0}
	for i := len(rows) - 1; i >= 0; i-- {
		r := &rows[i]
		if r.labelled && count == 0 {
			grandTotal = r.quantity
		}
		if r.labelled || !isUnmarkedQuantity(*r) || r.quantity == 0 {
			continue
		}
		start, isSum := countAt[rounded(sum-r.quantity)]
		endsInSum = isSum
		if isSum {
			groups = append(groups, r)
			hasLongSum = hasLongSum || count-start > 1
			countAt[rounded(sum)] = count
		} else {
			sum += r.quantity
			count++
		}
	}
	if endsInSum && (isSameQuantity(sum, grandTotal) || (math.IsNaN(grandTotal) && hasLongSum && len(groups) > 1)) {
		for _, r := range groups {
			r.role = roleTotal
		}
	}
}

func (t sumTally) with(r *outlineRow) sumTally {
	if r.isSum {
		t.sums++
	} else {
		t.others++
	}
	if r.isLongSum {
		t.longSums++
	}
	if r.hasNewText {
		t.newTexts++
	}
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
		o.addNote(fmt.Sprintf("line %d has no id, and its quantity is the sum of the rows next to it. "+
			"It is read; remove it if it is a total", rows[i].line))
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
