package table

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Part is one of the files or sheets that a table was put together from. The table's
// lines are numbered through all of its parts.
type Part struct {
	// Name is what messages call the part.
	Name string
	// LinesBefore is what is added to the part's own line numbers.
	LinesBefore int
}

// Parts are in the order of their lines. A table of one file or sheet has none.
type Parts []Part

// Locate returns the index of the part that has a line, and the line's number there.
// Without parts, the index is -1.
func (p Parts) Locate(line int) (part, ownLine int) {
	after, _ := slices.BinarySearchFunc(p, line, func(part Part, line int) int { return part.LinesBefore - line })
	if after == 0 {
		return -1, line
	}
	return after - 1, line - p[after-1].LinesBefore
}

// Place says where a line is, as in "line 7" or "line 7 of march.csv".
func (p Parts) Place(line int) string {
	part, ownLine := p.Locate(line)
	place := "line " + strconv.Itoa(ownLine)
	if part >= 0 {
		place += " of " + p[part].Name
	}
	return place
}

// Concat returns one table with the rows of several, and the columns of the first.
// It matches columns by their headers, and leaves a cell empty if its table lacks the
// column. The names are those of the parts. It returns an [*Error] if the result is
// over a limit.
func Concat(tables []*Table, names []string) (*Table, error) {
	tables = storeAlike(tables)
	whole := *tables[0]
	whole.maxRows, whole.lines = 0, 0
	sources := make([][]int, len(tables))
	for i, t := range tables {
		sources[i] = t.matchColumns(whole.Header)
		whole.Parts = append(whole.Parts, Part{Name: names[i], LinesBefore: whole.lines})
		whole.lines += t.lines
		whole.maxRows += t.maxRows
		whole.absorb(t)
	}
	whole.rows = func(yield func(*Row) bool) {
		row := Row{Cells: make([]string, len(tables[0].Header))}
		for i, t := range tables {
			for own := range t.rows {
				row.Line = own.Line + whole.Parts[i].LinesBefore
				row.Err = own.Err
				for column, source := range sources[i] {
					row.Cells[column] = ""
					if source >= 0 {
						row.Cells[column] = own.Cells[source]
					}
				}
				if !yield(&row) {
					return
				}
			}
		}
	}
	return &whole, checkShape(whole.maxRows, len(whole.Header))
}

// matchColumns returns the table's column for each of some headers, or -1. Equal
// headers are matched in their order.
func (t *Table) matchColumns(headers []string) []int {
	unmatched := map[string][]int{}
	for column, header := range t.Header {
		key := strings.ToLower(header)
		unmatched[key] = append(unmatched[key], column)
	}
	columns := make([]int, len(headers))
	for i, header := range headers {
		key := strings.ToLower(header)
		columns[i] = -1
		if left := unmatched[key]; len(left) > 0 {
			columns[i], unmatched[key] = left[0], left[1:]
		}
	}
	return columns
}

// absorb takes over what holds for a table as soon as it holds for a part of it.
func (t *Table) absorb(part *Table) {
	t.Garbled = t.Garbled || part.Garbled
	t.HasUncomputed = t.HasUncomputed || part.HasUncomputed
}

// Widen returns the table with some columns of another at its end, all empty, for
// [Table.Edit] to fill in. It also returns the other table, changed so that its cells
// mean the same in both.
func (t *Table) Widen(other *Table, columns []int) (wider, from *Table) {
	alike := storeAlike([]*Table{t, other})
	narrow, from := alike[0], alike[1]
	wider = new(*narrow)
	wider.absorb(from)
	wider.Header = slices.Clone(t.Header)
	wider.lastDateLine = slices.Clone(t.lastDateLine)
	for _, column := range columns {
		if from.HasDateCells(column) {
			wider.markDateCells(len(wider.Header))
		}
		wider.Header = append(wider.Header, from.Header[column])
	}
	wider.rows = func(yield func(*Row) bool) {
		row := Row{Cells: make([]string, len(t.Header)+len(columns))}
		for own := range narrow.rows {
			row.Line, row.Err = own.Line, own.Err
			copy(row.Cells, own.Cells[:len(t.Header)])
			clear(row.Cells[len(t.Header):])
			if !yield(&row) {
				return
			}
		}
	}
	return wider, from
}

// markDateCells makes [Table.HasDateCells] true of a column.
func (t *Table) markDateCells(column int) {
	t.lastDateLine = extendTo(t.lastDateLine, column)
	t.lastDateLine[column] = t.HeaderLine + 1
}

// storeAlike returns the tables with one storage, so that one [Dates] or [Numbers] can
// read the cells of them all.
func storeAlike(tables []*Table) []*Table {
	if !slices.ContainsFunc(tables, func(t *Table) bool { return t.storage != nil }) {
		return tables
	}
	common := &storage{epoch: epoch1904, storedAsText: map[string]bool{}}
	for _, t := range tables {
		if t.storage == nil || t.storage.epoch == epoch1900 {
			common.epoch = epoch1900
		}
	}
	alike := make([]*Table, len(tables))
	for i, t := range tables {
		alike[i] = new(*t)
		if t.storage == nil {
			for row := range t.rows {
				for _, cell := range row.Cells {
					common.addText(cell)
				}
			}
		} else {
			maps.Copy(common.storedAsText, t.storage.storedAsText)
			if t.storage.epoch != common.epoch {
				alike[i] = t.countedFrom1900()
			}
		}
		alike[i].storage = common
	}
	return alike
}

// countedFrom1900 returns a table whose dates count from 1904 with the numbers that
// they would have from 1900.
func (t *Table) countedFrom1900() *Table {
	shifted := new(*t)
	shifted.rows = func(yield func(*Row) bool) {
		var row Row
		for own := range t.rows {
			row = Row{Line: own.Line, Cells: append(row.Cells[:0], own.Cells...), Err: own.Err}
			for column, cell := range row.Cells {
				c := cursor{cell}
				days, digits := c.readNumber()
				if digits == len("45382") && t.HasDateCells(column) {
					row.Cells[column] = strconv.Itoa(days+int(epoch1904-epoch1900)) + c.rest
				}
			}
			if !yield(&row) {
				return
			}
		}
	}
	return shifted
}
