// Package optimize finds the policy and the suppliers' shares that earn most
// within a plan's limits, and says how far to trust the answer.
//
// It uses three independent sets of draws. Many candidates are compared on a
// small one; the few finalists on a large one; and the winner is measured, beside
// the present settings, on a fresh one that played no part in choosing it.
package optimize

import (
	"context"
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Simulator measures settings on fixed draws: [sim.Sampled] or [sim.Recorded].
type Simulator interface {
	Run(context.Context, *engine.Model) ([]sim.Outcome, error)
	RunHorizon(context.Context, *engine.Model) ([]sim.Outcome, error)
}

// Problem is one search. Start from [OnSampled] or [OnRecorded].
type Problem struct {
	// Model holds the present settings, the limits, and the search's bounds.
	Model *engine.Model
	// Search compares candidates, Select the finalists, and Fresh judges the winner.
	Search, Select, Fresh Simulator

	// Frozen and Interval list the lengths to try. Without them, the present ones
	// are kept.
	Frozen, Interval []int
	// Evaluations bounds the candidates tried on Search. The default is
	// [DefaultEvaluations] for each pair of frozen length and interval.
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

// OnSampled returns the problem on sampled demand, run on so many goroutines, or
// on all cores for 0.
func OnSampled(m *engine.Model, workers int) Problem {
	// The fresh draws come first, so that the present settings' figures are
	// those of a plain simulation.
	fresh := sim.Draws{Count: max(freshDraws, m.Simulation.Replications)}
	selection := following(fresh, selectDraws)
	search := &sim.Sampled{Draws: following(selection, max(searchDraws, min(m.Simulation.Replications, selectDraws))), Workers: workers}
	search.Keep(m)
	return Problem{Model: m, Search: search, Select: &sim.Sampled{Draws: selection, Workers: workers}, Fresh: &sim.Sampled{Draws: fresh, Workers: workers}}
}

// MinPeriods is the shortest history that can be split in two.
const MinPeriods = 6

// OnRecorded returns the problem on a history. It tunes on the periods before
// split, less a warm-up, and judges the winner as if it had been applied when
// split opened.
func OnRecorded(m *engine.Model, h *sim.History, warmup int, split engine.Period) (Problem, error) {
	if n := len(h.Periods); n < MinPeriods {
		return Problem{}, fmt.Errorf("the history has %d closed periods; tuning on some and testing on the rest needs %d", n, MinPeriods)
	} else if int(split) <= warmup || int(split) >= n {
		return Problem{}, fmt.Errorf("the test must begin between %s and %s, to leave periods for both tuning and testing",
			m.Periods.Label(engine.Period(warmup+1)), m.Periods.Label(engine.Period(n-1)))
	}
	fresh := sim.NewRecorded(h, split)
	fresh.Draws = sim.Draws{Count: recordedDraws}
	selection := sim.NewRecorded(h.Before(split), 0)
	selection.Draws, selection.Warmup = following(fresh.Draws, recordedDraws), warmup
	search := *selection
	search.Draws = following(selection.Draws, searchDraws/2)
	return Problem{Model: m, Search: &search, Select: selection, Fresh: fresh}, nil
}

func following(d sim.Draws, count int) sim.Draws {
	return sim.Draws{First: d.First + d.Count, Count: count}
}

// structures returns the model under each pair of frozen length and interval.
func (p *Problem) structures() ([]*engine.Model, error) {
	orPresent := func(values []int, present int) []int {
		if len(values) == 0 {
			return []int{present}
		}
		return values
	}
	var models []*engine.Model
	for _, frozen := range orPresent(p.Frozen, p.Model.Horizon.Frozen) {
		for _, interval := range orPresent(p.Interval, p.Model.Supply.Interval) {
			plan := p.Model.Plan
			plan.Horizon.Frozen, plan.Supply.Interval = frozen, interval
			m, err := engine.NewModel(plan)
			if err != nil {
				return nil, err
			}
			models = append(models, m)
		}
	}
	return models, nil
}

// Budget returns how many candidates the search may try.
func (p *Problem) Budget() int {
	if p.Evaluations > 0 {
		return p.Evaluations
	}
	// The work of a search grows with its dimensions, one for each further supplier.
	dimensions := max(5, 3+len(p.Model.Suppliers))
	return DefaultEvaluations * dimensions / 5 * max(1, len(p.Frozen)) * max(1, len(p.Interval))
}
