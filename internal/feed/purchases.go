package feed

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/records"
)

// comparePurchases takes each row as a purchase of its own.
func (k *Known) comparePurchases(d *Diff, rows []records.Purchase) {
	for i, id := range k.purchaseIDs(rows) {
		row, before, known := &rows[i], len(d.Items), k.purchases[id]
		// Intake rejects the placing of a reused id, so the other purchase stays.
		reused := known.Origin == supply.Reported && (known.Supplier != row.Supplier || k.redated(known.placed, row.Time))
		isNew := known.Origin != supply.Reported || reused
		switch {
		case isNew:
			placed := &events.PurchasePlaced{PurchaseID: id, Supplier: row.Supplier, Quantity: engine.Figure(row.Quantity), Due: row.Due}
			d.Items = append(d.Items, Item{Time: row.Time.UTC(), Data: placed, Row: row.Row})
		case !same(known.Quantity, row.Quantity) || cmp.Or(row.Due, known.Due) != known.Due:
			d.Items = append(d.Items, Item{Data: &events.PurchaseChanged{PurchaseID: id, Quantity: &row.Quantity, Due: row.Due}, Row: row.Row})
		}
		if !reused && !row.Received.IsZero() && !same(known.Received, row.ReceivedQuantity) {
			received := &events.PurchaseReceived{PurchaseID: id, Total: &row.ReceivedQuantity}
			d.Items = append(d.Items, Item{Time: row.Received.UTC(), Data: received, Row: row.Row})
		}
		d.Purchases.count(!isNew, len(d.Items) == before)
	}
}

// purchaseIDs names each row's purchase. Rows that share an id are numbered from
// the second on, and keep their numbers in an export of another order.
func (k *Known) purchaseIDs(rows []records.Purchase) []string {
	sharing := map[string][]int{}
	for i, row := range rows {
		id := row.ID
		if id == "" {
			id = row.Supplier + "_" + contentID(k.periods.Day(row.Time), row.Quantity, 0)
		}
		sharing[id] = append(sharing[id], i)
	}
	ids := make([]string, len(rows))
	for id, group := range sharing {
		var free []string
		for n := 1; k.purchases[numbered(id, n)].Origin == supply.Reported; n++ {
			free = append(free, numbered(id, n))
		}
		count := len(free)
		for least := mostAlike; least >= 0; least-- {
			group = slices.DeleteFunc(group, func(i int) bool {
				n := slices.IndexFunc(free, func(id string) bool { return k.alikeness(id, &rows[i]) >= least })
				if n >= 0 {
					ids[i] = free[n]
					free = slices.Delete(free, n, n+1)
				}
				return n >= 0
			})
		}
		for n, i := range group {
			ids[i] = numbered(id, count+n+1)
		}
	}
	return ids
}

const mostAlike = 4

// alikeness grades how much of a row reads as a known purchase does.
func (k *Known) alikeness(id string, row *records.Purchase) int {
	switch known := k.purchases[id]; {
	case known.Supplier != row.Supplier || k.redated(known.placed, row.Time):
		return 0
	case !same(known.Quantity, row.Quantity):
		return 1
	case known.Due != row.Due:
		return 2
	case !same(known.Received, row.ReceivedQuantity):
		return 3
	}
	return mostAlike
}

// numbered names the nth of the things that share a name.
func numbered(name string, n int) string {
	if n == 1 {
		return name
	}
	return name + "#" + strconv.Itoa(n)
}
