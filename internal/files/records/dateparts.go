package records

import (
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/files/table"
)

// datePartFields are the fields that make up a date which is spread over several
// columns. No record has them: they are joined into the time field.
var datePartFields = []string{"year", "month", "day", "week", "quarter"}

// partPrefixes holds the letters that mark a week's or a quarter's number in a
// joined date. A month's number needs none.
var partPrefixes = map[string]string{"week": "W", "quarter": "Q"}

// partOfYear returns the field that divides the year: "month", "week" or "quarter".
// One that a flag names is preferred. It returns "" if the file has none.
func (c *candidates) partOfYear() string {
	parts := []string{"month", "week", "quarter"}
	for _, part := range parts {
		if c.has(part) && c.explicit[part] {
			return part
		}
	}
	for _, part := range parts {
		if c.has(part) {
			return part
		}
	}
	return ""
}

// hasDateParts reports whether the file has enough parts to join a date from.
func (c *candidates) hasDateParts() bool { return c.has("year") && c.partOfYear() != "" }

// prefersWholeDate reports whether the time field has a column of its own, which
// should be read in place of the parts of a date.
func (c *candidates) prefersWholeDate() bool {
	timeField := c.kind.timeField
	if !c.has(timeField) || slices.ContainsFunc(c.columns[timeField], c.isDatePart) {
		return false
	}
	if c.explicit[timeField] {
		return true
	}
	// The column is only a guess, so a flag that names a part wins over it.
	for _, part := range datePartFields {
		if c.has(part) && c.explicit[part] {
			return false
		}
	}
	return true
}

// isDatePart reports whether a column is a candidate for a part of a date.
func (c *candidates) isDatePart(column int) bool {
	for _, part := range datePartFields {
		if slices.Contains(c.columns[part], column) {
			return true
		}
	}
	return false
}

// joinDateParts adds a column that joins the year with a month, a week or a quarter,
// and with the day of the month if there is one. That column becomes the time
// field. It does nothing if the file has its dates whole.
func (s *source) joinDateParts() error {
	c := &s.candidates
	if !c.hasDateParts() || c.prefersWholeDate() {
		return nil
	}

	partOfYear := c.partOfYear()
	parts := []string{"year", partOfYear}
	if partOfYear == "month" && c.has("day") {
		parts = append(parts, "day")
	}
	var columns []int
	for _, part := range parts {
		column, err := s.soleCandidate(part)
		if err != nil {
			return err
		}
		columns = append(columns, column)
	}
	// A column "Month" that holds the likes of Mar-24 has its year already.
	partOfYearCells := s.table.Sample()[columns[1]]
	if mostly(partOfYearCells, isDate) {
		return nil
	}

	header := strings.Join(s.headersOf(columns), " + ")
	prefix := partPrefixes[partOfYear]
	s.table = s.table.Derive(header, func(cells []string) string { return joinDate(cells, columns, prefix) })
	s.datePartColumns = slices.Clone(columns) // it changes as columns move, and the join must not
	c.columns[s.kind.timeField] = []int{len(s.table.Header) - 1}
	return nil
}

// joinDate writes the cells of some columns, of which the first is the year, as one
// date: 2024-3, 2024-Mar-31, 2024-W13 or 2024-Q1. The prefix goes before a bare
// number after the year. If a part is missing, the date is empty.
func joinDate(cells []string, columns []int, prefix string) string {
	var date string
	for i, column := range columns {
		// Some programs export whole numbers as 2024.0.
		cell := strings.TrimSuffix(cells[column], ".0")
		// Japanese and Chinese put a sign after the month and the day.
		cell = strings.TrimRight(cell, "月日")
		switch {
		case cell == "" && mentionsTotal(date):
			// The label is kept, so that the row is recognized as a total.
			return date
		case cell == "":
			return ""
		case i == 0:
			date = table.FullYear(cell)
		case cell[0] <= '9': // a number, and not the likes of Mar or W13
			date += "-" + prefix + cell
		default:
			date += "-" + cell
		}
	}
	return date
}
