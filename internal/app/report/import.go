package report

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/replay"
	"github.com/timefence/timefence/internal/live/twin"
)

// Import prints what an import did to a plan. Settings is the version of the settings
// that came with the import, or nil if there was none.
func Import(w io.Writer, plan string, settings *twin.SettingsChange, result *importer.Import) {
	if settings != nil {
		changes := ""
		if settings.Version > 1 {
			changes = " (" + Plain(strings.Join(describeChanges(settings), "; ")) + ")"
		}
		fmt.Fprintf(w, "%s has version %d of its settings, which holds from %s%s.\n",
			plan, settings.Version, settings.From, changes)
	}
	for _, file := range result.Files {
		fmt.Fprintf(w, "%s: %s new, %s changed, %s the same\n",
			Plain(file.File), integer(file.New), integer(file.Changed), integer(file.Same))
		if file.Cancelled > 0 {
			fmt.Fprintf(w, "  left out %s that the plan never had: cancelled, not firm or negative\n",
				format.Count(file.Cancelled, "row"))
		}
		writeMissingLines(w, file.Missing)
		writeImportedShipments(w, file.Tally)
	}
	writeMatches(w, result.Matches)
	writeImportedFacts(w, result.Facts)
	for _, r := range result.Rejections {
		fmt.Fprintf(w, "  %s\n", describeRejection(r))
	}
}

// SplitImport prints what an import of several products did to each one's plan. Created
// counts the plans that were made for the import, and fitted those whose settings were
// fitted to the files.
func SplitImport(w io.Writer, result *importer.SplitImport, created, fitted int) {
	t := Table{Header: []string{"Product", "Plan", "New", "Changed", "The same", "Rejected"}, Text: []int{0, 1}}
	for i := range result.Plans {
		p := &result.Plans[i]
		t.Add(p.Product, p.Plan, integer(p.New), integer(p.Changed), integer(p.Same), integer(p.Facts.Rejected))
	}
	t.Write(w)

	fmt.Fprintf(w, "%s, %s of them new. Rows: %s new, %s changed, %s the same\n",
		format.Count(len(result.Plans), "plan"), integer(created),
		integer(result.New), integer(result.Changed), integer(result.Same))
	writeMissingLines(w, result.Missing)
	writeImportedShipments(w, result.Tally)
	if fitted > 0 {
		fmt.Fprintf(w, "Fitted the settings of %s to the files, with placeholder costs.\n",
			format.Count(fitted, "plan"))
	}
	for i := range result.Plans {
		writeMatches(w, result.Plans[i].Matches)
	}
	writeImportedFacts(w, result.Facts)
	for i := range result.Plans {
		p := &result.Plans[i]
		for _, r := range p.Rejections {
			fmt.Fprintf(w, "  %s: %s\n", p.Plan, describeRejection(r))
		}
	}
}

// describeRejection says which row was rejected, and why. A fact that closes a missing row has no place.
func describeRejection(r importer.Rejection) string {
	return Plain(fmt.Sprintf("%s, as %s: %s", cmp.Or(r.Place, "no row"), r.Type, r.Reason))
}

// writeMatches names the purchases that were taken to carry out approvals.
func writeMatches(w io.Writer, matches []diff.Match) {
	for _, m := range matches {
		fmt.Fprintf(w, "Purchase %s takes the place of the approval %s, as both are for %s from %s.\n",
			Plain(m.PurchaseID), Plain(m.ProposalID), format.Quantity(m.Quantity), Plain(m.Supplier))
	}
}

// Unplanned names the products whose rows were left out because they have no plan. It
// prints nothing if there are none.
func Unplanned(w io.Writer, products []string) {
	if len(products) == 0 {
		return
	}
	var names []string
	for _, product := range products[:min(len(products), maxListed)] {
		names = append(names, strconv.Quote(product))
	}
	if len(products) > maxListed {
		names = append(names, "…")
	}
	fmt.Fprintf(w, "Left out the rows of %s without a plan, which takes an order to fit: %s\n",
		format.Count(len(products), "product"), strings.Join(names, ", "))
}

// writeMissingLines points out order lines that a plan has and the file lacks, since a
// user may expect the import to have cancelled them.
func writeMissingLines(w io.Writer, missing int) {
	if missing > 0 {
		fmt.Fprintf(w, "  %s from the same dates, not in this file, stayed on the book\n",
			format.Count(missing, "known line"))
	}
}

// writeImportedShipments counts the shipments that an import found, if it found any, and
// points out those that may not count where a user expects.
func writeImportedShipments(w io.Writer, tally diff.Tally) {
	if tally.Shipments > 0 || tally.Corrections > 0 {
		fmt.Fprintf(w, "  shipments: %s new, %s corrected\n", integer(tally.Shipments), integer(tally.Corrections))
	}
	for _, note := range tally.ShipmentNotes() {
		fmt.Fprintf(w, "  %s\n", note)
	}
}

// LaterShipments points out the shipments that lie after a replay's last period. It
// prints nothing if there are none.
func LaterShipments(w io.Writer, periods engine.Periods, through engine.Period, later replay.LaterShipments) {
	if later.Rows > 0 {
		fmt.Fprintf(w, "The history ends with its last order, in %s. That leaves out %s, with a quantity of %s; "+
			"for all of them, add --through %s.\n",
			periods.Label(through), format.Count(later.Rows, "later shipment"), format.Quantity(later.Quantity),
			periods.Label(later.Last))
	}
}

// writeImportedFacts counts the facts that an import sent, if it sent any.
func writeImportedFacts(w io.Writer, facts events.Counts) {
	if facts != (events.Counts{}) {
		fmt.Fprintf(w, "Facts: %s\n", factCounts(facts))
	}
	if facts.Waiting > 0 {
		fmt.Fprintln(w,
			"Those that wait are dated after the open period. 'timefence close --through PERIOD' moves the plan on.")
	}
}

// Late points out a plan's rows that are dated in a closed period, if it has any.
func Late(w io.Writer, plan string, late importer.Late, dryRun bool) {
	if note := late.LateNote(plan, dryRun); note != "" {
		fmt.Fprintln(w, note)
	}
}
