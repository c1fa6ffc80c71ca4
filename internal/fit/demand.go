package fit

import (
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/records"
)

// demand describes the latest complete periods.
type demand struct {
	Observed []float64
	Mean     float64
	// Misses are forecasts less what was then ordered.
	Misses []float64
	// FromFile says that the forecasts are the user's, and not a moving average.
	FromFile bool
}

const mostPeriods = 120

// Patience and OpeningStock are placeholders of a plausible size.
func (d demand) Patience() float64 { return math.Round(0.15 * d.Mean) }

func (f *fitted) OpeningStock() float64 {
	return math.Round(f.Demand.Mean * max(0, f.Suppliers[0].Median-float64(f.Horizon.Frozen)))
}

func fitDemand(orders []records.Order, forecasts []records.Forecast, periods engine.Periods, h *horizon, last engine.Date) demand {
	var arrived, wanted engine.Series
	totals := true // rather than single orders, which fall on any day
	for _, order := range orders {
		t := periods.At(order.Time)
		arrived.Add(t, order.Quantity)
		totals = totals && periods.Day(order.Time) == periods.First(t)
		if fence := t + engine.Period(h.Frozen); order.Due != 0 {
			wanted.Add(max(fence, periods.Of(order.Due)), order.Quantity)
		} else {
			for k, factor := range h.Placing {
				wanted.Add(fence+engine.Period(k), factor*order.Quantity)
			}
		}
	}
	// An export that stops early in its last period would pass for a slump.
	end := arrived.End()
	if begin := periods.First(end - 1); !totals && end > 2 && 4*(last-begin+1) < 3*(periods.First(end)-begin) {
		end--
	}

	var d demand
	first := max(0, end-mostPeriods)
	for t := first; t < end; t++ {
		d.Observed = append(d.Observed, tidy(arrived.At(t)))
		d.Mean += arrived.At(t) / float64(end-first)
	}
	// A period's orders are all known only once the whole horizon before it is.
	given := latestForecasts(forecasts, periods, h.Frozen)
	for j := max(first, engine.Period(h.Frozen+len(h.Placing)-1)); j < end+engine.Period(h.Frozen); j++ {
		if forecast, ok := given[j]; ok {
			d.Misses, d.FromFile = append(d.Misses, tidy(forecast-wanted.At(j))), true
		}
	}
	if !d.FromFile {
		d.Misses = movingAverageMisses(d.Observed, max(1, h.Frozen))
	}
	return d
}

// latestForecasts returns the forecast on which each period would have frozen.
func latestForecasts(forecasts []records.Forecast, periods engine.Periods, frozen int) map[engine.Period]float64 {
	latest := map[engine.Date]records.Forecast{}
	for _, f := range forecasts {
		inTime := f.AsOf.IsZero() || periods.At(f.AsOf)+engine.Period(frozen) <= periods.Of(f.Period)
		if inTime && !f.AsOf.Before(latest[f.Period].AsOf) {
			latest[f.Period] = f
		}
	}
	given := map[engine.Period]float64{}
	for day, f := range latest {
		given[periods.Of(day)] += f.Quantity
	}
	return given
}

// movingAverageMisses returns how the plan's own forecast would have done.
func movingAverageMisses(arrived []float64, ahead int) []float64 {
	var misses []float64
	for t := 0; t+ahead < len(arrived); t++ {
		recent := engine.Series{Values: arrived[max(0, t+1-engine.DefaultPlan().Horizon.MovingAverage) : t+1]}
		misses = append(misses, tidy(recent.Sum()/float64(len(recent.Values))-arrived[t+ahead]))
	}
	return misses
}
