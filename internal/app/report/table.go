// Package report prints results for a person at a terminal.
//
// Each exported function prints one kind of result, as sentences and as a [Table].
// The command line fetches or computes the result, and this package only words it.
// Names of measures come from package terms, so they match the dashboard's.
//
// A table passes its cells through [Plain]. A sentence that quotes text from a file
// or a fact must do so itself. No function reports a failure to write.
package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/jedib0t/go-pretty/v6/table"
	"github.com/jedib0t/go-pretty/v6/text"
)

// Table is rows of text under a header. A header or a cell may have several lines.
type Table struct {
	Header []string
	// Text lists the columns that hold text and align left, counting from 0. The
	// others hold numbers, and align right.
	Text []int
	Rows [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Drop removes a column, counting from 0. Every row must have that column.
func (t *Table) Drop(column int) {
	t.Header = slices.Delete(t.Header, column, column+1)
	for i := range t.Rows {
		t.Rows[i] = slices.Delete(t.Rows[i], column, column+1)
	}
	t.Text = slices.DeleteFunc(t.Text, func(c int) bool { return c == column })
	for i := range t.Text {
		if t.Text[i] > column {
			t.Text[i]--
		}
	}
}

// dropIfAll removes the column under a header, if every row has the same given cell in it.
func (t *Table) dropIfAll(header, cell string) {
	column := slices.Index(t.Header, header)
	differs := func(row []string) bool { return row[column] != cell }
	if !slices.ContainsFunc(t.Rows, differs) {
		t.Drop(column)
	}
}

// Write prints the table, followed by an empty line.
func (t *Table) Write(w io.Writer) {
	out := table.NewWriter()
	out.SetStyle(borderlessStyle())
	out.SuppressTrailingSpaces()
	out.SetColumnConfigs(t.columnConfigs())
	out.AppendHeader(toRow(t.Header))
	for _, cells := range t.Rows {
		out.AppendRow(toRow(cells))
	}
	fmt.Fprint(w, out.Render(), "\n\n")
}

// borderlessStyle draws one rule, under the header, and leaves the header's case alone.
func borderlessStyle() table.Style {
	style := table.StyleLight
	style.Options = table.Options{SeparateHeader: true}
	style.Format.Header = text.FormatDefault
	style.Box.PaddingLeft = "  "
	style.Box.PaddingRight = ""
	return style
}

func (t *Table) columnConfigs() []table.ColumnConfig {
	columns := make([]table.ColumnConfig, len(t.Header))
	for i := range columns {
		align := text.AlignRight
		if slices.Contains(t.Text, i) {
			align = text.AlignLeft
		}
		columns[i] = table.ColumnConfig{
			Number:       i + 1,
			Align:        align,
			AlignHeader:  align,
			VAlignHeader: text.VAlignBottom,
		}
	}
	return columns
}

func toRow(cells []string) table.Row {
	row := make(table.Row, len(cells))
	for i, cell := range cells {
		row[i] = Plain(cell)
	}
	return row
}
