package diff

import (
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// Rows that share a purchase id become the purchases id, id#2, id#3 and so on. They
// must keep their numbers in an export of another order. So, as with order lines,
// the rows that are most like a known purchase choose first. A row that names its line
// never takes the purchase of another line.

// likeness says how much a row and a known purchase have in common. Each level
// includes those before it.
type likeness int

const (
	alikeInID likeness = iota
	alikeInSupplierAndPeriod
	alikeInQuantity
	alikeInDueDate
	alikeInReceipts
)

// purchaseKey is all that a row and a known purchase can have in common.
type purchaseKey struct {
	line     string
	supplier string
	period   engine.Period
	quantity float64
	due      engine.Date
	received float64
}

// at returns the key with only the parts that must agree at a level of likeness.
func (key purchaseKey) at(level likeness) purchaseKey {
	kept := purchaseKey{line: key.line}
	if level >= alikeInSupplierAndPeriod {
		kept.supplier = key.supplier
		kept.period = key.period
	}
	if level >= alikeInQuantity {
		kept.quantity = key.quantity
	}
	if level >= alikeInDueDate {
		kept.due = key.due
	}
	if level >= alikeInReceipts {
		// Rounding forgives the error of adding up receipts.
		kept.received = math.Round(key.received * 1e6)
	}
	return kept
}

// purchaseMatcher is the state of finding the purchase of each row of a file.
type purchaseMatcher struct {
	known *Known
	rows  []records.Purchase
	// ids holds the id of each row's purchase, and is empty until the row has one.
	ids []string
	// byLine says that rows and purchases must name the same line, or both none.
	byLine bool
}

// matchPurchases returns the id of each row's purchase, which is a known one or a
// new one. The id is empty for a withdrawn purchase that the plan never had.
func (k *Known) matchPurchases(rows []records.Purchase) []string {
	groups := map[string][]int{}
	for i := range rows {
		id := k.purchaseID(&rows[i])
		if earlier := k.earlierPurchaseID(&rows[i], groups); earlier != "" {
			id = earlier
		}
		groups[id] = append(groups[id], i)
	}
	m := purchaseMatcher{known: k, rows: rows, ids: make([]string, len(rows))}
	for id, group := range groups {
		m.matchGroup(id, group)
	}
	return m.ids
}

// matchGroup finds the purchases of the rows that share an id, given by their
// indexes. Rows that are left over when no known purchase is free get the next numbers.
func (m *purchaseMatcher) matchGroup(id string, group []int) {
	var free []string
	for n := 1; m.known.purchases[numbered(id, n)].isReported(); n++ {
		free = append(free, numbered(id, n))
	}
	lastNumber := len(free)
	m.byLine = true
	free = m.matchAtEachLevel(group, free)

	// The rest may be the same lines, if one export has named them and another has not.
	if slices.ContainsFunc(group, func(i int) bool { return m.rows[i].Line != "" }) {
		free = slices.DeleteFunc(free, func(id string) bool { return m.known.purchases[id].Line != "" })
	}
	m.byLine = false
	m.matchAtEachLevel(group, free)

	for _, i := range group {
		if m.ids[i] == "" && !m.rows[i].IsWithdrawn() {
			lastNumber++
			m.ids[i] = numbered(id, lastNumber)
		}
	}
}

// matchAtEachLevel matches rows with free purchases, the most alike first. It returns the
// ids of the purchases that stay free.
func (m *purchaseMatcher) matchAtEachLevel(group []int, free []string) []string {
	for level := alikeInReceipts; level >= alikeInID && len(free) > 0; level-- {
		free = m.matchAt(level, group, free)
	}
	return free
}

// lineOf returns a line's name, if it is compared.
func (m *purchaseMatcher) lineOf(name string) string {
	if m.byLine {
		return name
	}
	return ""
}

// matchAt gives each row of a group that still lacks a purchase the first free one
// that is like it at a level. It returns the ids of the purchases that stay free.
func (m *purchaseMatcher) matchAt(level likeness, group []int, free []string) []string {
	index := map[purchaseKey][]string{}
	for _, id := range free {
		key := m.keyOfPurchase(id).at(level)
		index[key] = append(index[key], id)
	}
	taken := map[string]bool{}
	for _, i := range group {
		row := &m.rows[i]
		// A shared id alone is too little reason to withdraw a purchase.
		if m.ids[i] != "" || (level == alikeInID && row.IsWithdrawn()) {
			continue
		}
		// A purchase of the row's own period goes before an undated one.
		for _, period := range []engine.Period{m.known.periods.At(row.Time), undated} {
			key := purchaseKey{m.lineOf(row.Line), row.Supplier, period, orderedOf(row), row.Due, row.ReceivedQuantity}
			key = key.at(level)
			if alike := index[key]; len(alike) > 0 {
				m.ids[i] = alike[0]
				taken[alike[0]] = true
				index[key] = alike[1:]
				break
			}
		}
	}
	return slices.DeleteFunc(free, func(id string) bool { return taken[id] })
}

func (m *purchaseMatcher) keyOfPurchase(id string) purchaseKey {
	purchase := m.known.purchases[id]
	period := undated
	if !purchase.placed.IsZero() {
		period = m.known.periods.At(purchase.placed)
	}
	line := m.lineOf(purchase.Line)
	return purchaseKey{line, purchase.Supplier, period, purchase.Quantity, purchase.Due, purchase.Received}
}
