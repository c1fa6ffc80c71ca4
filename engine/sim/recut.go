package sim

import (
	"time"

	"github.com/timefence/timefence/engine"
)

// For returns the history in a model's calendar, which is h itself if that is
// its own. Otherwise it is the history as a plan with the model's settings would
// have met it, through the last period that ends within it. A forecast is then
// spread evenly over its period's days.
func (h *History) For(m *engine.Model) *History {
	old := h.Settings.Periods
	if old.Equal(m.Periods) {
		return h
	}
	end := m.Periods.Of(old.First(engine.Period(len(h.Periods))))
	recut := &History{Settings: m, Periods: make([][]Fact, max(0, end))}
	convert := func(t engine.Period) engine.Period { return m.Periods.Of(old.First(t)) }
	daily := map[engine.Date]float64{}

	for t, facts := range h.Periods {
		for _, fact := range facts {
			known := convert(engine.Period(t))
			switch {
			case fact.Settings != nil:
				continue
			case fact.Order != nil:
				known = m.Periods.At(knownAt(fact.Order.Time, old, engine.Period(t)))
			case fact.Forecast != nil:
				fact.Forecast = recutForecast(fact.Forecast, daily, old, m.Periods)
			case fact.Purchase != nil:
				change := *fact.Purchase
				p := &change.Purchase
				p.Placed, p.Expected, p.Arrives = convert(p.Placed), convert(p.Expected), convert(p.Arrives)
				if fact.Purchase = &change; known < 0 { // it is in the opening stock
					change.Receipt = 0
				}
			}
			if known < end {
				recut.Periods[max(0, known)] = append(recut.Periods[max(0, known)], fact)
			}
		}
	}
	return recut
}

// knownAt returns when a fact became known that was booked in period t.
func knownAt(dated time.Time, periods engine.Periods, t engine.Period) time.Time {
	if begin := periods.Begin(t); t > 0 && dated.Before(begin) {
		return begin
	}
	return dated
}

// recutForecast updates the forecast by day, and returns it for the new periods
// that a revision touches. Days without a forecast take their neighbours' mean.
func recutForecast(revision map[engine.Period]float64, daily map[engine.Date]float64, old, periods engine.Periods) map[engine.Period]float64 {
	touched := map[engine.Period]float64{}
	for j, quantity := range revision {
		first, end := old.First(j), old.First(j+1)
		for day := first; day < end; day++ {
			daily[day], touched[periods.Of(day)] = quantity/float64(end-first), 0
		}
	}
	for j := range touched {
		var mean engine.Mean
		first, end := periods.First(j), periods.First(j+1)
		for day := first; day < end; day++ {
			if quantity, given := daily[day]; given {
				mean.Add(engine.Figure(quantity))
			}
		}
		touched[j] = float64(mean.Value()) * float64(end-first)
	}
	return touched
}
