package report

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// UnreadablePlan prints all that is known of a plan that is too damaged to be read.
func UnreadablePlan(w io.Writer, s *twin.Status) {
	fmt.Fprintf(w, "%s is too damaged to be read\n\n", s.Plan)
	writeDamage(w, s.Damage)
}

// writeDamage prints, as a sentence, the server's words on what is lost and what to do.
func writeDamage(w io.Writer, damage string) { fmt.Fprintf(w, "%s.\n", Plain(upperFirst(damage))) }

// writeLostFacts prints a row for each lost fact, if any is known.
func writeLostFacts(w io.Writer, lost []bus.LostFact) {
	if len(lost) == 0 {
		return
	}
	t := Table{Header: []string{"Lost fact", "Type", "Source"}, Text: []int{0, 1, 2}}
	for _, fact := range lost {
		t.Add(fact.ID, strings.TrimPrefix(fact.Type, "timefence."), fact.Source)
	}
	fmt.Fprintln(w)
	t.Write(w)
}

// RepairTrial prints what repairing a damaged plan would do.
func RepairTrial(w io.Writer, s *twin.Status) {
	writeDamage(w, s.Damage)
	fmt.Fprintln(w, "A repair goes on without what is lost, and decides all that followed again, closed periods too.")
}

// Repaired prints what a repaired plan has lost, and the steps that bring it back.
func Repaired(w io.Writer, r *twin.Repaired) {
	fmt.Fprintf(w, "Plan %s is repaired, and takes writes again.\n", r.Plan)
	if r.Messages == 0 {
		fmt.Fprintln(w, "It had lost no fact.")
		return
	}
	fmt.Fprintf(w, "It goes on without %s, known to have held %s.\n",
		format.Count(r.Messages, "stored message"), format.Count(r.Facts, "fact"))
	writeLostFacts(w, r.Lost)
	if unlisted := r.Facts - len(r.Lost); unlisted > 0 {
		fmt.Fprintf(w, "  And %s more.\n\n", integer(unlisted))
	}
	fmt.Fprintln(w, "Next:")
	for i, step := range stepsAfterRepair(r) {
		fmt.Fprintf(w, "  %d. %s\n", i+1, step)
	}
}

func stepsAfterRepair(r *twin.Repaired) []string {
	var steps []string
	if r.ReopenFrom != "" {
		steps = append(steps, fmt.Sprintf(
			"Run 'timefence reopen --name %s --from %s', or the lost facts will come late.", r.Plan, r.ReopenFrom))
	}
	steps = append(steps, "Send all facts "+since(r.Since)+" again, or import the files again. None counts twice.")
	if r.ClockHeld {
		return append(steps, "Run "+releaseCommand(r.Plan)+". Until then the clock is held.")
	}
	return append(steps, "Close again any period that should be closed; 'timefence status' shows the open one.")
}

// since says from when on facts must be sent again. The time is zero if it is not known.
func since(t time.Time) string {
	if t.IsZero() {
		return "since the last backup"
	}
	return "since " + t.Format(timestampLayout)
}

// AcceptedLosses prints the losses that an operator has taken note of, and the plans that
// are still damaged.
func AcceptedLosses(w io.Writer, l *twin.Losses) {
	if l.Messages > 0 {
		fmt.Fprintf(w, "Accepted the loss of %s of facts, whose plans are not known.\n",
			format.Count(l.Messages, "message"))
		fmt.Fprintf(w, "If you have not done so, send all facts %s again. None counts twice.\n", since(l.Since))
	}
	if l.Events > 0 {
		fmt.Fprintf(w, "Accepted the loss of %s of events. Each plan that has all its facts was rebuilt.\n",
			format.Count(l.Events, "message"))
	}
	if l.Messages == 0 && l.Events == 0 {
		fmt.Fprintln(w, "There was no loss to accept that concerns the whole server.")
	}
	if len(l.Damaged) == 0 {
		fmt.Fprintln(w, "No plan needs a repair.")
	}
	for _, plan := range l.Damaged {
		fmt.Fprintf(w, "Plan %[1]s is still damaged, and needs its own 'timefence repair --name %[1]s'.\n", plan)
	}
}
