package sim

import (
	"math"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// For returns the history in a model's calendar. If the history has that
// calendar already, the result is h itself.
//
// Otherwise the result holds the facts as a plan with the model's settings would
// have met them, through the last of the model's periods that ends within h. It
// has no later changes of settings. Each forecast and each override is spread evenly
// over its period's days before it is summed into the new periods.
func (h *History) For(m *engine.Model) *History {
	if h.Settings.Periods.Equal(m.Periods) {
		return h
	}
	r := recutter{
		from:          h.Settings.Periods,
		to:            m.Periods,
		model:         m,
		dailyForecast: map[engine.Date]float64{},
		overrides:     map[engine.Period]float64{},
		shipped:       map[orderLine]orderbook.ShippedSoFar{},
	}
	end := r.period(engine.Period(len(h.Periods)))
	recut := &History{Settings: m, Periods: make([][]Fact, max(0, end))}
	if end <= 0 {
		return recut // the model starts after the history
	}
	book := func(fact Fact, known engine.Period) {
		if known < end {
			booked := max(0, known)
			recut.Periods[booked] = append(recut.Periods[booked], fact)
		}
	}

	for i, facts := range h.Periods {
		t := engine.Period(i)
		for _, fact := range facts {
			// known is the new period in which the fact became known.
			known := r.period(t)
			switch {
			case fact.Settings != nil:
				continue
			case fact.Override != nil:
				for _, override := range r.override(fact.Override, max(0, known)) {
					book(Fact{Override: override}, known)
				}
				continue
			case fact.Order != nil:
				known = r.to.At(r.knownAt(fact.Order.Time, t))
				if fact.Order.Shipment != nil {
					fact.Order = r.shipment(*fact.Order)
				}
			case fact.Forecast != nil:
				fact.Forecast = r.forecast(fact.Forecast)
			case fact.Purchase != nil:
				fact.Purchase = r.purchase(*fact.Purchase, known)
			}
			book(fact, known)
		}
	}
	return recut
}

// recutter converts the facts of a history, in order, from one calendar to another.
type recutter struct {
	from, to engine.Periods
	// model is the one whose calendar is the new one.
	model *engine.Model
	// dailyForecast holds the latest forecast for each day that has had one.
	dailyForecast map[engine.Date]float64
	// overrides holds the limits in force, by old period.
	overrides map[engine.Period]float64
	shipped   map[orderLine]orderbook.ShippedSoFar
}

// period returns the new period that holds the first day of an old one.
func (r *recutter) period(old engine.Period) engine.Period { return r.to.Of(r.from.First(old)) }

// knownAt returns when an order became known that was booked in the old period t.
// That is its own date, unless it came late: then it is the beginning of t.
func (r *recutter) knownAt(dated time.Time, t engine.Period) time.Time {
	if begin := r.from.Begin(t); t > 0 && dated.Before(begin) {
		return begin
	}
	return dated
}

// purchase converts a change that became known in a new period.
func (r *recutter) purchase(change supply.Change, known engine.Period) *supply.Change {
	p := &change.Purchase
	p.Placed = r.period(p.Placed)
	p.Expected = r.period(p.Expected)
	p.Arrives = r.period(p.Arrives)
	if known < 0 {
		change.Receipt = 0 // what came before the start is part of the opening stock
	}
	return &change
}

// forecast takes in a revision of old periods, and returns the forecast of each
// new period that shares a day with them.
func (r *recutter) forecast(revision map[engine.Period]float64) map[engine.Period]float64 {
	touched := map[engine.Period]float64{}
	for j, quantity := range revision {
		first := r.from.First(j)
		end := r.from.First(j + 1)
		for day := first; day < end; day++ {
			r.dailyForecast[day] = quantity / float64(end-first)
			touched[r.to.Of(day)] = 0
		}
	}
	for j := range touched {
		touched[j] = r.forecastOf(j)
	}
	return touched
}

// forecastOf sums the daily forecast over the new period j. A day without a
// forecast takes the mean of the period's other days.
func (r *recutter) forecastOf(j engine.Period) float64 {
	first := r.to.First(j)
	end := r.to.First(j + 1)
	var mean engine.Mean
	for day := first; day < end; day++ {
		if quantity, given := r.dailyForecast[day]; given {
			mean.Add(engine.Figure(quantity))
		}
	}
	return float64(mean.Value()) * float64(end-first)
}

// shipment converts a shipment. What a correction undoes depends on where the plan starts,
// and where the due period ends.
func (r *recutter) shipment(c orderbook.Change) *orderbook.Change {
	shipment := *c.Shipment
	c.Shipment = &shipment
	line := r.shipped[lineOf(&c)]
	line.Describe(&c, r.to)
	r.shipped[lineOf(&c)] = line.After(&c, r.to)
	return &c
}

// override takes in the override of an old period. It returns one for each new period
// that shares a day with it, from the open one on.
func (r *recutter) override(o *engine.Override, open engine.Period) []*engine.Override {
	delete(r.overrides, o.Period)
	if o.Limit != nil {
		r.overrides[o.Period] = *o.Limit
	}
	lastDay := r.from.First(o.Period+1) - 1
	var overrides []*engine.Override
	for j := max(open, r.period(o.Period)); j <= r.to.Of(lastDay); j++ {
		overrides = append(overrides, &engine.Override{Period: j, Limit: r.limitOf(j), Reason: o.Reason})
	}
	return overrides
}

// limitOf sums the overrides over the days of the new period j. A day without one takes
// its share of the maximum capacity. The result is nil if no day has an override, or if
// some day has no limit at all.
func (r *recutter) limitOf(j engine.Period) *float64 {
	first := r.to.First(j)
	end := r.to.First(j + 1)
	limit := 0.0
	otherDays := end - first
	for old := r.from.Of(first); r.from.First(old) < end; old++ {
		if oldLimit, overridden := r.overrides[old]; overridden {
			oldFirst := r.from.First(old)
			oldEnd := r.from.First(old + 1)
			shared := min(end, oldEnd) - max(first, oldFirst)
			limit += oldLimit * (float64(shared) / float64(oldEnd-oldFirst))
			otherDays -= shared
		}
	}
	if otherDays > 0 {
		capacity := r.model.Economics.MaxCapacity
		if capacity == nil || otherDays == end-first {
			return nil
		}
		limit += *capacity * float64(otherDays) / float64(end-first)
	}
	if r.model.Units == engine.WholeUnits {
		limit = math.Floor(limit + engine.Epsilon)
	}
	return &limit
}
