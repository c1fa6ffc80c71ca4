package table

import (
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
)

// stamp is a date and time as one cell writes it.
type stamp struct {
	year, month, day int
	// unordered is set for the likes of 03/04/2024, where the day and the month
	// may have to swap.
	unordered bool
	clock     time.Duration // since midnight
	offset    time.Duration // east of UTC
	hasOffset bool
}

// parseStamp reads the shape of a cell; the day need not exist. Trying the
// layouts of time.Parse in turn would cost many times the rest of a row.
func parseStamp(cell string) (stamp, bool) {
	var s stamp
	c := cursor{cell}
	ok := s.readDate(&c) && (c.rest == "" || s.readClock(&c) && s.readOffset(&c))
	return s, ok && c.rest == ""
}

func (s *stamp) readDate(c *cursor) bool {
	first, digits := c.number()
	if digits == 0 { // March 31, 2024
		s.month = c.month()
		c.mark()
		s.day, digits = c.number()
		return s.month > 0 && digits > 0 && c.mark() != 0 && s.readYear(c)
	}

	mark := c.mark()
	s.month = c.month()
	named := s.month > 0
	if !named {
		s.month, _ = c.number()
	}
	if second := c.mark(); !named && (second != mark || mark == ' ' || mark == 0) {
		return false
	}
	if digits == 4 { // 2024-03-31
		s.year = first
		s.day, digits = c.number()
		return digits > 0
	}

	s.day, s.unordered = first, !named // 31-Mar-24 or 31/03/2024
	// 24-03-15 is as likely to begin with its year as to end with it.
	if ahead := *c; !named && mark == '-' {
		if _, digits := ahead.number(); digits != 4 {
			return false
		}
	}
	return s.readYear(c)
}

// readYear takes two digits as 1969 to 2068, as POSIX does.
func (s *stamp) readYear(c *cursor) bool {
	year, digits := c.number()
	s.year = year
	if digits == 2 {
		s.year = 1969 + (year+31)%100
	}
	return digits == 2 || digits == 4
}

func (s *stamp) readClock(c *cursor) bool {
	if !c.skip("T") && !c.skipSpace() {
		return false
	}
	hour, digits := c.number()
	if digits == 0 || hour > 23 || !c.skip(":") {
		return false
	}
	minute, digits := c.number()
	if digits != 2 || minute > 59 {
		return false
	}
	s.clock = time.Duration(minute) * time.Minute
	if c.skip(":") {
		second, digits := c.number()
		if digits != 2 || second > 59 {
			return false
		}
		s.clock += time.Duration(second)*time.Second + c.fraction()
	}

	c.skipSpace()
	if afternoon := c.skip("PM"); afternoon || c.skip("AM") {
		if hour > 12 {
			return false
		}
		hour %= 12
		if afternoon {
			hour += 12
		}
		c.skipSpace()
	}
	s.clock += time.Duration(hour) * time.Hour
	return true
}

func (s *stamp) readOffset(c *cursor) bool {
	if c.rest == "" {
		return true
	}
	s.hasOffset = true
	if c.skip("Z") || c.skip("UTC") {
		return true
	}
	west := c.skip("-")
	if !west && !c.skip("+") {
		return false
	}
	hours, digits := c.number()
	minutes := 0
	if digits == 4 {
		hours, minutes, digits = hours/100, hours%100, 2
	} else if digits == 2 && c.skip(":") {
		minutes, digits = c.number()
	}
	s.offset = time.Duration(hours)*time.Hour + time.Duration(minutes)*time.Minute
	if west {
		s.offset = -s.offset
	}
	return digits == 2 && hours <= 23 && minutes <= 59
}

func (s stamp) swapped() stamp {
	s.day, s.month = s.month, s.day
	return s
}

// exists reports whether the calendar has the day.
func (s stamp) exists() bool {
	const shortestMonth = 28
	return s.month >= 1 && s.month <= 12 && s.day >= 1 &&
		(s.day <= shortestMonth || s.date() < engine.NewDate(s.year, time.Month(s.month+1), 1))
}

func (s stamp) date() engine.Date { return engine.NewDate(s.year, time.Month(s.month), s.day) }

// in returns the instant and its day in a location.
func (s stamp) in(location *time.Location) (time.Time, engine.Date) {
	day := s.date()
	if s.hasOffset {
		instant := day.UTC().Add(s.clock - s.offset).In(location)
		return instant, engine.DateOf(instant)
	}
	if s.clock > 0 {
		seconds, nanos := int(s.clock/time.Second), int(s.clock%time.Second)
		instant := time.Date(s.year, time.Month(s.month), s.day, 0, 0, seconds, nanos, location)
		// A time that daylight saving skips may land on another day.
		if instant.Day() == s.day {
			return instant, day
		}
	}
	return day.In(location), day
}

// cursor reads the parts of a stamp from left to right.
type cursor struct{ rest string }

// number reads up to nine digits, and returns how many there were.
func (c *cursor) number() (value, digits int) {
	for digits < min(len(c.rest), 9) && '0' <= c.rest[digits] && c.rest[digits] <= '9' {
		value = value*10 + int(c.rest[digits]-'0')
		digits++
	}
	c.rest = c.rest[digits:]
	return value, digits
}

// fraction reads the decimals of a second, if there are any.
func (c *cursor) fraction() time.Duration {
	if !c.skip(".") {
		return 0
	}
	nanos, digits := c.number()
	for range 9 - digits {
		nanos *= 10
	}
	return time.Duration(nanos)
}

// month reads a month's English name or its short form, or returns 0.
func (c *cursor) month() int {
	if c.rest == "" || c.rest[0] <= '9' {
		return 0
	}
	for month := time.January; month <= time.December; month++ {
		if name := month.String(); c.skip(name[:3]) {
			if !c.skip(name[3:]) && month == time.September {
				c.skip("t")
			}
			return int(month)
		}
	}
	return 0
}

// mark reads what separates the parts of a date, or returns 0.
func (c *cursor) mark() byte {
	if c.rest == "" {
		return 0
	}
	switch mark := c.rest[0]; mark {
	case '-', '/', '.', ',', ' ':
		c.rest = c.rest[1:]
		c.skipSpace()
		if mark == ',' {
			return ' '
		}
		return mark
	}
	return 0
}

// skip passes a prefix in any case, and reports whether it was there.
func (c *cursor) skip(prefix string) bool {
	if len(c.rest) < len(prefix) || !strings.EqualFold(c.rest[:len(prefix)], prefix) {
		return false
	}
	c.rest = c.rest[len(prefix):]
	return true
}

func (c *cursor) skipSpace() bool {
	before := len(c.rest)
	c.rest = strings.TrimLeft(c.rest, " ")
	return len(c.rest) < before
}
