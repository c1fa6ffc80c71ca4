package twin

import (
	"context"
	"maps"
	"sync"
	"time"

	"github.com/timefence/timefence/events"
)

// Survey says when [Twin.Survey] looks at a plan, and what it then does.
type Survey struct {
	// Topics select the events that make a plan due for another visit.
	Topics []events.Topic
	// Interval is the time between rounds of visits. However many events a plan has
	// meanwhile, it is visited once.
	Interval time.Duration
	// Rescan is how often every plan is visited, in case the news of an event was lost.
	Rescan time.Duration
	// Visit looks at one plan. If it fails, the plan is visited again in the next round.
	Visit func(context.Context, *Plan) error
	// Round, if set, is called after each round, even one that visited no plan.
	Round func(context.Context)
}

// Survey visits every plan, and then each plan that changes, until the context ends. It
// calls Visit and Round one at a time, from the caller's goroutine. It fails only if it
// cannot begin to watch the bus.
func (t *Twin) Survey(ctx context.Context, s Survey) error {
	due := duePlans{names: map[string]bool{}}
	for _, topic := range s.Topics {
		stop, err := t.bus.Watch("*", topic, func(plan string, _ events.Topic) { due.add(plan) })
		if err != nil {
			return err
		}
		defer stop()
	}

	rounds := time.NewTicker(s.Interval)
	defer rounds.Stop()
	var lastScan time.Time
	for {
		if time.Since(lastScan) > s.Rescan {
			if names, err := t.Names(ctx); err == nil {
				lastScan = time.Now()
				due.add(names...)
			}
		}
		for name := range due.take() {
			plan, err := t.Plan(name)
			if err != nil {
				continue // no plan can have this name
			}
			if err := s.Visit(ctx, plan); err != nil {
				due.add(name)
			}
		}
		if s.Round != nil {
			s.Round(ctx)
		}
		select {
		case <-rounds.C:
		case <-ctx.Done():
			return nil
		}
	}
}

// duePlans is the set of plans that wait for a visit. It is safe for concurrent use.
type duePlans struct {
	mu    sync.Mutex
	names map[string]bool
}

func (d *duePlans) add(names ...string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, name := range names {
		d.names[name] = true
	}
}

// take empties the set, and returns what it held.
func (d *duePlans) take() map[string]bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	taken := maps.Clone(d.names)
	clear(d.names)
	return taken
}
