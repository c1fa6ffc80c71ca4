package fit

import (
	"errors"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// Reading returns the options by which files are read before there is a plan. They
// make a row unreadable if no plan could take its dates. The period may be empty.
func Reading(base records.Options, period engine.Unit, zone engine.Zone, now time.Time) records.Options {
	base.Now = now
	base.Unit = period
	base.Now = now
	base.Location = zone.Location()
	// A plan takes dates up to 30 years before its start, so this calendar reaches
	// back to about 1970, before which no plan starts.
	anyCalendar := engine.Calendar{Period: engine.Month, Start: "2000-01", Timezone: zone}
	periods := anyCalendar.Periods()
	base.CheckDate = func(day engine.Date) error {
		if day <= engine.NewDate(1970, time.January, 1) {
			return errTooEarly
		}
		return periods.CheckDate(day, 0, now)
	}
	return base
}

// errTooEarly refuses 1900-01-01 and 1970-01-01, which many systems write for no date.
var errTooEarly = errors.New("the date is 1970-01-01 or earlier; check the year")

// Span returns the first and the last day on which an order was placed. Cancelled
// orders do not count. Both days are zero if there is no other order.
func Span(orders []records.Order, zone engine.Zone) (first, last engine.Date) {
	dates := orderDates(orders, zone)
	return dates.first, dates.last
}

// PeriodFor returns the length of period in which a history is best planned. If its
// orders or forecasts are totals by quarter, month or week, that is the length.
// Otherwise it is the longest one, up to a month, of which the orders span at least six.
func PeriodFor(set *records.Set, zone engine.Zone) engine.Unit {
	orders := orderDates(set.Orders, zone)
	var forecasts dateSummary
	for _, forecast := range set.Forecasts {
		forecasts.add(forecast.Period)
	}
	for _, unit := range []engine.Unit{engine.Quarter, engine.Month, engine.Week} {
		if orders.allBegin(unit) || forecasts.allBegin(unit) {
			return unit
		}
	}
	days := orders.last - orders.first
	switch {
	case days > 5*31:
		return engine.Month
	case days > 5*7:
		return engine.Week
	}
	return engine.Day
}

// dateSummary tells the range of some dates, and whether they all begin periods.
type dateSummary struct {
	// first and last are zero until a date is added.
	first, last engine.Date
	// Each of these says that some date is not the first day of such a period.
	midWeek, midMonth, midQuarter bool
}

// orderDates sums up the days on which the orders that are not cancelled were placed.
func orderDates(orders []records.Order, zone engine.Zone) dateSummary {
	var dates dateSummary
	for i := range orders {
		if order := &orders[i]; !order.Cancelled {
			dates.add(engine.DateOf(order.Time.In(zone.Location())))
		}
	}
	return dates
}

func (s *dateSummary) add(day engine.Date) {
	if s.first == 0 || day < s.first {
		s.first = day
	}
	s.last = max(s.last, day)

	_, month, dayOfMonth := day.UTC().Date()
	beginsWeek := day.UTC().Weekday() == time.Monday
	beginsMonth := dayOfMonth == 1
	beginsQuarter := beginsMonth && month%3 == 1
	s.midWeek = s.midWeek || !beginsWeek
	s.midMonth = s.midMonth || !beginsMonth
	s.midQuarter = s.midQuarter || !beginsQuarter
}

// allBegin reports whether every date is the first day of a period of this length.
// The dates are then taken to stand for whole periods.
func (s *dateSummary) allBegin(unit engine.Unit) bool {
	if s.first == 0 {
		return false
	}
	switch unit {
	case engine.Quarter:
		// A single such date is more likely to stand for a month.
		return !s.midQuarter && s.first < s.last
	case engine.Month:
		return !s.midMonth
	case engine.Day:
		return true
	}
	return !s.midWeek
}
