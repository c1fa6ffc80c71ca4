package diff

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/records"
)

// comparePurchases takes each line of a purchase as a purchase of its own.
func (k *Known) comparePurchases(d *Diff, set *records.Set) {
	rows := slices.Concat(set.Purchases, set.Withdrawn)
	for i, id := range k.matchPurchases(rows) {
		row := &rows[i]
		if id == "" {
			d.Purchases.Cancelled++ // it was withdrawn before the plan heard of it
			continue
		}
		if row.IsWithdrawn() && len(set.Reports) > 0 {
			purchasesReport := &set.Reports[len(set.Reports)-1]
			purchasesReport.CountAsUsed(row.Row, true)
		}
		k.comparePurchase(d, id, row)
		if known, ok := k.purchases[id]; ok {
			known.matched = true
			k.purchases[id] = known
		}
	}
}

// comparePurchase sends what one row calls for, given the id of its purchase.
func (k *Known) comparePurchase(d *Diff, id string, row *records.Purchase) {
	known := k.purchases[id]
	switch {
	case !known.isReported():
		d.placePurchase(id, row)
		k.receivePurchase(d, id, row)
	case known.Supplier != row.Supplier || k.inOtherPeriod(known.placed, row.Time):
		// The id is used again. Intake rejects the placing, so the user hears of the
		// clash. No receipt is sent, so the other purchase stays as it is.
		d.placePurchase(id, row)
	default:
		itemsBefore := len(d.Items)
		bothEnded := known.Closed && row.Open() == 0
		if !bothEnded && (!sameQuantity(known.Quantity, orderedOf(row)) || !sameDue(known.Due, row.Due)) {
			d.changePurchase(id, row)
		}
		k.receivePurchase(d, id, row)
		d.Purchases.countKnown(len(d.Items) > itemsBefore)
	}
}

// placePurchase sends a row as a new purchase, and counts it.
func (d *Diff) placePurchase(id string, row *records.Purchase) {
	placed := &events.PurchasePlaced{
		PurchaseID: id,
		Line:       events.Line(row.Line),
		Part:       row.Part,
		Supplier:   row.Supplier,
		Quantity:   engine.Figure(orderedOf(row)),
		Due:        row.Due,
		ProposalID: row.ProposalID,
	}
	basis := basisIf(row.IsKnownOpen(), KnownOpen)
	d.Items = append(d.Items, Item{Time: row.Time.UTC(), Data: placed, Row: row.Row, Basis: basis})
	d.Purchases.New++
}

// changePurchase sends a row's quantity and due date. An export does not say when
// a row was edited, so the change has no time.
func (d *Diff) changePurchase(id string, row *records.Purchase) {
	changed := &events.PurchaseChanged{PurchaseID: id, Quantity: new(orderedOf(row)), Due: row.Due}
	d.Items = append(d.Items, Item{Data: changed, Row: row.Row})
}

// orderedOf returns the quantity of a row's purchase, without what will never come.
// Cancelling a purchase cuts it to what has already arrived.
func orderedOf(row *records.Purchase) float64 {
	if row.Cancelled {
		return row.ReceivedQuantity
	}
	return row.Quantity - row.Forgone
}
