package monitor

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// Board holds the standing of all plans. It is safe for concurrent use, and empty
// until it runs.
type Board struct {
	twin *twin.Twin
	// StallAfter is how long a service may have work and finish none of it, before an
	// alert opens. Set it before calling Run.
	StallAfter time.Duration

	// Only the goroutine of Run uses these three.
	watches  map[string]*orderWatch    // by plan
	recorded map[string]recordedAlerts // by plan
	stalls   stallDetector

	// mu guards the fields below it.
	mu           sync.Mutex
	entries      map[string]*Entry // by plan
	systemAlerts []events.Alert
	loaded       bool
	// listeners maps each listener to the plan that it listens to, or to "" for all.
	listeners map[chan struct{}]string
}

// NewBoard returns the board of a twin's plans.
func NewBoard(t *twin.Twin) *Board {
	return &Board{
		twin:       t,
		StallAfter: 30 * time.Second,
		recorded:   map[string]recordedAlerts{},
		watches:    map[string]*orderWatch{},
		entries:    map[string]*Entry{},
		listeners:  map[chan struct{}]string{},
	}
}

// Run keeps the board current, and publishes alerts, until the context ends. Any
// number of boards may run on one bus: each change is published once. Run fails only
// if it cannot begin to watch the bus.
func (b *Board) Run(ctx context.Context) error {
	return b.twin.Survey(ctx, twin.Survey{
		Topics:   []events.Topic{events.AllOf("*")},
		Interval: 300 * time.Millisecond,
		Rescan:   10 * time.Minute,
		Visit:    b.visit,
		Round:    b.afterRound,
	})
}

// visit renews a plan's entry, and publishes any change of its alerts. The entry is
// renewed even if the publishing fails.
func (b *Board) visit(ctx context.Context, plan *twin.Plan) error {
	log := plan.Standing()
	if before := b.Entry(plan.Name); before != nil && !before.log.SameLog(log) {
		delete(b.watches, plan.Name)
		delete(b.recorded, plan.Name)
	}
	entry, err := b.readEntry(ctx, plan)
	if err != nil && log.Damage != nil {
		entry, err = &Entry{Status: twin.UnreadableStatus(log.Damage)}, nil
	}
	if fault.KindOf(err) == fault.NotFound {
		b.drop(ctx, plan.Name)
		return nil
	}
	if err != nil {
		return err
	}
	entry.log = log
	if log.Damage != nil {
		b.addDamage(ctx, entry)
	} else if entry.Current {
		entry.Alerts = slices.Concat(entry.Alerts, entry.rejectedAlert(plan.Now()), entry.heldAlert())
		entry.Alerts, err = b.announce(ctx, plan.Name, entry.Alerts)
	} else if before := b.Entry(plan.Name); before != nil {
		// The totals cannot be judged in the middle of a close, so the alerts stay as they were.
		entry.Alerts = before.Alerts
	}

	b.mu.Lock()
	defer b.mu.Unlock()
	b.entries[plan.Name] = entry
	b.notify(plan.Name)
	return err
}

// drop takes a plan that was deleted or renamed off the board, and resolves its alerts.
func (b *Board) drop(ctx context.Context, plan string) {
	before := b.Entry(plan)
	if before == nil {
		return
	}
	b.mu.Lock()
	delete(b.entries, plan)
	b.notify(plan)
	b.mu.Unlock()
	if len(before.Alerts) > 0 {
		// The plan's log no longer knows of them. If this fails, another board was quicker,
		// or consumers have only the news of the deletion to go by.
		resolved := &events.AlertsChanged{Resolved: before.Alerts}
		_, _ = b.twin.Bus().Publish(ctx, plan, 0, b.twin.Now().UTC(), resolved)
	}
}

// afterRound follows each round of visits. It finds the alerts that the passing of time
// alone opens or resolves.
func (b *Board) afterRound(ctx context.Context) {
	now := b.twin.Now()
	b.markLoaded()
	for _, name := range b.dueForRecheck(now) {
		if plan, err := b.twin.Plan(name); err == nil {
			_ = b.visit(ctx, plan) // if the plan cannot be read, it is still due in the next round
		}
	}
	b.checkServices(ctx)
}

func (b *Board) markLoaded() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.loaded {
		b.loaded = true
		b.notify(events.System)
	}
}

// dueForRecheck returns the names of the plans whose time for a recheck has passed, and of
// those whose standing has changed, which it can without any event.
func (b *Board) dueForRecheck(now time.Time) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	var due []string
	for name, entry := range b.entries {
		timeIsUp := !entry.recheckAt.IsZero() && now.After(entry.recheckAt)
		if timeIsUp || entry.log != b.twin.Bus().Standing(name) {
			due = append(due, name)
		}
	}
	return due
}

// Loaded reports whether the first round of visits to the plans is over.
func (b *Board) Loaded() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.loaded
}

// Entry returns one plan's standing, or nil if the board does not have the plan.
func (b *Board) Entry(plan string) *Entry {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.entries[plan]
}

// Entries returns every plan's standing, the most urgent first, and then by name.
func (b *Board) Entries() []*Entry {
	b.mu.Lock()
	entries := slices.Collect(maps.Values(b.entries))
	b.mu.Unlock()
	slices.SortFunc(entries, func(x, y *Entry) int {
		return cmp.Or(cmp.Compare(y.Urgency(), x.Urgency()), cmp.Compare(x.Plan, y.Plan))
	})
	return entries
}

// SystemAlerts returns the open alerts that concern no one plan.
func (b *Board) SystemAlerts() []events.Alert {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.systemAlerts
}

// Open is an open alert with its plan.
type Open struct {
	// Plan is absent for an alert that concerns no one plan.
	Plan string `json:"plan,omitzero"`
	events.Alert
}

// Alerts returns the open alerts of one plan. For "", it returns the system's alerts, and
// then those of every plan.
func (b *Board) Alerts(plan string) []Open {
	if plan != "" {
		entry := b.Entry(plan)
		if entry == nil {
			return nil
		}
		return withPlan(plan, entry.Alerts)
	}
	open := withPlan("", b.SystemAlerts())
	for _, entry := range b.Entries() {
		open = append(open, withPlan(entry.Plan, entry.Alerts)...)
	}
	return open
}

func withPlan(plan string, alerts []events.Alert) []Open {
	var open []Open
	for _, alert := range alerts {
		open = append(open, Open{Plan: plan, Alert: alert})
	}
	return open
}
