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
// any other. It then has a number above numbers and a date above dates. A wide table's
// header has dates too, but those stand above numbers.
func isLikeTheRowsBelow(first Row, below []Row, opts *Options) bool {
	var alike [kindDate + 1]int
	for column, cell := range first.Cells {
		kind := kindOf(cell)
		usual := usualKind(below, column)
		switch {
		case usual == kind || usual == kindEmpty:
			alike[kind]++
		case kind == kindDate || (kind == kindText && usual != kindNumber):
			return false
		case kind == kindText:
			// Codes may be text in one row and numbers in the next, but a word above
			// numbers is their header.
			if !slices.ContainsFunc([]byte(cell), isDigit) {
				return false
			}
		}
	}
	hasDate := alike[kindDate]+alike[kindNumberOrDate] > 0
	onlyNumbers := alike[kindNumber] == len(first.Cells) && len(first.Cells) > 2
	return first.Err == nil && alike[kindNumber] > 0 && (hasDate || onlyNumbers || opts.NamesColumnsByNumber)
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
