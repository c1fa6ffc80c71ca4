package report

import (
	"cmp"
	"fmt"
	"io"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/show/terms"
)

// Analysis prints the result of a simulation, a what-if or an optimization.
func Analysis(w io.Writer, plan *engine.Plan, result *analysis.Result) {
	switch {
	case result.Simulation != nil:
		writeSimulation(w, result.Simulation)
	case result.Comparison != nil:
		writeWhatIf(w, plan, result.Comparison)
	case result.Optimum != nil:
		writeOptimum(w, plan, result.Optimum)
	}
}

// writeSimulation takes the plan from the result, since the request may have changed its settings.
func writeSimulation(w io.Writer, s *analysis.Simulation) {
	plan := &s.Settings.Plan
	settings := &s.Settings.Simulation
	replications := format.Count(s.Replications, "replication")
	periods := format.Count(settings.Periods, string(plan.Calendar.Period))
	fmt.Fprintf(w, "%s: %s of %s on %s demand, without the first %d\n\n",
		cmp.Or(plan.Name, "Plan"), replications, periods, s.Demand, settings.Warmup)

	t := Table{Header: []string{"Measure", "Mean", "", "95% interval", "Limit", ""}, Text: []int{0, 2, 5}}
	for _, kpi := range engine.KPIs() {
		term := terms.For(kpi)
		value := *s.Summary.Figure(kpi)
		limit := plan.Limits.On(kpi)
		t.Add(
			term.Name,
			term.Format(value),
			terms.Unit(kpi, plan),
			term.Interval(s.Interval[kpi]),
			limitText(term, limit),
			limitVerdict(value, limit),
		)
	}
	for _, q := range sim.Quantities() {
		term := analysis.QuantityTerm(q)
		estimate := s.Quantities[q]
		interval := [2]engine.Figure{estimate.Low, estimate.High}
		t.Add(term.Name, term.Format(estimate.Mean), analysis.QuantityUnit, term.Interval(interval), "", "")
	}
	t.Write(w)
	writeMoneyCaveat(w, plan, s.PlaceholderCosts)
	writeCautions(w, s.Cautions())
}

// writeCautions sets each caution apart, since it changes how the table is to be read.
func writeCautions(w io.Writer, cautions []string) {
	for _, caution := range cautions {
		fmt.Fprintf(w, "\n%s\n", Plain(caution))
	}
}

func writeWhatIf(w io.Writer, plan *engine.Plan, c *analysis.Comparison) {
	writeWhatIfQuestion(w, c)
	whatIfTable(c).Write(w)

	fmt.Fprintln(w, moneyNote(plan))
	for _, note := range c.Notes() {
		fmt.Fprintln(w, note)
	}
	if conclusion := c.Conclusion(plan); conclusion != "" {
		fmt.Fprintf(w, "\n%s\n", Plain(conclusion))
	}
	if len(c.Candidate.Broken) > 0 {
		fmt.Fprintf(w, "The what-if is over the limit on: %s.\n", kpiNames(c.Candidate.Broken))
	}
	writeMoneyCaveat(w, plan, c.PlaceholderCosts)
	writeCautions(w, c.Cautions)
}

// writeWhatIfQuestion prints what was tried: the changed settings and the shocks.
func writeWhatIfQuestion(w io.Writer, c *analysis.Comparison) {
	if c.Demand == analysis.Recorded {
		fmt.Fprintf(w, "What if, from %s to %s\n", c.From, c.Through)
	} else {
		fmt.Fprintf(w, "What if, on %s demand\n", c.Demand)
	}
	for _, change := range c.Changes {
		fmt.Fprintf(w, "  %s: %.60s → %.60s\n", Plain(change.Key), Plain(change.From), Plain(change.To))
	}
	sides := ""
	if c.ShockBaseline {
		sides = ", on both sides"
	}
	for _, shock := range c.Shocks {
		fmt.Fprintf(w, "  %s%s\n", Plain(shock.String()), sides)
	}
	if len(c.Changes) == 0 && len(c.Shocks) == 0 {
		fmt.Fprintln(w, "  nothing changed; give --set or --shock")
	}
	fmt.Fprintln(w)
}

// whatIfTable compares the two sides. It has a column for what actually happened only
// if reported facts show that.
func whatIfTable(c *analysis.Comparison) *Table {
	const actualColumn = 1
	t := &Table{
		Header: []string{"Measure", "Actual", "As it is", "What if", "Difference", "95% interval", ""},
		Text:   []int{0, 6},
	}
	for _, m := range c.Measures() {
		t.Add(
			m.Name,
			m.Format(m.Actual),
			m.Format(m.Before),
			m.Format(m.After),
			m.Signed(m.Difference.Mean),
			m.Interval([2]engine.Figure{m.Difference.Low, m.Difference.High}),
			m.Verdict,
		)
	}
	for _, churn := range c.Churns() {
		t.Add(
			churn.Name,
			churn.Format(churn.Actual),
			churn.Format(churn.Before),
			churn.Format(churn.After),
			churn.Signed(churn.Difference()),
			format.Missing, // churn has no interval
			churn.Verdict(),
		)
	}
	if !c.HasActual() {
		t.Drop(actualColumn)
	}
	return t
}
