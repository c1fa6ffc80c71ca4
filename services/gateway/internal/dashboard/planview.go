package dashboard

import (
	"cmp"
	"context"
	"net/url"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/show/terms"
)

// planView is the plan that a page is about, as it stood when the request came.
type planView struct {
	*twin.Plan
	// Outside is the latest version of a plan that another system makes. It is nil
	// for a plan of Timefence's own.
	Outside *events.OutsideVersion
	// State and Status are set only if Outside is nil, and the plan is not Unreadable.
	State  *twin.State
	Status twin.Status
	// Alerts are the plan's open alerts.
	Alerts []events.Alert

	// Damage is set while the plan takes no writes, because stored data is lost.
	Damage *bus.DamageError
	// Unreadable says that nothing is known of the plan but its name and its damage.
	Unreadable bool
	// Repaired is set if this very request has repaired the plan.
	Repaired *twin.Repaired
}

// findPlan loads a plan. The error is of kind [fault.NotFound] if there is no such plan.
func (d *Dashboard) findPlan(ctx context.Context, name string) (*planView, error) {
	plan, err := d.Twin.Plan(name)
	if err != nil {
		return nil, err
	}
	view, err := d.readPlan(ctx, plan)
	damage := plan.Standing().Damage
	if err != nil && damage != nil {
		view, err = &planView{Plan: plan, Unreadable: true}, nil
	}
	if err != nil {
		return nil, err
	}
	view.Damage = damage
	return view, nil
}

func (d *Dashboard) readPlan(ctx context.Context, plan *twin.Plan) (*planView, error) {
	outside, err := plan.Outside(ctx)
	if err != nil {
		return nil, err
	}
	view := &planView{Plan: plan, Outside: outside}
	if outside == nil {
		view.State, err = plan.State(ctx)
		if err != nil {
			return nil, err
		}
		view.Status = view.State.Status(plan.Name, plan.Now())
	}
	if entry := d.Board.Entry(plan.Name); entry != nil {
		view.Alerts = entry.Alerts
	}
	return view, nil
}

// planPath returns the address of a plan's overview, which the addresses of its
// other pages begin with. A plan's name needs no escaping.
func planPath(name string) string { return "/plans/" + name }

// Path returns the plan's [planPath].
func (p *planView) Path() string { return planPath(p.Name) }

// periodLink is a period's label, with the address of its page. The template
// "period-link" shows it.
type periodLink struct{ Label, Path string }

// Period returns the link to a period. Its Path is empty for a period that has no page:
// one before the plan's start, or one of another system's plan.
func (p *planView) Period(label string) periodLink {
	// Labels sort as their periods do.
	if p.Outside != nil || label < p.State.Model.Periods.Label(0) {
		return periodLink{Label: label}
	}
	return periodLink{Label: label, Path: p.Path() + "/period?period=" + url.QueryEscape(label)}
}

// FollowsShipments reports whether only reported shipments count as built.
func (p *planView) FollowsShipments() bool {
	return p.Outside == nil && p.State.Model.FollowsShipments()
}

// CustomersWait reports whether all that is over a sales limit is delayed, and none lost.
func (p *planView) CustomersWait() bool {
	return p.FollowsShipments() || p.State.Model.Customers.Patience.Unlimited()
}

// CanBeLate reports whether the plan can have a backlog, or has had one. In the paper's
// model it cannot, since backup supply covers every shortage.
func (p *planView) CanBeLate() bool {
	if p.Outside != nil {
		return false
	}
	state := p.State
	hadBacklog := slices.ContainsFunc(state.Rows, func(row engine.Row) bool { return row.Backlog > 0 })
	return hadBacklog || p.FollowsShipments() || state.Model.Supply.MaxBackup != nil || state.Book.MayFallShort()
}

// Title returns the name in the plan file, or else the name in the address.
func (p *planView) Title() string { return cmp.Or(p.Status.Title, p.Name) }

// Unit returns what the plan calls one step, such as "month". Another system's plan
// has no calendar, and steps from version to version.
func (p *planView) Unit() string {
	if p.Outside != nil {
		return "version"
	}
	return string(p.State.Model.Periods.Unit())
}

// OtherAlerts returns the plan's [otherAlerts].
func (p *planView) OtherAlerts() []events.Alert { return otherAlerts(p.Alerts) }

// otherAlerts returns all alerts but those of a backlog, damage and a held clock. The
// pages tell of these themselves, with a link or a button in place of a command.
func otherAlerts(alerts []events.Alert) []events.Alert {
	withBanner := []events.AlertKind{events.AlertBacklog, events.AlertDamage, events.AlertClockHeld}
	hasBanner := func(alert events.Alert) bool { return slices.Contains(withBanner, alert.Kind) }
	return slices.DeleteFunc(slices.Clone(alerts), hasBanner)
}

// HasAlertBanner reports whether the overview shows an alert that [otherAlerts] leaves out.
func (p *planView) HasAlertBanner() bool {
	return p.Status.Backlog > 0 || p.Status.ClockHeld || p.Damage != nil
}

// unitOf returns what a KPI is counted in.
func (p *planView) unitOf(kpi engine.KPI) string {
	if p.Outside != nil {
		return terms.Unit(kpi, &engine.Plan{Calendar: engine.Calendar{Period: "period"}})
	}
	return terms.Unit(kpi, &p.State.Model.Plan)
}

// MoneyCaveat returns the warning to show beside money while the plan's costs are
// placeholders, and otherwise "".
func (p *planView) MoneyCaveat() string {
	if p.Outside == nil && p.State.Model.Economics.Placeholders {
		return terms.Placeholders
	}
	return ""
}

// Tabs returns the tabs that this plan has.
func (p *planView) Tabs() []tab {
	if p.Unreadable {
		return nil
	}
	if p.Outside == nil {
		return planTabs
	}
	var tabs []tab
	for _, t := range planTabs {
		if t.outside {
			tabs = append(tabs, t)
		}
	}
	return tabs
}
