package report

import (
	"cmp"
	"fmt"
	"io"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// ReopenTrial prints what a reopening would do.
func ReopenTrial(w io.Writer, plan string, r *twin.Reopening) {
	if r.Withdrawn == 0 {
		writeOpenAlready(w, plan, r)
		return
	}
	fmt.Fprintf(w, "%s: would withdraw %s.\n", plan, withdrawnCloses(r))
	fmt.Fprintf(w, "%s would be open, and the facts of later periods would wait again.\n", r.From)
	writeKeptPurchases(w, "would stay", r.Approved)
	if r.ClockHeld {
		fmt.Fprintln(w, "The clock would be held, so that no period closes by itself until you release it.")
	}
}

// Reopened prints what a reopening did, and what to do next.
func Reopened(w io.Writer, plan string, r *twin.Reopening) {
	if r.Withdrawn == 0 {
		writeOpenAlready(w, plan, r)
		return
	}
	fmt.Fprintf(w, "%s: withdrew %s, which 'timefence reopenings' keeps.\n", plan, withdrawnCloses(r))
	fmt.Fprintf(w, "%s is open, and the facts of later periods wait again until those open.\n", r.From)
	writeKeptPurchases(w, "stay", r.Approved)
	if r.ClockHeld {
		fmt.Fprintf(w, "The clock is held. Send what was missing or wrong, and then run %s.\n", releaseCommand(plan))
		return
	}
	fmt.Fprintf(w, "Send what was missing or wrong, and then close again with 'timefence close --name %s'.\n", plan)
}

func writeOpenAlready(w io.Writer, plan string, r *twin.Reopening) {
	fmt.Fprintf(w, "%s: %s is open already, so there is nothing to withdraw.\n", plan, r.From)
	if r.ClockHeld {
		fmt.Fprintf(w, "The clock is held until you run %s.\n", releaseCommand(plan))
	}
}

// Reopenings prints each reopening, with the rows of the ledger that it withdrew.
func Reopenings(w io.Writer, plan *engine.Plan, reopenings []twin.Reopening) {
	if len(reopenings) == 0 {
		fmt.Fprintln(w, "No close has been withdrawn.")
	}
	for i := range reopenings {
		r := &reopenings[i]
		fmt.Fprintf(w, "%s: %s withdrew %s\n",
			r.At.Format(timestampLayout), Plain(cmp.Or(r.By, "someone")), withdrawnCloses(r))
		fmt.Fprintf(w, "Reason: %s\n\n", Plain(cmp.Or(r.Reason, "none given")))
		periodsTable(plan, r.Rows).Write(w)
		if len(r.Approved) > 0 {
			writeKeptPurchases(w, "stayed", r.Approved)
		}
	}
}

// withdrawnCloses returns a text such as "3 closes, of 2024-01 to 2024-03".
func withdrawnCloses(r *twin.Reopening) string {
	if r.Withdrawn == 1 {
		return "the close of " + r.From
	}
	return fmt.Sprintf("%s, of %s to %s", format.Count(r.Withdrawn, "close"), r.From, r.Through)
}

// writeKeptPurchases lists the approved purchases that outlive their cycles. The verb is
// a form of "stay".
func writeKeptPurchases(w io.Writer, verb string, kept []events.KeptApproval) {
	if len(kept) == 0 {
		fmt.Fprintln(w, "No purchase that was approved in those periods is on order.")
		return
	}
	fmt.Fprintf(w, "Approved purchases that %s on order:\n\n", verb)
	t := Table{Header: []string{"Purchase", "Supplier", "Expected", "Quantity"}, Text: []int{0, 1, 2}}
	for _, purchase := range kept {
		t.Add(purchase.PurchaseID, purchase.Supplier, purchase.Expected, format.Quantity(purchase.Quantity))
	}
	t.Write(w)
}
