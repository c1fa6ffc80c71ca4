package records

import (
	"strings"
)

// Layout says how a file was read.
type Layout struct {
	// Sheet is set for a workbook. Encoding and Separator are set for a text file.
	Sheet    string `json:"sheet,omitzero"`
	Encoding string `json:"encoding,omitzero"`
	// EncodingGuessed is set if neither the file nor a flag gave the encoding.
	EncodingGuessed bool   `json:"encoding_guessed,omitzero"`
	Separator       string `json:"separator,omitzero"`
	// HeaderLine is 0 for a file that has no header.
	HeaderLine int            `json:"header_line"`
	Columns    []ChosenColumn `json:"columns"`
	// Unused are the headers of the columns that no field was read from.
	Unused []string `json:"unused"`
	// Notes tell of anything in the reading that a user might not expect.
	Notes []string `json:"notes,omitzero"`
}

// ChosenColumn says which column a field was read from.
type ChosenColumn struct {
	Field  string `json:"field"`
	Header string `json:"header"`
	// Guessed is set if no flag chose the column, and its header is not the field's
	// own name.
	Guessed bool `json:"guessed,omitzero"`
	// Format says how the column's dates or numbers are written.
	Format string `json:"format,omitzero"`
}

// readColumn is a column that is read for a field, but is not in [source.fields].
type readColumn struct {
	field   string
	column  int
	guessed bool
}

// markRead makes the report list a column as chosen for a field, and not as unused.
// It is for a column that is not in s.fields, such as a second one of statuses.
func (s *source) markRead(field string, column int, guessed bool) {
	s.alsoRead = append(s.alsoRead, readColumn{field: field, column: column, guessed: guessed})
}

// report returns the file's report. Call it once the rows have been read.
func (s *source) report() Report {
	report := s.tally.Report
	report.File = s.name
	report.Kind = s.kind.name
	report.nameParts()
	if report.Statuses == nil && (s.kind == ordersKind || s.kind == purchasesKind) {
		report.Statuses = []StatusTotal{}
	}
	report.Layout = Layout{
		Sheet:           s.table.Sheet,
		Encoding:        s.table.Encoding,
		EncodingGuessed: s.table.Guessed,
		Separator:       s.table.Separator,
		HeaderLine:      s.table.HeaderLine,
		Columns:         s.chosenColumns(),
		Unused:          s.unusedHeaders(),
		Notes:           s.allNotes(),
	}
	return report
}

// chosenColumns describes the column of each field that the file has. Here and in
// unusedHeaders, the headers are cloned so that the file's text can be freed.
func (s *source) chosenColumns() []ChosenColumn {
	var columns []ChosenColumn
	for _, name := range s.kind.recordFields() {
		f := s.fields[name]
		if f == nil {
			continue
		}
		columns = append(columns, ChosenColumn{
			Field:   name,
			Header:  strings.Clone(f.header),
			Guessed: !s.candidates.explicit[name] && f.header != name,
			Format:  f.format(),
		})
	}
	for _, also := range s.alsoRead {
		header := strings.Clone(s.table.Header[also.column])
		columns = append(columns, ChosenColumn{Field: also.field, Header: header, Guessed: also.guessed})
	}
	return columns
}

// format says how the field's cells are written. It is empty for a column of names.
func (f *field) format() string {
	if f.readAsNumber {
		return f.numbers.Format()
	}
	return f.dates.Format()
}

func (s *source) unusedHeaders() []string {
	var unused []string
	for _, column := range s.unusedColumns() {
		unused = append(unused, strings.Clone(s.table.Header[column]))
	}
	return unused
}
