package diff

import (
	"cmp"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
)

// applyWaiting takes in the facts that still wait, in the order in which they will
// take effect. A file that was imported before its periods opened then reads as
// unchanged.
//
// A waiting fact's verdict holds its data but no effect, so the functions here
// work the effect out as intake will. They cover only what a comparison needs.
func (k *Known) applyWaiting() {
	slices.SortStableFunc(k.waiting, func(a, b *events.Verdict) int { return cmp.Compare(a.Until, b.Until) })
	type shipmentFact struct {
		verdict *events.Verdict
		data    *events.OrderShipped
	}
	var shipped []shipmentFact
	for _, v := range k.waiting {
		fact := events.Fact{Type: v.Type, Data: v.Data}
		data, err := fact.Decode()
		if err != nil {
			continue
		}
		switch data := data.(type) {
		case *events.OrderPlaced:
			k.applyOrderPlaced(v, data)
		case *events.OrderChanged:
			k.applyOrderChanged(v, data)
		case *events.OrderCancelled:
			k.cancel(data.OrderID, string(data.Line))
		case *events.OrderShipped:
			shipped = append(shipped, shipmentFact{v, data})
		case *events.PurchasePlaced:
			k.applyPurchasePlaced(v, data)
		case *events.PurchaseChanged:
			k.applyPurchaseChanged(data)
		case *events.PurchaseReceived:
			k.applyPurchaseReceived(v, data)
		case *events.PurchaseReturned:
			k.applyPurchaseReturned(data)
		case *events.ForecastRevised:
			k.applyForecastRevised(v.Time, data)
		}
	}
	for _, fact := range shipped {
		k.applyOrderShipped(fact.verdict, fact.data)
	}
}

func (k *Known) applyOrderPlaced(v *events.Verdict, placed *events.OrderPlaced) {
	if k.lines[lineKey{placed.OrderID, string(placed.Line)}] != nil {
		return // intake will reject a second placing
	}
	line := k.addLine(placed.OrderID, string(placed.Line), v)
	line.quantity = float64(placed.Quantity)
	line.due = placed.Due
	line.waits = true
	line.firstDay = k.periods.Day(v.Time)
	line.setFirstLabels(labels{placed.Customer, placed.Priority})
}

func (k *Known) applyOrderChanged(v *events.Verdict, changed *events.OrderChanged) {
	key := lineKey{changed.OrderID, string(changed.Line)}
	newLabels := labels{changed.Customer, changed.Priority}
	if changed.Quantity == nil && changed.Due == 0 {
		k.relabel(v, key, newLabels, changed.Reason)
		return
	}
	line := k.lines[key]
	if line == nil || (line.cancelled && !changed.Reinstate) {
		return // intake will reject the change
	}
	k.relabel(v, key, newLabels, changed.Reason)
	before := line.quantity
	if changed.Quantity != nil {
		line.quantity = *changed.Quantity
	}
	line.due = cmp.Or(changed.Due, line.due)
	line.cancelled = false
	k.noteChange(v, changed.OrderID, line, before-line.quantity)
}

func (k *Known) applyPurchasePlaced(v *events.Verdict, placed *events.PurchasePlaced) {
	if k.purchases[placed.PurchaseID].isReported() {
		return // intake will reject a second placing
	}
	purchase := supply.Purchase{
		ID:       placed.PurchaseID,
		Line:     string(placed.Line),
		Part:     placed.Part,
		Supplier: placed.Supplier,
		Origin:   supply.Reported,
		Quantity: float64(placed.Quantity),
		Due:      placed.Due,
	}
	known := knownPurchase{Purchase: purchase}
	known.notePlacing(v)
	k.purchases[placed.PurchaseID] = known
}

func (k *Known) applyPurchaseChanged(changed *events.PurchaseChanged) {
	purchase, ok := k.purchases[changed.PurchaseID]
	if !ok {
		return
	}
	if changed.Quantity != nil {
		purchase.Quantity = *changed.Quantity
	}
	purchase.Due = cmp.Or(changed.Due, purchase.Due)
	k.purchases[changed.PurchaseID] = purchase
}

func (k *Known) applyPurchaseReceived(v *events.Verdict, receipt *events.PurchaseReceived) {
	purchase, ok := k.purchases[receipt.PurchaseID]
	if !ok {
		return
	}
	purchase.noteReceipt(v)
	purchase.Received = receivedAfter(&purchase.Purchase, receipt)
	k.purchases[receipt.PurchaseID] = purchase
}

func (k *Known) applyPurchaseReturned(returned *events.PurchaseReturned) {
	if purchase, ok := k.purchases[returned.PurchaseID]; ok {
		purchase.Received = engine.Positive(purchase.Received - float64(returned.Quantity))
		k.purchases[returned.PurchaseID] = purchase
	}
}

// receivedAfter returns how much of a purchase will have come after a receipt. A
// receipt that names neither a total nor a quantity brings all that is open.
func receivedAfter(purchase *supply.Purchase, receipt *events.PurchaseReceived) float64 {
	if receipt.Total != nil {
		return *receipt.Total
	}
	if receipt.Quantity != nil {
		return purchase.Received + *receipt.Quantity
	}
	return purchase.Received + purchase.Open()
}

func (k *Known) applyForecastRevised(at time.Time, revision *events.ForecastRevised) {
	for label, quantity := range revision.Periods {
		if period, err := k.periods.Parse(label); err == nil {
			k.forecasts[forecastKey{at.Unix(), period}] = float64(quantity)
		}
	}
}
