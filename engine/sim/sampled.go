package sim

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/timefence/timefence/engine"
)

// ErrNoDemand is the error of a plan that does not say how to sample demand.
var ErrNoDemand = errors.New(
	"simulation.demand is missing; add it to the plan, like {uniform: [75, 125]}, or give an order history")

// Sampled runs replications on demand that is drawn as the plan's simulation
// settings say. Each period's demand is spread by the placing factors, and its
// forecast is known from the start. The results do not depend on the number of
// cores.
type Sampled struct {
	Draws
	// Workers is how many goroutines run. With 0, there is one for each core.
	Workers int

	// kept holds each replication's scenario, if [Sampled.Keep] has drawn them.
	kept []scenario
}

// Keep draws the demand once, so that later runs need not draw it again. Those
// runs must have the same simulation settings and units as this model, but may
// differ in all else. Keep does nothing if the draws would take much memory.
func (s *Sampled) Keep(m *engine.Model) {
	const (
		// mostPeriods bounds the periods of all replications together, to 32 MiB.
		mostPeriods = 1 << 21
		// extraReach leaves room for models that look further ahead than this one.
		extraReach = 24
	)
	periods := m.Simulation.Periods + int(m.Reach()) + extraReach
	if s.Count*periods > mostPeriods {
		return
	}
	source := new(rand.PCG)
	s.kept = make([]scenario, s.Count)
	for i := range s.kept {
		s.kept[i] = scenario{demand: make([]float64, 0, periods), forecast: make([]float64, 0, periods)}
		s.kept[i].fill(m, s.First+i, periods, source, rand.New(source))
	}
}

// Run returns each replication's outcome. The error is [ErrNoDemand] or the
// context's.
func (s *Sampled) Run(ctx context.Context, m *engine.Model) ([]Outcome, error) {
	return s.run(ctx, m, true)
}

// RunHorizon runs only steps 1 and 2, which settle [engine.HorizonKPIs]. The
// outcomes have no other figures. The errors are those of [Sampled.Run].
func (s *Sampled) RunHorizon(ctx context.Context, m *engine.Model) ([]Outcome, error) {
	return s.run(ctx, m, false)
}

func (s *Sampled) run(ctx context.Context, m *engine.Model, withSupply bool) ([]Outcome, error) {
	if !m.Simulation.Demand.Given() {
		return nil, ErrNoDemand
	}
	m = m.Simulating()
	outcomes := newOutcomes(s.Count, len(m.Suppliers))
	// Each worker takes the next replication that no other has taken.
	var taken atomic.Int64
	work := func() {
		r := replicators.Get().(*replicator)
		defer replicators.Put(r)
		for {
			i := int(taken.Add(1)) - 1
			if i >= s.Count || ctx.Err() != nil {
				return
			}
			r.replicate(m, s.First+i, s.scenarioOf(m, i, r), withSupply, &outcomes[i])
		}
	}
	workers := s.Workers
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	var others sync.WaitGroup
	for range min(workers, s.Count) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return outcomes, ctx.Err()
}

// scenarioOf returns the scenario of the run's ith replication. That is the kept
// one if it reaches far enough, and else one drawn into the replicator's buffer.
func (s *Sampled) scenarioOf(m *engine.Model, i int, r *replicator) *scenario {
	periods := m.Simulation.Periods + int(m.Reach())
	if s.kept != nil && len(s.kept[i].demand) >= periods {
		return &s.kept[i]
	}
	r.scenario.fill(m, s.First+i, periods, &r.source, r.random)
	return &r.scenario
}

// replicator holds the buffers that one goroutine reuses for its replications.
type replicator struct {
	factory
	book   engine.Book
	memory engine.Memory
	cuts   []engine.Cut

	scenario scenario
	source   rand.PCG
	random   *rand.Rand
}

// replicators keeps the buffers between runs, of which a search makes thousands.
var replicators = sync.Pool{New: func() any {
	r := new(replicator)
	r.random = rand.New(&r.source)
	return r
}}

// replicate runs all the cycles of one replication, and fills in its outcome.
func (r *replicator) replicate(m *engine.Model, replication int, s *scenario, withSupply bool, outcome *Outcome) {
	r.model = m
	r.firstCounted = engine.Period(m.Simulation.Warmup)
	r.end = engine.Period(m.Simulation.Periods)
	r.start(replication, m.Supply.OpeningStock, outcome)
	// The series get their full length now, so that no cycle has to grow them.
	periods := len(s.forecast) + 1
	r.book = engine.Book{
		Demand:   engine.Series{Values: zeroed(r.book.Demand.Values, periods)},
		Rescued:  engine.Series{Values: zeroed(r.book.Rescued.Values, periods)},
		Forecast: engine.Series{Values: s.forecast},
	}
	r.memory.Reset()

	book := &r.book
	for t := range r.end {
		m.Place(book, s.demand[t])
		r.cuts = m.Freeze(book, r.cuts[:0])
		stability := r.memory.Measure(m.Version(book))
		if t >= r.firstCounted {
			cut := &r.cuts[0] // the frozen length never changes, so there is exactly one
			r.tally.AddCut(cut.Fresh, cut.Delayed, cut.Lost)
			r.tally.AddStability(&stability)
			r.measures.Flexibility += cut.Flexibility
		}
		if !withSupply {
			continue
		}
		r.build(book, 0)
		if m.Buys(t) {
			r.buy(book, nil)
		}
	}
	r.finish(outcome)
}
