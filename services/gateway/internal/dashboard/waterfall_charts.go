package dashboard

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/internal/show/chart"
)

// accuracyChart shows how good the forecasts were, by how far ahead they were made.
func accuracyChart(lags []nervousness.Accuracy) chart.Chart {
	errorPct := valuesOf(lags, func(a nervousness.Accuracy) engine.Figure { return a.ErrorPct })
	biasPct := valuesOf(lags, func(a nervousness.Accuracy) engine.Figure { return a.BiasPct })
	return chart.Chart{
		Title:  "Forecast error by periods ahead",
		Unit:   "% of demand",
		Height: 150,
		Labels: labelsOf(lags, func(a nervousness.Accuracy) string { return strconv.Itoa(a.Lag) }),
		Series: []chart.Series{
			{Name: "Error", Kind: chart.Bars, Values: errorPct},
			{Name: "Bias", Values: biasPct},
		},
		Format: func(value float64) string { return percent(engine.Figure(value)) },
	}
}

// swingChart shows what was proposed to buy from the largest suppliers at each close that buys.
func swingChart(rows []engine.Row, swings []nervousness.Swing) chart.Chart {
	// A chart has six looks for its series.
	const maxSuppliers = 6
	largest := slices.Clone(swings)
	slices.SortStableFunc(largest, func(a, b nervousness.Swing) int { return cmp.Compare(b.Mean, a.Mean) })
	largest = largest[:min(maxSuppliers, len(largest))]

	// Only a cycle that buys has a safety stock.
	buying := slices.DeleteFunc(slices.Clone(rows), func(row engine.Row) bool { return !row.SafetyStock.Defined() })
	var series []chart.Series
	for _, swing := range largest {
		proposed := valuesOf(buying, func(row engine.Row) float64 { return row.Ordered[swing.Supplier] })
		series = append(series, chart.Series{Name: swing.Supplier, Values: proposed})
	}
	return chart.Chart{
		Title:    "Purchase swing",
		Unit:     "units proposed at each close",
		Height:   150,
		FromZero: true,
		Labels:   labelsOf(buying, func(row engine.Row) string { return row.Period }),
		Series:   series,
	}
}
