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

// A candidate that sits exactly on a limit would break it on half of all fresh
// draws. So the search aims to stay inside each limit by aimMargin standard errors,
// and a finalist must stay inside by keepMargin.
const (
	aimMargin  = 2.0
	keepMargin = 1.3
)

// search finds the best policy and shares for one frozen length, interval and kind of
// sales limit.
type search struct {
	ctx     context.Context
	problem *Problem
	model   *engine.Model
	// start is the point of the present settings, and free are the axes to vary.
	start  point
	free   axes
	source *rand.PCG
	// onEvaluation is called for each evaluation, and remaining is how many more the
	// search may make.
	onEvaluation func()
	remaining    int
	// err is the simulator's first error. CMA-ES takes a cost function that cannot
	// fail, so the error is kept here, and the search winds down once it is set.
	err error

	// limits are the plan's limits, less those that have been set aside. A limit on
	// lateness that cannot be kept is eased instead.
	limits engine.Limits
	// target is what a candidate must keep on the Search draws, if it is to keep the
	// limits on others. See calibrate.
	target engine.Limits
	// horizonTrials have been through steps 1 and 2 only, and have no profit. The
	// first of them form a square grid, row by row, with gridSide points on a side.
	horizonTrials []*trial
	gridSide      int
	// trials have been through all the steps.
	trials []*trial
}

// trial is a candidate with its means on the Search draws.
type trial struct {
	x       point
	summary engine.Summary
	// horizonOnly says that it has been through steps 1 and 2 only.
	horizonOnly bool
}

// run returns the finalists, and the limits that could not be kept. The present
// settings are always the last finalist.
func (s *search) run() (finalists []point, misses []Miss) {
	s.target = s.limits
	s.measureGrid()
	misses = s.relax()

	first := s.feasibleNear(s.start)
	if s.limits.LatePct != nil && s.remaining > 0 {
		first = s.seekPunctual(first).x
		misses = append(misses, s.easeLateness()...)
	}
	if len(s.free) > 0 {
		finalists = s.searchWidely(first)
		finalists = append(finalists, s.searchNarrowly()...)
	}
	if best := s.best(s.trials); best != nil {
		finalists = append(finalists, snapToBounds(best.x))
	}
	if s.limits.LatePct != nil && len(s.trials) > 0 {
		// The others may lie too close to the limit to keep it on the Select draws.
		finalists = append(finalists, s.leastLate().x)
	}
	return append(finalists, s.feasibleNear(s.start), s.start), misses
}

// searchWidely makes runs that sample much of the cube, and returns the best point
// of each. The first starts from the given point, and the others from random
// ones. Each may use a fifth of the budget, and none starts once less than two
// fifths remain.
func (s *search) searchWidely(start point) []point {
	const spread = 0.3
	random := rand.New(s.source)
	perRun := s.remaining / 5
	var found []point
	for s.remaining >= 2*perRun && s.remaining > 0 && s.err == nil {
		before := len(s.trials)
		s.maximizeProfit(start, spread, max(1, perRun))
		if best := s.best(s.trials[before:]); best != nil {
			found = append(found, best.x)
		}
		start = s.feasibleNear(s.start.randomAlong(s.free, random))
	}
	return found
}

// searchNarrowly shares the rest of the budget between two runs close to the best
// trial so far, of which the second is the narrower. It returns the best point
// after each.
func (s *search) searchNarrowly() []point {
	const lastSpread = 0.03
	var found []point
	for runsLeft := 2; runsLeft > 0 && s.err == nil && len(s.trials) > 0; runsLeft-- {
		// Calibrating moves the target, after which another trial may be the best.
		s.calibrate(s.best(s.trials))
		s.maximizeProfit(s.best(s.trials).x, lastSpread*float64(runsLeft), s.remaining/runsLeft)
		found = append(found, s.best(s.trials).x)
	}
	return found
}

// These costs are above that of any candidate within the limits. One that is only too
// late costs less than one that breaks another limit, whose lateness may not have been
// measured. Otherwise a run would be drawn to where it is never measured.
const (
	infeasible = 1e6
	tooLate    = infeasible / 2
)

