package report

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/show/terms"
)

// writeOptimum prints the best settings that a search found, how they compare with the
// present ones, and whether to use them. Only recommended settings get the flags that apply them.
func writeOptimum(w io.Writer, plan *engine.Plan, o *analysis.Optimum) {
	fmt.Fprintf(w, "Best of %s on %s demand\n\n", format.Count(o.Evaluations, "candidate"), o.Demand)
	if !o.Recommended {
		fmt.Fprintf(w, "%s\n\n", o.Advice())
	}
	choicesTable(o).Write(w)

	if o.Demand == analysis.Recorded {
		fmt.Fprintf(w, "The tuning periods are %s to %s.\n"+
			"These figures are of the test periods, %s to %s, which the search did not see.\n\n",
			o.TunedOn[0], o.TunedOn[1], o.TestedOn[0], o.TestedOn[1])
	} else {
		fmt.Fprintf(w, "These figures are of the test, on %s, which the search did not see.\n\n",
			format.Count(o.Replications, "fresh replication"))
	}
	optimumTable(o).Write(w)

	fmt.Fprintln(w, moneyNote(plan))
	for _, finding := range o.Findings() {
		fmt.Fprintln(w, finding)
	}
	if o.PlaceholderCosts {
		fmt.Fprintln(w, terms.Placeholders, "Until then, these settings are not the best for you either.")
	}
	writeAdvice(w, o)
	if len(o.Curve) > 0 {
		fmt.Fprintf(w, "\nTrade-off, in %s\n\n", o.Test())
		tradeOffTable(o.Sweep, o.Curve).Write(w)
	}
}

func writeAdvice(w io.Writer, o *analysis.Optimum) {
	if !o.Recommended {
		fmt.Fprintln(w, "\nThere is nothing to apply: keep your present settings.")
		return
	}
	fmt.Fprintf(w, "\n%s\nTo use these settings:\n", o.Advice())
	for _, set := range o.Apply {
		fmt.Fprintf(w, "  --set %s\n", Plain(format.ShellQuote(set)))
	}
}

// otherKindHeader heads the column of the best settings under the kind of sales limit that lost.
func otherKindHeader(o *analysis.Optimum) string {
	return "Best under\n" + Plain(string(o.OtherKind.SalesLimit))
}

// choicesTable compares the present settings with the best, and with the best under the
// other kind of sales limit if that was tried.
func choicesTable(o *analysis.Optimum) *Table {
	t := &Table{Header: []string{"Setting", "Now", "Best"}, Text: []int{0}}
	choices := []*optimize.Choice{&o.Present, &o.Choice}
	if o.OtherKind != nil {
		t.Header = append(t.Header, otherKindHeader(o))
		choices = append(choices, &o.OtherKind.Choice)
	}
	add := func(name string, value func(*optimize.Choice) string) {
		row := []string{name}
		for _, choice := range choices {
			row = append(row, value(choice))
		}
		t.Add(row...)
	}
	rule := func(r engine.Rule) string { return format.Exact(r.Alpha) + " and " + format.Exact(r.Beta) }

	add("Sales limit", func(c *optimize.Choice) string { return string(c.Kind()) })
	add("Flexibility, alpha and beta", func(c *optimize.Choice) string { return rule(c.Policy.Flexibility) })
	add("Safety stock, alpha and beta", func(c *optimize.Choice) string { return rule(c.Policy.SafetyStock) })
	add("Periods of cover", func(c *optimize.Choice) string { return format.Exact(c.Cover) })
	for _, supplier := range slices.Sorted(maps.Keys(o.Shares)) {
		add("Share of "+supplier,
			func(c *optimize.Choice) string { return format.Quantity(100*c.Shares[supplier]) + "%" })
	}
	add("Frozen periods", func(c *optimize.Choice) string { return integer(c.Frozen) })
	add("Supply interval", func(c *optimize.Choice) string { return integer(c.SupplyInterval) })
	return t
}

// optimumTable compares the KPIs of the present settings with those of the best. Its last
// column is for the other kind of sales limit, if that was tried.
func optimumTable(o *analysis.Optimum) *Table {
	t := &Table{
		Header: []string{"Measure", "Now", "Best", "95% interval", "Difference", "Paired\nt-test", "Limit", ""},
		Text:   []int{0, 7},
	}
	if o.OtherKind != nil {
		t.Header = append(t.Header, otherKindHeader(o))
	}
	for _, kpi := range engine.KPIs() {
		difference, measured := o.Difference[kpi]
		if !measured {
			continue // an earlier release stored this result
		}
		term := terms.For(kpi)
		best := *o.Summary.Figure(kpi)
		limit := o.Limits.On(kpi)
		row := []string{
			term.Name,
			term.Format(*o.Baseline.Summary.Figure(kpi)),
			term.Format(best),
			term.Interval(o.Interval[kpi]),
			term.Signed(difference.Mean),
			analysis.PValue(difference),
			limitText(term, limit),
			limitVerdict(best, limit),
		}
		if o.OtherKind != nil {
			row = append(row, term.Format(*o.OtherKind.Summary.Figure(kpi)))
		}
		t.Add(row...)
	}
	return t
}

// tradeOffTable shows the best result at each value of what was swept, which is either
// the number of frozen periods or the limit on a KPI.
func tradeOffTable(sweep string, points []optimize.Point) *Table {
	swept := "Frozen\nperiods"
	if sweep != analysis.SweepFrozen {
		swept = "Limit on\n" + kpiNames([]engine.KPI{engine.KPI(sweep)})
	}
	t := &Table{
		Header: []string{
			swept, "Sales\nlimit", "Best profit", "95% interval",
			"Late", "Delayed", "Lost", "Delivery\ntime", "Instability", "",
		},
		Text: []int{1, 9},
	}
	kpis := []engine.KPI{engine.LatePct, engine.DelayedPct, engine.LostPct, engine.DeliveryTime, engine.Instability}
	profit := terms.For(engine.Profit)
	for _, point := range points {
		row := []string{
			format.Exact(point.Value),
			string(point.Kind()),
			profit.Format(point.Summary.Profit),
			profit.Interval(point.Interval[engine.Profit]),
		}
		for _, kpi := range kpis {
			row = append(row, terms.For(kpi).Format(*point.Summary.Figure(kpi)))
		}
		warning := ""
		if !point.Feasible {
			warning = "OVER: " + kpiNames(point.Broken)
		}
		t.Add(append(row, warning)...)
	}
	return t
}
