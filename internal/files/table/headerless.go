package table

import (
	"slices"
	"strconv"
)

// cellKind is the sort of value that a cell holds.
type cellKind int

const (
	kindEmpty cellKind = iota
	kindText
	kindNumber
	// kindNumberOrDate is for the likes of 45382 and 20240331.
	kindNumberOrDate
	kindDate
)

func kindOf(cell string) cellKind {
	_, isDate := DateUnit(cell)
	switch {
	case cell == "":
		return kindEmpty
	case isDate && IsNumber(cell):
		return kindNumberOrDate
	case isDate:
		return kindDate
	case IsNumber(cell):
		return kindNumber
	}
	return kindText
}

// usualKind returns the kind of most filled cells in a column.
func usualKind(rows []Row, column int) cellKind {
	var counts [kindDate + 1]int
	for _, row := range rows {
		if row.Err == nil && column < len(row.Cells) && row.Cells[column] != "" {
			counts[kindOf(row.Cells[column])]++
		}
	}
	return cellKind(slices.Index(counts[:], slices.Max(counts[:])))
}

// isLikeTheRowsBelow reports whether the row that would be the header is a row like
// any other. It then has a date above dates, or numbers above numbers. A wide table's
// header has dates too, but those stand above numbers.
func isLikeTheRowsBelow(first Row, below []Row, opts *Options) bool {
	// alike counts, by kind, the cells that do not differ from those below them.
	var alike [kindDate + 1]int
	hasDateAboveDates, hasWordAboveValues := false, false
	for column, cell := range first.Cells {
		kind := kindOf(cell)
		usual := usualKind(below, column)
		switch {
		case usual == kind || usual == kindEmpty:
			alike[kind]++
			hasDateAboveDates = hasDateAboveDates || usual == kindDate
		case kind == kindDate && usual != kindText:
			return false
		case kind == kindText:
			// Codes may be text in one row and numbers in the next.
			isCode := usual == kindNumber && slices.ContainsFunc([]byte(cell), isDigit)
			hasWordAboveValues = hasWordAboveValues || !isCode
		}
	}
	hasNumber := alike[kindNumber] > 0
	hasDate := alike[kindDate]+alike[kindNumberOrDate] > 0
	switch {
	case first.Err != nil:
		return false
	case hasDateAboveDates || (hasNumber && hasDate && !hasWordAboveValues):
		return true
	case opts.NamesColumnsByNumber:
		return (hasNumber && hasDate) || ((hasNumber || hasDate) && !hasWordAboveValues)
	}
	return alike[kindNumber] == len(first.Cells) && len(first.Cells) > 2
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// numberedHeader returns the header of a table that has none: its columns' numbers.
func numberedHeader(rows []Row, fromSheet bool) Row {
	width, _ := mostCommon(rows, func(row Row) int { return len(row.Cells) })
	if fromSheet {
		// A sheet's rows end with their last filled cell.
		for _, row := range rows {
			width = max(width, len(row.Cells))
		}
	}
	header := Row{Cells: make([]string, width)}
	for i := range header.Cells {
		header.Cells[i] = strconv.Itoa(i + 1)
	}
	return header
}
