package events

import "time"

// AlertKind says what an [Alert] is about.
type AlertKind string

// The kinds of alert.
const (
	AlertLimit        AlertKind = "limit"
	AlertChurn        AlertKind = "churn"
	AlertFrozenChange AlertKind = "frozen_change"
	AlertOverdue      AlertKind = "overdue_purchase"
	AlertShortage     AlertKind = "shortage"
	AlertBacklog      AlertKind = "backlog"
	AlertOverLimit    AlertKind = "over_limit"
	AlertOverShipped  AlertKind = "over_shipped"
	AlertBeyondStock  AlertKind = "beyond_stock"
	AlertSimulated    AlertKind = "simulated_purchases"
	AlertOrderedTwice AlertKind = "ordered_twice"
	AlertRejected     AlertKind = "rejected_facts"
	AlertDamage       AlertKind = "damage"
	AlertClockHeld    AlertKind = "clock_held"
	AlertPeriodOpen   AlertKind = "period_open"
	AlertStalled      AlertKind = "stalled_service"
	AlertStorage      AlertKind = "storage"
)

// Severity says how soon someone should look at an [Alert].
type Severity string

// The severities.
const (
	Warning  Severity = "warning"
	Critical Severity = "critical"
)

// System stands in place of a plan's name in the alerts that concern no plan. No
// plan can have this name.
const System = "_system"

// Alert is a condition that needs attention.
type Alert struct {
	Kind AlertKind `json:"kind"`
	// Subject tells alerts of one kind apart: a KPI, a service, or a proposal.
	Subject  string    `json:"subject,omitzero"`
	Severity Severity  `json:"severity"`
	Message  string    `json:"message"`
	Since    time.Time `json:"since"`
}

// Same reports whether two alerts are about one condition.
func (a Alert) Same(other Alert) bool { return a.Kind == other.Kind && a.Subject == other.Subject }

// AlertsChanged says that some of a plan's alerts have opened or resolved.
type AlertsChanged struct {
	Opened   []Alert `json:"opened"`
	Resolved []Alert `json:"resolved"`
	// Open lists all that are open now.
	Open []Alert `json:"open"`
}

// Topic implements [Payload].
func (*AlertsChanged) Topic() Topic { return MonitorAlerts }
