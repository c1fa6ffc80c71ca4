package table

import (
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
)

// storage holds what [Dates] and [Numbers] must know about a sheet, and cannot see
// in its text.
type storage struct {
	// epoch is the day that the sheet's dates are counted from.
	epoch engine.Date
	// storedAsText holds the cells such as 1.234 that the sheet stores as text. In a
	// stored number the point marks decimals, but in text it may mark thousands.
	storedAsText map[string]bool
}

// storedNumber returns a cell's value, if the sheet stores it as a number. The
// storage may be nil, as it is for a text file, which stores no numbers.
func (s *storage) storedNumber(cell string) (float64, bool) {
	if s == nil || s.storedAsText[cell] {
		return 0, false
	}
	// ParseFloat alone would also take words such as NaN and Inf.
	if strings.Trim(cell, "0123456789.+-eE") != "" {
		return 0, false
	}
	value, err := strconv.ParseFloat(cell, 64)
	return value, err == nil
}

// addText takes note of a cell that is stored as text. It matters if it has the
// shape of 1.234 or -123.456: one to four bytes, a point, and three more.
func (s *storage) addText(cell string) {
	point := len(cell) - len(".234")
	if point > 0 && point <= len("-123") && cell[point] == '.' {
		s.storedAsText[cell] = true
	}
}

// uncomputedMark begins a cell that has a formula but no stored value. The cell's
// name follows. No other cell can hold a zero byte.
const uncomputedMark = "\x00"

// UncomputedCell returns the name of a cell, such as C3, if it stands for a formula
// whose value the workbook does not store. [Table.HasUncomputed] tells whether a
// table has such cells.
func UncomputedCell(cell string) (name string, ok bool) {
	return strings.CutPrefix(cell, uncomputedMark)
}

// AdviceCompute says what to do about a formula that has no stored value.
const AdviceCompute = "open the workbook in a spreadsheet, let it calculate, and save it again"

// Merge is a cell that spans several rows. Only the first of them holds its value.
type Merge struct {
	Column, FirstLine, LastLine int
}

// HasDateCells reports whether a column has cells that the workbook shows as dates.
func (t *Table) HasDateCells(column int) bool {
	return column < len(t.lastDateLine) && t.lastDateLine[column] > t.HeaderLine
}

// ShowsDates reports whether the workbook shows any cell of the sheet as a date,
// though it be in the header or in a title.
func (t *Table) ShowsDates() bool { return len(t.lastDateLine) > 0 }
