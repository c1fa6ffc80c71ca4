package table

import (
	"fmt"
	"sync"
	"time"

	"github.com/timefence/timefence/engine"
)

// Dates reads the cells of one column as dates or time stamps: 2024-03-31,
// 2024/3/31, 31-Mar-24, March 31, 2024, 31.03.2024 or 3/31/24, each with or
// without a time of day and an offset.
//
// Whether the day or the month comes first is decided once, from the whole
// column. Where the column leaves it open, the error is an [*Error].
type Dates struct {
	location *time.Location
	dayFirst func() (bool, error)
	known    map[string]moment
}

type moment struct {
	instant time.Time
	day     engine.Date
}

// maxKnown bounds the cells that are remembered. A long history repeats a few
// thousand days, and looking one up is quicker than parsing it.
const maxKnown = 8192

// Dates returns the reader for a column's dates. A cell without an offset is
// read in the given location.
func (t *Table) Dates(column int, location *time.Location) *Dates {
	// Looking ahead only when a cell needs it leaves ISO dates at one pass.
	dayFirst := sync.OnceValues(func() (bool, error) { return t.dayFirst(column) })
	return &Dates{location: location, dayFirst: dayFirst, known: map[string]moment{}}
}

// Parse reads a cell of the column. It returns the instant, which for a bare
// date is the start of the day, and its day, both in the reader's location.
func (d *Dates) Parse(cell string) (time.Time, engine.Date, error) {
	if m, ok := d.known[cell]; ok {
		return m.instant, m.day, nil
	}
	instant, day, err := d.parse(cell)
	if err == nil && len(d.known) < maxKnown {
		d.known[cell] = moment{instant, day}
	}
	return instant, day, err
}

func (d *Dates) parse(cell string) (time.Time, engine.Date, error) {
	s, ok := parseStamp(cell)
	if !ok {
		return time.Time{}, 0, badCell(cell, "is not a date; write it like 2024-03-31")
	}
	if s.unordered && s.day != s.month && (s.exists() || s.swapped().exists()) {
		dayFirst, err := d.dayFirst()
		if err != nil {
			return time.Time{}, 0, err
		}
		if !dayFirst {
			s = s.swapped()
		}
	}
	if !s.exists() {
		return time.Time{}, 0, badCell(cell, "is not a day of the calendar")
	}
	instant, day := s.in(d.location)
	if day < firstDay || day > lastDay {
		return time.Time{}, 0, badCell(cell, "is not within the years 1000 to 9999")
	}
	return instant, day, nil
}

// The lower bound keeps out 0001-01-01, which some systems write for no date.
var (
	firstDay = engine.NewDate(1000, time.January, 1)
	lastDay  = engine.NewDate(9999, time.December, 31)
)

// example is the first cell of some kind in a column.
type example struct {
	line int
	cell string
}

func (e *example) note(line int, cell string) {
	if e.line == 0 {
		*e = example{line, cell}
	}
}

// dayFirst decides a column's order from the dates that exist only one way.
func (t *Table) dayFirst(column int) (bool, error) {
	var dayFirst, monthFirst, either example
	for line, cell := range t.cells(column) {
		s, ok := parseStamp(cell)
		if !ok || !s.unordered || s.day == s.month {
			continue
		}
		switch asWritten, swapped := s.exists(), s.swapped().exists(); {
		case asWritten && swapped:
			either.note(line, cell)
		case asWritten:
			dayFirst.note(line, cell)
		case swapped:
			monthFirst.note(line, cell)
		}
	}

	const fix = "write the dates like 2024-03-31"
	header := Quote(t.Header[column])
	switch {
	case dayFirst.line > 0 && monthFirst.line > 0:
		return false, &Error{dayFirst.line, fmt.Sprintf("column %s has the day first in %s, but the month first in %s on line %d; %s",
			header, Quote(dayFirst.cell), Quote(monthFirst.cell), monthFirst.line, fix)}
	case dayFirst.line == 0 && monthFirst.line == 0:
		return false, &Error{either.line, fmt.Sprintf("%s could have the day or the month first, and no date in column %s settles it; %s",
			Quote(either.cell), header, fix)}
	}
	return dayFirst.line > 0, nil
}
