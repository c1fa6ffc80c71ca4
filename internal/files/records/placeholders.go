package records

import (
	"slices"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
)

// placeholders are what systems write, in any case, for a value that is not there.
// Odoo writes False.
var placeholders = []string{"-", "--", "#", "null", "na", "n/a", "#n/a", "none", "nat", `\n`, "false"}

// isPlaceholder reports whether a cell is empty, or says that there is no value.
func isPlaceholder(cell string) bool {
	const longest = len("false")
	if cell == "" || len(cell) > longest || isDigit(cell[0]) {
		return cell == ""
	}
	return slices.ContainsFunc(placeholders, func(p string) bool { return strings.EqualFold(p, cell) })
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// isBlankDate reports whether a cell is the empty mask of a date, such as 0,
// "/  /", "__.__.____" or "0000-00-00 00:00:00".
func isBlankDate(cell string) bool {
	return strings.Trim(cell, "0 /.-:_") == "" || slices.ContainsFunc(impossibleDates, func(start string) bool {
		return strings.HasPrefix(cell, start)
	})
}

// impossibleDates are how .NET writes no date, and how Excel shows a date of 0.
var impossibleDates = []string{"0001-01-01", "01.01.0001", "1/0/1900", "00/01/1900", "00.01.1900", "1900-01-00"}

// Databases and spreadsheets write an early day for no date, such as 1753-01-01,
// 1899-12-30 or 1970-01-01, or else the last day that they can hold.
var (
	lastNullDay = engine.NewDate(1970, time.January, 1)
	endOfTime   = engine.NewDate(9999, time.December, 31)
)

// isNullDay reports whether a day stands for no date.
func isNullDay(day engine.Date) bool { return day <= lastNullDay || day == endOfTime }
