// Package diff compares the records of users' files with what a plan has been
// told, and returns the facts that make up the difference. Importing a file a
// second time therefore changes nothing.
//
// A caller builds a [Known] from the plan's verdicts, and then calls
// [Known.Compare] once. A replay starts from an empty Known, and puts the
// resulting items in order with [Timeline].
//
// The files of the package follow the work:
//
//   - known.go and waiting.go gather what the plan knows, from the facts that
//     have taken effect and from those that still wait for their period.
//   - names.go names the orders, lines and purchases that a file leaves unnamed.
//     renamed.go finds such a name again once a row has one of its own.
//   - planned.go and simulated.go turn what a row says was ordered into what the plan
//     is to book.
//   - ordermatch.go finds the known line for which each order row stands, and
//     orders.go turns each row and its line into facts.
//   - shipped.go keeps a line's shipments, and shipments.go compares them with a row.
//   - labels.go does both for a line's customer and priority.
//   - reductions.go sends each negative or cancelling row exactly once, and
//     elsewhere.go handles those whose order is not in the file.
//   - cancellations.go keeps an order on the book until its date of cancellation.
//   - purchasematch.go, purchases.go and receipts.go match and compare purchases.
//   - approvals.go links new purchases with the approvals that they carry out.
//   - complete.go and completeorders.go close what a complete export lacks.
//   - forecasts.go compares forecasts, which need no matching.
package diff

import (
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/records"
)

// Tally says how a file's rows compare with what the plan knew.
type Tally struct {
	New     int `json:"new"`
	Changed int `json:"changed"`
	Same    int `json:"same"`
	// Cancelled counts the cancelled and negative rows for what the plan never had.
	Cancelled int `json:"cancelled,omitzero"`
	// Missing counts known order lines that are dated within the file's span and
	// are not in it. They stay as they are, since an export may be partial.
	Missing int `json:"missing,omitzero"`
	// ClosedUnbuilt counts the finished rows that left the book before the plan had built
	// them. Only a plan that simulates what is built has any.
	ClosedUnbuilt int `json:"closed_unbuilt,omitzero"`

	// Shipments counts the rows of which more has left than the plan knew.
	Shipments int `json:"shipments,omitzero"`
	// LateShipments counts those that are dated in a closed period, and UndatedShipments
	// those that are taken to have left just now. Both are the open period's production.
	LateShipments    int `json:"late_shipments,omitzero"`
	UndatedShipments int `json:"undated_shipments,omitzero"`
	// Corrections counts the rows that undo a known shipment, or move it to another day.
	Corrections int `json:"corrections,omitzero"`
	// KeptShipments counts the rows that lack a shipment which came as an event. It
	// stays, since the export may be older than the event.
	KeptShipments int `json:"kept_shipments,omitzero"`
}

// Add adds another tally's counts.
func (t *Tally) Add(other Tally) {
	t.New += other.New
	t.Changed += other.Changed
	t.Same += other.Same
	t.Cancelled += other.Cancelled
	t.Missing += other.Missing
	t.ClosedUnbuilt += other.ClosedUnbuilt
	t.Shipments += other.Shipments
	t.LateShipments += other.LateShipments
	t.UndatedShipments += other.UndatedShipments
	t.Corrections += other.Corrections
	t.KeptShipments += other.KeptShipments
}

// ShipmentNotes points out the shipments that may not count where a user expects.
func (t Tally) ShipmentNotes() []string {
	var notes []string
	note := func(rows int, text string) {
		if rows > 0 {
			notes = append(notes, format.Count(rows, "row")+" "+text)
		}
	}
	note(t.ClosedUnbuilt, "finished before the plan would build the line: the quantity is not on the book. "+
		"To count it as production, set customers.shipments to reported")
	note(t.LateShipments, "shipped in a closed period: the quantity counts in the open period's production")
	note(t.UndatedShipments, "shipped more, with no ship date: the quantity counts in the open period")
	note(t.KeptShipments,
		"with less shipped than events have reported: those shipments stay, as the export may be older")
	return notes
}

// countKnown counts a row about something that the plan already has.
func (t *Tally) countKnown(changed bool) {
	if changed {
		t.Changed++
	} else {
		t.Same++
	}
}

// Diff holds the facts that bring a plan to what some files say, and a tally of
// each file's rows.
type Diff struct {
	Items                       []Item
	Orders, Forecast, Purchases Tally
}

// Compare returns the difference between the files' records and what is known.
// It changes k as it goes, so k serves for one comparison only.
//
// Compare also corrects the set's reports. The reader counted some cancelled and
// negative rows as skipped; where the plan knows what such a row refers to, the
// row counts as used.
//
// Intake may still reject an item, such as one that uses a known id again.
func (k *Known) Compare(set *records.Set) Diff {
	k.applyWaiting()
	var d Diff
	k.compareForecasts(&d, set.Forecasts)
	k.comparePurchases(&d, set)
	k.compareOrders(&d, set)
	return d
}

// sameQuantity reports whether a row's quantity equals a known one. The known one
// may be a sum of many changes, so the tolerance for rounding grows with its size.
func sameQuantity(known, row float64) bool {
	return math.Abs(known-row) < engine.Epsilon*max(1, known/1e3)
}

// sameDue reports whether a row keeps a known due date. A row without a due date
// does, since no fact can remove one.
func sameDue(known, row engine.Date) bool { return row == 0 || row == known }
