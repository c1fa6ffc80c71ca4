package sim

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/timefence/timefence/engine"
)

// Estimate is the mean of a figure over replications, and how far to trust it.
// With fewer than two replications, only the mean is defined.
type Estimate struct {
	Mean engine.Figure `json:"mean"`
	// Low and High bound the mean's 95% interval, by Student's t.
	Low  engine.Figure `json:"low"`
	High engine.Figure `json:"high"`
	// SD is the standard deviation of single replications.
	SD engine.Figure `json:"sd"`
	// P is the two-sided p-value of a mean of zero. For differences on the same
	// draws, that is the paired t-test.
	P engine.Figure `json:"p"`
}

// NewEstimate estimates the mean of some figures, leaving out the undefined ones.
func NewEstimate(figures []engine.Figure) Estimate {
	mean, sd, n := moments(figures)
	e := Estimate{
		Mean: engine.Figure(mean),
		Low:  engine.Undefined(),
		High: engine.Undefined(),
		SD:   engine.Figure(sd),
		P:    engine.Undefined(),
	}
	if n < 2 {
		return e
	}
	student := distuv.StudentsT{Sigma: 1, Nu: n - 1}
	standardError := sd / math.Sqrt(n)
	margin := engine.Figure(student.Quantile(0.975) * standardError)
	e.Low = e.Mean - margin
	e.High = e.Mean + margin
	// Figures that are all 0 would make the test divide 0 by 0.
	e.P = 1
	if mean != 0 {
		e.P = engine.Figure(2 * student.Survival(math.Abs(mean)/standardError))
	}
	return e
}

// moments returns the mean, the standard deviation and the number of the defined
// figures. It uses Welford's method, under which equal figures have exactly their
// own value as the mean, and a deviation of exactly 0.
func moments(figures []engine.Figure) (mean, sd, n float64) {
	squares := 0.0
	for _, figure := range figures {
		if figure.Defined() {
			n++
			step := float64(figure) - mean
			mean += step / n
			squares += step * (float64(figure) - mean)
		}
	}
	if n == 0 {
		return math.NaN(), math.NaN(), 0
	}
	return mean, math.Sqrt(squares / (n - 1)), n
}

// Column returns one KPI of each outcome.
func Column(outcomes []Outcome, kpi engine.KPI) []engine.Figure {
	figures := make([]engine.Figure, len(outcomes))
	for i := range outcomes {
		figures[i] = *outcomes[i].Summary.Figure(kpi)
	}
	return figures
}

// MeanAndError returns a KPI's mean and the mean's standard error, which is 0
// for a single outcome. It is much quicker than [NewEstimate].
func MeanAndError(outcomes []Outcome, kpi engine.KPI) (mean engine.Figure, standardError float64) {
	m, sd, n := moments(Column(outcomes, kpi))
	if n < 2 {
		return engine.Figure(m), 0
	}
	return engine.Figure(m), sd / math.Sqrt(n)
}

// Result summarizes the outcomes of several replications.
type Result struct {
	// Summary holds the means.
	Summary engine.Summary `json:"summary"`
	// Interval holds each mean's 95% interval, as its low and high end.
	Interval     map[engine.KPI][2]engine.Figure `json:"interval"`
	Replications int                             `json:"replications"`
}

// Summarize estimates every KPI.
func Summarize(outcomes []Outcome) Result {
	result := Result{Interval: map[engine.KPI][2]engine.Figure{}, Replications: len(outcomes)}
	for _, kpi := range engine.KPIs() {
		e := NewEstimate(Column(outcomes, kpi))
		*result.Summary.Figure(kpi) = e.Mean
		result.Interval[kpi] = [2]engine.Figure{e.Low, e.High}
	}
	return result
}

// Compare estimates, for every KPI, the candidate's figure minus the baseline's.
// It pairs the outcomes by index, so both must have run on the same draws.
func Compare(baseline, candidate []Outcome) map[engine.KPI]Estimate {
	differences := map[engine.KPI]Estimate{}
	for _, kpi := range engine.KPIs() {
		differences[kpi] = estimateDifference(Column(baseline, kpi), Column(candidate, kpi))
	}
	return differences
}

// estimateDifference pairs two columns by index. It overwrites the candidate's.
func estimateDifference(baseline, candidate []engine.Figure) Estimate {
	for i, figure := range baseline {
		candidate[i] -= figure
	}
	return NewEstimate(candidate)
}
