package export

import (
	"math"

	"github.com/timefence/timefence/engine"
)

// Table is rows under a header. It is one CSV file, or one sheet of a workbook.
type Table struct {
	// Name names the table's sheet in a workbook.
	Name    string
	Columns []Column
	// Rows each hold one cell for each column.
	Rows [][]Cell
	// Note is a warning that a workbook shows above the header. CSV leaves it out.
	Note string
}

// Column is a header, and how a workbook shows the cells below it.
type Column struct {
	Key    string
	Format Format
}

// Format is a kind of column. It sets the column's width and number format in a workbook.
type Format int

// The formats.
const (
	Label    Format = iota // short text
	Sentence               // long text
	Quantity               // a number with one or two decimals
	Money                  // a number without decimals
	Ratio                  // a number with three decimals
	Phrase                 // text of a few words
	Integer                // a small whole number
	Measure                // a number of any size, in a column that mixes units
)

// Cell holds text or a number. The zero value is an empty cell.
type Cell struct {
	text      string
	number    float64
	isNumber  bool
	highlight highlight
}

// highlight makes a cell of the waterfall grid stand out in a workbook.
type highlight int

const (
	noHighlight highlight = iota
	frozen
	raised
	lowered
)

// Text returns a cell that a spreadsheet never runs as a formula, whatever it holds.
func Text(text string) Cell { return Cell{text: text} }

// Number returns a numeric cell, which is empty for NaN.
func Number[N ~float64](value N) Cell {
	return Cell{number: float64(value), isNumber: !math.IsNaN(float64(value))}
}

// field is one cell together with its column. A table is defined as a list of
// fields, so that each header stands next to the value that goes under it.
type field struct {
	column Column
	cell   Cell
}

func label(key, text string) field { return field{Column{key, Label}, Text(text)} }

func phrase(key, text string) field { return field{Column{key, Phrase}, Text(text)} }

func sentence(key, text string) field { return field{Column{key, Sentence}, Text(text)} }

func yesOrNo(key string, yes bool) field {
	if yes {
		return label(key, "yes")
	}
	return label(key, "no")
}

func quantity[N ~float64](key string, value N) field {
	return field{Column{key, Quantity}, Number(value)}
}

func integer(key string, value int) field {
	return field{Column{key, Integer}, Number(float64(value))}
}

func money(key string, value float64) field { return field{Column{key, Money}, Number(value)} }

func ratio(key string, value engine.Figure) field { return field{Column{key, Ratio}, Number(value)} }

func measure(key string, value engine.Figure) field {
	return field{Column{key, Measure}, Number(value)}
}

// tabulate returns a table with a row for each item. The function fieldsOf must
// return the same columns for every item. It is also called on a zero item, to get
// the header even if there are no rows.
func tabulate[T any](name string, items []T, fieldsOf func(*T) []field) *Table {
	t := &Table{Name: name, Rows: make([][]Cell, len(items))}
	for _, f := range fieldsOf(new(T)) {
		t.Columns = append(t.Columns, f.column)
	}
	for i := range items {
		t.Rows[i] = make([]Cell, len(t.Columns))
		for j, f := range fieldsOf(&items[i]) {
			t.Rows[i][j] = f.cell
		}
	}
	return t
}
