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
// other kind of sales limit did, and how far the result can be trusted. Each that
// gives an outcome says whether it is of the tuning or of the test, since the two can differ.
func (o *Optimum) Findings() []string {
	findings := []string{o.describeGain()}
	if Verdict(engine.OnTimePct, o.Difference[engine.OnTimePct]) == "worse" {
		onTime := terms.For(engine.OnTimePct)
		findings = append(findings, fmt.Sprintf("On-time delivery falls from %s to %s in %s.",
			onTime.Format(o.Baseline.Summary.OnTimePct), onTime.Format(o.Summary.OnTimePct), o.Test()))
	}
	for _, miss := range o.Misses {
		findings = append(findings, o.describeMiss(miss))
	}
	for _, kpi := range o.Broken {
		findings = append(findings, o.describeBroken(kpi))
	}
	if o.Feasible && o.Limits != (engine.Limits{}) {
		findings = append(findings, "In "+o.Test()+", the best settings keep every limit.")
	}
	if delaysPileUp(&o.Summary, nil) {
		findings = append(findings, describePileUp("With the best settings in "+o.Test(), &o.Summary))
	} else if delaysPileUp(&o.Baseline.Summary, nil) {
		findings = append(findings, describePileUp("With the present settings in "+o.Test(), &o.Baseline.Summary))
	}
	if o.OtherKind != nil {
		findings = append(findings, o.describeKinds())
	}
	findings = append(findings, o.Assumptions...)
	const mightGoFurther = "After the tuning, %s sits on its %s bound, %v; a wider search might go further."
	for _, bound := range o.OnBound {
		switch {
		case bound.Upper:
			findings = append(findings, fmt.Sprintf(mightGoFurther, bound.Key, "upper", bound.Value))
		case bound.Value > 0:
			findings = append(findings, fmt.Sprintf(mightGoFurther, bound.Key, "lower", bound.Value))
		default:
			findings = append(findings, "After the tuning, "+bound.Key+" sits on its lower bound, 0.")
		}
	}
	if o.curveIsFlat() {
		findings = append(findings,
			"In "+o.Test()+", the best profit changes by less than 0.05% along the trade-off curve.")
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
	const earns = "In %s, the best settings earn %s than the present ones%s."
	switch Verdict(engine.Profit, gain) {
	case "better":
		return fmt.Sprintf(earns, o.Test(), term.Format(gain.Mean)+" more", interval)
	case "worse":
		return fmt.Sprintf(earns, o.Test(), term.Format(-gain.Mean)+" less", interval)
	}
	return fmt.Sprintf(earns, o.Test(), "no more", ", beyond luck")
}

// describeBroken tells of a limit that the winner breaks in the test.
func (o *Optimum) describeBroken(kpi engine.KPI) string {
	sentence := fmt.Sprintf("The best settings keep the limit on %s in %s, but not in %s.",
		limitName(kpi), o.tuning(), o.Test())
	if o.missed(kpi) {
		sentence = fmt.Sprintf("In %s, the best settings are over the limit on %s too.", o.Test(), limitName(kpi))
	}
	if !slices.Contains(o.newlyBroken(), kpi) {
		sentence += " The present ones also break it there."
	}
	return sentence
}

// describeMiss tells of a limit that no setting could keep in the tuning.
func (o *Optimum) describeMiss(miss optimize.Miss) string {
	term := terms.For(miss.KPI)
	condition := ""
	if miss.Conflict {
		condition = " together with the other limits"
	}
	outcome := "The search took the best under the other limits."
	if miss.KPI == engine.LatePct {
		outcome = "The search took the best of those that came about as near."
	}
	return fmt.Sprintf("In %s, no setting kept %s within %s%s; the nearest was %s. %s",
		o.tuning(), limitName(miss.KPI), term.Format(miss.Limit), condition, term.Format(miss.Nearest), outcome)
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
	verdict := fmt.Sprintf("the plan's own, %s, stays", o.SalesLimit)
	if o.SalesLimit != o.Present.SalesLimit {
		verdict = fmt.Sprintf("%s won", o.SalesLimit)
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
	limits := ""
	if len(other.Broken) > 0 {
		limits = ", and is over the limit on: " + limitNames(other.Broken)
	}
	return fmt.Sprintf("Both kinds of sales limit were tried in %s, and %s. In %s, the best under %s earns %s%s.",
		o.tuning(), verdict, o.Test(), other.SalesLimit, earns, limits)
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
