package table

import (
	"iter"
	"slices"
)

// Unpivot returns a wide table as a long one, in which each filled cell of the
// given columns is a row. The columns must be in rising order. They are replaced
// by two columns at the end, which hold the cell's header and the cell itself:
//
//	Item  Jan  Feb        Item  nameHeader  valueHeader
//	pump  1    2     →    pump  Jan         1
//	fan        4          pump  Feb         2
//	                      fan   Feb         4
//
// It returns an [*Error] if the long table is over a limit.
func (t *Table) Unpivot(columns []int, nameHeader, valueHeader string) (*Table, error) {
	var kept []int
	var header []string
	long := *t
	long.lastDateLine = nil
	for i, name := range t.Header {
		if _, unpivoted := slices.BinarySearch(columns, i); !unpivoted {
			if t.HasDateCells(i) {
				long.markDateCells(len(kept))
			}
			kept = append(kept, i)
			header = append(header, name)
		}
	}
	header = append(header, nameHeader, valueHeader)
	if first := columns[0]; first < len(t.lastDateLine) && t.lastDateLine[first] > 0 {
		long.markDateCells(len(kept))
	}

	long.Header = header
	long.rows = t.unpivotedRows(kept, columns)
	long.maxRows = countRows(long.rows, MaxRows+1)
	return &long, checkShape(long.maxRows, len(long.Header))
}

// unpivotedRows yields a row for each filled cell of the unpivoted columns. A wide
// row with an error gives just one row, so that the error is reported once.
func (t *Table) unpivotedRows(kept, unpivoted []int) iter.Seq[*Row] {
	nameColumn := len(kept)
	valueColumn := len(kept) + 1
	return func(yield func(*Row) bool) {
		row := Row{Cells: make([]string, len(kept)+2)}
		for wide := range t.rows {
			row.Line = wide.Line
			row.Err = wide.Err
			for i, column := range kept {
				row.Cells[i] = wide.Cells[column]
			}
			for _, column := range unpivoted {
				cell := wide.Cells[column]
				// A dash is how accountants write that there is nothing.
				empty := cell == "" || cell == "-"
				if empty && wide.Err == nil {
					continue
				}
				row.Cells[nameColumn] = t.Header[column]
				row.Cells[valueColumn] = cell
				if !yield(&row) {
					return
				}
				if wide.Err != nil {
					break
				}
			}
		}
	}
}

// countRows counts rows, but stops at the limit.
func countRows(rows iter.Seq[*Row], limit int) int {
	count := 0
	for range rows {
		count++
		if count == limit {
			break
		}
	}
	return count
}

// Derive returns the table with one more column at its end. The function cell
// computes that column from a row's other cells, each time that the row is read.
func (t *Table) Derive(header string, cell func(cells []string) string) *Table {
	wider := *t
	wider.Header = append(slices.Clone(t.Header), header)
	wider.rows = func(yield func(*Row) bool) {
		var row Row
		for narrow := range t.rows {
			row.Line = narrow.Line
			row.Err = narrow.Err
			row.Cells = append(row.Cells[:0], narrow.Cells[:len(t.Header)]...)
			row.Cells = append(row.Cells, cell(narrow.Cells))
			if !yield(&row) {
				return
			}
		}
	}
	return &wider
}

// Edit returns the table with its rows changed in place as they are read. Each loop
// over the rows gets an editor of its own, which may thus remember earlier rows.
func (t *Table) Edit(newEditor func() func(*Row)) *Table {
	edited := *t
	edited.rows = func(yield func(*Row) bool) {
		edit := newEditor()
		t.rows(func(row *Row) bool {
			edit(row)
			return yield(row)
		})
	}
	return &edited
}
