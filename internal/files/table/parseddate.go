package table

import (
	"time"

	"github.com/timefence/timefence/engine"
)

// parsedDate is a date, a time stamp or a period, as one cell writes it. The day
// need not exist in the calendar.
type parsedDate struct {
	// For a period, these give its first day. An unordered date has its first
	// number in day and its second in month, until it is reordered.
	year, month, day int
	form             dateForm

	// shortYear is set for an unordered date that ends in fewer than four digits,
	// such as 24/03/15. Only such a date can have its year first.
	shortYear bool
	// separator is the character between the numbers of an unordered date.
	separator byte

	timeOfDay time.Duration // since midnight
	offset    time.Duration // east of UTC
	hasOffset bool
}

// dateForm is a way to write a date or a period.
type dateForm uint8

const (
	formYearFirst dateForm = iota // 2024-03-31, 20240331
	formUnordered                 // 03/04/2024, which does not show the order of its numbers
	formMonthName                 // 31-Mar-24
	formSerial                    // 45382, which is Excel's count of days
	formWeekDate                  // 2024-W13-7
	formWeek                      // 2024-W13
	formMonth                     // 2024-03, Mar 2024
	formQuarter                   // 2024-Q1
	formCount                     // the number of forms
)

// unit returns the length of the period that a form names.
func (f dateForm) unit() engine.Unit {
	switch f {
	case formWeek:
		return engine.Week
	case formMonth:
		return engine.Month
	case formQuarter:
		return engine.Quarter
	default:
		return engine.Day
	}
}

func (d *parsedDate) set(form dateForm, year, month, day int) {
	d.form = form
	d.year = year
	d.month = month
	d.day = day
}

func (d *parsedDate) setDate(form dateForm, date engine.Date) {
	year, month, day := date.UTC().Date()
	d.set(form, year, int(month), day)
}

func (d *parsedDate) setMonth(year, month int) { d.set(formMonth, year, month, 1) }

func (d *parsedDate) setQuarter(year, quarter int) {
	firstMonth := 3*(quarter-1) + 1
	d.set(formQuarter, year, firstMonth, 1)
}

// setWeek makes d an ISO week, and reports whether the year has that week.
func (d *parsedDate) setWeek(year, week int) bool {
	// The first ISO week is the one that holds 4 January.
	dayInWeek := engine.NewDate(year, time.January, 4+7*(week-1))
	daysSinceMonday := (dayInWeek.UTC().Weekday() + 6) % 7
	d.setDate(formWeek, dayInWeek-engine.Date(daysSinceMonday))
	isoYear, _ := dayInWeek.UTC().ISOWeek()
	return isoYear == year
}

// reorder reads the numbers of an unordered date in the given order. They were
// parsed with the day first, so that order changes nothing.
func (d *parsedDate) reorder(order DateOrder) {
	switch order {
	case MonthFirst:
		d.day, d.month = d.month, d.day
	case YearFirst:
		if !d.shortYear {
			d.day = 0 // the year is plainly last, so no day fits this order
			return
		}
		first := d.day
		last := d.year % 100
		d.year = fullYear(first)
		d.day = last
	}
}

// existsInOrder reports whether the calendar has an unordered date, when its
// numbers are read in the given order.
func (d *parsedDate) existsInOrder(order DateOrder) bool {
	reordered := *d
	reordered.reorder(order)
	return reordered.exists()
}

// evidence returns what the date shows about the question dayOrMonthFirst.
func (d *parsedDate) evidence() evidence {
	if d.form != formUnordered || d.day == d.month {
		return noEvidence
	}
	return evidenceFrom(d.existsInOrder(DayFirst), d.existsInOrder(MonthFirst))
}

// exists reports whether the calendar has the day.
func (d *parsedDate) exists() bool {
	if d.month < 1 || d.month > 12 || d.day < 1 {
		return false
	}
	const shortestMonth = 28
	if d.day <= shortestMonth {
		return true
	}
	nextMonth := engine.NewDate(d.year, time.Month(d.month+1), 1)
	return d.date() < nextMonth
}

// date returns the day. One beyond the end of its month runs on into the next.
func (d *parsedDate) date() engine.Date { return engine.NewDate(d.year, time.Month(d.month), d.day) }

// in returns the instant, and the day on which it falls, in a location. The given day is
// the result of [parsedDate.date], which callers keep as it takes long.
func (d *parsedDate) in(day engine.Date, location *time.Location) (time.Time, engine.Date) {
	if d.hasOffset {
		instant := day.UTC().Add(d.timeOfDay - d.offset).In(location)
		return instant, engine.DateOf(instant)
	}
	if location == time.UTC {
		return day.UTC().Add(d.timeOfDay), day
	}
	if d.timeOfDay > 0 {
		seconds := int(d.timeOfDay / time.Second)
		nanos := int(d.timeOfDay % time.Second)
		instant := time.Date(d.year, time.Month(d.month), d.day, 0, 0, seconds, nanos, location)
		// A time that daylight saving skips may land on another day. The start of
		// the day that the cell names is then used in its place.
		if instant.Day() == d.day {
			return instant, day
		}
	}
	return day.In(location), day
}
