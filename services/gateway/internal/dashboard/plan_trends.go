package dashboard

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/show/chart"
	"github.com/timefence/timefence/internal/show/terms"
)

// trendLength is how many of the latest versions a trend covers.
const trendLength = 36

// trend is one figure over the latest versions.
type trend struct {
	terms.Term
	Unit, Caveat string
	// Recent is the mean over the monitor's window.
	Recent engine.Figure
	// Limit is the plan's limit on Recent. It is undefined if there is none.
	Limit engine.Figure
	Chart chart.Chart
}

// OverLimit is false if either figure is undefined.
func (t trend) OverLimit() bool { return t.Recent > t.Limit }

// ownTrends returns the trends of a plan of Timefence's own, from its ledger.
func ownTrends(plan *planView, window int) []trend {
	if window == 0 {
		return nil
	}
	history := newKPIHistory(plan, plan.State.Rows, window)
	kpis := []engine.KPI{
		engine.Instability, engine.OnTimePct, engine.LatePct, engine.DelayedPct, engine.LostPct,
		engine.DeliveryTime, engine.LocalNervousness, engine.GlobalNervousness, engine.Profit,
	}
	kpis = slices.DeleteFunc(kpis, func(kpi engine.KPI) bool { return !canHave(plan, kpi) })
	return history.trends(plan.State.Model.Limits, kpis...)
}

// canHave reports whether a KPI says anything about a plan. It does not if the settings
// keep it at zero and always have, or if there is nothing to measure it on.
func canHave(plan *planView, kpi engine.KPI) bool {
	model := plan.State.Model
	summary := &plan.Status.Summary
	hasSalesLimit := model.Horizon.SalesLimit != engine.CapacityLimit ||
		model.Economics.MaxCapacity != nil || len(plan.State.Book.Overrides) > 0
	switch kpi {
	case engine.OnTimePct:
		return summary.OnTimePct.Defined()
	case engine.LatePct:
		return plan.CanBeLate()
	case engine.DelayedPct:
		return hasSalesLimit || summary.DelayedPct > 0
	case engine.LostPct:
		return (hasSalesLimit && !plan.CustomersWait()) || summary.LostPct > 0
	default:
		return true
	}
}

// outsideTrends returns the trends of another system's plan. It has no ledger, so
// they are limited to what can be measured from its versions.
func outsideTrends(plan *planView, versions []nervousness.Version, window int) []trend {
	if window == 0 {
		return nil
	}
	rows := make([]engine.Row, len(versions))
	for i, figures := range nervousness.Measure(versions) {
		rows[i] = engine.Row{Period: figures.Name, Stability: figures.Stability, Movement: figures.Movement}
	}
	history := newKPIHistory(plan, rows, window)
	return history.trends(plan.Outside.Limits,
		engine.Instability, engine.LocalNervousness, engine.GlobalNervousness, engine.DeliveryTime)
}

// kpiHistory holds the figures from which the trends are drawn. Its slices have one
// item for each of the latest versions.
type kpiHistory struct {
	plan   *planView
	window int
	labels []string
	// single holds a version's own figures, and means holds the means of the window that
	// ends with the version.
	single, means []*engine.LedgerSummary
}

func newKPIHistory(plan *planView, rows []engine.Row, window int) *kpiHistory {
	h := &kpiHistory{plan: plan, window: window}
	for i := max(0, len(rows)-trendLength); i < len(rows); i++ {
		h.labels = append(h.labels, rows[i].Period)
		h.single = append(h.single, summarize(rows[i:i+1]))
		h.means = append(h.means, summarize(lastOf(rows[:i+1], window)))
	}
	return h
}

func summarize(rows []engine.Row) *engine.LedgerSummary {
	return new(engine.NewLedger(rows, 0).Summary)
}

// trends returns the two trends of churn, and then a trend for each of the KPIs.
func (h *kpiHistory) trends(limits engine.Limits, kpis ...engine.KPI) []trend {
	churnPct := func(s *engine.LedgerSummary) engine.Figure { return 100 * s.Churn }
	weightedChurnPct := func(s *engine.LedgerSummary) engine.Figure { return 100 * s.WeightedChurn }
	trends := []trend{
		h.trend(terms.Churn.AsPercentage(), engine.Undefined(), churnPct),
		h.trend(terms.WeightedChurn.AsPercentage(), engine.Undefined(), weightedChurnPct),
	}
	for _, kpi := range kpis {
		figureOf := func(s *engine.LedgerSummary) engine.Figure { return *s.Figure(kpi) }
		t := h.trend(terms.For(kpi), limits.On(kpi), figureOf)
		t.Unit = h.plan.unitOf(kpi)
		if kpi == engine.OnTimePct {
			t.Meaning += " Higher is better."
		}
		if kpi == engine.Profit {
			t.Caveat = h.plan.MoneyCaveat()
		}
		trends = append(trends, t)
	}
	return trends
}

func (h *kpiHistory) trend(
	term terms.Term, limit engine.Figure, figureOf func(*engine.LedgerSummary) engine.Figure,
) trend {
	unit := h.plan.Unit()
	return trend{
		Term:   term,
		Recent: figureOf(h.means[len(h.means)-1]),
		Limit:  limit,
		Chart: chart.Chart{
			Title:  term.Name,
			Height: 110,
			Labels: h.labels,
			Series: []chart.Series{
				{Name: "Mean of " + format.Count(h.window, unit), Values: valuesOf(h.means, figureOf)},
				{Name: "Each " + unit, Values: valuesOf(h.single, figureOf)},
			},
			Limits: []chart.Limit{{Label: "limit", Value: float64(limit)}},
			Format: func(value float64) string { return term.Format(engine.Figure(value)) },
		},
	}
}
