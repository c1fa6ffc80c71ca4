package study

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/show/chart"
	"github.com/timefence/timefence/internal/show/terms"
)

// charts returns the report's charts of one experiment: profit, the two costs that move
// it most, and each KPI that the paper limits.
func (s *Study) charts(scenarios []*Scenario) []chart.Chart {
	measures := s.measures()
	chartOf := func(key string, kind chart.Kind) chart.Chart {
		i := slices.IndexFunc(measures, func(m measure) bool { return m.key == key })
		return measureChart(&measures[i], scenarios, kind)
	}
	kind := chart.Line
	if scenarios[0].Experiment == Sourcing {
		kind = chart.Points // a line would suggest that the policies have an order
	}

	charts := []chart.Chart{
		chartOf(string(engine.Profit), kind),
		chartOf("backup_cost", chart.Bars),
		chartOf("holding_cost", chart.Bars),
	}
	for _, kpi := range engine.HorizonKPIs() {
		c := chartOf(string(kpi), kind)
		limit := s.Plan.Limits.On(kpi)
		c.Limits = []chart.Limit{{Label: "Limit " + terms.For(kpi).Format(limit), Value: float64(limit)}}
		if kpi == engine.DelayedPct || kpi == engine.LostPct {
			c.Unit = "%"
		}
		charts = append(charts, c)
	}
	return charts
}

// measureChart draws a measure's mean in each scenario, with an error bar of one standard
// deviation to each side. The scenarios of a series must follow each other, and every
// series must have the same labels.
func measureChart(m *measure, scenarios []*Scenario, kind chart.Kind) chart.Chart {
	c := chart.Chart{
		Title:  m.name,
		Unit:   m.unit,
		Format: func(value float64) string { return m.format(engine.Figure(value)) },
	}
	for i, scenario := range scenarios {
		if i == 0 || scenario.series != scenarios[i-1].series {
			c.Series = append(c.Series, chart.Series{Name: scenario.series, Kind: kind})
		}
		if len(c.Series) == 1 {
			c.Labels = append(c.Labels, scenario.label)
		}
		estimate := scenario.Measures[m.key]
		series := &c.Series[len(c.Series)-1]
		series.Values = append(series.Values, float64(estimate.Mean))
		series.Low = append(series.Low, float64(estimate.Mean-estimate.SD))
		series.High = append(series.High, float64(estimate.Mean+estimate.SD))

		// An infeasible scenario is shaded, unless there are several series. The shading
		// could not say which of them it means.
		if !scenario.Feasible && scenario.series == "" {
			c.Zones = append(c.Zones, chart.Zone{First: i, Last: i})
		}
	}
	return c
}
