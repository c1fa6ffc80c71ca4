package monitor

import (
	"context"
	"slices"

	"github.com/timefence/timefence/events"
)

// storageAlerts returns a warning for each place that will soon be full, and a critical
// alert for each that is. If NATS does not answer, the alerts stay as they were.
func (b *Board) storageAlerts(ctx context.Context) []events.Alert {
	spaces, err := b.twin.Bus().Spaces(ctx)
	if err != nil {
		isOther := func(alert events.Alert) bool { return alert.Kind != events.AlertStorage }
		return slices.DeleteFunc(slices.Clone(b.SystemAlerts()), isOther)
	}
	var alerts []events.Alert
	for _, space := range spaces {
		if !space.Low {
			continue
		}
		alert := events.Alert{
			Kind:     events.AlertStorage,
			Subject:  space.Name,
			Severity: events.Warning,
			Message:  space.String(),
			Since:    b.twin.Now().UTC(),
		}
		if space.Full {
			// With a subject of its own, this is announced although the warning was open.
			alert.Subject += "_full"
			alert.Severity = events.Critical
		}
		alerts = append(alerts, alert)
	}
	return alerts
}

// keepOpeningTimes gives each alert that was open before the time at which it opened. The
// log cannot supply that time while it is too full to record the alert.
func keepOpeningTimes(alerts, before []events.Alert) {
	for i := range alerts {
		j := slices.IndexFunc(before, alerts[i].Same)
		if j >= 0 && !before[j].Since.IsZero() && before[j].Since.Before(alerts[i].Since) {
			alerts[i].Since = before[j].Since
		}
	}
}
