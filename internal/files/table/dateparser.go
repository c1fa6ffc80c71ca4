package table

import (
	"strconv"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
)

// dateParser reads the syntax of a single cell. Its fields are what a cell alone
// does not tell about its date.
//
// It is written by hand, because trying the layouts of time.Parse in turn would
// cost many times as much as reading the rest of a row.
type dateParser struct {
	// epoch is the day whose serial number is 0.
	epoch engine.Date
	// weekly makes 2024-03 and 202403 the third week, and not the third month.
	weekly bool
}

// The epochs of Excel's two date systems.
var (
	epoch1900 = engine.NewDate(1899, time.December, 30)
	epoch1904 = engine.NewDate(1904, time.January, 1)
)

// parse reads a cell, and reports whether it has the shape of a date or a period.
// The day need not exist, as the order of its numbers may still be open.
func (p dateParser) parse(cell string) (d parsedDate, ok bool) {
	d, rest, ok := p.parseDay(cell)
	ok = ok && d.readRest(rest)
	return d, ok
}

// parseDay reads a cell up to its time of day, and returns the rest.
func (p dateParser) parseDay(cell string) (d parsedDate, rest string, ok bool) {
	c := cursor{cell}
	number, digits := c.readNumber()
	switch digits {
	case len("45382"):
		ok = p.readSerial(&d, number, &c)
	case len("202403"):
		year := number / 100
		ok = isPlausibleYear(year) && p.setMonthOrWeek(&d, year, number%100)
	case len("20240331"):
		d.set(formYearFirst, number/10000, number/100%100, number%100)
		ok = isPlausibleYear(d.year)
	default:
		c = cursor{cell}
		ok = p.readDateInParts(&d, &c)
	}
	return d, c.rest, ok
}

// isPlausibleYear keeps most other numbers of six or eight digits from passing
// for dates.
func isPlausibleYear(year int) bool { return year >= 1900 && year < 2200 }

// readSerial reads the rest of an Excel serial number, whose whole days have been
// read. Its fraction is the time of day, which is rounded to the second.
func (p dateParser) readSerial(d *parsedDate, days int, c *cursor) bool {
	const (
		secondsPerDay = 24 * 60 * 60
		oneDay        = 24 * time.Hour
		// Only the days from 1954 to 2099, as counted from 1900, are taken, so that
		// few other numbers pass for dates.
		minSerial = 20_000
		maxSerial = 73_050
	)
	timeOfDay := (c.readFraction() * secondsPerDay).Round(time.Second)
	// Any further decimals are too fine to matter.
	c.rest = strings.TrimLeft(c.rest, "0123456789")

	// Rounding may have reached the next midnight.
	carriedDays := engine.Date(timeOfDay / oneDay)
	d.setDate(formSerial, p.epoch+engine.Date(days)+carriedDays)
	d.timeOfDay = timeOfDay % oneDay
	return days >= minSerial && days <= maxSerial && c.atEnd()
}

// readDateInParts reads a date or a period that is made of two or three parts,
// such as 31-Mar-24 or 2024-W13. The kinds of the parts decide what each means.
// In the patterns, Y is a number of four digits and n one of one or two. M is a
// month, W a week and Q a quarter.
func (p dateParser) readDateInParts(d *parsedDate, c *cursor) bool {
	var parts dateParts
	if !parts.read(c) {
		return false
	}
	first := parts.values[0]
	second := parts.values[1]
	third := parts.values[2]

	switch string(parts.kinds[:parts.count]) {
	case "Ynn": // 2024-03-31
		d.set(formYearFirst, first, second, third)
		return parts.hasMatchingSeparators()
	case "nnY", "nnn": // 31/03/2024, 3/31/24
		d.set(formUnordered, third, second, first)
		d.shortYear = parts.kinds[2] == partNumber
		d.separator = parts.separators[0]
		return parts.hasMatchingSeparators() && d.expandYear(parts.lastDigits)
	case "YMn": // 2024-Mar-31
		d.set(formMonthName, first, second, third)
		return true
	case "nMY", "nMn": // 31-Mar-24
		d.set(formMonthName, third, second, first)
		return d.expandYear(parts.lastDigits)
	case "MnY", "Mnn": // March 31, 2024
		d.set(formMonthName, third, first, second)
		return d.expandYear(parts.lastDigits)
	case "Yn": // 2024-03
		// 2024.1 is refused, because a spreadsheet shortens 2024.10 to the same.
		if parts.separators[0] == '.' && parts.lastDigits != 2 {
			return false
		}
		return p.setMonthOrWeek(d, first, second)
	case "nY": // 03.2024
		return p.setMonthOrWeek(d, second, first)
	case "YM": // 2024-Mar, 2024M3
		d.setMonth(first, second)
		return true
	case "MY", "Mn": // Mar-24
		d.setMonth(second, first)
		return d.expandYear(parts.lastDigits)
	case "YW": // 2024-W13
		return d.setWeek(first, second)
	case "WY": // KW 13/2024
		return d.setWeek(second, first)
	case "YWn": // 2024-W13-7, where Monday is 1
		weekExists := d.setWeek(first, second)
		monday := d.date()
		d.setDate(formWeekDate, monday+engine.Date(third-1))
		return weekExists && third >= 1 && third <= 7
	case "YQ": // 2024-Q1
		d.setQuarter(first, second)
		return true
	case "QY", "Qn": // Q1 2024
		d.setQuarter(second, first)
		return d.expandYear(parts.lastDigits)
	}
	return false
}

// setMonthOrWeek makes d the period that a year and a bare number name. It reports
// false for a week that the year does not have.
func (p dateParser) setMonthOrWeek(d *parsedDate, year, number int) bool {
	if p.weekly {
		return d.setWeek(year, number)
	}
	d.setMonth(year, number)
	return true
}

// expandYear gives a year of two digits its century. It reports whether the year
// was written with two or four digits, as it must be.
func (d *parsedDate) expandYear(digits int) bool {
	if digits == 2 {
		d.year = fullYear(d.year)
	}
	return digits == 2 || digits == 4
}

// FullYear writes a year of two digits with four, and leaves other text alone.
func FullYear(cell string) string {
	cell = strings.TrimSuffix(cell, "年")
	c := cursor{cell}
	year, digits := c.readNumber()
	if digits == 2 && c.atEnd() {
		return strconv.Itoa(fullYear(year))
	}
	return cell
}

// fullYear takes two digits as a year from 1969 to 2068, as POSIX does.
func fullYear(twoDigits int) int {
	if twoDigits >= 69 {
		return 1900 + twoDigits
	}
	return 2000 + twoDigits
}