// maximizeProfit makes one run of CMA-ES, and adds what it measures to s.trials. A
// candidate that is over the target costs more than any within it, and the further
// over, the more.
func (s *search) maximizeProfit(start point, spread float64, evaluations int) {
	if evaluations <= 0 {
		return
	}
	// Costs are in units of the start's profit, so one penalty suits every plan.
	const penalty = 0.01
	startProfit := float64(s.measure(start).summary.Profit)
	unit := max(1, math.Abs(startProfit))
	cost := func(x point) float64 {
		if over := s.screen(x); over > 0 {
			return infeasible + over
		}
		t := s.measure(x)
		if over := s.overOnHorizon(t); over > 0 {
			return infeasible + over
		}
		if over := excess(&s.target, &t.summary, engine.LatePct); over > 0 {
			return tooLate + over
		}
		return min(tooLate, -float64(t.summary.Profit)/unit)
	}
	s.minimize(cost, start, s.free, spread, penalty, min(evaluations-1, s.remaining))
}

// screen returns how far a candidate is over the target, from steps 1 and 2 alone.
// That spares a full run of one that fails. It counts an evaluation only for such
// a candidate, since one that passes is counted when it is measured in full.
func (s *search) screen(x point) float64 {
	if s.gridIsFeasibleAround(x) {
		return 0
	}
	summary := s.simulateHorizon(x)
	over := violation(&s.target, &summary)
	if over > 0 {
		s.countEvaluation()
	}
	return over
}

// overOnHorizon returns how far a trial is over the target, leaving lateness aside.
func (s *search) overOnHorizon(t *trial) float64 {
	return violation(withoutLateness(s.target), &t.summary)
}

// measure runs all the steps for a candidate, and keeps the trial.
func (s *search) measure(x point) *trial {
	s.countEvaluation()
	t := &trial{x: x, summary: s.simulate(s.problem.Search.Run, x)}
	s.trials = append(s.trials, t)
	return t
}

// measureHorizon runs steps 1 and 2 for a candidate, and keeps the trial.
func (s *search) measureHorizon(x point) *trial {
	s.countEvaluation()
	t := &trial{x: x, summary: s.simulateHorizon(x), horizonOnly: true}
	s.horizonTrials = append(s.horizonTrials, t)
	return t
}

func (s *search) countEvaluation() {
	s.remaining--
	s.onEvaluation()
}

// simulate returns a candidate's means under one of a simulator's methods. Once
// the search has had an error, it runs nothing and returns zeros.
func (s *search) simulate(run func(context.Context, *engine.Model) ([]sim.Outcome, error), x point) engine.Summary {
	if s.err != nil {
		return engine.Summary{}
	}
	outcomes, err := run(s.ctx, x.apply(s.model))
	s.err = err
	return means(outcomes)
}

// simulateHorizon returns a candidate's means from steps 1 and 2. Its lateness is
// undefined, and so breaks no limit.
func (s *search) simulateHorizon(x point) engine.Summary {
	summary := s.simulate(s.problem.Search.RunHorizon, x)
	summary.LatePct = engine.Undefined()
	return summary
}

// measureOnSelect returns a trial's limited KPIs on the Select draws, raised by
// a margin of standard errors. It does not count as an evaluation.
func (s *search) measureOnSelect(t *trial, margin float64) *engine.Summary {
	run := s.problem.Select.RunHorizon
	if s.limits.LatePct != nil && !t.horizonOnly {
		run = s.problem.Select.Run
	}
	outcomes, err := run(s.ctx, t.x.apply(s.model))
	s.err = cmp.Or(s.err, err)
	return new(meansWithMargin(outcomes, margin))
}

// calibrate sets the target anew. The Search draws are few, so their KPIs are a
// little too high or too low. Measuring one trial on the Select draws too shows by
// how much, for the candidates near it.
func (s *search) calibrate(t *trial) {
	if s.limits != (engine.Limits{}) {
		s.target = shiftLimits(s.limits, &t.summary, s.measureOnSelect(t, aimMargin))
	}
}

// best returns the most profitable of the trials that are least over the target,
// or nil if there are no trials.
func (s *search) best(trials []*trial) *trial {
	if len(trials) == 0 {
		return nil
	}
	return slices.MinFunc(trials, func(a, b *trial) int {
		return cmp.Or(s.byViolation(a, b), cmp.Compare(b.summary.Profit, a.summary.Profit))
	})
}

// byViolation is negative if a is less over the target than b.
func (s *search) byViolation(a, b *trial) int {
	return cmp.Compare(violation(&s.target, &a.summary), violation(&s.target, &b.summary))
}
