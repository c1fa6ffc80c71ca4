package analysis

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
)

// beatsPresent reports whether, in the test, the best settings earn more than the present
// ones or mend a limit, and break no limit that those keep.
func (o *Optimum) beatsPresent() bool {
	if len(o.newlyBroken()) > 0 {
		return false
	}
	return o.earnsMore() || len(o.mended()) > 0
}

func (o *Optimum) earnsMore() bool {
	return Verdict(engine.Profit, o.Difference[engine.Profit]) == better
}

// mended returns the limits that, in the test, only the present settings break.
func (o *Optimum) mended() []engine.KPI {
	return without(o.Limits.Broken(&o.Baseline.Summary), o.Broken)
}

// newlyBroken returns the limits that, in the test, only the best settings break.
func (o *Optimum) newlyBroken() []engine.KPI {
	return without(o.Broken, o.Limits.Broken(&o.Baseline.Summary))
}

func without(kpis, unwanted []engine.KPI) []engine.KPI {
	return slices.DeleteFunc(slices.Clone(kpis), func(kpi engine.KPI) bool { return slices.Contains(unwanted, kpi) })
}

// Advice says whether the best settings beat the present ones, and if not, to keep those.
func (o *Optimum) Advice() string {
	const keep = "Keep your present settings."
	inTest := "In " + o.Test() + ","
	broken, mended := o.newlyBroken(), o.mended()
	switch {
	case len(broken) > 0:
		return fmt.Sprintf("%s %s the best settings break a limit that yours keep: %s.",
			keep, inTest, limitNames(broken))
	case len(mended) > 0:
		return fmt.Sprintf("%s the best settings keep a limit that the present ones break: %s.",
			inTest, limitNames(mended))
	case o.earnsMore():
		return inTest + " the best settings beat the present ones."
	}
	return fmt.Sprintf("%s %s the best settings do not beat them.", keep, inTest)
}

// Test names, within a sentence, the demand on which the best settings were measured.
func (o *Optimum) Test() string {
	if o.Demand == Recorded {
		return "the test periods"
	}
	return "the test"
}

// tuning names, within a sentence, the demand on which the best settings were chosen.
func (o *Optimum) tuning() string {
	if o.Demand == Recorded {
		return "the tuning periods"
	}
	return "the tuning"
}

func limitNames(kpis []engine.KPI) string {
	var names []string
	for _, kpi := range kpis {
		names = append(names, limitName(kpi))
	}
	return strings.Join(names, ", ")
}
