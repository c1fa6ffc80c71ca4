package monitor

import (
	"context"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/live/twin"
)

// Entry is one plan's standing. Nothing in it changes once it is on the board.
type Entry struct {
	// For another system's plan, Status has only the name, the counts of facts, the last
	// version and the summary's figures of nervousness.
	twin.Status
	// Outside marks a plan that another system makes.
	Outside bool
	// Unit is the length of the plan's periods, such as "month".
	Unit     string
	Currency string
	// Versions counts the plan's versions.
	Versions int
	// Recent is the mean of the last Window versions, or of as many as there are.
	Recent engine.LedgerSummary
	Window int
	Limits engine.Limits
	// Churn holds the churn of each of the latest versions, oldest first.
	Churn []engine.Figure
	// Overdue is the quantity on order that projections leave out.
	Overdue float64
	// LastRow is the ledger's row of the last closed period. It is nil before the first
	// close, and for another system's plan.
	LastRow *engine.Row
	// Alerts holds the open alerts, the critical ones first.
	Alerts []events.Alert

	// recheckAt is when the passing of time alone may change the alerts. It is zero if
	// that cannot happen.
	recheckAt time.Time
	// log is the standing of the plan's log when the entry was read.
	log bus.Standing
}

// Urgency ranks a plan: the higher it is, the sooner the plan needs attention. A critical
// alert weighs far more than a warning, and a warning more than any open proposals.
func (e *Entry) Urgency() int {
	urgency := min(1, e.OpenProposals)
	for _, alert := range e.Alerts {
		urgency += 2
		if alert.Severity == events.Critical {
			urgency += 100
		}
		if alert.Kind == events.AlertDamage {
			urgency += 10_000 // the plan has stopped, and its other alerts may not be known
		}
	}
	return urgency
}

// churnHistory is how many earlier versions a new version's churn is compared with.
const churnHistory = 24

// readEntry returns a plan's entry, with the alerts that its standing calls for, except
// the one on rejected facts. While the services are in the middle of a close, the entry
// has no alerts and is not Current.
func (b *Board) readEntry(ctx context.Context, plan *twin.Plan) (*Entry, error) {
	outside, err := plan.Outside(ctx)
	if err != nil {
		return nil, err
	}
	if outside != nil {
		return readOutsideEntry(ctx, plan, outside)
	}
	state, err := plan.Published(ctx)
	if err != nil {
		return nil, err
	}
	state.Current = state.Aligned

	model := state.Model
	now := plan.Now()
	beforeWindow := max(0, len(state.Rows)-model.Monitor.Window)
	entry := &Entry{
		Status:   state.Status(plan.Name, now),
		Unit:     string(model.Periods.Unit()),
		Currency: model.Economics.Currency,
		Versions: len(state.Rows),
		Recent:   engine.NewLedger(state.Rows, beforeWindow).Summary,
		Window:   model.Monitor.Window,
		Limits:   model.Limits,
		Overdue:  state.OverdueSupply(),
		LastRow:  lastRow(state),
	}
	for _, row := range state.Rows[firstForChurn(len(state.Rows)):] {
		entry.Churn = append(entry.Churn, row.Churn)
	}
	if !state.Aligned {
		return entry, nil
	}

	flagged, err := b.flaggedOrders(ctx, plan, state)
	if err != nil {
		return nil, err
	}
	outlook := state.Outlook(0)
	entry.Alerts = slices.Concat(
		entry.backlogAlert(state),
		entry.limitAlerts(),
		entry.churnAlert(model.Monitor.ChurnLimit),
		cancelledFrozenAlert(outlook),
		overdueAlert(state),
		shortageAlert(state, outlook),
		entry.overLimitAlert(flagged),
		overShippedAlert(flagged),
		beyondStockAlert(state, outlook),
		entry.simulatedAlert(),
		entry.orderedTwiceAlerts(state),
		entry.periodAlert(state, now),
	)
	return entry, nil
}

// lastRow returns the row of the last closed period, or nil if there is none.
func lastRow(s *twin.State) *engine.Row {
	if len(s.Rows) == 0 {
		return nil
	}
	return &s.Rows[len(s.Rows)-1]
}

// readOutsideEntry is [Board.readEntry] for another system's plan, whose latest version is last.
func readOutsideEntry(ctx context.Context, plan *twin.Plan, last *events.OutsideVersion) (*Entry, error) {
	versions, err := plan.Versions(ctx)
	if err != nil {
		return nil, err
	}
	counts, err := plan.Counts(ctx)
	if err != nil {
		return nil, err
	}

	figures := nervousness.Measure(versions)
	window := engine.DefaultPlan().Monitor.Window
	beforeWindow := max(0, len(figures)-window)
	entry := &Entry{
		Status: twin.Status{
			Plan:          plan.Name,
			ClosedThrough: last.Name,
			Current:       true,
			Facts:         counts,
			Summary:       summaryOf(figures),
		},
		Outside:  true,
		Unit:     string(last.Scale),
		Versions: len(versions),
		Recent:   summaryOf(figures[beforeWindow:]),
		Window:   window,
		Limits:   last.Limits,
	}
	for _, version := range figures[firstForChurn(len(figures)):] {
		entry.Churn = append(entry.Churn, version.Churn)
	}
	entry.Alerts = slices.Concat(entry.limitAlerts(), entry.churnAlert(nil), changedFrozenAlert(versions))
	return entry, nil
}

// firstForChurn returns the index of the first version whose churn an entry keeps. It
// keeps the latest version's, and the history before that.
func firstForChurn(versions int) int {
	return max(0, versions-1-churnHistory)
}

// summaryOf returns the summary of an empty ledger, with some versions' mean nervousness filled in.
func summaryOf(figures []nervousness.Figures) engine.LedgerSummary {
	mean := nervousness.Mean(figures)
	summary := engine.NewLedger(nil, 0).Summary
	summary.Stability = mean.Stability
	summary.Movement = mean.Movement
	return summary
}
