package optimize

import (
	"context"

	"github.com/timefence/timefence/engine"
)

// Point is the best that was found at one place on a trade-off curve.
type Point struct {
	// Value is the limit, or the frozen length.
	Value float64 `json:"value"`
	*Result
}

// SweepLimit returns the best profit under each value of one limit.
func SweepLimit(ctx context.Context, p Problem, kpi engine.KPI, limits []float64) ([]Point, error) {
	return sweep(ctx, p, limits, func(p *Problem, limit float64) { p.limit(kpi, engine.Figure(limit)) })
}

// SweepFrozen returns the best profit under each frozen length.
func SweepFrozen(ctx context.Context, p Problem, lengths []float64) ([]Point, error) {
	return sweep(ctx, p, lengths, func(p *Problem, length float64) { p.Frozen = []int{int(length)} })
}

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
		curve[i] = Point{value, result}
	}
	return curve, nil
}

func (p *Problem) limit(kpi engine.KPI, limit engine.Figure) {
	m := *p.Model
	m.Limits.Set(kpi, limit)
	p.Model = &m
}

// Span returns the lowest and highest value that a limited KPI takes at the
// corners of the flexibility's bounds: the range over which its limit matters.
func Span(ctx context.Context, p Problem, kpi engine.KPI) (low, high engine.Figure, err error) {
	start := locate(p.Model)
	for i, corner := range []point{{0, 0}, {0, 1}, {1, 0}, {1, 1}} {
		outcomes, err := p.Select.RunHorizon(ctx, start.withFlexibility(corner).apply(p.Model))
		if err != nil {
			return 0, 0, err
		}
		summary := means(outcomes)
		if value := *summary.Figure(kpi); i == 0 {
			low, high = value, value
		} else {
			low, high = min(low, value), max(high, value)
		}
	}
	return low, high, nil
}
