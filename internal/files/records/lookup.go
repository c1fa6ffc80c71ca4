package records

import (
	"cmp"

	"github.com/timefence/timefence/internal/files/table"
)

// noColumn stands for the index of a column that the file does not have.
const noColumn = -1

// hasHeader reports whether any column has the header, in any case.
func (s *source) hasHeader(header string) bool { return len(s.find(header)) > 0 }

// find returns the columns that have a header, or that a flag gives by that number.
func (s *source) find(header string) []int { return s.table.Find(cmp.Or(s.numbered[header], header)) }

// anyHasHeader reports whether any of the files has the header.
func anyHasHeader(sources []*source, header string) bool {
	for _, s := range sources {
		if s.hasHeader(header) {
			return true
		}
	}
	return false
}

// columnHeaded returns the column that has a header, or noColumn. It returns an
// error if several have it.
func (s *source) columnHeaded(header string) (int, error) {
	columns := s.find(header)
	switch len(columns) {
	case 0:
		return noColumn, nil
	case 1:
		return columns[0], nil
	}
	return noColumn, s.headerErrorf("columns %d and %d are both headed %s; rename one, or give a flag its number",
		columns[0]+1, columns[1]+1, table.Quote(header))
}

// columnsWhere returns the columns whose headers pass a test.
func (s *source) columnsWhere(test func(header string) bool) []int {
	var columns []int
	for i, header := range s.table.Header {
		if test(header) {
			columns = append(columns, i)
		}
	}
	return columns
}

// headersOf returns the headers of some columns.
func (s *source) headersOf(columns []int) []string {
	headers := make([]string, len(columns))
	for i, column := range columns {
		headers[i] = s.table.Header[column]
	}
	return headers
}

// unclaimedColumns returns the columns that are no candidate for any field. It
// leaves out those that have no header, and those that are headed as a total.
func (s *source) unclaimedColumns() []int {
	claimed := make([]bool, len(s.table.Header))
	for _, columns := range s.candidates.columns {
		for _, column := range columns {
			claimed[column] = true
		}
	}
	var unclaimed []int
	for column, header := range s.table.Header {
		if !claimed[column] && header != "" && !isTotalLabel(header) && !s.isGuessedStatus(header) {
			unclaimed = append(unclaimed, column)
		}
	}
	return unclaimed
}

// unclaimedNumberColumns returns the unclaimed columns whose first rows hold mostly
// numbers. A column that is empty there counts too, as a new product's column is.
func (s *source) unclaimedNumberColumns() []int {
	sample := s.table.Sample()
	var columns []int
	for _, column := range s.unclaimedColumns() {
		cells := sample[column]
		if !s.table.HasDateCells(column) && (len(cells) == 0 || mostly(cells, isNumberOrDash)) {
			columns = append(columns, column)
		}
	}
	return columns
}

// dateColumns returns the columns whose first rows hold mostly dates, and those in which
// a workbook shows dates.
func (s *source) dateColumns() []int {
	var columns []int
	for column, cells := range s.table.Sample() {
		if s.table.HasDateCells(column) || mostly(cells, isDateAndNoNumber) {
			columns = append(columns, column)
		}
	}
	return columns
}

// mostly reports whether more than half of the cells pass a test.
func mostly(cells []string, test func(cell string) bool) bool {
	count := 0
	for _, cell := range cells {
		if test(cell) {
			count++
		}
	}
	return 2*count > len(cells)
}

// isNumberOrDash accepts the dash that accountants write for nothing.
func isNumberOrDash(cell string) bool { return cell == "-" || table.IsNumber(cell) }

// isDate reports whether a cell reads as a date or a period.
func isDate(cell string) bool {
	_, ok := table.DateUnit(cell)
	return ok
}

// isDateAndNoNumber leaves out dates such as 45382 and 202403. In a column that
// nothing else marks as dates, such numbers are far more often something else.
func isDateAndNoNumber(cell string) bool { return isDate(cell) && !table.IsNumber(cell) }
