package optimize

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Solve searches for the best settings, and measures the winner on the fresh
// draws. The plan's seed fixes the result.
//
// The error is an [engine.PlanError] for a frozen length or interval that no plan
// can have, or else the simulator's. A limit that cannot be kept is no error; see
// [Result.Misses].
func Solve(ctx context.Context, p Problem) (*Result, error) {
	models, err := p.modelsToSearch()
	if err != nil {
		return nil, err
	}
	budget := p.Budget()
	done := 0
	onEvaluation := func() {
		done++
		if p.Progress != nil {
			p.Progress(done, budget)
		}
	}
	var finalists []finalist
	for i, m := range models {
		s := &search{
			ctx:          ctx,
			problem:      &p,
			model:        m,
			start:        pointOf(m),
			free:         freeAxes(m),
			source:       rand.NewPCG(uint64(m.Simulation.Seed), uint64(i)),
			onEvaluation: onEvaluation,
			// The searches still to run share what the earlier ones have left.
			remaining: (budget - done) / (len(models) - i),
		}
		best, err := s.bestFinalist()
		if err != nil {
			return nil, err
		}
		finalists = append(finalists, best)
	}

	winner, runnerUp := p.rankKinds(finalists)
	result, err := p.measureWinner(ctx, winner, done)
	if err != nil || runnerUp == nil {
		return result, err
	}
	result.OtherKind, err = p.measureOtherKind(ctx, runnerUp, result)
	if err != nil {
		return nil, err
	}
	return result, nil
}

// finalist is a candidate that has been measured on the Select draws.
type finalist struct {
	model *engine.Model
	// summary holds its means, with the limited KPIs raised by keepMargin.
	summary engine.Summary
	// limits are those that its search kept, and misses are those that it could not.
	limits engine.Limits
	misses []Miss
}

// compare is negative if a is the better finalist: the one that is less over its
// limits, then the one that misses fewer, and then the one that earns more.
func (a finalist) compare(b finalist) int {
	return cmp.Or(
		cmp.Compare(violation(&a.limits, &a.summary), violation(&b.limits, &b.summary)),
		cmp.Compare(len(a.misses), len(b.misses)),
		cmp.Compare(b.summary.Profit, a.summary.Profit))
}

// bestOf returns the best of several searches' finalists. The one that misses the fewest
// limits wins, whatever its profit. Of two that miss the limit on lateness, the one
// that is clearly closer wins.
func bestOf(finalists []finalist) finalist {
	return slices.MinFunc(finalists, func(a, b finalist) int {
		return cmp.Or(cmp.Compare(len(a.misses), len(b.misses)), compareMissedLateness(a, b), a.compare(b))
	})
}

// bestFinalist runs the search, and picks among its finalists on the Select draws.
// A search without any budget has the present settings as its only finalist.
func (s *search) bestFinalist() (finalist, error) {
	s.limits = s.model.Limits
	points := []point{s.start}
	var misses []Miss
	if s.remaining > 0 {
		points, misses = s.run()
	}
	if s.err != nil {
		return finalist{}, s.err
	}

	var finalists []finalist
	// The present settings are the last point. They go first, to win any tie.
	for _, x := range slices.Backward(points) {
		m := x.apply(s.model)
		if slices.ContainsFunc(finalists, func(f finalist) bool { return sameChoice(f.model, m) }) {
			continue
		}
		outcomes, err := s.problem.Select.Run(s.ctx, m)
		if err != nil {
			return finalist{}, err
		}
		summary := meansWithMargin(outcomes, keepMargin)
		late, _ := sim.MeanAndError(outcomes, engine.LatePct)
		finalists = append(finalists,
			finalist{model: m, summary: summary, limits: s.limits, misses: missesAt(misses, late)})
	}
	return slices.MinFunc(finalists, finalist.compare), nil
}

// sameChoice reports whether two models have the same policy and shares.
func sameChoice(a, b *engine.Model) bool {
	sameShare := func(x, y engine.Supplier) bool { return x.Share == y.Share }
	return a.Policy == b.Policy && slices.EqualFunc(a.Suppliers, b.Suppliers, sameShare)
}

// measureWinner runs the winner and the present settings on the fresh draws.
func (p *Problem) measureWinner(ctx context.Context, winner finalist, evaluations int) (*Result, error) {
	baseline, err := p.Fresh.Run(ctx, p.Model)
	if err != nil {
		return nil, err
	}
	outcomes, err := p.Fresh.Run(ctx, winner.model)
	if err != nil {
		return nil, err
	}
	result := &Result{
		Choice:      ChoiceOf(&winner.model.Plan),
		Result:      sim.Summarize(outcomes),
		Baseline:    sim.Summarize(baseline),
		Difference:  sim.Compare(baseline, outcomes),
		Misses:      winner.misses,
		OnBound:     onBound(winner.model),
		Evaluations: evaluations,
		Model:       winner.model,
		Outcomes:    outcomes,
	}
	result.Broken = p.Model.Limits.Broken(&result.Summary)
	result.Feasible = len(result.Broken) == 0
	return result, nil
}

// onBound returns the coefficients that equal one of their bounds. It leaves out
// any that was not searched.
func onBound(m *engine.Model) []Bound {
	var reached []Bound
	ranges := bounds(m)
	for i, value := range coefficients(&m.Policy) {
		low, high := ranges[i][0], ranges[i][1]
		if low < high && (*value == low || *value == high) {
			reached = append(reached, Bound{Key: coefficientKeys[i], Value: *value, Upper: *value == high})
		}
	}
	return reached
}
