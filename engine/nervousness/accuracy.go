package nervousness

import (
	"maps"
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
)

// Accuracy says how good the forecasts were that were made some periods ahead.
type Accuracy struct {
	// Lag is how many periods before it is built a period was forecast.
	Lag       int `json:"lag"`
	Forecasts int `json:"forecasts"`
	// ErrorPct is the size of the misses, as a share of the demand.
	ErrorPct engine.Figure `json:"error_pct"`
	// BiasPct is their signed sum; it is positive where forecasts ran high.
	BiasPct engine.Figure `json:"bias_pct"`
}

// ForecastAccuracy compares each forecast of a period that was not frozen yet
// with the fresh demand that the period had when it froze.
func ForecastAccuracy(versions []Version) []Accuracy {
	type outcome struct {
		demand float64
		cycle  engine.Period
	}
	frozen := map[engine.Period]outcome{}
	for i := range versions {
		for _, cut := range versions[i].Cuts {
			frozen[cut.Period] = outcome{cut.Fresh, versions[i].Cycle}
		}
	}
	type sums struct {
		count               int
		demand, size, total float64
	}
	byLag := map[int]sums{}
	for i := range versions {
		for lag, forecast := range versions[i].Forecast {
			if actual, ok := frozen[versions[i].First+engine.Period(lag)]; ok && versions[i].Cycle <= actual.cycle {
				s, miss := byLag[lag], forecast-actual.demand
				byLag[lag] = sums{s.count + 1, s.demand + actual.demand, s.size + math.Abs(miss), s.total + miss}
			}
		}
	}
	var accuracy []Accuracy
	for _, lag := range slices.Sorted(maps.Keys(byLag)) {
		s := byLag[lag]
		accuracy = append(accuracy, Accuracy{lag, s.count, 100 * engine.Ratio(s.size, s.demand), 100 * engine.Ratio(s.total, s.demand)})
	}
	return accuracy
}

// Swing says how unevenly a supplier is bought from.
type Swing struct {
	Supplier string `json:"supplier"`
	// Mean is the quantity of the average cycle that buys.
	Mean engine.Figure `json:"mean"`
	// SwingPct is the mean step from one such cycle to the next, as a share of that.
	SwingPct engine.Figure `json:"swing_pct"`
}

// PurchaseSwing measures what some rows of a ledger ordered or proposed.
func PurchaseSwing(rows []engine.Row) []Swing {
	quantities := map[string][]float64{}
	for i := range rows {
		if rows[i].SafetyStock.Defined() {
			for supplier, quantity := range rows[i].Ordered {
				quantities[supplier] = append(quantities[supplier], quantity)
			}
		}
	}
	var swings []Swing
	for _, supplier := range slices.Sorted(maps.Keys(quantities)) {
		var size, step engine.Mean
		for i, quantity := range quantities[supplier] {
			if size.Add(engine.Figure(quantity)); i > 0 {
				step.Add(engine.Figure(math.Abs(quantity - quantities[supplier][i-1])))
			}
		}
		swings = append(swings, Swing{supplier, size.Value(), 100 * engine.Ratio(float64(step.Value()), float64(size.Value()))})
	}
	return swings
}
