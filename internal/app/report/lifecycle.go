package report

import (
	"fmt"
	"io"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// RenameTrial prints what renaming a plan would do.
func RenameTrial(w io.Writer, from, to string) {
	fmt.Fprintf(w, "Plan %s would be called %s, and keep its history but no unfinished job.\n", from, to)
	fmt.Fprintf(w, "Its senders would have to switch: facts that are sent to %s would no longer reach it.\n", from)
}

// Renamed prints a plan's new name, and the addresses to which its senders must switch.
func Renamed(w io.Writer, r twin.Renamed) {
	fmt.Fprintf(w, "Plan %s is now called %s.\n", r.From, r.To)
	fmt.Fprintf(w, "Senders must switch to the new name, since facts that are sent to %s no longer reach it:\n", r.From)
	fmt.Fprintf(w, "  --name %[1]s\n  /v1/plans/%[1]s/events\n  %s\n", r.To, events.FactsSubject(r.To))
}

// DeleteTrial prints what deleting a plan would do. The status is nil if there is none.
func DeleteTrial(w io.Writer, plan string, status *twin.Status) {
	if status != nil && !status.Unreadable() {
		fmt.Fprintf(w, "Plan %s has %s, and %s is open.\n",
			plan, format.Count(status.Facts.Accepted, "accepted fact"), status.Open)
	}
	fmt.Fprintf(w, "All that is stored under the name %s would end: facts, ledger, alerts and jobs.\n", plan)
	fmt.Fprintln(w, "Only a backup from before could bring it back.")
}

// Deleted prints that a plan has ended.
func Deleted(w io.Writer, d twin.Deleted) {
	fmt.Fprintf(w, "Plan %s is deleted, and its name is free.\n", d.Plan)
	fmt.Fprintln(w, "Stop whatever feeds it, or its facts will wait for the next plan of that name.")
}

// Released prints what the release of a plan's clock did.
func Released(w io.Writer, r twin.Released) {
	switch {
	case !r.WasHeld:
		fmt.Fprintf(w, "%s: no clock was held.\n", r.Plan)
	case r.Due == 0:
		fmt.Fprintf(w, "%s: the clock runs again. It has no period to close yet.\n", r.Plan)
	default:
		fmt.Fprintf(w, "%s: the clock runs again, and now closes %s.\n", r.Plan, format.Count(r.Due, "period"))
	}
}

// releaseCommand returns, in quotes, the command that releases a plan's clock.
func releaseCommand(plan string) string { return "'timefence release --name " + plan + "'" }
