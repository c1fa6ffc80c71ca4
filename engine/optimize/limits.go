package optimize

import (
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// means returns the mean of every KPI.
func means(outcomes []sim.Outcome) engine.Summary {
	var summary engine.Summary
	for _, kpi := range engine.KPIs() {
		*summary.Figure(kpi), _ = sim.MeanAndError(outcomes, kpi)
	}
	return summary
}

// meansWithMargin is like means, but raises each limited KPI by a margin, so that it
// is unlikely to come out higher on as many other draws. The margin counts standard
// errors of the difference between two such means, which are √2 times those of one.
func meansWithMargin(outcomes []sim.Outcome, margin float64) engine.Summary {
	summary := means(outcomes)
	for _, kpi := range engine.LimitedKPIs() {
		_, standardError := sim.MeanAndError(outcomes, kpi)
		*summary.Figure(kpi) += engine.Figure(margin * math.Sqrt2 * standardError)
	}
	return summary
}

// excess returns how far a KPI is over its limit, as a share of the limit. It is 0
// if the KPI is within the limit, or if either is undefined.
func excess(limits *engine.Limits, summary *engine.Summary, kpi engine.KPI) float64 {
	const smallestDivisor = 0.01 // a limit may be 0
	value := *summary.Figure(kpi)
	limit := limits.On(kpi)
	if value > limit {
		return float64(value-limit) / max(math.Abs(float64(limit)), smallestDivisor)
	}
	return 0
}

// violation is 0 for a summary within all limits, and grows as it leaves them.
func violation(limits *engine.Limits, summary *engine.Summary) float64 {
	total := 0.0
	for _, kpi := range engine.LimitedKPIs() {
		total += excess(limits, summary, kpi)
	}
	return total
}

// withoutLateness returns the limits on the KPIs that steps 1 and 2 settle.
func withoutLateness(limits engine.Limits) *engine.Limits {
	limits.LatePct = nil
	return &limits
}

// limitsHorizon reports whether there is a limit on any KPI that steps 1 and 2 settle.
func limitsHorizon(limits engine.Limits) bool { return *withoutLateness(limits) != engine.Limits{} }

// shiftLimits returns the limits that a candidate must keep on a small sample, if
// it is to keep the given ones on a large sample. Small and large are one
// candidate's means on the two. The gap between them changes little from one
// candidate to the next.
func shiftLimits(limits engine.Limits, small, large *engine.Summary) engine.Limits {
	for _, kpi := range engine.LimitedKPIs() {
		if gap := *large.Figure(kpi) - *small.Figure(kpi); gap.Defined() {
			limits.Set(kpi, limits.On(kpi)-gap)
		}
	}
	return limits
}
