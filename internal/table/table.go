// Package table reads a file into a header and rows, and its cells as dates
// and numbers. It knows nothing of what the rows mean.
//
// An [*Error] means that the file cannot be used. Any other error concerns one
// row or cell, and reading may go on without it.
package table

import (
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"
)

// Error is a fault that leaves the reading of other rows in doubt too.
type Error struct {
	Line  int
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// Table is a file with a header. It holds the file's text and cuts rows from
// it on demand, so it costs no more memory than the file.
type Table struct {
	Header     []string
	HeaderLine int

	body scanner // placed after the header
}

// Row is one record. Its cells have no surrounding space. They point into the
// file's text, so clone any that should outlive the table.
type Row struct {
	// Line is where the row begins in the file, counting from 1.
	Line int
	// Cells has one entry for each header, unless Err is set. Cells missing
	// from the end of a row are empty.
	Cells []string
	// Err says why the row's cells cannot be matched with the headers.
	Err error
}

// Read finds the header of a UTF-8 CSV file. Its error is an [*Error].
func Read(data []byte) (*Table, error) {
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	body := scanner{text: text, line: 1}
	var header Row
	if !body.scan(&header) {
		return nil, &Error{1, "the file is empty; it needs a line of headers, then the rows"}
	}
	if err := checkSeparator(text[:len(text)-len(body.text)], header.Line); err != nil {
		return nil, err
	}
	if _, ok := errors.AsType[*Error](header.Err); ok {
		return nil, header.Err
	}
	if header.Err != nil {
		return nil, &Error{header.Line, header.Err.Error()}
	}
	return &Table{Header: header.Cells, HeaderLine: header.Line, body: body}, nil
}

// Rows yields the rows below the header, reusing one Row. A line with nothing
// in any cell is no row. Each call starts afresh, also inside another.
func (t *Table) Rows() iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		var row Row
		for body := t.body; body.scan(&row); {
			if row.Err == nil && len(row.Cells) > len(t.Header) {
				row.Err = fmt.Errorf("the row has %d cells but the header has %d; put quotes around a cell that holds a comma",
					len(row.Cells), len(t.Header))
			}
			for len(row.Cells) < len(t.Header) {
				row.Cells = append(row.Cells, "")
			}
			if !yield(&row) {
				return
			}
		}
	}
}

// MaxRows returns a number that the count of rows does not exceed.
func (t *Table) MaxRows() int { return countLineEnds(t.body.text) + 1 }

// Find returns the columns that have a header, in any case and ignoring
// surrounding space.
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

// cells yields the line and cell of one column for each sound row.
func (t *Table) cells(column int) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for row := range t.Rows() {
			if row.Err == nil && !yield(row.Line, row.Cells[column]) {
				return
			}
		}
	}
}

// Quote writes a cell for a message: on one line, and cut short if it is long.
func Quote(cell string) string {
	const longest = 60
	if len(cell) > longest {
		cell = strings.ToValidUTF8(cell[:longest], "") + "…"
	}
	return strconv.Quote(cell)
}

// badCell returns the error for a cell that cannot be read.
func badCell(cell, cause string) error {
	if cell == "" {
		return errEmpty
	}
	return errors.New(Quote(cell) + " " + cause)
}

var errEmpty = errors.New("the cell is empty")
