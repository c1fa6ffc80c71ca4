package records

import (
	"slices"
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

// open finds the files' tables. It passes over what it cannot open, which [Read] reports.
func (in *input) open() {
	if in.opened {
		return
	}
	in.opened = true
	options := *in.given
	options.Columns = slices.Concat(options.Columns, columnsOf(in.kind, &in.remembered))
	if options.CodePage.Encoding == nil {
		options.CodePage, _ = table.ParseEncoding(in.remembered.Encoding) // a bad one is reported with its key
	}
	if options.sheetsFor(in.kind) == nil {
		for _, sheet := range in.remembered.Sheets {
			withSheet := options
			withSheet.Sheets = append(slices.Clip(options.Sheets), Sheet{File: in.kind.name, Name: sheet})
			tables := in.openTables(&withSheet)
			if slices.ContainsFunc(tables, func(t *table.Table) bool { return t.Sheet != "" }) {
				in.tables = append(in.tables, tables...)
				in.sheets = append(in.sheets, sheet)
			}
		}
	}
	if in.tables == nil {
		in.tables = in.openTables(&options)
	}

	var read []*source
	for _, file := range in.files {
		for _, t := range in.tables {
			read = append(read, &source{name: file.Name, table: t})
		}
	}
	joins, _ := findJoins(in.joins, &options, read)
	for _, heads := range joins {
		in.joined = append(in.joined, heads.table)
	}
}

func (in *input) openTables(options *Options) []*table.Table {
	var all []*table.Table
	for _, file := range in.files {
		tables, _ := findTables(in.kind, file, in.joins, options)
		all = append(all, tables...)
	}
	return all
}

// anyTable reports whether one of the files, or one to join to them, passes a test.
func (in *input) anyTable(test func(*table.Table) bool) bool {
	in.open()
	return slices.ContainsFunc(in.tables, test) || slices.ContainsFunc(in.joined, test)
}

func (in *input) hasHeader(header string) bool {
	return in.anyTable(func(t *table.Table) bool { return len(t.Find(header)) > 0 })
}

// inWords returns the header of a column that a flag gives by its number, since a header
// still finds it once the export has another column before it. It returns any other text as
// it is, and also a number whose column has no header of its own.
func (in *input) inWords(text string) string {
	number, isNumber := parseColumnNumber(text)
	if !isNumber || in.hasHeader(text) || !in.hasNumber(text) {
		return text
	}
	first := in.tables[0]
	if header := first.Header[number-1]; header != "" && len(first.Find(header)) == 1 {
		return strings.Clone(header)
	}
	return text
}

// hasNumber reports whether a text is the number of a column.
func (in *input) hasNumber(text string) bool {
	number, isNumber := parseColumnNumber(text)
	if isNumber {
		in.open()
	}
	return isNumber && in.tables != nil && number <= len(in.tables[0].Header)
}

// hasColumn reports whether a flag's text is the header or the number of a column.
func (in *input) hasColumn(text string) bool { return in.hasHeader(text) || in.hasNumber(text) }

// hasJoinKey reports whether a file and one to join have the columns of a --column join=….
func (in *input) hasJoinKey(c Column) bool {
	in.open()
	for _, lines := range in.tables {
		for _, heads := range in.joined {
			if line, _ := c.joinColumns(&source{table: lines}, &source{table: heads}); line != noColumn {
				return true
			}
		}
	}
	return false
}

// canFilter reports whether the files have a filter's column by its header. A table with a
// column for each product has the filter's value as a header instead.
func (in *input) canFilter(f engine.RowFilter) bool {
	isValue := func(header string) bool { return slices.Contains(f.Values, header) }
	isWide := func(t *table.Table) bool { return slices.ContainsFunc(t.Header, isValue) }
	return in.hasHeader(f.Column) || in.anyTable(isWide)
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

// name names the files for a message.
func (in *input) name() string {
	names := make([]string, len(in.files))
	for i, file := range in.files {
		names[i] = file.Name
	}
	return strings.Join(names, ", ")
}

// listsHeader reports whether a file had a column, once it was joined and reshaped.
func (l *Layout) listsHeader(header string) bool {
	isChosen := func(c ChosenColumn) bool { return strings.EqualFold(c.Header, header) }
	isUnused := func(unused string) bool { return strings.EqualFold(unused, header) }
	return slices.ContainsFunc(l.Columns, isChosen) || slices.ContainsFunc(l.Unused, isUnused)
}
