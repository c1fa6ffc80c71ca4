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
func (d *Diff) receivePurchase(id string, row *records.Purchase, known knownPurchase) {
	total := known.Received
	if row.Received.IsZero() || (known.isReported() && sameQuantity(total, row.ReceivedQuantity)) {
		return
	}
	latest := records.Receipt{Row: row.Row, Time: row.Received, Total: row.ReceivedQuantity}
	receipts := append(slices.Clip(row.Earlier), latest)
	for i := firstUnsent(receipts, total); i < len(receipts); i++ {
		receipt := &receipts[i]
		item := Item{Time: receipt.Time.UTC(), Row: receipt.Row}
		if row.Undated && known.isReported() {
			item.Time = time.Time{} // it has happened since the last export
		}
		hasOwnRow := i > 0 && receipts[i-1].Total > receipt.Total
		isReturn := receipt.Total < total && (hasOwnRow || explainsFall(row, known))
		switch {
		case sameQuantity(total, receipt.Total):
			continue
		case !isReturn:
			item.Data = &events.PurchaseReceived{PurchaseID: id, Total: &receipt.Total}
		default:
			item.Data = &events.PurchaseReturned{PurchaseID: id, Quantity: engine.Figure(total - receipt.Total)}
			if !hasOwnRow {
				item.Time = time.Time{} // the row's date is that of the receipt
			}
		}
		d.Items = append(d.Items, item)
		total = receipt.Total
	}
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
// difference back. It may say so. Or it has a running total, which has no date, and which
// is newer than the plan's since that came from an earlier export.
func explainsFall(row *records.Purchase, known knownPurchase) bool {
	arrived := row.ReceivedQuantity + row.Rejected + row.Returned
	return arrived > known.Received-engine.Epsilon || (row.Undated && !known.receivedByEvent)
}
