package dashboard

import (
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/show/terms"
)

// measure is one row in the table of a job's result: a KPI, a quantity or a measure of churn.
type measure struct {
	terms.Term
	Unit string

	// Actual is what reported facts show. Only a replay of recorded orders can have it.
	Actual engine.Figure
	// Before is the figure under the present settings, and After under the job's.
	Before, After engine.Figure
	// AfterInterval is the 95% interval of After.
	AfterInterval [2]engine.Figure
	// Difference is After less Before, and Verdict says in words what it means.
	Difference sim.Estimate
	Verdict    string
	// OverLimit says that After breaks the plan's limit on this KPI.
	OverLimit bool
}

// comparisonMeasures returns the rows of a what-if: the KPIs, the quantities, and then churn.
func comparisonMeasures(plan *planView, c *analysis.Comparison) []measure {
	var measures []measure
	for _, m := range c.Measures() {
		unit := analysis.QuantityUnit
		if m.KPI != "" {
			unit = plan.unitOf(m.KPI)
		}
		measures = append(measures, measure{
			Term:       m.Term,
			Unit:       unit,
			Actual:     m.Actual,
			Before:     m.Before,
			After:      m.After,
			Difference: m.Difference,
			Verdict:    m.Verdict,
			OverLimit:  slices.Contains(c.Candidate.Broken, m.KPI),
		})
	}
	for _, churn := range c.Churns() {
		// The other pages show churn as a percentage.
		churn.Term = churn.AsPercentage()
		churn.Before *= 100
		churn.After *= 100
		difference := churn.Difference()
		measures = append(measures, measure{
			Term:       churn.Term,
			Actual:     churn.Actual,
			Before:     churn.Before,
			After:      churn.After,
			Difference: sim.Estimate{Mean: difference, Low: difference, High: difference},
			Verdict:    churn.Verdict(),
		})
	}
	return measures
}

func optimumMeasures(plan *planView, o *analysis.Optimum) []measure {
	measures := kpiMeasures(plan, &o.Baseline, &o.Result.Result, o.Difference, o.Broken)
	for i, kpi := range engine.KPIs() {
		measures[i].Verdict = o.Verdict(kpi)
	}
	return measures
}

// simulationMeasures returns the rows of a simulation. It compares nothing, so the
// page shows only After, its interval and OverLimit.
func simulationMeasures(plan *planView, s *analysis.Simulation) []measure {
	measures := kpiMeasures(plan, &s.Result, &s.Result, nil, s.Broken)
	for _, q := range sim.Quantities() {
		estimate := s.Quantities[q]
		measures = append(measures, measure{
			Term:          analysis.QuantityTerm(q),
			Unit:          analysis.QuantityUnit,
			After:         estimate.Mean,
			AfterInterval: [2]engine.Figure{estimate.Low, estimate.High},
		})
	}
	return measures
}

// kpiMeasures returns a row for each KPI, without a verdict. The KPIs in broken are over their limits.
func kpiMeasures(
	plan *planView, before, after *sim.Result, differences map[engine.KPI]sim.Estimate, broken []engine.KPI,
) []measure {
	var measures []measure
	for _, kpi := range engine.KPIs() {
		measures = append(measures, measure{
			Term:          terms.For(kpi),
			Unit:          plan.unitOf(kpi),
			Before:        *before.Summary.Figure(kpi),
			After:         *after.Summary.Figure(kpi),
			AfterInterval: after.Interval[kpi],
			Difference:    differences[kpi],
			OverLimit:     slices.Contains(broken, kpi),
		})
	}
	return measures
}

// DifferenceInterval returns the 95% interval of the difference.
func (m measure) DifferenceInterval() [2]engine.Figure {
	return [2]engine.Figure{m.Difference.Low, m.Difference.High}
}

// Tone returns the CSS class that colours the verdict, or "" for a neutral one.
func (m measure) Tone() string {
	switch m.Verdict {
	case "better":
		return "good"
	case "worse":
		return "bad"
	default:
		return ""
	}
}

// whisker draws a difference with its interval. Its fields are positions on a
// track, in percent of the track's width. A difference of zero lies at 50.
type whisker struct{ Low, Mean, High float64 }

// Whisker returns nil if the difference has no interval, because luck plays no part in it.
func (m measure) Whisker() *whisker {
	difference := m.Difference
	hasInterval := difference.Low < difference.High // false for undefined figures
	if !hasInterval {
		return nil
	}
	// The end that is farther from zero stops just short of the track's edge.
	const middle, reach = 50, 45
	farthest := max(-difference.Low, difference.High)
	position := func(value engine.Figure) float64 { return float64(middle + reach*value/farthest) }
	return &whisker{Low: position(difference.Low), Mean: position(difference.Mean), High: position(difference.High)}
}

// shockFlagsToLabels names the fields of the what-if form in place of the command's flags.
var shockFlagsToLabels = strings.NewReplacer(
	"--from", "“Replay from”",
	"--shock late:SUPPLIER=PERIODS@FIRST..LAST", "the shock “A supplier is late”",
	"--shock-baseline", "“Let it hit the present settings too”",
)

// Cautions returns the sentences without which the table of measures would mislead.
func (p *jobPage) Cautions() []string {
	result := p.Job.Result
	if result.Simulation != nil {
		return result.Simulation.Cautions()
	}
	if result.Comparison == nil {
		return nil
	}
	var cautions []string
	for _, caution := range result.Comparison.Cautions {
		cautions = append(cautions, shockFlagsToLabels.Replace(caution))
	}
	return cautions
}

// Conclusion sums up a what-if in words. The job must have a comparison.
func (p *jobPage) Conclusion() string {
	return p.Job.Result.Comparison.Conclusion(&p.Plan.State.Model.Plan)
}
