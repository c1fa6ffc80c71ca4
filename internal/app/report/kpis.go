package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/show/terms"
)

// Summary prints a ledger's KPIs next to the plan's limits, and says which limits are broken.
func Summary(w io.Writer, plan *engine.Plan, summary *engine.LedgerSummary) {
	t := Table{Header: []string{"Measure", "Result", "", "Limit", ""}, Text: []int{0, 2, 4}}
	limits := 0
	for _, kpi := range engine.KPIs() {
		term := terms.For(kpi)
		value := *summary.Figure(kpi)
		limit := plan.Limits.On(kpi)
		if limit.Defined() {
			limits++
		} else if !applies(kpi, value, plan) {
			continue
		}
		t.Add(term.Name, term.Format(value), terms.Unit(kpi, plan), limitText(term, limit), limitVerdict(value, limit))
	}
	t.Add(terms.Churn.Name, terms.Churn.Format(summary.Churn), "", "", "")
	t.Add(terms.WeightedChurn.Name, terms.WeightedChurn.Format(summary.WeightedChurn), "", "", "")
	t.Write(w)
	writeNervousnessLegend(w)

	broken := plan.Limits.Broken(&summary.Summary)
	switch {
	case limits == 0:
		fmt.Fprintln(w, "The plan sets no limits.")
	case len(broken) == 0:
		fmt.Fprintln(w, "The plan keeps within its limits.")
	default:
		fmt.Fprintf(w, "The plan breaks %d of its %s: %s.\n",
			len(broken), format.Count(limits, "limit"), kpiNames(broken))
	}
}

// applies reports whether a KPI says anything about a plan. On-time delivery does not
// without due dates, nor does lateness where nothing can make an order late.
func applies(kpi engine.KPI, value engine.Figure, plan *engine.Plan) bool {
	if kpi == engine.LatePct && value == 0 {
		return plan.Supply.MaxBackup != nil || plan.Customers.Shipments == engine.ReportedShipments
	}
	// The measures of nervousness keep their rows, which the legend explains. They are
	// undefined only until there are versions to compare.
	return value.Defined() || slices.Contains(terms.Nervousness(), terms.For(kpi))
}

// limitText returns a limit for a table's cell, or "" if the plan sets none.
func limitText(term terms.Term, limit engine.Figure) string {
	if !limit.Defined() {
		return ""
	}
	return term.Format(limit)
}

// limitVerdict says whether a value keeps within its limit. It returns "" if either is
// undefined: that is NaN, for which both comparisons are false.
func limitVerdict(value, limit engine.Figure) string {
	switch {
	case value > limit:
		return "OVER the limit"
	case value <= limit:
		return "within"
	}
	return ""
}

// kpiNames lists KPIs for the middle of a sentence.
func kpiNames(kpis []engine.KPI) string {
	names := make([]string, len(kpis))
	for i, kpi := range kpis {
		names[i] = strings.ToLower(terms.For(kpi).Name)
	}
	return strings.Join(names, ", ")
}

// writeNervousnessLegend says what each measure of nervousness means.
func writeNervousnessLegend(w io.Writer) {
	for _, term := range terms.Nervousness() {
		fmt.Fprintf(w, "  %s: %s\n", term.Name, lowerFirst(term.Meaning))
	}
	fmt.Fprintln(w)
}

// moneyNote gives the unit of money, for a table that has no column of units.
func moneyNote(plan *engine.Plan) string {
	currency := cmp.Or(plan.Economics.Currency, "the plan's currency")
	return fmt.Sprintf("Money is in %s a %s.", Plain(currency), plan.Calendar.Period)
}

// writeMoneyCaveat warns that a result's profit means nothing, if it rests on placeholder costs.
func writeMoneyCaveat(w io.Writer, plan *engine.Plan, placeholders bool) {
	if placeholders {
		fmt.Fprintln(w, terms.MoneyCaveat(plan))
	}
}
