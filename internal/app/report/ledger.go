package report

import (
	"cmp"
	"fmt"
	"io"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// Ledger prints a plan's closed periods, and then their summary. Warmup is the number
// of first periods that the ledger's summary leaves out.
func Ledger(w io.Writer, plan *engine.Plan, ledger *engine.Ledger, warmup int) {
	rows := ledger.Rows
	unit := string(plan.Calendar.Period)
	name := cmp.Or(plan.Name, "Plan")
	if len(rows) == 0 {
		fmt.Fprintf(w, "%s has no closed %s yet.\n", name, unit)
		return
	}
	first, last := rows[0].Period, rows[len(rows)-1].Period
	fmt.Fprintf(w, "%s: %s from %s to %s, with %s frozen\n\n",
		name, format.Count(len(rows), unit), first, last, format.Count(plan.Horizon.Frozen, unit))
	Periods(w, plan, rows)

	if warmup > 0 {
		fmt.Fprintf(w, "Summary, without the first %s\n\n", format.Count(warmup, unit))
	} else {
		fmt.Fprint(w, "Summary\n\n")
	}
	Summary(w, plan, &ledger.Summary)
	writeMoneyCaveat(w, plan, ledger.PlaceholderCosts)
}

// Closed prints the periods that a close has added to the ledger.
func Closed(w io.Writer, plan *engine.Plan, closed twin.Closed) {
	if closed.Closed == 0 {
		fmt.Fprintf(w, "%s was closed already.\n", closed.Through)
		return
	}
	periods := format.Count(closed.Closed, string(plan.Calendar.Period))
	fmt.Fprintf(w, "Closed %s, through %s\n\n", periods, closed.Through)
	Periods(w, plan, closed.Rows)
	writeMoneyCaveat(w, plan, engine.HavePlaceholderCosts(closed.Rows))
}

// Verification prints whether the stored ledger matches one that was recomputed from
// the facts, and if not, where the two differ. For a damaged plan it prints what is lost.
func Verification(w io.Writer, v *twin.Verification) {
	if v.Damage != "" {
		writeDamage(w, v.Damage)
		writeLostFacts(w, v.Lost)
		return
	}
	if !v.Rebuilt.IsZero() {
		fmt.Fprintf(w, "At %s, the server found stored events to be lost, and rebuilt them from the facts.\n",
			v.Rebuilt.Format(timestampLayout))
	}
	if v.Equal {
		fmt.Fprintf(w, "The ledger, with %s, follows from the log's %s of facts.\n",
			format.Count(v.Cycles, "cycle"), format.Count(v.Messages, "message"))
		return
	}
	t := Table{Header: []string{"Period", "Figure", "Stored", "Refolded"}, Text: []int{0, 1}}
	for _, d := range v.Differences {
		t.Add(d.Period, d.Key, d.Stored, d.Refolded)
	}
	t.Write(w)
}
