package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
)

// A header may have its years in a row of their own, above the months, weeks or
// quarters. A year that is merged over its periods, or written only once, holds for
// the columns up to the next one:
//
//	      2024       2025
//	Item  Nov   Dec  Jan     →    Item  2024-11  2024-12  2025-01

var (
	// yearCell matches a calendar year. A fiscal one does not tell its months' year.
	yearCell = regexp.MustCompile(`(?i)^(?:(?:cy|year|jahr|année|año|anno|ano|jaar) ?)?((?:19|20|21)\d\d)(?:\.0|年)?$`)
	// numberedPeriod matches the likes of 3, W03, KW 3, Qtr1 and 3月.
	numberedPeriod = regexp.MustCompile(`^(\pL*)\.? ?(\d\d?)(\pL*)$`)
	quarterHeader  = regexp.MustCompile(`(?i)quarter|quartal|trimestre|kwartaal|\bqtr\b`)
	monthHeader    = regexp.MustCompile(`(?i)month|monat|\b(mois|mes|mese|mês|maand)`)
)

// periodWords say what the number beside them counts. A bare number has no unit.
var periodWords = map[string]engine.Unit{
	"": "", "m": engine.Month, "month": engine.Month, "月": engine.Month,
	"w": engine.Week, "wk": engine.Week, "week": engine.Week, "cw": engine.Week, "kw": engine.Week,
	"週": engine.Week, "周": engine.Week, "第週": engine.Week, "第周": engine.Week,
	"q": engine.Quarter, "qtr": engine.Quarter, "quarter": engine.Quarter, "qrtl": engine.Quarter,
	"第四半期": engine.Quarter, "第季度": engine.Quarter, "季度": engine.Quarter,
}

// periodColumn is a column that is headed by a part of a year.
type periodColumn struct {
	column, year, number int
	unit                 engine.Unit // empty for a bare number
}

// parsePartOfYear reads a month's name, or the number of a month, a week or a quarter.
func parsePartOfYear(cell string) (number int, unit engine.Unit, ok bool) {
	if month := monthNumber(cell); month > 0 {
		return month, engine.Month, true
	}
	match := numberedPeriod.FindStringSubmatch(cell)
	if match == nil {
		return 0, "", false
	}
	number, _ = strconv.Atoi(match[2])
	unit, ok = periodWords[strings.ToLower(match[1]+match[3])]
	return number, unit, ok && number >= 1 && number <= 53
}

// findYearHeader looks for years above periods. Far below the row that was guessed
// to be the header, they count only if they head a wider table. It returns the index
// of the periods' row, or -1, and the header that the two rows make. That has an
// error if the periods are not clear.
func findYearHeader(rows []Row, guessed int) (int, Row) {
	for top := range rows {
		// A pivot table may have a row of quarters between its years and its months.
		for bottom := min(top+2, len(rows)-1); bottom > top; bottom-- {
			if top > guessed+1 && countFilled(rows[bottom]) <= countFilled(rows[guessed]) {
				continue
			}
			periods := periodsBelowYears(rows[top], rows[bottom])
			if len(periods) < 2 || (bottom > top+1 && periods[0].unit != engine.Month) {
				continue
			}
			if periods[0].unit != "" || (bottom+1 < len(rows) && areCounted(periods)) {
				return bottom, joinYearHeader(rows[top], rows[bottom], periods)
			}
		}
	}
	return -1, Row{}
}

// periodsBelowYears returns the columns of a row that name a part of a year, or nil if
// the row above does not hold years. Quarters between months are left out, as totals.
func periodsBelowYears(years, parts Row) []periodColumn {
	if years.Err != nil || parts.Err != nil || !slices.ContainsFunc(years.Cells, yearCell.MatchString) {
		return nil
	}
	var periods []periodColumn
	year := 0
	for column, cell := range parts.Cells {
		above := cellAt(years, column)
		if match := yearCell.FindStringSubmatch(above); match != nil {
			if yearCell.MatchString(cell) && year == 0 {
				// The years run down a column.
				return nil
			}
			year, _ = strconv.Atoi(match[1])
		} else if IsNumber(above) {
			return nil
		}
		if number, unit, ok := parsePartOfYear(cell); ok {
			periods = append(periods, periodColumn{column: column, year: year, number: number, unit: unit})
		}
	}
	isQuarter := func(p periodColumn) bool { return p.unit == engine.Quarter }
	if shorter := slices.DeleteFunc(slices.Clone(periods), isQuarter); len(shorter) > 0 {
		return shorter
	}
	return periods
}

func cellAt(row Row, column int) string {
	if column < len(row.Cells) {
		return row.Cells[column]
	}
	return ""
}

// areCounted reports whether bare numbers count up within their years, as periods do
// and quantities do not.
func areCounted(periods []periodColumn) bool {
	sharesYear := false
	for i := 1; i < len(periods); i++ {
		previous, p := periods[i-1], periods[i]
		follows := p.year == previous.year && p.number == previous.number+1
		if !follows && (p.year <= previous.year || p.number != 1) {
			return false
		}
		sharesYear = sharesYear || follows
	}
	return sharesYear && periods[0].year > 0
}

// joinYearHeader returns the header that a row of years and one of their parts make.
func joinYearHeader(years, parts Row, periods []periodColumn) Row {
	header := Row{Line: parts.Line, Cells: make([]string, max(len(years.Cells), len(parts.Cells)))}
	for column := range header.Cells {
		header.Cells[column] = cellAt(parts, column)
		// A cell that is merged over both rows has its text in the upper one.
		if header.Cells[column] == "" {
			header.Cells[column] = cellAt(years, column)
		}
	}
	labels := strings.Join(slices.Concat(years.Cells, parts.Cells), " ")
	unitOfNumbers := guessUnit(periods, labels)
	for i, p := range periods {
		cell := Quote(parts.Cells[p.column])
		if p.unit == "" {
			p.unit = unitOfNumbers
		}
		switch {
		case p.unit == "":
			header.Err = fmt.Errorf("%s below the year may be a month, a week or a quarter; "+
				"write such headers like Jan, W1 or Q1", cell)
		case p.year == 0 || (i > 0 && p.year == periods[i-1].year && p.number <= periods[i-1].number):
			header.Err = fmt.Errorf("the year of %s in column %d is not clear; "+
				"give each period one column, and write each calendar year above its first period", cell, p.column+1)
		default:
			header.Cells[p.column] = fmt.Sprintf(labelFormats[p.unit], p.year, p.number)
			continue
		}
		break
	}
	return header
}

var labelFormats = map[engine.Unit]string{engine.Month: "%d-%02d", engine.Week: "%d-W%02d", engine.Quarter: "%d-Q%d"}

// guessUnit returns what bare numbers count, by the header's words or by the number at
// which a year ends. It returns "" if neither tells.
func guessUnit(periods []periodColumn, labels string) engine.Unit {
	highest := 0
	for _, p := range periods {
		highest = max(highest, p.number)
	}
	spansYears := periods[0].year != periods[len(periods)-1].year
	switch {
	case weekHeader.MatchString(labels) || highest > 13:
		return engine.Week
	case monthHeader.MatchString(labels) || highest == 12:
		return engine.Month
	case quarterHeader.MatchString(labels) || (highest == 4 && spansYears):
		return engine.Quarter
	}
	return ""
}
