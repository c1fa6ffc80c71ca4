package dashboard

import (
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/base/format"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/show/chart"
	"github.com/timefence/timefence/internal/show/terms"
)

// replayCharts compares the two sides of a what-if, period by period. It returns
// no charts unless both sides have the same periods.
func replayCharts(c *analysis.Comparison) []chart.Chart {
	const maxPeriods = 120
	before := lastOf(c.Baseline.Periods, maxPeriods)
	after := lastOf(c.Candidate.Periods, maxPeriods)
	if len(before) == 0 || len(before) != len(after) || c.Baseline.Unit != c.Candidate.Unit {
		return nil
	}
	compare := func(title string, value func(sim.Period) float64) chart.Chart {
		return chart.Chart{
			Title:    title,
			Unit:     "units",
			Height:   150,
			FromZero: true,
			Labels:   labelsOf(before, func(p sim.Period) string { return p.Period }),
			Series: []chart.Series{
				{Name: "As it is", Values: valuesOf(before, value)},
				{Name: "What if", Values: valuesOf(after, value)},
			},
		}
	}
	charts := []chart.Chart{
		compare("Production", func(p sim.Period) float64 { return p.Production }),
		compare("Stock", func(p sim.Period) float64 { return p.Stock }),
		compare("Demand delayed or lost", func(p sim.Period) float64 { return p.Delayed + p.Lost }),
		compare("Backup bought", func(p sim.Period) float64 { return p.PrimaryBackup }),
	}
	// A chart that would be empty is left out.
	both := slices.Concat(before, after)
	if slices.ContainsFunc(both, func(p sim.Period) bool { return p.Backlog > 0 }) {
		charts = append(charts, compare("Backlog", func(p sim.Period) float64 { return float64(p.Backlog) }))
	}
	if slices.ContainsFunc(both, func(p sim.Period) bool { return p.Due > 0 }) {
		onTime := compare("On-time delivery", onTimePct)
		onTime.Unit = "% of the quantity due"
		charts = append(charts, onTime)
	}
	return charts
}

// onTimePct is NaN for a period in which nothing fell due. Cancelling an overdue order
// lowers what is due in a later period, hence the bound.
func onTimePct(p sim.Period) float64 {
	return float64(100 * engine.Ratio(min(p.OnTime, p.Due), p.Due))
}

// tradeOffCharts returns the chart of a search's trade-off curve, if it has one.
func tradeOffCharts(plan *planView, optimum *analysis.Optimum) []chart.Chart {
	curve := optimum.Curve
	if len(curve) == 0 {
		return nil
	}
	profit := chart.Series{
		Values: valuesOf(curve, func(p optimize.Point) engine.Figure { return p.Summary.Profit }),
		Low:    valuesOf(curve, func(p optimize.Point) engine.Figure { return p.Interval[engine.Profit][0] }),
		High:   valuesOf(curve, func(p optimize.Point) engine.Figure { return p.Interval[engine.Profit][1] }),
	}
	return []chart.Chart{{
		Title:  "Best profit by " + sweepName(optimum),
		Unit:   plan.unitOf(engine.Profit) + ", with 95% intervals",
		Labels: labelsOf(curve, func(p optimize.Point) string { return format.Exact(p.Value) }),
		Series: []chart.Series{profit},
		Format: rounded,
	}}
}

// sweepName names what a search's trade-off curve varies.
func sweepName(optimum *analysis.Optimum) string {
	if optimum.Sweep == analysis.SweepFrozen {
		return "frozen horizon"
	}
	return "limit on " + strings.ToLower(terms.For(engine.KPI(optimum.Sweep)).Name)
}
