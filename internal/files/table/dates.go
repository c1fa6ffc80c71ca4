package table

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
)

// Dates reads the cells of one column as dates, time stamps or periods, such as
// 2024-03-31T10:00Z, 31-Mar-24, 3/31/24, 20240331, 45382, 2024-W13 or Mar 2024.
//
// Whether the day or the month comes first is decided once for the whole column:
// by [Conventions.DateOrder], or else by the column's cells. A Dates is not safe
// for concurrent use.
type Dates struct {
	parser   dateParser
	location *time.Location
	// givenOrder is the date order of the conventions. If it is empty, the resolver
	// finds the order, and the ambiguities are checked at the end.
	givenOrder  DateOrder
	resolver    resolver
	ambiguities dateAmbiguities

	// cache holds cells that have been read. The last one is kept apart, because
	// neighbouring rows often have the same date.
	cache      map[string]Moment
	lastCell   string
	lastMoment Moment
	// lastDay is the day of the cell that was parsed last. Time stamps differ from row to
	// row, but mostly begin with the same day.
	lastDay writtenDay

	// seenForms and seenTimeOfDay describe the cells so far, for [Dates.Format].
	seenForms     [formCount]bool
	seenTimeOfDay bool
}

// writtenDay is the part of a cell before its time of day, and the day that it names.
type writtenDay struct {
	text string
	date parsedDate
	day  engine.Date
}

// Moment is the date, time or period in a cell, in the location of its [Dates].
type Moment struct {
	// Time is the start of the day or period, unless the cell has a time of day.
	Time time.Time
	// Day is the day on which Time falls.
	Day  engine.Date
	form dateForm
}

// Unit returns the length of the period that the cell names. For a date or a time
// stamp, that is a day.
func (m Moment) Unit() engine.Unit { return m.form.unit() }

// maxCachedDates bounds [Dates.cache]. A long history repeats a few thousand days,
// and looking one up is quicker than parsing it. A column with more values than that
// holds time stamps, which do not repeat, so the cache is then dropped.
const maxCachedDates = 8192

// The days that a cell may name. The lower bound keeps out 0001-01-01, which some
// systems write for no date.
var (
	firstDay = engine.NewDate(1000, time.January, 1)
	lastDay  = engine.NewDate(9999, time.December, 31)
)

var dayOrMonthFirst = question{
	first:  "the day first",
	second: "the month first",
	either: "the day or the month first",
	flags:  "--date-order dmy or --date-order mdy",
}

// weekHeader matches the header of a column in which 2024-03 is a week.
var weekHeader = regexp.MustCompile(`(?i)week|woche|semaine|semana|\b[ck]w\b`)

// Dates returns a new reader for a column's dates. A cell without a UTC offset is
// read in the given location, and a cell with one is converted to that location.
func (t *Table) Dates(column int, location *time.Location) *Dates {
	parser := dateParser{epoch: epoch1900, weekly: weekHeader.MatchString(t.Header[column])}
	if t.storage != nil {
		parser.epoch = t.storage.epoch
	}
	d := &Dates{parser: parser, location: location, givenOrder: t.opts.DateOrder, cache: map[string]Moment{}}
	d.resolver = resolver{question: &dayOrMonthFirst, table: t, column: column, evidenceOf: d.evidenceOf}
	return d
}

// Follow makes d take another column's date order, if its own cells do not show one.
func (d *Dates) Follow(model *Dates) { d.resolver.model = &model.resolver }

// evidenceOf returns what a cell shows about the date order.
func (d *Dates) evidenceOf(cell string) evidence {
	date, ok := d.parser.parse(cell)
	if !ok {
		return noEvidence
	}
	return date.evidence()
}

// DateUnit reports whether a cell reads as a date or a period, with either the day
// or the month first. If so, it returns the length of that period.
func DateUnit(cell string) (engine.Unit, bool) {
	date, ok := dateParser{epoch: epoch1900}.parse(cell)
	isDate := ok && (date.exists() || date.evidence() != noEvidence)
	return date.form.unit(), isDate
}

// Parse reads a cell of the column.
//
// It returns an [*Error] if the cell needs the date order and the column does not
// show it, or if the column uses both orders. It returns [ErrEmpty] for an empty
// cell, and another error for a cell that is no date in the years 1000 to 9999.
func (d *Dates) Parse(cell string) (Moment, error) {
	if cell == d.lastCell && cell != "" {
		return d.lastMoment, nil
	}
	moment, cached := d.cache[cell]
	if !cached {
		var err error
		moment, err = d.parseUncached(cell)
		if err != nil {
			return Moment{}, err
		}
		if len(d.cache) == maxCachedDates {
			d.cache = nil
		}
		if d.cache != nil {
			d.cache[cell] = moment
		}
	}
	d.lastCell = cell
	d.lastMoment = moment
	return moment, nil
}

