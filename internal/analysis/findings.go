package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
	"github.com/timefence/timefence/internal/show/terms"
)

// Findings says in sentences what the winner gains, whether it keeps the limits, how the
// other kind of sales limit did, and how far the result can be trusted.
func (o *Optimum) Findings() []string {
	findings := []string{o.describeGain()}
	if Verdict(engine.OnTimePct, o.Difference[engine.OnTimePct]) == "worse" {
		onTime := terms.For(engine.OnTimePct)
		findings = append(findings, fmt.Sprintf("On-time delivery falls from %s to %s.",
			onTime.Format(o.Baseline.Summary.OnTimePct), onTime.Format(o.Summary.OnTimePct)))
	}
	for _, miss := range o.Misses {
		findings = append(findings, describeMiss(miss))
	}
	for _, kpi := range o.Broken {
		if !o.missed(kpi) {
			name := limitName(kpi)
			findings = append(findings, "The limit on "+name+" held during the search, but not in this test.")
		}
	}
	if o.Feasible && o.Limits != (engine.Limits{}) {
		findings = append(findings, "Every limit holds.")
	}
	if o.OtherKind != nil {
		findings = append(findings, o.describeKinds())
	}
	findings = append(findings, o.Assumptions...)
	const mightGoFurther = "%s sits on its %s bound, %v; a wider search might go further."
	for _, bound := range o.OnBound {
		switch {
		case bound.Upper:
			findings = append(findings, fmt.Sprintf(mightGoFurther, bound.Key, "upper", bound.Value))
		case bound.Value > 0:
			findings = append(findings, fmt.Sprintf(mightGoFurther, bound.Key, "lower", bound.Value))
		default:
			findings = append(findings, bound.Key+" sits on its lower bound, 0.")
		}
	}
	if o.curveIsFlat() {
		findings = append(findings, "Along the trade-off curve, the best profit changes by less than 0.05%.")
	}
	return findings
}

// describeGain compares the winner's profit with that of the present settings.
func (o *Optimum) describeGain() string {
	gain := o.Difference[engine.Profit]
	term := terms.For(engine.Profit)
	interval := ""
	if gain.Low < gain.High {
		interval = " (95% interval: " + term.Interval([2]engine.Figure{gain.Low, gain.High}) + ")"
	}
	switch Verdict(engine.Profit, gain) {
	case "better":
		return fmt.Sprintf("It earns %s more than the present settings%s.", term.Format(gain.Mean), interval)
	case "worse":
		loss := term.Format(-gain.Mean)
		return fmt.Sprintf("It earns %s less than the present settings in this test%s.", loss, interval)
	}
	return "It earns no more than the present settings, as far as this test can tell."
}

// describeMiss tells of a limit that no setting could keep.
func describeMiss(miss optimize.Miss) string {
	term := terms.For(miss.KPI)
	condition := ""
	if miss.Conflict {
		condition = " together with the other limits"
	}
	outcome := "This is the best under the other limits."
	if miss.KPI == engine.LatePct {
		outcome = "This is the best of the settings that come about as near."
	}
	return fmt.Sprintf("No setting keeps %s within %s%s; the nearest was %s. %s",
		limitName(miss.KPI), term.Format(miss.Limit), condition, term.Format(miss.Nearest), outcome)
}

// limitName names a limited KPI within a sentence.
func limitName(kpi engine.KPI) string {
	if kpi == engine.LatePct {
		return "the share built late"
	}
	return strings.ToLower(terms.For(kpi).Name)
}

// describeKinds says which kind of sales limit won, and what the other reached.
func (o *Optimum) describeKinds() string {
	other := o.OtherKind
	verdict := fmt.Sprintf("Both kinds of sales limit were tried, and the plan's own, %s, stays.", o.SalesLimit)
	if o.SalesLimit != o.Present.SalesLimit {
		verdict = fmt.Sprintf("Both kinds of sales limit were tried, and %s won.", o.SalesLimit)
	}

	difference := other.Difference[engine.Profit]
	profit := terms.For(engine.Profit)
	earns := "about as much"
	switch Verdict(engine.Profit, difference) {
	case "better":
		earns = profit.Format(difference.Mean) + " more"
	case "worse":
		earns = profit.Format(-difference.Mean) + " less"
	}
	var broken []string
	for _, kpi := range other.Broken {
		broken = append(broken, limitName(kpi))
	}
	limits := ""
	if len(broken) > 0 {
		limits = ", and is over the limit on: " + strings.Join(broken, ", ")
	}
	return fmt.Sprintf("%s The best under %s earns %s in this test%s.", verdict, other.SalesLimit, earns, limits)
}

// missed reports whether the search itself found no way to keep a KPI's limit.
func (o *Optimum) missed(kpi engine.KPI) bool {
	return slices.ContainsFunc(o.Misses, func(miss optimize.Miss) bool { return miss.KPI == kpi })
}

// curveIsFlat reports whether there is a curve, and the profit at each of its points
// is within 0.05% of that at the first.
func (o *Optimum) curveIsFlat() bool {
	if len(o.Curve) < 2 {
		return false
	}
	for _, point := range o.Curve {
		ratio := float64(point.Summary.Profit / o.Curve[0].Summary.Profit)
		if math.IsNaN(ratio) || math.Abs(ratio-1) >= 0.0005 {
			return false
		}
	}
	return true
}
