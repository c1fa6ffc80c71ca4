package analysis

import (
	"fmt"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/show/terms"
)

// delaysPileUp reports whether the same demand is delayed again and again. That is certain
// if more is delayed than was ordered, or if a period delays more than any period builds.
// Only a replay has periods.
func delaysPileUp(summary *engine.Summary, periods []sim.Period) bool {
	mostBuilt := 0.0
	for i := range periods {
		mostBuilt = max(mostBuilt, periods[i].Production)
	}
	overflows := func(p sim.Period) bool { return p.Delayed > mostBuilt }
	// The periods include the warm-up, and the summary does not.
	return summary.DelayedPct > 100 || (summary.DelayedPct > 0 && slices.ContainsFunc(periods, overflows))
}

func (s *Side) delaysPileUp() bool { return delaysPileUp(&s.Summary, s.Periods) }

// describePileUp explains the figures of a run whose delays pile up. The sentence starts
// with where, such as "In the what-if".
func describePileUp(where string, summary *engine.Summary) string {
	return fmt.Sprintf("%s, delays pile up: customers are assumed to wait, so demand over the sales limit is "+
		"delayed from period to period, and counts each time (%s). It stands just behind the fence, where it is "+
		"no backlog, is not built late, can lower the delivery time, and has parts bought for it, which raises "+
		"the stock. Raise the sales limit, or set customers.patience if customers would leave.",
		where, terms.For(engine.DelayedPct).Format(summary.DelayedPct))
}

// verdictAmidDelays is [Verdict], but for a delivery time that delays distort. Delayed demand
// counts as about to be built, however long it has waited, so it can lower the delivery time.
func verdictAmidDelays(kpi engine.KPI, differences map[engine.KPI]sim.Estimate, pileUp bool) string {
	word := Verdict(kpi, differences[kpi])
	if kpi != engine.DeliveryTime {
		return word
	}
	delays := Verdict(engine.DelayedPct, differences[engine.DelayedPct])
	onTime := Verdict(engine.OnTimePct, differences[engine.OnTimePct])
	contradicted := (delays == better || delays == worse) && onTime == delays && word != delays
	if pileUp || contradicted {
		return neutral(word)
	}
	return word
}

// Verdict says what the difference between the best and the present settings in a KPI means.
func (o *Optimum) Verdict(kpi engine.KPI) string {
	pileUp := delaysPileUp(&o.Summary, nil) || delaysPileUp(&o.Baseline.Summary, nil)
	return verdictAmidDelays(kpi, o.Difference, pileUp)
}

// Cautions returns the sentences without which a simulation's figures would mislead.
func (s *Simulation) Cautions() []string {
	if !delaysPileUp(&s.Summary, nil) {
		return nil
	}
	return []string{describePileUp("With these settings", &s.Summary)}
}