func (d *Dates) parseUncached(cell string) (Moment, error) {
	rest, sameDay := strings.CutPrefix(cell, d.lastDay.text)
	if !sameDay || d.lastDay.text == "" || !beginsTimeOfDay(rest) {
		var err error
		if rest, err = d.readDay(cell); err != nil {
			return Moment{}, err
		}
	}
	date := d.lastDay.date
	if !date.readRest(rest) {
		return Moment{}, cellError(cell, causeNoDate)
	}
	instant, day := date.in(d.lastDay.day, d.location)
	if day < firstDay || day > lastDay {
		return Moment{}, cellError(cell, "is not within the years 1000 to 9999")
	}

	d.seenForms[date.form] = true
	if date.timeOfDay > 0 {
		d.seenTimeOfDay = true
	}
	return Moment{Time: instant, Day: day, form: date.form}, nil
}

const causeNoDate = "is not a date; write it like 2024-03-31"

func beginsTimeOfDay(rest string) bool { return rest != "" && (rest[0] == ' ' || rest[0] == 'T') }

// readDay reads a cell up to its time of day, into d.lastDay, and returns the rest.
func (d *Dates) readDay(cell string) (rest string, err error) {
	date, rest, ok := d.parser.parseDay(cell)
	// A cell that is no date as a whole says nothing about the column.
	if whole := date; !ok || !whole.readRest(rest) {
		return "", cellError(cell, causeNoDate)
	}
	d.ambiguities.observe(&date, cell)
	if date.form == formUnordered {
		if err := d.applyOrder(&date, cell); err != nil {
			return "", err
		}
	}
	if !date.exists() {
		return "", cellError(cell, "is not a "+string(date.form.unit())+" of the calendar")
	}
	d.lastDay = writtenDay{date: date, day: date.date()}
	// Only a day that a time has followed is sure to end there.
	if rest != "" {
		d.lastDay.text = cell[:len(cell)-len(rest)]
	}
	return rest, nil
}

// applyOrder puts the numbers of an unordered date into the column's order.
func (d *Dates) applyOrder(date *parsedDate, cell string) error {
	if d.givenOrder == "" {
		if err := d.resolver.observe(date.evidence()); err != nil {
			return err
		}
	}
	date.reorder(d.order())
	if d.givenOrder != "" && !date.exists() {
		return cellError(cell, "is not a day of the calendar under --date-order "+string(d.givenOrder))
	}
	return nil
}

// order returns the column's date order. It is DayFirst while nothing says otherwise.
func (d *Dates) order() DateOrder {
	if d.resolver.answer == fitsSecond {
		return MonthFirst
	}
	return cmp.Or(d.givenOrder, DayFirst)
}

// Check returns an [*Error] if the column as a whole may have been misread. Call
// it after the last [Dates.Parse]. Set partial if some rows were not parsed, as
// their cells may contradict the date order that was used.
func (d *Dates) Check(partial bool) error {
	if d.givenOrder != "" {
		return nil
	}
	if partial {
		if err := d.resolver.checkWholeColumn(); err != nil {
			return err
		}
	}
	return d.ambiguities.check(d.resolver.header())
}

// The words for the two forms whose meaning depends on the column.
var (
	orderNames = map[DateOrder]string{
		DayFirst:   "day/month/year",
		MonthFirst: "month/day/year",
		YearFirst:  "year/month/day",
	}
	epochNames = map[engine.Date]string{
		epoch1900: "Excel dates from 1900",
		epoch1904: "Excel dates from 1904",
	}
)

// Format says in words how the cells that were read are written. It is empty if
// none was read.
func (d *Dates) Format() string {
	formNames := [formCount]string{
		formYearFirst: "year-month-day",
		formUnordered: orderNames[d.order()],
		formMonthName: "dates with month names",
		formSerial:    epochNames[d.parser.epoch],
		formWeekDate:  "ISO week dates",
		formWeek:      "ISO weeks",
		formMonth:     "months",
		formQuarter:   "quarters",
	}
	var phrases []string
	for form, name := range formNames {
		if d.seenForms[form] {
			phrases = append(phrases, name)
		}
	}
	if d.seenTimeOfDay {
		phrases = append(phrases, "with times")
	}
	return strings.Join(phrases, ", ")
}
