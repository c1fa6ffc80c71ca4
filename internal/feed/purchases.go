package feed

import (
	"cmp"
	"strconv"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/records"
)

// comparePurchases takes each row as a purchase of its own. Rows that share an
// id are numbered from the second on.
func (k *Known) comparePurchases(d *Diff, rows []records.Purchase) {
	seen := map[string]int{}
	for i := range rows {
		row, id := &rows[i], rows[i].ID
		if id == "" {
			id = row.Supplier + "_" + contentID(k.periods.Day(row.Time), row.Quantity, 0)
		}
		if seen[id]++; seen[id] > 1 {
			id += "#" + strconv.Itoa(seen[id])
		}
		before, known := len(d.Items), k.purchases[id]
		switch {
		case known.Origin != supply.Reported:
			placed := &events.PurchasePlaced{PurchaseID: id, Supplier: row.Supplier, Quantity: engine.Figure(row.Quantity), Due: row.Due}
			d.Items = append(d.Items, Item{Time: row.Time.UTC(), Data: placed, Row: row.Row})
		case !same(known.Quantity, row.Quantity) || cmp.Or(row.Due, known.Due) != known.Due:
			d.Items = append(d.Items, Item{Data: &events.PurchaseChanged{PurchaseID: id, Quantity: &row.Quantity, Due: row.Due}, Row: row.Row})
		}
		if !row.Received.IsZero() && !same(known.Received, row.ReceivedQuantity) {
			received := &events.PurchaseReceived{PurchaseID: id, Total: &row.ReceivedQuantity}
			d.Items = append(d.Items, Item{Time: row.Received.UTC(), Data: received, Row: row.Row})
		}
		d.Purchases.count(known.Origin == supply.Reported, len(d.Items) == before)
	}
}
