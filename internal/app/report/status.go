package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// Plans prints a row for each plan, with what needs attention in it.
func Plans(w io.Writer, plans []twin.Status) {
	if len(plans) == 0 {
		fmt.Fprintln(w, "The server has no plan yet. Create one with 'timefence import --plan FILE'.")
		return
	}
	t := Table{
		Header: []string{"Plan", "Open", "On the book", "Stock", "On order", "Needs attention"},
		Text:   []int{0, 1, 5},
	}
	for i := range plans {
		s := &plans[i]
		if s.Unreadable() {
			t.Add(s.Plan, format.Missing, format.Missing, format.Missing, format.Missing, "too damaged to be read")
			continue
		}
		attention := attentionItems(s)
		if s.Backlog > 0 {
			attention = append(attention, backlogSize(s))
		}
		if len(s.Broken) > 0 {
			attention = append(attention, "over the limit: "+kpiNames(s.Broken))
		}
		t.Add(
			s.Plan,
			s.Open,
			format.Quantity(s.OnBook),
			format.Quantity(s.StockLeft()),
			format.Quantity(s.OnOrder),
			strings.Join(attention, "\n"),
		)
	}
	t.Write(w)
	for i := range plans {
		if damage := plans[i].Damage; damage != "" {
			writeDamage(w, damage)
		}
	}
}

// Status prints where one plan stands, and the summary of its closed periods.
func Status(w io.Writer, plan *engine.Plan, s twin.Status) {
	fmt.Fprintf(w, "%s: %s is open\n\n", s.Plan, s.Open)
	if s.Damage != "" {
		writeDamage(w, s.Damage)
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "  On the book %s, in stock %s, on order %s\n",
		format.Quantity(s.OnBook), format.Quantity(s.StockLeft()), format.Quantity(s.OnOrder))
	if s.Shipped != 0 {
		fmt.Fprintf(w, "  Shipped in %s so far: %s, from a stock of %s\n",
			s.Open, format.Quantity(s.Shipped), format.Quantity(s.Stock))
	}
	if s.Overrides > 0 {
		fmt.Fprintf(w, "  Overridden: %s, which 'timefence override' lists\n", format.Count(s.Overrides, "period"))
	}
	fmt.Fprintf(w, "  Facts: %s\n", factCounts(s.Facts))
	if s.Backlog > 0 {
		fmt.Fprintf(w, "  Attention: %s, which 'timefence orders --late' lists\n", backlogSize(&s))
		fmt.Fprintf(w, "    %s\n", Plain(s.BacklogReason))
	}
	for _, item := range attentionItems(&s) {
		fmt.Fprintf(w, "  Attention: %s\n", item)
	}
	if s.ClosedThrough != "" {
		window := format.Count(plan.Monitor.Window, string(plan.Calendar.Period))
		fmt.Fprintf(w, "\nSummary through %s, from the start; alerts and the dashboard judge the last %s\n\n",
			s.ClosedThrough, window)
		Summary(w, plan, &s.Summary)
		writeMoneyCaveat(w, plan, s.PlaceholderCosts)
	}
}

// backlogSize says how large a plan's backlog is, and since when it has had one.
func backlogSize(s *twin.Status) string {
	text := "a backlog of " + format.Quantity(s.Backlog)
	if s.BacklogSince != "" {
		text += " since " + s.BacklogSince
	}
	return text
}

// attentionItems lists what a planner should act on. It leaves out the backlog and
// broken limits, which [Status] shows in more detail.
func attentionItems(s *twin.Status) []string {
	var items []string
	if s.Damage != "" {
		items = append(items, "damaged, and takes no writes")
	} else if !s.Current {
		items = append(items, "the services are behind")
	}
	if s.ClockHeld {
		items = append(items, "the clock is held until "+releaseCommand(s.Plan))
	}
	addCount := func(n int, noun, suffix string) {
		if n > 0 {
			items = append(items, format.Count(n, noun)+suffix)
		}
	}
	addCount(s.Ended, "period", " to close")
	addCount(s.OpenProposals, "proposal", " to answer")
	addCount(s.OverduePurchases, "purchase", " overdue")
	addCount(s.LeftoverSimulated.Purchases, "simulated purchase", " still on order: run 'timefence drop-simulated'")
	addCount(s.Facts.Rejected, "fact", " rejected")
	return items
}
