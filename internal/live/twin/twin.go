package twin

import (
	"context"
	"sync"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/services/kpi"
)

// Twin is all the plans on a bus. It is safe for concurrent use.
type Twin struct {
	bus     *bus.Bus
	history kpi.History
	now     func() time.Time

	mu sync.Mutex
	// plans holds only the plans that exist, so that mistyped names take no memory.
	plans map[string]*Plan
}

// New returns the twin of the plans on a history's bus. It tells the date by now.
func New(history kpi.History, now func() time.Time) *Twin {
	return &Twin{bus: history.Bus, history: history, now: now, plans: map[string]*Plan{}}
}

// Bus returns the twin's bus.
func (t *Twin) Bus() *bus.Bus { return t.bus }

// Now returns the time by the twin's clock.
func (t *Twin) Now() time.Time { return t.now() }

// Plan is one plan, which need not exist yet. It is safe for concurrent use.
type Plan struct {
	*Twin
	Name string

	settings  cache[[]SettingsChange]
	overrides cache[overrideLog]
	cycles    cache[[]engine.Row]
	supply    cache[supplyLog]
}

// Plan returns the plan of a name, whether or not it exists. The error is
// [fault.Invalid] for a name that no plan can have.
func (t *Twin) Plan(name string) (*Plan, error) {
	if err := events.CheckPlanName(name); err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if plan, ok := t.plans[name]; ok {
		return plan, nil
	}
	return &Plan{Twin: t, Name: name}, nil
}

// Standing returns what the bus knows of the plan's log as a whole.
func (p *Plan) Standing() bus.Standing { return p.bus.Standing(p.Name) }

// remember keeps a plan that is known to exist, so that later callers of [Twin.Plan]
// share its caches.
func (p *Plan) remember() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if _, ok := p.plans[p.Name]; !ok {
		p.plans[p.Name] = p
	}
}

// forget drops the caches of a plan that no longer exists.
func (p *Plan) forget() {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.plans, p.Name)
}

// Names returns the sorted names of the plans that have been sent settings, ticks or
// another system's versions. Some may not exist, since those facts can be rejected.
func (t *Twin) Names(ctx context.Context) ([]string, error) {
	return t.bus.Plans(ctx, events.IntakeControl)
}
