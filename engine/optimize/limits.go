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

// cautious returns each limited KPI's mean, raised by so many standard errors of
// its difference from the mean on as many other draws.
func cautious(outcomes []sim.Outcome, errors float64) engine.Summary {
	summary := means(outcomes)
	for _, kpi := range engine.LimitedKPIs() {
		_, standardError := sim.MeanAndError(outcomes, kpi)
		*summary.Figure(kpi) += engine.Figure(errors * math.Sqrt2 * standardError)
	}
	return summary
}

// excess returns by what share of its limit a KPI is over it, or 0.
func excess(limits *engine.Limits, summary *engine.Summary, kpi engine.KPI) float64 {
	value, limit := *summary.Figure(kpi), limits.On(kpi)
	if value > limit {
		return float64(value-limit) / max(math.Abs(float64(limit)), 0.01)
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

// shifted returns the limits that a small sample must keep, for a large one to
// keep the real limits. Both samples have measured the same candidate, and the
// gap between them changes little from one candidate to the next.
func shifted(limits engine.Limits, small, large *engine.Summary) engine.Limits {
	for _, kpi := range engine.LimitedKPIs() {
		if gap := *large.Figure(kpi) - *small.Figure(kpi); gap.Defined() {
			limits.Set(kpi, limits.On(kpi)-gap)
		}
	}
	return limits
}
