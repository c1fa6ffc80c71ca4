package optimize

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// A limit that binds would hold on half of all fresh draws. So the search aims
// inside it by aimMargin standard errors, and a finalist must stay inside by
// keepMargin.
const (
	aimMargin  = 2.0
	keepMargin = 1.3
)

// search finds the best policy and shares for one frozen length and interval.
type search struct {
	ctx     context.Context
	problem *Problem
	model   *engine.Model
	start   point
	source  *rand.PCG
	// spend is called for each evaluation, of which left remain.
	spend func()
	left  int
	err   error

	// limits are those still to be kept, and target is their stand-in on the
	// search's draws.
	limits, target engine.Limits
	// mapped holds the horizon-only trials, starting with a square grid.
	mapped []*trial
	side   int
	// trials holds the full ones.
	trials []*trial
}

// trial is a candidate with its means on the search's draws.
type trial struct {
	x       point
	summary engine.Summary
}

// run returns the finalists, and the limits that had to be set aside.
func (s *search) run() (finalists []point, misses []Miss) {
	s.limits, s.target = s.model.Limits, s.model.Limits
	s.survey()
	misses = s.relax()

	// The wide runs start from the present settings, and then from anywhere.
	random, share := rand.New(s.source), s.left/5
	for start := s.feasibleNear(s.start); s.left >= 2*share && s.left > 0 && s.err == nil; {
		before := len(s.trials)
		s.climb(start, 0.3, max(1, share))
		if best := s.best(s.trials[before:]); best != nil {
			finalists = append(finalists, best.x)
		}
		start = make(point, len(start))
		for i := range start {
			start[i] = random.Float64()
		}
		start = s.feasibleNear(start)
	}
	// Two narrow runs follow, each with the limits placed anew around the best.
	for runs := 2; runs > 0 && s.err == nil && s.best(s.trials) != nil; runs-- {
		s.calibrate(s.best(s.trials))
		s.climb(s.best(s.trials).x, 0.03*float64(runs), s.left/runs)
		finalists = append(finalists, s.best(s.trials).x)
	}
	if best := s.best(s.trials); best != nil {
		finalists = append(finalists, snap(best.x))
	}
	return append(finalists, s.feasibleNear(s.start), s.start), misses
}

// feasibleNear returns a point with the nearest mapped flexibility that is least
// over the limits.
func (s *search) feasibleNear(x point) point {
	if len(s.mapped) == 0 {
		return x
	}
	distance := func(t *trial) float64 { return math.Hypot(t.x[0]-x[0], t.x[1]-x[1]) }
	return x.withFlexibility(slices.MinFunc(s.mapped, func(a, b *trial) int {
		return cmp.Or(cmp.Compare(violation(&s.target, &a.summary), violation(&s.target, &b.summary)), cmp.Compare(distance(a), distance(b)))
	}).x)
}

// snap moves the coordinates that are nearly on a bound onto it.
func snap(x point) point {
	snapped := slices.Clone(x)
	for i, coordinate := range x {
		if math.Abs(coordinate-0.5) > 0.45 {
			snapped[i] = math.Round(coordinate)
		}
	}
	return snapped
}

func (s *search) climb(start point, spread float64, evaluations int) {
	if evaluations <= 0 {
		return
	}
	// Costs are in units of the start's profit, so one penalty suits every plan.
	unit := max(1, math.Abs(float64(s.measure(start).summary.Profit)))
	cost := func(x point) float64 {
		if over := s.screen(x); over > 0 {
			return infeasible + over
		}
		t := s.measure(x)
		if over := violation(&s.target, &t.summary); over > 0 {
			return infeasible + over
		}
		return min(infeasible, -float64(t.summary.Profit)/unit)
	}
	s.descend(cost, start, spread, 0.01, min(evaluations-1, s.left))
}

// infeasible is a cost above that of any candidate within the limits.
const infeasible = 1e6

// screen returns a doubtful candidate's violation, from step 2 alone. One that
// passes is charged only once, when it is measured in full.
func (s *search) screen(x point) float64 {
	if s.surelyFeasible(x) {
		return 0
	}
	over := violation(&s.target, new(s.simulate(s.problem.Search.RunHorizon, x)))
	if over > 0 {
		s.charge()
	}
	return over
}

func (s *search) measure(x point) *trial {
	s.charge()
	t := &trial{x, s.simulate(s.problem.Search.Run, x)}
	s.trials = append(s.trials, t)
	return t
}

func (s *search) measureHorizon(x point) *trial {
	s.charge()
	t := &trial{x, s.simulate(s.problem.Search.RunHorizon, x)}
	s.mapped = append(s.mapped, t)
	return t
}

func (s *search) charge() {
	s.left--
	s.spend()
}

// simulate keeps the first error, after which it measures nothing.
func (s *search) simulate(run func(context.Context, *engine.Model) ([]sim.Outcome, error), x point) engine.Summary {
	if s.err != nil {
		return engine.Summary{}
	}
	outcomes, err := run(s.ctx, x.apply(s.model))
	s.err = err
	return means(outcomes)
}

// confirm measures a point's limited KPIs on the large sample, with a margin.
func (s *search) confirm(x point, margin float64) *engine.Summary {
	outcomes, err := s.problem.Select.RunHorizon(s.ctx, x.apply(s.model))
	s.err = cmp.Or(s.err, err)
	return new(cautious(outcomes, margin))
}

// calibrate corrects the target for the luck of the search's draws near a trial.
func (s *search) calibrate(t *trial) {
	if s.limits != (engine.Limits{}) {
		s.target = shifted(s.limits, &t.summary, s.confirm(t.x, aimMargin))
	}
}

// best returns the most profitable of the trials that are least over the target.
func (s *search) best(trials []*trial) *trial {
	if len(trials) == 0 {
		return nil
	}
	return slices.MinFunc(trials, func(a, b *trial) int { return better(&s.target, &a.summary, &b.summary) })
}

// better is negative where a is the better summary.
func better(limits *engine.Limits, a, b *engine.Summary) int {
	return cmp.Or(cmp.Compare(violation(limits, a), violation(limits, b)), cmp.Compare(b.Profit, a.Profit))
}
