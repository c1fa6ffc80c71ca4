package feed

import (
	"iter"
	"slices"
	"strconv"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/records"
)

// nameOrders yields the rows, each with an id and a line that no other has and
// that a later export of the same data gives it again. A row without an id is
// named by its content. Rows that share a name are numbered from the second on,
// so that an order of one line needs no line.
func nameOrders(orders []records.Order, periods engine.Periods) iter.Seq[records.Order] {
	return func(yield func(records.Order) bool) {
		type name struct{ id, line string }
		seen := make(map[name]int32, len(orders))
		for _, order := range orders {
			anonymous := order.ID == ""
			if anonymous {
				order.ID = contentID(periods.Day(order.Time), order.Quantity, order.Due)
			}
			key := name{order.ID, order.Line}
			seen[key]++
			switch n := strconv.Itoa(int(seen[key])); {
			case seen[key] == 1:
			case anonymous:
				order.ID += "_" + n
			default:
				order.Line += "#" + n
			}
			if !yield(order) {
				return
			}
		}
	}
}

// namePurchases does for purchases what nameOrders does for orders.
func namePurchases(purchases []records.Purchase, periods engine.Periods) []records.Purchase {
	purchases = slices.Clone(purchases)
	seen := map[string]int{}
	for i := range purchases {
		p := &purchases[i]
		if p.ID == "" {
			p.ID = p.Supplier + "_" + contentID(periods.Day(p.Time), p.Quantity, 0)
		}
		if seen[p.ID]++; seen[p.ID] > 1 {
			p.ID += "#" + strconv.Itoa(seen[p.ID])
		}
	}
	return purchases
}

// contentID returns a name such as 2024-03-04_q20_due2024-06-15.
func contentID(day engine.Date, quantity float64, due engine.Date) string {
	id := day.String() + "_q" + strconv.FormatFloat(quantity, 'g', -1, 64)
	if due != 0 {
		id += "_due" + due.String()
	}
	return id
}
