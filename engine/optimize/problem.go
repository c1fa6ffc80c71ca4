package optimize

import (
	"context"
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Simulator measures settings on fixed draws: [sim.Sampled] or [sim.Recorded].
type Simulator interface {
	// Run returns the outcome of each replication.
	Run(context.Context, *engine.Model) ([]sim.Outcome, error)
	// RunHorizon runs only steps 1 and 2, which settle [engine.HorizonKPIs].
	RunHorizon(context.Context, *engine.Model) ([]sim.Outcome, error)
}

// Problem is one search. Start from [OnSampled] or [OnRecorded].
type Problem struct {
	// Model holds the present settings, the limits, and the search's bounds.
	Model *engine.Model
	// These three must have different draws. The candidates are compared on Search
	// and the finalists on Select, and the winner is measured on Fresh.
	Search, Select, Fresh Simulator

	// Frozen and Interval list the lengths to try. Without them, the present ones
	// are kept.
	Frozen, Interval []int
	// BothKinds tries both kinds of sales limit, which share the evaluations. Without
	// it, the plan keeps its own. The other kind wins only if it breaks fewer limits,
	// or earns over 0.1% more without being further over them; see also [DelayIsFree].
	BothKinds bool
	// Evaluations bounds the candidates tried on Search. The default is
	// [DefaultEvaluations] for each frozen length, interval and kind of sales limit,
	// and more with over two suppliers.
	Evaluations int
	// Progress, if set, is told how many evaluations are done.
	Progress func(done, total int)
}

// DefaultEvaluations is enough for two suppliers; see docs/analysis.md.
const DefaultEvaluations = 1500

// The least number of replications in each set of draws.
const (
	searchDraws = 100
	selectDraws = 2000
	freshDraws  = 2000
	// Draws on a history vary only lead times, so fewer will do.
	recordedDraws = 200
)

// OnSampled returns the problem on sampled demand. Workers is how many goroutines
// run the replications; with 0, there is one for each core.
func OnSampled(m *engine.Model, workers int) Problem {
	// The fresh draws come first, so that the present settings' figures are
	// those of a plain simulation.
	fresh := sim.Draws{Count: max(freshDraws, m.Simulation.Replications)}
	selection := following(fresh, selectDraws)
	searchCount := max(searchDraws, min(m.Simulation.Replications, selectDraws))
	search := &sim.Sampled{Draws: following(selection, searchCount), Workers: workers}
	search.Keep(m)
	return Problem{
		Model:  m,
		Search: search,
		Select: &sim.Sampled{Draws: selection, Workers: workers},
		Fresh:  &sim.Sampled{Draws: fresh, Workers: workers},
	}
}

// MinPeriods is the shortest history that can be split in two.
const MinPeriods = 6

// OnRecorded returns the problem on a history. It tunes on the periods before
// split, less a warm-up, and measures the winner as if it had been applied when
// split opened.
//
// It fails if the history is shorter than [MinPeriods], or if split leaves no
// period for tuning or none for testing.
func OnRecorded(m *engine.Model, h *sim.History, warmup int, split engine.Period) (Problem, error) {
	closed := len(h.Periods)
	if closed < MinPeriods {
		return Problem{}, fmt.Errorf(
			"the history has %d closed periods; tuning on some and testing on the rest needs %d", closed, MinPeriods)
	}
	if int(split) <= warmup || int(split) >= closed {
		return Problem{}, fmt.Errorf(
			"the test must begin between %s and %s, to leave periods for both tuning and testing",
			m.Periods.Label(engine.Period(warmup+1)), m.Periods.Label(engine.Period(closed-1)))
	}
	fresh := sim.NewRecorded(h, split)
	fresh.Draws = sim.Draws{Count: recordedDraws}
	selection := sim.NewRecorded(h.Before(split), 0)
	selection.Draws = following(fresh.Draws, recordedDraws)
	selection.Warmup = warmup
	// No limit applies to on-time delivery, so only the last runs need to follow each order.
	selection.OnlyTotals = true
	search := *selection
	search.Draws = following(selection.Draws, searchDraws/2)
	return Problem{Model: m, Search: &search, Select: selection, Fresh: fresh}, nil
}

// following returns the count draws that come next after d.
func following(d sim.Draws, count int) sim.Draws {
	return sim.Draws{First: d.First + d.Count, Count: count}
}

// modelsToSearch returns the model under each kind of sales limit, frozen length and interval.
func (p *Problem) modelsToSearch() ([]*engine.Model, error) {
	orPresent := func(values []int, present int) []int {
		if len(values) == 0 {
			return []int{present}
		}
		return values
	}
	var models []*engine.Model
	for _, kind := range p.kindsToSearch() {
		for _, frozen := range orPresent(p.Frozen, p.Model.Horizon.Frozen) {
			for _, interval := range orPresent(p.Interval, p.Model.Supply.Interval) {
				plan := p.Model.Plan
				plan.Horizon.SalesLimit = kind
				plan.Horizon.Frozen, plan.Supply.Interval = frozen, interval
				m, err := engine.NewModel(plan)
				if err != nil {
					return nil, err
				}
				models = append(models, m)
			}
		}
	}
	return models, nil
}

// Budget returns how many candidates the search may try.
func (p *Problem) Budget() int {
	if p.Evaluations > 0 {
		return p.Evaluations
	}
	// The work of a search grows with its dimensions. The default suits a plan with two
	// suppliers, and each further supplier adds a fifth.
	const fifths = 5
	furtherSuppliers := max(0, len(p.Model.Suppliers)-2)
	searches := max(1, len(p.Frozen)) * max(1, len(p.Interval)) * len(p.kindsToSearch())
	return DefaultEvaluations * (fifths + furtherSuppliers) / fifths * searches
}
