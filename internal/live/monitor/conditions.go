package monitor

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/show/terms"
)

// Each condition, here and in supply.go and delivery.go, returns a list: its alert if it
// holds, and otherwise nothing. So the results of several conditions can be joined.

// limitAlerts returns an alert for each KPI whose recent mean is over its limit.
func (e *Entry) limitAlerts() []events.Alert {
	var alerts []events.Alert
	for _, kpi := range e.Limits.Broken(&e.Recent.Summary) {
		term := terms.For(kpi)
		mean := term.Format(*e.Recent.Figure(kpi))
		limit := term.Format(e.Limits.On(kpi))
		versions := format.Count(min(e.Window, e.Versions), "version")
		message := fmt.Sprintf("%s was %s over the last %s; the limit is %s.", term.Name, mean, versions, limit)
		if kpi == engine.LatePct {
			message += " The ledger's backlog_cause says what held each period up; " +
				"if it was parts, try more policy.cover in a what-if."
		}
		alerts = append(alerts, events.Alert{
			Kind:     events.AlertLimit,
			Subject:  string(kpi),
			Severity: events.Warning,
			Message:  message,
		})
	}
	return alerts
}

// Where a plan sets no limit on churn, a version's churn is unusual if it passes all of
// these tests against the earlier versions.
const (
	// minChurnHistory is how many earlier versions are needed to say what is usual.
	minChurnHistory = 6
	// unusualDeviations is how many standard deviations it must lie above their mean.
	unusualDeviations = 3
	// unusualRatio is the multiple of their mean that it must exceed.
	unusualRatio = 1.5
	// unusualFloor is the churn that it must exceed. This spares a plan that never moved.
	unusualFloor = 0.01
)

// churnAlert holds if the latest version's churn is over the limit or, where the limit
// is nil, if it is unusual.
func (e *Entry) churnAlert(limit *float64) []events.Alert {
	if len(e.Churn) == 0 {
		return nil
	}
	last := len(e.Churn) - 1
	latest := float64(e.Churn[last])
	if limit != nil {
		if latest > *limit {
			return alert(events.AlertChurn, events.Warning, "Version %s moved %s of the plan; the limit is %s.",
				e.ClosedThrough, percent(latest), percent(*limit))
		}
		return nil
	}

	undefined := func(churn engine.Figure) bool { return !churn.Defined() }
	earlier := slices.DeleteFunc(slices.Clone(e.Churn[:last]), undefined)
	if len(earlier) < minChurnHistory {
		return nil
	}
	usual := sim.NewEstimate(earlier)
	mean := float64(usual.Mean)
	threshold := max(mean+unusualDeviations*float64(usual.SD), unusualRatio*mean, unusualFloor)
	if latest > threshold {
		return alert(events.AlertChurn, events.Warning, "Version %s moved %s of the plan; %s is usual.",
			e.ClosedThrough, percent(latest), percent(mean))
	}
	return nil
}

// cancelledFrozenAlert holds from a cancellation inside the frozen horizon until the
// cancelled units are built. It leaves out those that their period is too short to build.
func cancelledFrozenAlert(outlook []twin.Column) []events.Alert {
	var periods []string
	quantity := 0.0
	for _, column := range outlook {
		if column.CancelledFrozen > 0 {
			periods = append(periods, column.Period)
			quantity += column.CancelledFrozen
		}
	}
	if periods == nil {
		return nil
	}
	return alert(events.AlertFrozenChange, events.Warning,
		"%s cancelled inside the frozen horizon will still be built, in %s.",
		format.Quantity(quantity), shortList(periods))
}

// changedFrozenAlert holds if another system's latest version changed a period that the
// version before it had frozen.
func changedFrozenAlert(versions []nervousness.Version) []events.Alert {
	if len(versions) < 2 {
		return nil
	}
	lastTwo := versions[len(versions)-2:]
	before := &lastTwo[0]
	after := &lastTwo[1]
	var periods []string
	for _, change := range nervousness.Compare(lastTwo).Periods {
		changed := math.Abs(change.Change) >= engine.Epsilon
		if changed && slices.Contains(before.Periods[:before.Frozen], change.Period) {
			periods = append(periods, change.Period)
		}
	}
	if periods == nil {
		return nil
	}
	return alert(events.AlertFrozenChange, events.Warning, "Version %s changed %s, which %s had frozen.",
		after.Name, shortList(periods), before.Name)
}

// periodAlert holds if the open period ended too long ago. Until then, it asks for a
// recheck at the time when it will hold.
func (e *Entry) periodAlert(s *twin.State, now time.Time) []events.Alert {
	model := s.Model
	allowed := time.Duration(model.Calendar.Grace + model.Monitor.CloseWithin)
	due := model.Periods.Begin(s.Open + 1).Add(allowed)
	if !now.After(due) {
		e.recheckBy(due)
		return nil
	}
	lastDay := model.Periods.First(s.Open+1) - 1
	return alert(events.AlertPeriodOpen, events.Warning, "%s ended on %s and is still open.", e.Open, lastDay)
}

// rejectedAlertLifetime is how long the alert on rejected facts stays open after the last of them.
const rejectedAlertLifetime = 24 * time.Hour

// rejectedAlert holds if a fact was rejected lately. It asks for a recheck at the time
// when it will end.
func (e *Entry) rejectedAlert(now time.Time) []events.Alert {
	last := e.Facts.LastRejected
	until := last.Add(rejectedAlertLifetime)
	if last.IsZero() || now.After(until) {
		return nil
	}
	e.recheckBy(until)
	return alert(events.AlertRejected, events.Warning, "%s rejected so far, the last at %s.",
		format.Count(e.Facts.Rejected, "fact"), last.UTC().Format("2006-01-02 15:04 UTC"))
}

// recheckBy asks for the plan to be visited again at a time, unless an earlier visit is due.
func (e *Entry) recheckBy(at time.Time) {
	if e.recheckAt.IsZero() || at.Before(e.recheckAt) {
		e.recheckAt = at
	}
}

// alert returns a list of one alert, whose message is formatted as by [fmt.Sprintf].
func alert(kind events.AlertKind, severity events.Severity, message string, args ...any) []events.Alert {
	return []events.Alert{{Kind: kind, Severity: severity, Message: fmt.Sprintf(message, args...)}}
}

func percent(share float64) string { return format.Fixed(100*share, 1) + "%" }

// shortList joins the first few names, and counts the rest.
func shortList(names []string) string {
	const listed = 3
	if len(names) > listed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:listed], ", "), len(names)-listed)
	}
	return strings.Join(names, ", ")
}
