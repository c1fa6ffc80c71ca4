package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/importer"
)

// Closings prints what a complete export has closed in a plan, or would close after a dry run.
func Closings(w io.Writer, closed importer.ClosedRows, dryRun bool) {
	for _, kind := range closed.Kinds() {
		t := Table{Header: []string{"Missing", "Quantity"}, Text: []int{0}}
		for _, row := range kind.Rows {
			t.Add(row.Name(), format.Quantity(row.Quantity))
		}
		writeClosings(w, kind, &t, len(kind.Rows), kind.Notes(), dryRun)
	}
}

// SplitClosings is [Closings] for the plans of several products.
func SplitClosings(w io.Writer, result *importer.SplitImport, dryRun bool) {
	const most = 100
	for i, total := range result.Closed.Kinds() {
		t := Table{Header: []string{"Plan", "Missing", "Quantity"}, Text: []int{0, 1}}
		listed := 0
		var notes []string
		for _, plan := range result.Plans {
			kind := plan.Closed.Kinds()[i]
			for _, row := range kind.Rows[:min(len(kind.Rows), most-listed)] {
				t.Add(plan.Plan, row.Name(), format.Quantity(row.Quantity))
				listed++
			}
			// The plans may differ in what closing means.
			if kind.Closed > 0 && !slices.Contains(notes, kind.Effect()) {
				notes = append(notes, kind.Effect())
			}
		}
		if total.Left > 0 {
			notes = append(notes, total.LeftNote())
		}
		writeClosings(w, total, &t, listed, notes, dryRun)
	}
}

// writeClosings prints the closings of one kind of file. The table lists the first of them.
func writeClosings(w io.Writer, kind importer.ClosedKind, t *Table, listed int, notes []string, dryRun bool) {
	switch {
	case kind.Closed == 0:
		fmt.Fprintf(w, "Of %s, none is to be closed.\n", format.Count(kind.Open, kind.Noun))
	case dryRun:
		fmt.Fprintf(w, "Would close %s:\n", kind.Share())
	default:
		fmt.Fprintf(w, "Closed %s:\n", kind.Share())
	}
	if listed > 0 {
		t.Write(w)
	}
	if more := kind.Closed - listed; more > 0 {
		fmt.Fprintf(w, "And %s more.\n", integer(more))
	}
	for _, note := range notes {
		fmt.Fprintln(w, note)
	}
}

// NeedsForce prints why the import that a dry run stood for would be refused, if it would.
func NeedsForce(w io.Writer, reason string) {
	if reason != "" {
		fmt.Fprintf(w, "The import will need --force: %s.\n", Plain(reason))
	}
}
