package dashboard

import (
	"html/template"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/live/monitor"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/show/chart"
)

// allPlansPage is the front page. It reads only the monitor's board, and loads no plan.
type allPlansPage struct {
	*visit
	// Loaded is false while the board is still reading the plans, after a start.
	Loaded bool
	// Totals are over all plans, whatever the search.
	Totals planTotals
	// Found are the plans that match the search.
	Found twin.Page[planRow]
}

func (d *Dashboard) showAllPlans(v *visit) error {
	page := allPlansPage{visit: v, Loaded: d.Board.Loaded()}
	search := strings.ToLower(v.Field("search"))
	var found []planRow
	for _, entry := range d.Board.Entries() {
		row := planRow{entry}
		page.Totals.add(row)
		if strings.Contains(strings.ToLower(row.Plan+"\n"+row.Title), search) {
			found = append(found, row)
		}
	}
	var err error
	page.Found, err = twin.PageOf(found, v.paging())
	if err != nil {
		return err
	}
	return render("all-plans", page)
}

// planTotals are the figures above the list of plans.
type planTotals struct {
	Plans, OpenProposals int
	// These count the plans with any alert, with a critical one, and with a period
	// that has ended but is still open.
	Alerted, Critical, ToClose int
	// Late counts the plans with a backlog.
	Late int
}

func (t *planTotals) add(row planRow) {
	t.Plans++
	t.OpenProposals += row.OpenProposals
	if len(row.Alerts) > 0 {
		t.Alerted++
	}
	if row.Critical() {
		t.Critical++
	}
	if row.Backlog > 0 {
		t.Late++
	}
	if row.Ended > 0 {
		t.ToClose++
	}
}

// planRow is one plan's line in the list.
type planRow struct{ *monitor.Entry }

// Critical reports whether the plan has a critical alert.
func (r planRow) Critical() bool {
	return slices.ContainsFunc(r.Alerts, func(alert events.Alert) bool { return alert.Severity == events.Critical })
}

// FirstAlerts returns the few alerts that the line has room for.
func (r planRow) FirstAlerts() []events.Alert {
	const maxAlerts = 2
	alerts := otherAlerts(r.Alerts)
	return alerts[:min(maxAlerts, len(alerts))]
}

// MoreAlerts returns how many alerts FirstAlerts leaves out.
func (r planRow) MoreAlerts() int { return len(otherAlerts(r.Alerts)) - len(r.FirstAlerts()) }

// LastChurn returns the churn of the latest version, or an undefined figure.
func (r planRow) LastChurn() engine.Figure {
	if len(r.Churn) == 0 {
		return engine.Undefined()
	}
	return r.Churn[len(r.Churn)-1]
}

// Spark draws the churn of the latest versions.
func (r planRow) Spark() template.HTML {
	// The scale reaches at least this churn, so that a steady plan looks flat.
	const highChurn = 0.2
	values := valuesOf(r.Churn, func(churn engine.Figure) engine.Figure { return churn })
	return chart.Spark(values, highChurn)
}
