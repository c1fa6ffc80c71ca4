package report

import (
	"fmt"
	"io"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/show/terms"
)

// Nervousness prints the measures of each of a plan's versions, and then the forecast's
// error and the swing of purchases, where those are known.
func Nervousness(w io.Writer, n *twin.Nervousness) {
	if len(n.Versions) == 0 {
		fmt.Fprintln(w, "The plan has no version yet.")
		return
	}
	t := Table{
		Header: []string{
			"Version", "Instability", "Local\nnervousness", "Global\nnervousness", "Churn", "Weighted\nchurn",
		},
		Text: []int{0},
	}
	for i := range n.Versions {
		t.Add(nervousnessRow(n.Versions[i].Name, &n.Versions[i])...)
	}
	t.Add(nervousnessRow("Mean", &n.Mean)...)
	t.Write(w)
	writeNervousnessLegend(w)

	if len(n.Forecast) > 0 {
		writeForecastAccuracy(w, n.Forecast)
	}
	if len(n.Purchases) > 0 {
		writePurchaseSwings(w, n.Purchases)
	}
}

func nervousnessRow(name string, f *nervousness.Figures) []string {
	return []string{
		name,
		terms.For(engine.Instability).Format(f.Instability),
		terms.For(engine.LocalNervousness).Format(f.LocalNervousness),
		terms.For(engine.GlobalNervousness).Format(f.GlobalNervousness),
		terms.Churn.Format(f.Churn),
		terms.WeightedChurn.Format(f.WeightedChurn),
	}
}

func writeForecastAccuracy(w io.Writer, accuracies []nervousness.Accuracy) {
	t := Table{Header: []string{"Periods\nahead", "Forecasts", "Forecast\nerror", "Bias"}}
	for _, a := range accuracies {
		t.Add(integer(a.Lag), integer(a.Forecasts), percentage(a.ErrorPct), percentage(a.BiasPct))
	}
	t.Write(w)
	fmt.Fprint(w, "  Both are shares of the demand that a period had when it froze. "+
		"A positive bias means forecasts ran high.\n\n")
}

func writePurchaseSwings(w io.Writer, swings []nervousness.Swing) {
	t := Table{Header: []string{"Supplier", "Mean purchase", "Swing"}, Text: []int{0}}
	for _, swing := range swings {
		t.Add(swing.Supplier, format.Quantity(float64(swing.Mean)), percentage(swing.SwingPct))
	}
	t.Write(w)
	fmt.Fprintln(w, "  Swing is the mean step from one purchase to the next, as a share of the mean purchase.")
}

// percentage writes a figure that is in percent as the KPIs in percent are written.
func percentage(pct engine.Figure) string { return terms.For(engine.LostPct).Format(pct) }

// Versions prints how each period changed between two versions, with the causes if
// they are known.
func Versions(w io.Writer, c *nervousness.Comparison) {
	if len(c.Periods) == 0 {
		fmt.Fprintf(w, "%s and %s have no period in common.\n", Plain(c.From), Plain(c.To))
		return
	}
	t := Table{Header: []string{"Period", c.From, c.To, "Change"}, Text: []int{0}}
	hasCauses := c.Periods[0].Causes != nil
	if hasCauses {
		t.Header = append(t.Header,
			"New\norders", "Changes,\ncancellations", "Early\nshipments", "Forecast", "Fence", "Planner", "Settings")
	}
	for _, p := range c.Periods {
		row := []string{p.Period, format.Quantity(p.From), format.Quantity(p.To), format.Change(p.Change)}
		if causes := p.Causes; causes != nil {
			row = append(row,
				format.Change(causes.Orders),
				format.Change(causes.Changes),
				format.Change(causes.Shipments),
				format.Change(causes.Forecast),
				format.Change(causes.Fence),
				format.Change(causes.Planner),
				format.Change(causes.Settings),
			)
		}
		t.Add(row...)
	}
	if hasCauses {
		t.dropIfAll("Early\nshipments", format.Change(0))
		t.dropIfAll("Planner", format.Change(0))
	}
	t.Write(w)
	fmt.Fprintf(w, "Churn is %s: that share of the expected plan moved. Weighted toward near periods it is %s.\n",
		terms.Churn.Format(c.Churn), terms.WeightedChurn.Format(c.WeightedChurn))
}
