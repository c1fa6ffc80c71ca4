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
// or its part never takes the purchase of another one.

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
	supplier string
	period   engine.Period
	quantity float64
	due      engine.Date
	received float64
}

// at returns the key with only the parts that must agree at a level of likeness.
func (key purchaseKey) at(level likeness) purchaseKey {
	var kept purchaseKey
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
}

// matchPurchases returns the id of each row's purchase, which is a known one or a
// new one. The id is empty for a withdrawn purchase that the plan never had.
func (k *Known) matchPurchases(rows []records.Purchase) []string {
	groups := map[string][]int{}
	for i, id := range k.purchaseIDs(rows) {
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
	for level := alikeInReceipts; level >= alikeInID && len(free) > 0; level-- {
		free = m.matchAt(level, group, free)
	}
	for _, i := range group {
		if m.ids[i] == "" && !m.rows[i].IsWithdrawn() {
			lastNumber++
			m.ids[i] = numbered(id, lastNumber)
		}
	}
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
			key := purchaseKey{row.Supplier, period, orderedOf(row), row.Due, row.ReceivedQuantity}.at(level)
			if j := m.choose(row, index[key]); j >= 0 {
				m.ids[i] = index[key][j]
				taken[m.ids[i]] = true
				index[key] = slices.Delete(index[key], j, j+1)
				break
			}
		}
	}
	return slices.DeleteFunc(free, func(id string) bool { return taken[id] })
}

// choose returns the index of the first of some purchases that a row can stand for, or -1.
// Receipts seldom fall, so one of which more has come than the row says is the last choice.
func (m *purchaseMatcher) choose(row *records.Purchase, ids []string) int {
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	lastChoice := -1
	for i, id := range ids {
		switch purchase := m.known.purchases[id]; {
		case differ(row.Line, purchase.Line):
		case row.Line == "" && differ(row.Part, purchase.Part):
		case purchase.Received < row.ReceivedQuantity+engine.Epsilon:
			return i
		case lastChoice < 0:
			lastChoice = i
		}
	}
	return lastChoice
}

func (m *purchaseMatcher) keyOfPurchase(id string) purchaseKey {
	purchase := m.known.purchases[id]
	period := undated
	if !purchase.placed.IsZero() {
		period = m.known.periods.At(purchase.placed)
	}
	return purchaseKey{purchase.Supplier, period, purchase.Quantity, purchase.Due, purchase.Received}
}
