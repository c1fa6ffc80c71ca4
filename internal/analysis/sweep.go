package analysis

import (
	"context"
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
)

// SweepFrozen is the [Request.Sweep] across frozen lengths.
const SweepFrozen = "frozen"

// defaultCurvePoints is how many points a curve has if the request names no values.
const defaultCurvePoints = 7

// curvePoints returns how many points to allow for in the job's size and progress.
// The curve may turn out to have fewer.
func (r *Request) curvePoints() int {
	if r.Sweep == "" {
		return 0
	}
	return max(defaultCurvePoints, len(r.Values))
}

// sweep returns the trade-off curve that the request asks for. Without values, there
// is no curve for a limit whose KPI is undefined.
func (j *Job) sweep(ctx context.Context, problem optimize.Problem) ([]optimize.Point, error) {
	values := slices.Sorted(slices.Values(j.request.Values))
	if j.request.Sweep == SweepFrozen {
		if j.request.Values == nil {
			values = lengthsAround(j.candidate.Horizon.Frozen)
		}
		return optimize.SweepFrozen(ctx, problem, slices.Compact(values))
	}
	kpi := engine.KPI(j.request.Sweep)
	if values == nil {
		low, high, err := optimize.Span(ctx, problem, kpi)
		if err != nil || !low.Defined() {
			return nil, err
		}
		values = limitsBetween(float64(low), float64(high))
	}
	return optimize.SweepLimit(ctx, problem, kpi, values)
}

// lengthsAround returns consecutive frozen lengths with the present one in their
// middle, as far as lengths from 1 to [engine.MaxSpan] allow. The longest may repeat.
func lengthsAround(present int) []float64 {
	first := max(1, present-defaultCurvePoints/2)
	lengths := make([]float64, defaultCurvePoints)
	for i := range lengths {
		lengths[i] = float64(min(engine.MaxSpan, first+i))
	}
	return lengths
}

// limitsBetween returns evenly spaced limits, from one step above low up to high.
// Each is rounded up at the step's second significant digit, which keeps it short
// and still tells it from the next. A KPI that is always 0, such as lateness with
// unlimited backup, needs only that one limit.
func limitsBetween(low, high float64) []float64 {
	if high == 0 {
		return []float64{0}
	}
	step := max((high-low)/defaultCurvePoints, 1e-6)
	decimals := math.Ceil(-math.Log10(step)) + 1
	scale := math.Pow(10, decimals)
	limits := make([]float64, defaultCurvePoints)
	for i := range limits {
		limit := low + step*float64(i+1)
		limits[i] = math.Ceil(limit*scale) / scale
	}
	return limits
}
