package fit

import (
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// Demand describes the orders of the latest complete periods, and how well they
// were forecast.
type Demand struct {
	// Observed holds the quantity that was ordered in each period, oldest first.
	Observed []float64 `json:"-"`
	Mean     float64   `json:"mean"`
	// Misses holds each forecast less what was then ordered. It is nil where the
	// history is too short to tell.
	Misses []float64 `json:"-"`
	// MeanMiss is the mean size of the misses, whatever their sign.
	MeanMiss float64 `json:"mean_forecast_miss"`
	// OwnForecast says that the forecasts are the user's, and not a moving average.
	OwnForecast bool `json:"own_forecast"`
}

// maxObservedPeriods is how far back demand is measured.
const maxObservedPeriods = 120

// fitDemand measures the demand of an export that ends on the given day.
func fitDemand(
	orders []records.Order, forecasts []records.Forecast, periods engine.Periods, h *Horizon, lastDay engine.Date,
) Demand {
	var ordered engine.Series
	for _, order := range orders {
		ordered.Add(periods.At(order.Time), order.Quantity)
	}
	first, end := observedPeriods(orders, periods, lastDay)

	var d Demand
	for t := first; t < end; t++ {
		d.Observed = append(d.Observed, roundForFile(ordered.At(t)))
		d.Mean += ordered.At(t) / float64(end-first)
	}
	d.Misses = forecastMisses(orders, forecasts, periods, h, first, end)
	d.OwnForecast = len(d.Misses) > 0
	if !d.OwnForecast {
		d.Misses = movingAverageMisses(d.Observed, max(1, h.Frozen))
	}
	for _, miss := range d.Misses {
		d.MeanMiss += math.Abs(miss) / float64(len(d.Misses))
	}
	return d
}

// observedPeriods returns the first period that is measured, and the one after the last.
func observedPeriods(orders []records.Order, periods engine.Periods, lastDay engine.Date) (first, end engine.Period) {
	var dates dateSummary
	for i := range orders {
		dates.add(periods.Day(orders[i].Time))
	}
	end = completePeriods(periods, lastDay, dates.allBegin(periods.Unit()))
	return max(0, end-maxObservedPeriods), end
}

// completePeriods returns how many periods of an export count. An export that stops
// early in its last period would pass for a slump, so that period is left out if less
// than three quarters of it are covered. It stays if the rows are totals of whole
// periods, or if the export has no more than two periods.
func completePeriods(periods engine.Periods, lastDay engine.Date, totals bool) engine.Period {
	last := periods.Of(lastDay)
	count := last + 1
	if totals || count <= 2 {
		return count
	}
	length := periods.First(last+1) - periods.First(last)
	covered := lastDay - periods.First(last) + 1
	if 4*covered < 3*length {
		return count - 1
	}
	return count
}

// forecastMisses returns how the user's forecasts did, given that the orders of
// periods first … end−1 are observed.
func forecastMisses(
	orders []records.Order, forecasts []records.Forecast, periods engine.Periods, h *Horizon, first, end engine.Period,
) []float64 {
	if len(forecasts) == 0 {
		return nil
	}
	booked := bookOrders(orders, periods, h)
	latest := latestForecasts(forecasts, periods, h.Frozen)
	// A period's orders are all known only if the history holds the whole horizon
	// before it, up to the period in which it froze.
	from := max(first, engine.Period(h.Frozen+len(h.Placing)-1))
	to := end + engine.Period(h.Frozen)

	var misses []float64
	for j := from; j < to; j++ {
		if forecast, ok := latest[j]; ok {
			misses = append(misses, roundForFile(forecast-booked.At(j)))
		}
	}
	return misses
}

// bookOrders returns the quantity that a plan would book into each period. An order
// goes into its due period, but not before the fence. One without a due date is
// spread by the placing factors.
func bookOrders(orders []records.Order, periods engine.Periods, h *Horizon) engine.Series {
	var booked engine.Series
	for _, order := range orders {
		fence := periods.At(order.Time) + engine.Period(h.Frozen)
		if order.Due != 0 {
			booked.Add(max(fence, periods.Of(order.Due)), order.Quantity)
			continue
		}
		for k, factor := range h.Placing {
			booked.Add(fence+engine.Period(k), factor*order.Quantity)
		}
	}
	return booked
}

// latestForecasts returns the forecast on which each period would have frozen.
func latestForecasts(forecasts []records.Forecast, periods engine.Periods, frozen int) map[engine.Period]float64 {
	// A file may forecast shorter periods than the plan has. So the latest forecast
	// is chosen for each of the file's dates, and these are then added up.
	byDate := map[engine.Date]records.Forecast{}
	for _, f := range forecasts {
		inTime := f.AsOf.IsZero() || periods.At(f.AsOf)+engine.Period(frozen) <= periods.Of(f.Period)
		if inTime && !f.AsOf.Before(byDate[f.Period].AsOf) {
			byDate[f.Period] = f
		}
	}
	byPeriod := map[engine.Period]float64{}
	for day, f := range byDate {
		byPeriod[periods.Of(day)] += f.Quantity
	}
	return byPeriod
}

// movingAverageMisses returns how the moving average, which a plan uses where it has
// no forecast, would have done in forecasting so many periods ahead.
func movingAverageMisses(observed []float64, ahead int) []float64 {
	window := engine.DefaultPlan().Horizon.MovingAverage
	var misses []float64
	for t := 0; t+ahead < len(observed); t++ {
		recent := observed[max(0, t+1-window) : t+1]
		average := sum(recent) / float64(len(recent))
		misses = append(misses, roundForFile(average-observed[t+ahead]))
	}
	return misses
}
