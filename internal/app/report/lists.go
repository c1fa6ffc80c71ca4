package report

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/monitor"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/show/terms"
)

// Facts prints a row for each fact, with its status and the reason for that.
func Facts(w io.Writer, facts []twin.Fact) {
	t := Table{Header: []string{"Period", "Id", "Type", "About", "Status", "Reason"}, Text: []int{0, 1, 2, 3, 4, 5}}
	for _, f := range facts {
		status := string(f.Status)
		if f.Late {
			status += ", late"
		}
		t.Add(f.Period, f.ID, strings.TrimPrefix(string(f.Type), "timefence."), f.About, status, f.Reason)
	}
	t.Write(w)
}

// factCounts says how many facts have each status.
func factCounts(c events.Counts) string {
	return fmt.Sprintf("%s accepted, %s waiting, %s duplicate, %s rejected",
		integer(c.Accepted), integer(c.Waiting), integer(c.Duplicate), integer(c.Rejected))
}

// Proposals prints each purchase proposal, and how its quantity was calculated.
func Proposals(w io.Writer, proposals []twin.Proposal) {
	for _, p := range proposals {
		fmt.Fprintf(w, "%s (%s)\n  Buy %s from %s, due %s\n  %s\n\n",
			Plain(p.ID), proposalStatus(&p), format.Quantity(p.Quantity), Plain(p.Supplier), p.Due, p.Reason)
	}
}

// Answer prints a proposal's status, after it has been approved or rejected.
func Answer(w io.Writer, p twin.Proposal) {
	fmt.Fprintf(w, "%s is %s.\n", Plain(p.ID), proposalStatus(&p))
}

// proposalStatus returns a text such as "open", or "approved for 70".
func proposalStatus(p *twin.Proposal) string {
	if p.Approved > 0 || p.Status == twin.ProposalApproved {
		return fmt.Sprintf("%s for %s", p.Status, format.Quantity(p.Approved))
	}
	return string(p.Status)
}

// Purchases prints a row for each purchase.
func Purchases(w io.Writer, purchases []twin.Purchase) {
	t := Table{
		Header: []string{"Purchase", "Supplier", "Placed", "Expected", "Quantity", "Received", "Open", "Status"},
		Text:   []int{0, 1, 2, 3, 7},
	}
	for _, p := range purchases {
		t.Add(
			p.Name(),
			p.Supplier,
			p.Placed,
			p.Expected,
			format.Quantity(p.Quantity),
			format.Quantity(p.Received),
			format.Quantity(p.Open),
			string(p.Status),
		)
	}
	t.Write(w)
}

// Dropped prints how many simulated purchases were taken off order.
func Dropped(w io.Writer, dropped twin.SimulatedPurchases) {
	if dropped.Purchases == 0 {
		fmt.Fprintln(w, "No simulated purchase was on order.")
		return
	}
	fmt.Fprintf(w, "Dropped %s. The next close proposes what real purchases do not cover.\n", dropped)
	fmt.Fprintln(w, terms.CountAdvice)
}

// Settings prints a row for each version of a plan's settings: who made it, when, and
// what it changed.
func Settings(w io.Writer, versions []twin.SettingsChange) {
	t := Table{Header: []string{"Version", "When", "By", "Holds from", "Change"}, Text: []int{1, 2, 3, 4}}
	for i := range versions {
		v := &versions[i]
		changes := strings.Join(describeChanges(v), "\n")
		t.Add(strconv.Itoa(v.Version), v.At.Format(timestampLayout), cmp.Or(v.By, v.Source), v.From, changes)
	}
	t.Write(w)
}

// describeChanges returns a line for each setting that a version changed, with long
// values cut short, and one for the simulated purchases that it dropped.
func describeChanges(v *twin.SettingsChange) []string {
	if v.Version == 1 {
		return []string{"created"}
	}
	var lines []string
	for _, change := range v.Changes {
		lines = append(lines, fmt.Sprintf("%s: %.60s → %.60s", change.Key, change.From, change.To))
	}
	if v.Dropped.Purchases > 0 {
		lines = append(lines, "going live dropped "+v.Dropped.String(), terms.CountAdvice)
	}
	return lines
}

// Alerts prints a row for each open alert.
func Alerts(w io.Writer, alerts []monitor.Open) {
	if len(alerts) == 0 {
		fmt.Fprintln(w, "No alert is open.")
		return
	}
	t := Table{Header: []string{"Plan", "Severity", "Since", "Alert"}, Text: []int{0, 1, 2, 3}}
	for _, alert := range alerts {
		t.Add(alert.Plan, string(alert.Severity), alert.Since.Format(timestampLayout), alert.Message)
	}
	t.Write(w)
}
