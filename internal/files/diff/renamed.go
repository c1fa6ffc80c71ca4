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

// madeUpIDs holds the made-up ids that no row has claimed yet, once for each line or purchase
// that has the id. The key is the part of an id before its quantity, such as its day.
type madeUpIDs map[string][]string

func stemOf(id string) string { return id[:max(0, strings.LastIndex(id, "_q"))] }

// add takes in a known id, if it was made up from the given stem.
func (m madeUpIDs) add(id, stem string) {
	if stemOf(id) == stem {
		m[stem] = append(m[stem], id)
	}
}

// claim reports whether an id was free, and takes it.
func (m madeUpIDs) claim(id string) bool {
	stem := stemOf(id)
	i := slices.Index(m[stem], id)
	if i >= 0 {
		m[stem] = slices.Delete(m[stem], i, i+1)
	}
	return i >= 0
}

// claimant is a row that may have been placed under a made-up id.
type claimant struct {
	// id is the row's present id, and is replaced by the earlier one.
	id *string
	// earlier are the ids that would have been made up for the row as it is now.
	earlier  []string
	hasOwnID bool
}

// assign gives the rows their earlier ids. A row with an id of its own may also have been
// edited since, so it takes any free id of its day. One without would count as new.
func (m madeUpIDs) assign(rows []claimant) {
	rows = slices.DeleteFunc(rows, func(row claimant) bool {
		i := slices.IndexFunc(row.earlier, m.claim)
		if i >= 0 {
			*row.id = row.earlier[i]
		}
		return i >= 0
	})
	for _, row := range rows {
		if free := m[stemOf(row.earlier[0])]; row.hasOwnID && len(free) > 0 {
			*row.id = slices.Min(free)
			m.claim(*row.id)
		}
	}
}

// adoptEarlierIDs gives each row whose order is unknown the made-up id under which an earlier
// import has placed it, if there is one. It changes the rows.
func (k *Known) adoptEarlierIDs(rows []records.Order) {
	free := madeUpIDs{}
	for id, lines := range k.orders {
		for _, line := range lines {
			if line.imported && stemOf(id) != "" {
				free.add(id, k.periods.Day(line.placed).String())
			}
		}
	}
	if len(free) == 0 {
		return
	}
	var claimants []claimant
	for i := range rows {
		row := &rows[i]
		if id := k.orderID(row); row.Total || k.orders[id] != nil {
			free.claim(id)
			continue
		}
		day := k.periods.Day(row.Time)
		earlier := []string{contentID(day, row.Quantity, row.Due), contentID(day, row.Quantity, 0)}
		claimants = append(claimants, claimant{id: &row.ID, earlier: earlier, hasOwnID: row.ID != ""})
	}
	free.assign(claimants)
}

// purchaseIDs returns the id of each row's purchase, before any numbering. For a row whose own
// id is unknown, that is the made-up one under which an earlier import has placed it, if any.
func (k *Known) purchaseIDs(rows []records.Purchase) []string {
	free := madeUpIDs{}
	for id, purchase := range k.purchases {
		if purchase.imported && stemOf(id) != "" {
			free.add(unnumberedPurchase(id), purchase.Supplier+"_"+k.periods.Day(purchase.placed).String())
		}
	}
	ids := make([]string, len(rows))
	var claimants []claimant
	for i, row := range rows {
		ids[i] = k.purchaseID(&row)
		if row.ID == "" || k.purchases[row.ID].isReported() {
			free.claim(ids[i])
		} else if len(free) > 0 {
			row.ID = ""
			claimants = append(claimants, claimant{id: &ids[i], earlier: []string{k.purchaseID(&row)}, hasOwnID: true})
		}
	}
	free.assign(claimants)
	return ids
}

// unnumberedPurchase cuts the number off a made-up id. The supplier's name in it may have a #.
func unnumberedPurchase(id string) string {
	stem := stemOf(id)
	return stem + unnumbered(id[len(stem):])
}

// matchUnnamedLines gives each row that names a line, and has found none, an imported line
// with a made-up name, if it would have had that without naming one.
func (k *Known) matchUnnamedLines(rows []records.Order, lines []*knownLine, rules []matchRule, firstDay engine.Date) {
	var unnamed []records.Order
	var indexes []int
	for i, row := range rows {
		if lines[i] == nil && row.Line != "" && slices.ContainsFunc(k.orders[row.ID], (*knownLine).isFreeAndUnnamed) {
			row.Line = ""
			unnamed = append(unnamed, row)
			indexes = append(indexes, i)
		}
	}
	if len(unnamed) == 0 {
		return
	}
	found := make([]*knownLine, len(unnamed))
	for _, rule := range rules {
		if !rule.reusedID {
			rule.onlyUnnamed = true
			k.matchUnder(rule, unnamed, found, firstDay)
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
