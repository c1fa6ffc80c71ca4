package records

import (
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// input is the files of one kind, looked at before they are read. That tells which of
// the user's flags, and which of those that a plan remembers, apply to them.
type input struct {
	kind         *kind
	files, joins []File
	given        *Options
	// remembered is what the plan has for this kind.
	remembered engine.Reading

	// tables and joined are opened when they are first needed, as a workbook takes long.
	tables, joined []*table.Table
	opened         bool
	// sheets are the remembered sheets that the files have.
	sheets []string
}

// inputsOf returns an input for each kind of file that is given, and that a plan reads.
func inputsOf(files Files, given *Options, memory engine.Files) []*input {
	var inputs []*input
	for i, list := range [][]File{files.Orders, files.Forecast, files.Purchases} {
		if len(list) > 0 {
			remembered := *memory.Of(kinds[i].name)
			inputs = append(inputs,
				&input{kind: kinds[i], files: list, joins: files.Joins, given: given, remembered: remembered})
		}
	}
	return inputs
}

// givenSheets returns the sheets that flags name for this kind, or else for any file.
func (in *input) givenSheets() []string {
	for _, file := range []string{in.kind.name, anyFile} {
		var names []string
		for _, sheet := range in.given.Sheets {
			if sheet.File == file {
				names = append(names, sheet.Name)
			}
		}
		if names != nil {
			return names
		}
	}
	return nil
}

// open finds the files' tables. It passes over what it cannot open, which [Read] reports.
func (in *input) open() {
	if in.opened {
		return
	}
	in.opened = true
	sheets := in.givenSheets()
	if sheets == nil {
		sheets = in.remembered.Sheets
	}
	for _, sheet := range sheets {
		tables := in.openTables(in.files, sheet)
		in.tables = append(in.tables, tables...)
		if slices.ContainsFunc(tables, func(t *table.Table) bool { return t.Sheet != "" }) {
			in.sheets = append(in.sheets, sheet)
		}
	}
	if in.tables == nil {
		in.tables = in.openTables(in.files, "")
	}
	in.joined = in.openTables(in.joins, "")
}

func (in *input) openTables(files []File, sheet string) []*table.Table {
	columns := slices.Concat(in.given.Columns, columnsOf(in.kind, &in.remembered))
	options := table.Options{
		Conventions:          in.given.Conventions,
		Sheet:                sheet,
		Subject:              in.kind.name,
		NamesColumnsByNumber: slices.ContainsFunc(columns, func(c Column) bool { return isColumnNumber(c.Header) }),
		IsHeader: func(cells []string) bool {
			c := findCandidates(in.kind, cells, columns)
			return c.coverRequiredFields()
		},
		MayBeHeader: func(cells []string) bool {
			c := findCandidates(in.kind, cells, columns)
			return len(c.columns) > 1
		},
	}
	if options.CodePage.Encoding == nil {
		options.CodePage, _ = table.ParseEncoding(in.remembered.Encoding) // a bad one is reported with its key
	}
	var tables []*table.Table
	for _, file := range files {
		if t, err := table.Read(file.Data, options); err == nil {
			tables = append(tables, t)
		}
	}
	return tables
}

// anyTable reports whether one of the files, or one to join to them, passes a test.
func (in *input) anyTable(test func(*table.Table) bool) bool {
	in.open()
	return slices.ContainsFunc(in.tables, test) || slices.ContainsFunc(in.joined, test)
}

func (in *input) hasHeader(header string) bool {
	return in.anyTable(func(t *table.Table) bool { return len(t.Find(header)) > 0 })
}

// headerOfNumber returns the header of the column that a flag gives by its number. It
// returns the number if that is itself a header, or if the header does not tell the column.
func (in *input) headerOfNumber(number string) string {
	column, _ := strconv.Atoi(number) // 0 if it is too large
	if in.hasHeader(number) || in.tables == nil || column < 1 || column > len(in.tables[0].Header) {
		return number
	}
	first := in.tables[0]
	if header := first.Header[column-1]; header != "" && len(first.Find(header)) == 1 {
		return strings.Clone(header)
	}
	return number
}

// canFilter reports whether the files have a filter's column. A table with a column for
// each product has the filter's value as a header instead.
func (in *input) canFilter(f engine.RowFilter) bool {
	isValue := func(header string) bool { return slices.Contains(f.Values, header) }
	isWide := func(t *table.Table) bool { return slices.ContainsFunc(t.Header, isValue) }
	return in.hasHeader(f.Column) || in.anyTable(isWide)
}

// valuesFound returns those of a filter's values that some row has. Where the column is
// made only by reshaping, that cannot be told, and it returns all.
func (in *input) valuesFound(f engine.RowFilter) []string {
	if !in.hasHeader(f.Column) {
		return f.Values
	}
	cells := map[string]bool{}
	for _, t := range slices.Concat(in.tables, in.joined) {
		for _, column := range t.Find(f.Column) {
			for row := range t.Rows() {
				if column < len(row.Cells) {
					cells[row.Cells[column]] = true
				}
			}
		}
	}
	var found []string
	for _, value := range f.Values {
		filter := Filter{Header: f.Column, Value: value}
		for cell := range cells {
			if filter.matches(cell) {
				found = append(found, value)
				break
			}
		}
	}
	return found
}

// isStatusColumn reports whether a header is that of the rows' statuses.
func (in *input) isStatusColumn(header string) bool {
	isNamed := slices.Contains(in.remembered.Columns, engine.FieldColumn{Field: "status", Header: header})
	return isNamed || vocabulary.ParseHeader(header).IsStatus()
}

// namesItsColumns reports whether the headers alone tell where the required fields are.
func (in *input) namesItsColumns() bool {
	return in.anyTable(func(t *table.Table) bool {
		c := findCandidates(in.kind, t.Header, in.given.Columns)
		return c.coverRequiredFields()
	})
}

func (in *input) hasRows() bool {
	in.open()
	for _, t := range in.tables {
		for range t.Rows() {
			return true
		}
	}
	return false
}

// allFiltered returns the report on files that have rows, of which a filter keeps none.
func (in *input) allFiltered() Report {
	first := in.tables[0]
	report := Report{File: in.name(), Kind: in.kind.name, Layout: Layout{
		Sheet:      first.Sheet,
		Encoding:   first.Encoding,
		Separator:  first.Separator,
		HeaderLine: first.HeaderLine,
	}}
	for _, t := range in.tables {
		for range t.Rows() {
			report.Rows++
			report.Filtered++
		}
	}
	return report
}

// name names the files for a message.
func (in *input) name() string {
	names := make([]string, len(in.files))
	for i, file := range in.files {
		names[i] = file.Name
	}
	return strings.Join(names, ", ")
}

// isColumnNumber reports whether a column is given by its place, and not by a header.
func isColumnNumber(header string) bool {
	return header != "" && strings.Trim(header, "0123456789") == ""
}

// listsHeader reports whether a file had a column, once it was joined and reshaped.
func (l *Layout) listsHeader(header string) bool {
	isChosen := func(c ChosenColumn) bool { return strings.EqualFold(c.Header, header) }
	isUnused := func(unused string) bool { return strings.EqualFold(unused, header) }
	return slices.ContainsFunc(l.Columns, isChosen) || slices.ContainsFunc(l.Unused, isUnused)
}
