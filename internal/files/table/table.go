// Package table reads a text file or a workbook into a header and rows, and its
// cells as dates and numbers. It knows nothing of what the rows mean.
//
// # From bytes to cells
//
// [Read] first turns the file into text. It decodes a text file and finds its
// separator (text.go), or it opens a workbook and writes out one sheet as text
// (workbook.go, sheet.go, sheetreader.go). From there on, both take the same way: a
// scanner cuts the text into rows (scanner.go, ruled.go), and the header is sought
// among the first of them (header.go, yearheader.go, headerless.go). Other views of
// the same text are made in reshape.go, and of several tables in combine.go.
//
// # From cells to values
//
// [Dates] and [Numbers] each read the cells of one column. The syntax of a single
// cell is in dateparser.go and numberparser.go. Some cells, such as 03/04/24 and
// 1,234, can be read in two ways. Unless the [Conventions] say which is right, the
// column's other cells decide (resolver.go). If they cannot, the error names the
// flag that does.
//
// # Errors
//
// An [*Error] means that the file cannot be used. Any other error concerns one
// row or cell, and reading may go on without it.
package table

import (
	"bytes"
	"iter"
	"strings"
)

// Table is a file with a header. It holds the file's text and cuts rows from
// it on demand, so it costs no more memory than that text.
type Table struct {
	// Header has a cell for each column. The cells may be empty or repeat.
	Header []string
	// HeaderLine is the header's line in the file, counting from 1. It is 0 if the
	// file has no header, and the columns are then headed 1, 2, 3 and so on.
	HeaderLine int
	Origin
	// Notes tell of anything in the reading that a user might not expect.
	Notes []string
	// Parts is set for a table that [Concat] has made.
	Parts Parts
	// Merges are the merged cells below the header, in the order of their first lines.
	Merges []Merge
	// HasUncomputed is set if [UncomputedCell] may be true of some cells.
	HasUncomputed bool
	// OtherSheets names the rest of the workbook's sheets.
	OtherSheets []string

	opts    Options
	rows    iter.Seq[*Row]
	maxRows int
	lines   int      // an upper bound on the line numbers
	storage *storage // nil for a text file
	// lastDateLine holds, for each column of a sheet, the last line that shows a date.
	lastDateLine []int
}

// Origin says how a table was stored.
type Origin struct {
	// Sheet is the name of the sheet that was read. It is empty for a text file.
	Sheet string
	// Separator and Encoding describe a text file, as in "semicolon" and "UTF-8".
	// They are empty for a workbook.
	Separator, Encoding string
	// Guessed is set if the encoding had to be guessed. Garbled is set if that
	// guess looks wrong, in which case only the file's ASCII can be trusted.
	Guessed, Garbled bool
}

// Row is one record. Its cells have no surrounding space. They point into the
// file's text, so clone any that should outlive the table.
type Row struct {
	// Line is where the row begins in the file, counting from 1.
	Line int
	// Cells has one entry for each header. Cells missing from the end of a row
	// are empty. If Err is set, there may be more cells than headers.
	Cells []string
	// Err says why the row's cells cannot be matched with the headers.
	Err error
}

// zipSignature begins every zip archive, and so every xlsx workbook.
const zipSignature = "PK\x03\x04"

// Read finds the table in a text file or an xlsx workbook, which it tells apart
// by their content. The data must not change while the table is in use.
//
// It returns an [*Error] if the file is of another type, damaged, empty or over a
// limit, or if no single sheet can be chosen. A fault in a row of a text file is
// reported only later, in [Row.Err].
func Read(data []byte, opts Options) (*Table, error) {
	var sheets []string
	if opts.Sheet != "" {
		sheets = []string{opts.Sheet}
	}
	tables, err := ReadSheets(data, sheets, opts)
	if err != nil {
		return nil, err
	}
	return tables[0], nil
}

// ReadSheets is like [Read], but returns a table for each of some sheets, which take
// the place of [Options.Sheet] and may include [AllSheets]. A text file has one table.
func ReadSheets(data []byte, sheets []string, opts Options) ([]*Table, error) {
	if err := CheckSize(int64(len(data))); err != nil {
		return nil, err
	}
	if bytes.HasPrefix(data, []byte(zipSignature)) {
		return readWorkbook(data, sheets, opts)
	}
	t, err := readText(data, opts)
	if err != nil {
		return nil, err
	}
	return []*Table{t}, nil
}

// Rows yields the rows below the header, and leaves out lines whose cells are
// all empty. It reuses one Row, which is therefore valid only until the next is
// yielded. Each loop starts at the first row, even if it runs inside another.
func (t *Table) Rows() iter.Seq[*Row] { return t.rows }

// MaxRows returns an upper bound on the number of rows, without reading them.
func (t *Table) MaxRows() int { return t.maxRows }

// Find returns the indexes of the columns that have the given header. It
// ignores case and surrounding space.
func (t *Table) Find(header string) []int {
	header = strings.TrimSpace(header)
	var columns []int
	for i, candidate := range t.Header {
		if strings.EqualFold(candidate, header) {
			columns = append(columns, i)
		}
	}
	return columns
}

// sampleRows is how many rows are searched for the header, and how many are
// looked at to learn what a column holds.
const sampleRows = 100

// Sample returns, for each column, its filled cells in the first 100 rows. Rows
// with an error give no cells.
func (t *Table) Sample() [][]string {
	columns := make([][]string, len(t.Header))
	rows := 0
	for row := range t.rows {
		for i, cell := range row.Cells {
			_, uncomputed := UncomputedCell(cell)
			if row.Err == nil && cell != "" && !uncomputed {
				columns[i] = append(columns[i], cell)
			}
		}
		rows++
		if rows == sampleRows {
			break
		}
	}
	return columns
}
