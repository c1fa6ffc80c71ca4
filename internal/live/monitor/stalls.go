package monitor

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/services"
)

// checkServices renews the system's alerts, a few times within each StallAfter. It goes
// by the machine's clock and not the twin's, since it measures work and not dates.
func (b *Board) checkServices(ctx context.Context) {
	now := time.Now()
	if b.stalls.started.IsZero() {
		b.stalls.started = now
	}
	if now.Sub(b.stalls.checked) < b.StallAfter/6 {
		return
	}
	b.stalls.checked = now
	alerts := b.announceStalls(ctx, now)

	b.mu.Lock()
	defer b.mu.Unlock()
	if !slices.EqualFunc(alerts, b.systemAlerts, events.Alert.Same) {
		b.notify(events.System)
	}
	keepOpeningTimes(alerts, b.systemAlerts)
	b.systemAlerts = alerts
}

// announceStalls returns the alerts on stalled services and storage, and publishes any change in them.
func (b *Board) announceStalls(ctx context.Context, now time.Time) []events.Alert {
	lags, err := b.twin.Bus().Lags(ctx)
	if err != nil {
		// Without NATS, this alert cannot be published.
		down := stalledAlert("nats", "NATS does not answer.")
		down.Since = b.twin.Now()
		return []events.Alert{down}
	}
	alerts := append(b.stalls.find(lags, now, b.StallAfter), b.incidentAlerts()...)
	storage := b.storageAlerts(ctx)

	// A board that has just started cannot tell yet whether a stall on record has ended.
	justStarted := now.Sub(b.stalls.started) < b.StallAfter+b.StallAfter/3
	if justStarted && len(alerts) == 0 {
		return storage
	}
	alerts = append(alerts, storage...)
	alerts, _ = b.announce(ctx, events.System, alerts) // if this fails, the next check tries again
	return alerts
}

// stallDetector finds the services that have work, and do none of it.
type stallDetector struct {
	// started and checked are the times of the first and the latest check.
	started, checked time.Time
	// stillSince says since when each consumer that has work has stood at its place. The
	// key is a lag without its Pending, so new work keeps the time, and progress resets it.
	stillSince map[bus.Lag]time.Time
}

// find returns an alert for each service that has stood still for stallAfter, and for
// each that has not started in that time.
func (d *stallDetector) find(lags []bus.Lag, now time.Time, stallAfter time.Duration) []events.Alert {
	var alerts []events.Alert
	waiting := d.update(lags, now, stallAfter)
	for _, service := range slices.Sorted(maps.Keys(waiting)) {
		backlog := format.Count(int(waiting[service]), "event")
		message := fmt.Sprintf("The %s service has stalled, with %s waiting.", service, backlog)
		alerts = append(alerts, stalledAlert(service, message))
	}
	for _, service := range services.Planning() {
		hasStarted := slices.ContainsFunc(lags, func(lag bus.Lag) bool { return lag.Consumer == service.Name })
		if !hasStarted && now.Sub(d.started) >= stallAfter {
			message := fmt.Sprintf("The %s service has never started.", service.Name)
			alerts = append(alerts, stalledAlert(service.Name, message))
		}
	}
	return alerts
}

// update notes where the consumers stand. It returns, by service, how many events wait in
// the partitions where the service has stood still for stallAfter.
func (d *stallDetector) update(lags []bus.Lag, now time.Time, stallAfter time.Duration) map[string]uint64 {
	stillSince := map[bus.Lag]time.Time{}
	waiting := map[string]uint64{}
	for _, lag := range lags {
		if lag.Pending == 0 {
			continue
		}
		place := bus.Lag{Consumer: lag.Consumer, Partition: lag.Partition, Done: lag.Done}
		since, known := d.stillSince[place]
		if !known {
			since = now
		}
		stillSince[place] = since
		if now.Sub(since) >= stallAfter {
			waiting[lag.Consumer] += lag.Pending
		}
	}
	d.stillSince = stillSince
	return waiting
}

func stalledAlert(subject, message string) events.Alert {
	return events.Alert{Kind: events.AlertStalled, Subject: subject, Severity: events.Critical, Message: message}
}
