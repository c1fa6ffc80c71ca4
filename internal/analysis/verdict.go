package analysis

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/show/terms"
)

// significanceLevel is the p-value below which a difference is not put down to luck.
const significanceLevel = 0.05

// The verdicts on a difference.
const (
	better     = "better"
	worse      = "worse"
	same       = "same"
	withinLuck = "within luck"
)

// Verdict says what a difference in a KPI means: "better", "worse", "same" or
// "within luck". It returns "" for a difference that is undefined.
func Verdict(kpi engine.KPI, difference sim.Estimate) string {
	higherIsBetter := kpi == engine.Profit || kpi == engine.CashProfit || kpi == engine.OnTimePct
	return verdict(terms.For(kpi), higherIsBetter, difference)
}

// quantityVerdict is [Verdict] for a quantity. More stock or production is neither good
// nor bad by itself, so those are only "higher" or "lower".
func quantityVerdict(q sim.Quantity, difference sim.Estimate) string {
	word := verdict(QuantityTerm(q), false, difference)
	if q == sim.Stock || q == sim.Production {
		return neutral(word)
	}
	return word
}

// neutral takes the judgement out of a verdict that counted lower as better.
func neutral(word string) string {
	switch word {
	case better:
		return "lower"
	case worse:
		return "higher"
	}
	return word
}

func verdict(term terms.Term, higherIsBetter bool, difference sim.Estimate) string {
	size := max(difference.Mean, -difference.Mean)
	significant := difference.P < significanceLevel // false also where P is undefined
	higher := difference.Mean > 0
	switch {
	case !difference.Mean.Defined():
		return ""
	case term.Format(size) == term.Format(0):
		return same // the difference is too small to be shown
	case !significant:
		return withinLuck
	case higher == higherIsBetter:
		return better
	}
	return worse
}

// PValue writes the result of a paired t-test. A difference that is the same on
// every draw has no such result, and gives [format.Missing].
func PValue(difference sim.Estimate) string {
	varies := difference.SD > 0 // false also where SD is undefined
	switch {
	case !varies:
		return format.Missing
	case difference.P < 0.001:
		return "p < 0.001"
	}
	return "p = " + format.Fixed(float64(difference.P), 3)
}
