package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
	"github.com/timefence/timefence/engine/planfile"
)

// Optimum is the result of a search.
type Optimum struct {
	Demand Demand `json:"demand"`
	// TunedOn and TestedOn are the first and last periods of the two parts of a
	// recorded history. All figures are those of the second.
	TunedOn  []string `json:"tuned_on,omitzero"`
	TestedOn []string `json:"tested_on,omitzero"`
	*optimize.Result
	// Present is the settings that the baseline has.
	Present optimize.Choice `json:"present"`
	// Limits are those that the search was to keep.
	Limits engine.Limits `json:"limits"`
	// Apply lists the settings, as KEY=VALUE, that put the winner into effect.
	Apply []string `json:"apply"`
	// PlaceholderCosts says that the money, and so the choice, rests on them.
	PlaceholderCosts bool `json:"placeholder_costs,omitzero"`

	// Sweep is "frozen" or the limit that the Curve varies.
	Sweep string           `json:"sweep,omitzero"`
	Curve []optimize.Point `json:"curve,omitzero"`
}

// SweepFrozen is the [Request.Sweep] across frozen lengths.
const SweepFrozen = "frozen"

const (
	curvePoints = 7
	mostValues  = 30
	// confirmations is about how many runs a search makes on its large samples.
	confirmations = 12
)

func (j *Job) prepareSearch() error {
	r, m := &j.request, j.candidate
	optimum := &Optimum{Demand: j.demand(Recorded), Present: optimize.ChoiceOf(&m.Plan), Limits: m.Limits, Sweep: r.Sweep}
	optimum.PlaceholderCosts = m.Economics.Placeholders
	newProblem, err := j.prepareProblem(optimum)
	if err != nil {
		return err
	}
	if err := j.checkLengths(); err != nil {
		return err
	}
	budget := (&optimize.Problem{Model: m, Frozen: r.Frozen, Interval: r.Interval, Evaluations: r.Evaluations}).Budget()
	points, structures := 0, max(1, len(r.Frozen))*max(1, len(r.Interval))
	if r.Sweep != "" {
		points = max(curvePoints, len(r.Values))
	}
	// So far the size is that of one evaluation.
	j.size *= (float64(budget) + float64(20*confirmations*structures)) * float64(1+points)

	j.run = func(ctx context.Context) (*Result, error) {
		problem := newProblem()
		problem.Frozen, problem.Interval, problem.Evaluations = r.Frozen, r.Interval, r.Evaluations
		problem.Progress = func(done, total int) { j.report(done, total*(1+points)) }
		if optimum.Result, err = optimize.Solve(ctx, problem); err != nil {
			return nil, err
		}
		optimum.Apply = slices.Concat(r.Set, sets(m, optimum.Model))
		if r.Sweep != "" {
			problem.Progress = func(done, total int) { j.report(total+done*points, total*(1+points)) }
			optimum.Curve, err = j.sweep(ctx, problem)
		}
		return &Result{Optimum: optimum}, err
	}
	return nil
}

func (j *Job) prepareProblem(optimum *Optimum) (func() optimize.Problem, error) {
	m := j.candidate
	if optimum.Demand != Recorded {
		err := j.prepareSampling(m, optimum.Demand)
		j.size = float64(max(100, min(2000, m.Simulation.Replications))*m.Simulation.Periods) * weight(m)
		return func() optimize.Problem { return optimize.OnSampled(m, j.Workers) }, err
	}
	if !j.hasHistory() {
		return nil, errNoHistory
	}
	history, warmup := j.History.For(m), j.request.Warmup
	end := engine.Period(len(history.Periods))
	split := engine.Period(warmup) + (end-engine.Period(warmup))*2/3
	var err error
	if j.request.From != "" {
		if split, err = m.Periods.Parse(j.request.From); err != nil {
			return nil, fmt.Errorf("from: %w", err)
		}
	}
	problem, err := optimize.OnRecorded(m, history, warmup, split)
	label := m.Periods.Label
	optimum.TunedOn, optimum.TestedOn = []string{label(engine.Period(warmup)), label(split - 1)}, []string{label(split), label(end - 1)}
	j.size = 50*float64(end)*weight(m) + replayWeight(history)
	return func() optimize.Problem { return problem }, err
}

func (j *Job) checkLengths() error {
	r := &j.request
	outside := func(low float64) func(float64) bool {
		return func(value float64) bool { return !(value >= low && value <= engine.MaxSpan) || !engine.IsWhole(value) }
	}
	switch {
	case max(len(r.Frozen), len(r.Interval), len(r.Values)) > mostValues:
		return fmt.Errorf("frozen, interval and values each take at most %d entries", mostValues)
	case slices.ContainsFunc(r.Frozen, func(n int) bool { return outside(0)(float64(n)) }),
		r.Sweep == SweepFrozen && slices.ContainsFunc(r.Values, outside(0)):
		return fmt.Errorf("a frozen length must be a whole number from 0 to %d", engine.MaxSpan)
	case slices.ContainsFunc(r.Interval, func(n int) bool { return outside(1)(float64(n)) }):
		return fmt.Errorf("an interval must be from 1 to %d", engine.MaxSpan)
	case slices.ContainsFunc(r.Values, func(limit float64) bool { return !(limit >= 0 && limit <= engine.MaxQuantity) }):
		return errors.New("a limit must be a number, 0 or more")
	case r.Sweep == "" && r.Values != nil:
		return errors.New("values belong to a sweep; name one")
	case r.Sweep != "" && r.Sweep != SweepFrozen && !slices.Contains(engine.LimitedKPIs(), engine.KPI(r.Sweep)):
		return fmt.Errorf("sweep must be %s or one of %v", SweepFrozen, engine.LimitedKPIs())
	}
	return nil
}

func (j *Job) sweep(ctx context.Context, problem optimize.Problem) ([]optimize.Point, error) {
	values := slices.Sorted(slices.Values(j.request.Values))
	if j.request.Sweep == SweepFrozen {
		for first := max(1, j.candidate.Horizon.Frozen-curvePoints/2); j.request.Values == nil && len(values) < curvePoints; {
			values = append(values, float64(min(engine.MaxSpan, first+len(values))))
		}
		return optimize.SweepFrozen(ctx, problem, slices.Compact(values))
	}
	kpi := engine.KPI(j.request.Sweep)
	if values == nil {
		low, high, err := optimize.Span(ctx, problem, kpi)
		if err != nil || !low.Defined() {
			return nil, err
		}
		values = steps(float64(low), float64(high))
	}
	return optimize.SweepLimit(ctx, problem, kpi, values)
}

// steps returns limits from a little above the lowest value to the highest,
// rounded up to what tells them apart.
func steps(low, high float64) []float64 {
	step := max((high-low)/curvePoints, 1e-6)
	scale := math.Pow(10, math.Ceil(-math.Log10(step))+1)
	values := make([]float64, curvePoints)
	for i := range values {
		values[i] = math.Ceil((low+step*float64(i+1))*scale) / scale
	}
	return values
}

// sets returns the KEY=VALUE settings that turn one model into another.
func sets(from, to *engine.Model) []string {
	var list []string
	for _, difference := range planfile.Compare(from.Plan, to.Plan) {
		list = append(list, difference.Key+"="+difference.To)
	}
	return list
}
