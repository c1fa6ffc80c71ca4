package optimize

import (
	"context"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Point is the best that was found at one place on a trade-off curve.
type Point struct {
	// Value is the limit, or the frozen length.
	Value float64 `json:"value"`
	*Result
}

// SweepLimit solves the problem once for each value of the limit on one of
// [engine.LimitedKPIs]. Its errors are those of [Solve].
func SweepLimit(ctx context.Context, p Problem, kpi engine.KPI, limits []float64) ([]Point, error) {
	return sweep(ctx, p, limits, func(p *Problem, limit float64) { p.setLimit(kpi, engine.Figure(limit)) })
}

// SweepFrozen solves the problem once for each frozen length. Its errors are those
// of [Solve].
func SweepFrozen(ctx context.Context, p Problem, lengths []float64) ([]Point, error) {
	return sweep(ctx, p, lengths, func(p *Problem, length float64) { p.Frozen = []int{int(length)} })
}

// sweep solves a copy of the problem for each value, after set has applied the
// value to it. It reports the progress of all the searches as that of one.
func sweep(ctx context.Context, p Problem, values []float64, set func(*Problem, float64)) ([]Point, error) {
	curve := make([]Point, len(values))
	for i, value := range values {
		step := p
		set(&step, value)
		if p.Progress != nil {
			step.Progress = func(done, total int) { p.Progress(i*total+done, len(values)*total) }
		}
		result, err := Solve(ctx, step)
		if err != nil {
			return nil, err
		}
		curve[i] = Point{Value: value, Result: result}
	}
	return curve, nil
}

// setLimit changes a limit in a copy of the model, since others may share the model.
func (p *Problem) setLimit(kpi engine.KPI, limit engine.Figure) {
	m := *p.Model
	m.Limits.Set(kpi, limit)
	p.Model = &m
}

// Span returns the lowest and highest value that a limited KPI takes at the corners of
// the search's bounds, under each kind of sales limit that the problem tries. That is
// roughly the range over which its limit matters. The error is the simulator's.
func Span(ctx context.Context, p Problem, kpi engine.KPI) (low, high engine.Figure, err error) {
	run := p.Select.RunHorizon
	if kpi == engine.LatePct {
		run = p.Select.Run
	}
	var values []engine.Figure
	for _, kind := range p.kindsToSearch() {
		plan := p.Model.Plan
		plan.Horizon.SalesLimit = kind
		m := engine.RecordedModel(plan)
		for _, corner := range cornersFor(kpi, pointOf(m)) {
			outcomes, err := run(ctx, corner.apply(m))
			if err != nil {
				return 0, 0, err
			}
			mean, _ := sim.MeanAndError(outcomes, kpi)
			values = append(values, mean)
		}
	}
	return slices.Min(values), slices.Max(values), nil
}

// cornersFor returns the points, of those with the start's shares, at which a KPI is
// likely to be lowest or highest.
func cornersFor(kpi engine.KPI, start point) []point {
	if kpi == engine.LatePct {
		return []point{
			start.withFlexibility(leastFlexibility).withMostBuffer(),
			start.withFlexibility(mostFlexibility).withLeastBuffer(),
		}
	}
	var corners []point
	for _, flexibility := range []point{{0, 0}, leastFlexibility, mostFlexibility, {1, 1}} {
		corners = append(corners, start.withFlexibility(flexibility))
	}
	return corners
}
