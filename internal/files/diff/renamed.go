package diff

import (
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// A column of ids, lines or due dates may be read now that was not when the plan first met
// a row, because a flag has been added or its header has become known. The plan then has the
// row under a made-up name. The functions here find that, so that it is not booked twice.

// adoptEarlierIDs gives each row whose order is unknown the made-up id under which an earlier
// import has placed it, if there is one. It changes the rows.
func (k *Known) adoptEarlierIDs(rows []records.Order) {
	adopted := map[string]int{}
	for i := range rows {
		row := &rows[i]
		if row.Total || k.orders[k.orderID(row)] != nil {
			continue
		}
		for _, due := range []engine.Date{row.Due, 0} {
			id := contentID(k.periods.Day(row.Time), row.Quantity, due)
			if adopted[id] < len(k.orders[id]) {
				adopted[id]++
				row.ID = id
				row.Line = ""
				break
			}
		}
	}
}

// earlierPurchaseID returns the made-up id under which an earlier import has placed a row
// that has an unknown id of its own, or "". Taken holds the rows that have each id so far.
func (k *Known) earlierPurchaseID(row *records.Purchase, taken map[string][]int) string {
	if row.ID == "" || k.purchases[row.ID].isReported() {
		return ""
	}
	unnamed := *row
	unnamed.ID = ""
	id := k.purchaseID(&unnamed)
	if !k.purchases[numbered(id, len(taken[id])+1)].isReported() {
		return ""
	}
	return id
}

// matchUnnamedLines gives each row that names a line, and has found none, an imported line
// with a made-up name, if it would have had that without naming one.
func (k *Known) matchUnnamedLines(rows []records.Order, lines []*knownLine, rules []matchRule) {
	var unnamed []records.Order
	var indexes []int
	for i, row := range rows {
		if lines[i] == nil && row.Line != "" && slices.ContainsFunc(k.orders[row.ID], (*knownLine).isFreeAndUnnamed) {
			row.Line = ""
			unnamed = append(unnamed, row)
			indexes = append(indexes, i)
		}
	}
	found := make([]*knownLine, len(unnamed))
	for _, rule := range rules {
		if len(unnamed) > 0 && !rule.reusedID {
			rule.onlyUnnamed = true
			k.matchUnder(rule, unnamed, found, k.firstDay(rows))
		}
	}
	for j, i := range indexes {
		lines[i] = found[j]
	}
}

// isFreeAndUnnamed reports whether an import has made up the line's name, and no row has taken it.
func (l *knownLine) isFreeAndUnnamed() bool {
	return l.imported && !l.matched && (l.name == "" || strings.HasPrefix(l.name, "#"))
}
