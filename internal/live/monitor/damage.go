package monitor

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
)

// addDamage puts the alert on a plan's damage in its entry, and publishes it if it can.
// The plan's other alerts stay as they were, since its totals may be wrong.
func (b *Board) addDamage(ctx context.Context, entry *Entry) {
	damage := entry.log.Damage
	entry.Current = false
	entry.Alerts = alert(events.AlertDamage, events.Critical, "%s", sentence(damage))
	entry.Alerts[0].Since = damage.Found
	recorded, err := b.readRecorded(ctx, entry.Plan)
	if err != nil {
		return // the plan cannot be read, so nothing is published for it either
	}
	others := slices.DeleteFunc(slices.Clone(recorded.open), entry.Alerts[0].Same)
	entry.Alerts, _ = b.announce(ctx, entry.Plan, append(entry.Alerts, others...)) // the next visit tries again
}

// heldAlert holds while a plan that closes its periods by the clock does not.
func (e *Entry) heldAlert() []events.Alert {
	if !e.ClockHeld {
		return nil
	}
	return alert(events.AlertClockHeld, events.Warning,
		"The clock is held, so no period closes by itself. Send any facts that are missing, "+
			"and then run 'timefence release --name %s'.", e.Plan)
}

// rebuiltAlertLifetime is how long the alert on rebuilt events stays open, unless an
// operator takes note of it first.
const rebuiltAlertLifetime = 7 * 24 * time.Hour

// incidentAlerts returns the alerts on losses that concern no one plan.
func (b *Board) incidentAlerts() []events.Alert {
	incident := b.twin.Bus().Incident()
	var alerts []events.Alert
	add := func(subject string, severity events.Severity, message string) {
		alerts = append(alerts, events.Alert{
			Kind: events.AlertDamage, Subject: subject, Severity: severity, Message: message, Since: incident.Found,
		})
	}
	if err := incident.Err(); err != nil {
		add("facts", events.Critical, sentence(err))
	}
	if incident.Events.New > 0 && !incident.Accepted && time.Since(incident.Found) < rebuiltAlertLifetime {
		add("events", events.Warning, fmt.Sprintf(
			"The log of events has lost %s. Every plan that has all its facts was rebuilt from them. "+
				"Check the disk and take a backup; 'timefence repair' then ends this alert.",
			format.Count(int(incident.Events.New), "message")))
	}
	return alerts
}

// sentence writes an error, which must begin with an ASCII letter, as a sentence.
func sentence(err error) string {
	text := err.Error()
	return strings.ToUpper(text[:1]) + text[1:] + "."
}
