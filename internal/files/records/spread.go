package records

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
)

// A forecast may be made in longer periods than the plan's, as by the month for a weekly
// plan. Each is then spread evenly over its days. A file may name such a period by a
// label, as in 2025-03, or by one of its days, as in 2025-03-01.

// spreadForecasts divides each forecast that is longer than [Options.Unit] among the
// plan's periods. A period at the end of a month thus gets two forecasts, which add up.
func (s *source) spreadForecasts(rows []forecastRow) []Forecast {
	unit := s.opts.Unit
	unitOfDays := s.guessUnitOfDays(rows)
	var forecasts []Forecast
	var spreadUnit engine.Unit
	for _, row := range rows {
		if row.unit == engine.Day {
			row.unit = unitOfDays
		}
		if unit == "" || !isLonger(row.unit, unit) {
			forecasts = append(forecasts, row.Forecast)
			continue
		}
		spreadUnit = row.unit
		first, end := s.daysOf(&row)
		forecasts = appendSpread(forecasts, row.Forecast, first, end, periodsOf(unit, first))
	}
	if spreadUnit != "" {
		s.tally.addNote(fmt.Sprintf(
			"read as a forecast by the %s; as the plan counts in %ss, each %[1]s is spread evenly over its days",
			spreadUnit, unit))
	}
	return forecasts
}

// periodsOf returns the periods of a unit, counted from the one that holds a day.
func periodsOf(unit engine.Unit, day engine.Date) engine.Periods {
	calendar := engine.Calendar{Period: unit, Start: unit.Label(day)}
	return calendar.Periods()
}

// endingHeader matches the header of a column that names each week by its last day.
var endingHeader = regexp.MustCompile(`(?i)end|\bw/e\b|\bfin\b|\bbis\b`)

// daysOf returns the first day of a row's period, and the first day after it.
func (s *source) daysOf(row *forecastRow) (first, end engine.Date) {
	const daysInWeek = 7
	if row.unit == engine.Week && row.Period.UTC().Weekday() != time.Monday {
		first = row.Period
		if endingHeader.MatchString(s.fields["period"].header) {
			first -= daysInWeek - 1
		}
		return first, first + daysInWeek
	}
	periods := periodsOf(row.unit, row.Period)
	return periods.First(0), periods.First(1)
}

// appendSpread appends a part of a forecast for each period from the day first up to the day end.
func appendSpread(forecasts []Forecast, whole Forecast, first, end engine.Date, periods engine.Periods) []Forecast {
	for day := first; day < end; {
		next := min(periods.First(periods.Of(day)+1), end)
		part := whole
		part.Period = day
		part.Quantity = whole.Quantity * float64(next-day) / float64(end-first)
		forecasts = append(forecasts, part)
		day = next
	}
	return forecasts
}

// guessUnitOfDays returns the length of the periods that the rows with a plain date stand
// for. That shows in how far the dates lie apart.
func (s *source) guessUnitOfDays(rows []forecastRow) engine.Unit {
	distinct := map[engine.Date]bool{}
	for _, row := range rows {
		if row.unit == engine.Day {
			distinct[row.Period] = true
		}
	}
	days := slices.Sorted(maps.Keys(distinct))
	if len(days) == 1 {
		// A weekly forecast would hardly name its one week by the first of a month, unless that is a Monday.
		if date := days[0].UTC(); s.opts.Unit == engine.Week && date.Day() == 1 && date.Weekday() != time.Monday {
			return engine.Month
		}
	}
	if len(days) < 2 {
		return engine.Day
	}
	// Two months that happen to lie a quarter apart are too little to go by.
	if len(days) > 2 && markPeriods(days, engine.Quarter) {
		return engine.Quarter
	}
	if markPeriods(days, engine.Month) || markMidMonths(days) {
		return engine.Month
	}
	if all(days, func(day engine.Date) bool { return (day-days[0])%7 == 0 }) && hasNeighbours(days, engine.Week) {
		return engine.Week
	}
	return engine.Day
}

// markPeriods reports whether the days are all first days of a unit's periods, or all last days.
func markPeriods(days []engine.Date, unit engine.Unit) bool {
	periods := periodsOf(unit, days[0])
	isFirst := func(day engine.Date) bool { return periods.Of(day-1) != periods.Of(day) }
	isLast := func(day engine.Date) bool { return isFirst(day + 1) }
	return all(days, isFirst) || all(days, isLast)
}

// markMidMonths reports whether the days lie about a month apart, as each month's 15th or
// first working day does. Days that all lie four weeks apart are more likely weeks.
func markMidMonths(days []engine.Date) bool {
	const fourWeeks, shortest, longest = 28, 26, 35
	months := periodsOf(engine.Month, days[0])
	allFourWeeks := true
	for i := 1; i < len(days); i++ {
		gap := days[i] - days[i-1]
		if gap < shortest || gap > longest || months.Of(days[i]) != engine.Period(i) {
			return false
		}
		allFourWeeks = allFourWeeks && gap == fourWeeks
	}
	return len(days) > 2 && !allFourWeeks
}

// hasNeighbours reports whether any two of the sorted days lie in adjoining periods.
func hasNeighbours(days []engine.Date, unit engine.Unit) bool {
	periods := periodsOf(unit, days[0])
	for i := 1; i < len(days); i++ {
		if periods.Of(days[i]) == periods.Of(days[i-1])+1 {
			return true
		}
	}
	return false
}
