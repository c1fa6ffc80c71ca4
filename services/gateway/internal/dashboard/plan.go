package dashboard

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// planPage is a plan's overview. Another system's plan has no tasks, outlook, preview
// or causes.
type planPage struct {
	*visit
	Tasks []task
	// Outlook and Preview are nil while the services stand in different periods.
	Outlook outlook
	Preview *twin.Preview
	// LastChange compares the last two versions, and Causes explain it. Both are nil
	// until there are two versions.
	LastChange *nervousness.Comparison
	Causes     []cause
	// Trends show means over Window versions. They are nil until there is a version.
	Trends []trend
	Window int
	// OnTimePct is over the same versions. It is undefined without due dates.
	OnTimePct engine.Figure
	// Overdue is the quantity that overdue purchases have yet to bring.
	Overdue float64
}

func showPlan(v *visit) error {
	plan := v.Plan
	versions, err := plan.Versions(v.ctx)
	if err != nil {
		return err
	}
	page := planPage{visit: v}
	if len(versions) > 1 {
		page.LastChange = new(nervousness.Compare(lastOf(versions, 2)))
		page.Causes = sumCauses(page.LastChange.Periods...)
	}
	if plan.Outside != nil {
		page.Window = min(engine.DefaultPlan().Monitor.Window, len(versions))
		page.Trends = outsideTrends(plan, versions, page.Window)
		return render("plan", page)
	}

	if plan.State.Aligned {
		page.Outlook = plan.State.Outlook(pastPeriods)
		page.Preview = plan.State.Preview()
	}
	page.Tasks = tasksOf(plan)
	page.Window = min(plan.State.Model.Monitor.Window, len(plan.State.Rows))
	page.Trends = ownTrends(plan, page.Window)
	page.OnTimePct = summarize(lastOf(plan.State.Rows, page.Window)).OnTimePct
	for _, purchase := range plan.State.Purchases() {
		if purchase.Status == twin.PurchaseOverdue {
			page.Overdue += purchase.Open
		}
	}
	return render("plan", page)
}

// task is something for the planner to do, with a link to the page on which to do it.
type task struct{ Text, Link, LinkText string }

// tasksOf lists what waits for the planner. Closing comes last, since the other
// tasks should be done before it.
func tasksOf(plan *planView) []task {
	var tasks []task
	add := func(text, path, linkText string) {
		tasks = append(tasks, task{Text: text, Link: plan.Path() + path, LinkText: linkText})
	}
	hasAlert := func(kind events.AlertKind) bool {
		return slices.ContainsFunc(plan.Alerts, func(alert events.Alert) bool { return alert.Kind == kind })
	}

	if plan.Damage != nil {
		add("Repair or restore the plan. Nothing else can be done before that.", "/repair", "Repair")
		return tasks
	}
	status := &plan.Status
	if status.ClosedThrough == "" && status.OnBook == 0 && status.Facts.Waiting == 0 {
		add("Load the order history.", "/data", "Data")
	}
	if leftover := status.LeftoverSimulated.Purchases; leftover > 0 {
		add("Drop "+format.Count(leftover, "simulated purchase")+" from before going live.", "/supply", "Supply")
	}
	if status.OpenProposals > 0 {
		proposals := format.Count(status.OpenProposals, "purchase proposal")
		add("Answer "+proposals+" before the next close.", "/supply", "Proposals")
	}
	if status.OverduePurchases > 0 {
		add("Chase "+format.Count(status.OverduePurchases, "overdue purchase")+".", "/supply#purchases", "Purchases")
	}
	if hasAlert(events.AlertOrderedTwice) {
		add("Check the approvals that may count twice.", "/supply", "Supply")
	}
	if hasAlert(events.AlertShortage) {
		add(shortageAdvice(plan.State.Model), "#stock", "Stock")
	}
	if status.Backlog > 0 {
		add("Agree new dates for the late orders.", "/orders?only=late", "Late")
	}
	if hasAlert(events.AlertOverLimit) || hasAlert(events.AlertOverShipped) {
		add("Settle the flagged orders.", "/orders?only=flagged", "Flagged")
	}
	if hasAlert(events.AlertBeyondStock) {
		add("Report receipts, or count the stock.", "/data", "Data")
	}
	if hasAlert(events.AlertRejected) {
		add("Correct "+format.Count(status.Facts.Rejected, "rejected fact")+".", "/data#rejected", "Facts")
	}
	if hasAlert(events.AlertChurn) {
		add("See why the last version moved so much.", "/waterfall", "Waterfall")
	}
	if hasAlert(events.AlertLimit) {
		add("Look for settings that keep the limits.", "/whatif", "What-if")
	}
	if status.ClockHeld {
		add("Send any missing facts, and then release the clock.", "#clock-held", "Clock")
		return tasks // the clock then closes what has ended
	}
	if status.Ended == 1 {
		add("Close "+status.Open+", which has ended.", "/close", "Preview")
	}
	if status.Ended > 1 {
		add("Close the "+format.Count(status.Ended, plan.Unit())+" that have ended.", "/close", "Preview")
	}
	return tasks
}

// shortageAdvice says what to do about frozen periods that lack parts.
func shortageAdvice(model *engine.Model) string {
	if model.Supply.MaxBackup == nil {
		return "Arrange backup supply for the frozen periods."
	}
	return "Find parts for the frozen periods; backup supply is limited."
}
