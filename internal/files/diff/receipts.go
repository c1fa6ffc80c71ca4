package diff

import (
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/records"
)

// receivePurchase sends the receipts and returns of a row that the plan has not heard of.
// Each receipt names the total so far, which does no harm if it is repeated.
//
// A total that has fallen for no reason that the row shows is sent as a receipt too. The
// export may lack the earlier receipts, and intake's rejection tells the user.
func (k *Known) receivePurchase(d *Diff, id string, row *records.Purchase) {
	known := k.purchases[id]
	total := known.Received
	if row.Received.IsZero() {
		if undone := total - known.keptWithout(row); undone > engine.Epsilon {
			returned := &events.PurchaseReturned{PurchaseID: id, Quantity: engine.Figure(undone)}
			d.Items = append(d.Items, Item{Data: returned, Row: row.Row})
		}
		return
	}
	if known.isReported() && sameQuantity(total, row.ReceivedQuantity) {
		return
	}
	latest := records.Receipt{Row: row.Row, Time: row.Received, Total: row.ReceivedQuantity}
	receipts := append(slices.Clip(row.Earlier), latest)
	for i := firstUnsent(receipts, total); i < len(receipts); i++ {
		receipt := &receipts[i]
		item := Item{Time: receipt.Time.UTC(), Row: receipt.Row}
		hasOwnRow := i > 0 && receipts[i-1].Total > receipt.Total
		isReturn := receipt.Total < total && (hasOwnRow || explainsFall(row, known))
		// The row's date is only assumed, or is that of the receipt before a return.
		if (row.Undated || (isReturn && !hasOwnRow)) && k.isNews(known, receipt.Time, row.Undated) {
			item.Time = time.Time{}
		}
		switch {
		case sameQuantity(total, receipt.Total):
			continue
		case isReturn:
			item.Data = &events.PurchaseReturned{PurchaseID: id, Quantity: engine.Figure(total - receipt.Total)}
		default:
			item.Data = &events.PurchaseReceived{PurchaseID: id, Total: &receipt.Total}
			item.Basis = basisIf(row.ByStatus, ByStatus)
		}
		d.Items = append(d.Items, item)
		total = receipt.Total
	}
}

// isNews reports whether a change in a purchase's receipts has happened since the last
// export, and so in the open period. If the row puts it before the plan's start, an earlier
// import may just not have read it, and the opening stock has it already. It is news only
// if that date is assumed, and the plan has known the purchase to be open.
func (k *Known) isNews(known knownPurchase, at time.Time, assumed bool) bool {
	return known.isReported() && (k.periods.At(at) >= 0 || (assumed && known.knownOpen))
}

// keptWithout returns how much stays received once a row shows no receipt. A quantity of 0
// undoes those that imports have sent. An open status undoes what a finished one had implied.
func (p knownPurchase) keptWithout(row *records.Purchase) float64 {
	switch {
	case row.StatesQuantity && !row.Cancelled && !p.receivedByEvent:
		return 0
	case p.lastReceipt == ByStatus && (row.ListedOpen || row.Cancelled):
		return min(p.beforeLast, p.Received)
	}
	return p.Received
}

// firstUnsent returns the index of the first receipt that comes after a known total.
// Returns can lead to one total several times, and the last such time counts.
func firstUnsent(receipts []records.Receipt, knownTotal float64) int {
	last := len(receipts) - 1
	for i := last - 1; i >= 0 && knownTotal > 0; i-- {
		if sameQuantity(knownTotal, receipts[i].Total) {
			return i + 1
		}
	}
	i := slices.IndexFunc(receipts, func(r records.Receipt) bool { return r.Total > knownTotal })
	if i < 0 {
		return last
	}
	return i
}

// explainsFall reports whether a row that has kept less than the plan knows of has sent the
// difference back, or corrects an earlier export.
func explainsFall(row *records.Purchase, known knownPurchase) bool {
	if arrived := row.ReceivedQuantity + row.Rejected + row.Returned; arrived > known.Received-engine.Epsilon {
		return true
	}
	// A quantity without a date is a running total. And before its lines were read, a
	// purchase may have been given the receipts of them all.
	return !known.receivedByEvent && (row.Undated || (row.Line != "" && known.Line == ""))
}
