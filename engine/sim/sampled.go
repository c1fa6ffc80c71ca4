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
var ErrNoDemand = errors.New("simulation.demand is missing; add it to the plan, like {uniform: [75, 125]}, or give an order history")

// Sampled runs replications on demand that is drawn as the plan's simulation
// settings say. Each period's demand is spread by the placing factors, and its
// forecast is known from the start. The results do not depend on the number of
// cores.
type Sampled struct {
	Draws
	// Workers is how many goroutines run; 0 means one a core.
	Workers int

	// kept holds the draws that [Sampled.Keep] has made.
	kept []draws
}

// Keep makes the draws once, for all later runs. Those must have the same
// simulation settings and units as this model; their other settings are free.
// It keeps nothing where that would take much memory.
func (s *Sampled) Keep(m *engine.Model) {
	const mostValues, extraReach = 1 << 21, 24
	periods := m.Simulation.Periods + int(m.Reach()) + extraReach
	if s.Count*periods > mostValues {
		return
	}
	source := new(rand.PCG)
	s.kept = make([]draws, s.Count)
	for i := range s.kept {
		s.kept[i] = draws{make([]float64, 0, periods), make([]float64, 0, periods)}
		s.kept[i].fill(m, s.First+i, periods, source, rand.New(source))
	}
}

// Run returns each replication's outcome. The error is [ErrNoDemand] or the
// context's.
func (s *Sampled) Run(ctx context.Context, m *engine.Model) ([]Outcome, error) {
	return s.run(ctx, m, true)
}

// RunHorizon runs only steps 1 and 2, which settle all the KPIs that have
// limits. The outcomes have no profit.
func (s *Sampled) RunHorizon(ctx context.Context, m *engine.Model) ([]Outcome, error) {
	return s.run(ctx, m, false)
}

func (s *Sampled) run(ctx context.Context, m *engine.Model, withSupply bool) ([]Outcome, error) {
	if !m.Simulation.Demand.Given() {
		return nil, ErrNoDemand
	}
	outcomes := newOutcomes(s.Count, len(m.Suppliers))
	var next atomic.Int64
	work := func() {
		r := replicators.Get().(*replicator)
		defer replicators.Put(r)
		for i := int(next.Add(1)) - 1; i < s.Count && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			r.replicate(m, s.First+i, s.drawsOf(m, i, r), withSupply, &outcomes[i])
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

func (s *Sampled) drawsOf(m *engine.Model, i int, r *replicator) *draws {
	periods := m.Simulation.Periods + int(m.Reach())
	if s.kept != nil && len(s.kept[i].demand) >= periods {
		return &s.kept[i]
	}
	r.draws.fill(m, s.First+i, periods, &r.source, r.random)
	return &r.draws
}

// replicator is the memory of one goroutine's replications.
type replicator struct {
	factory
	book   engine.Book
	memory engine.Memory
	cuts   []engine.Cut

	draws  draws
	source rand.PCG
	random *rand.Rand
}

var replicators = sync.Pool{New: func() any {
	r := new(replicator)
	r.random = rand.New(&r.source)
	return r
}}

func (r *replicator) replicate(m *engine.Model, replication int, d *draws, withSupply bool, outcome *Outcome) {
	r.model, r.counted, r.end = m, engine.Period(m.Simulation.Warmup), engine.Period(m.Simulation.Periods)
	r.start(replication, m.Supply.OpeningStock, outcome)
	periods := len(d.forecast) + 1
	r.book = engine.Book{
		Demand:   engine.Series{Values: zeroed(r.book.Demand.Values, periods)},
		Rescued:  engine.Series{Values: zeroed(r.book.Rescued.Values, periods)},
		Forecast: engine.Series{Values: d.forecast},
	}
	r.memory.Reset()

	book := &r.book
	for t := range r.end {
		m.Place(book, d.demand[t])
		r.cuts = m.Freeze(book, r.cuts[:0])
		stability := r.memory.Measure(m.Version(book))
		if cut := &r.cuts[0]; t >= r.counted {
			r.tally.AddCut(cut.Fresh, cut.Delayed, cut.Lost)
			r.tally.AddStability(&stability)
			r.measures.Flexibility += cut.Flexibility
		}
		if !withSupply {
			continue
		}
		if r.build(book, 0); m.Buys(t) {
			r.buy(book, nil)
		}
	}
	r.finish(outcome)
}
