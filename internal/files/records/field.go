package records

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/files/table"
)

// field holds the column of one field, and the state for reading it. A field that
// the file lacks is nil, and reads as an empty cell.
type field struct {
	header   string
	column   int
	required bool
	// lenient is set for an extra that no flag has named. What it fails to read is
	// counted in unread, and makes no row unreadable.
	lenient bool
	unread  unreadCells

	// inStockUnit is set for a quantity that no factor of its row may convert.
	inStockUnit bool

	// Every field has both readers, and uses at most one. They learn the column's
	// format as they read it.
	dates   *table.Dates
	numbers *table.Numbers
	// readAsNumber is set once a cell has been read as a number. The report then
	// takes the column's format from numbers, and not from dates.
	readAsNumber bool

	// lastName is the name that was stored last. Neighbouring rows that repeat it
	// share the one copy.
	lastName string
	// nameBlock holds the latest names, one after the other.
	nameBlock strings.Builder
}

func (s *source) newField(column int, required bool) *field {
	return &field{
		header:   s.table.Header[column],
		column:   column,
		required: required,
		dates:    s.table.Dates(column, s.opts.Location),
		numbers:  s.table.Numbers(column),
	}
}

// storeName returns a copy of a name, so that a record does not keep the file's
// text in memory. Many copies share one block, which saves an allocation a row.
func (f *field) storeName(name string) string {
	const blockSize = 16 << 10
	room := f.nameBlock.Cap() - f.nameBlock.Len()
	if room < len(name) {
		// The full block lives on for as long as records point into it.
		f.nameBlock.Reset()
		f.nameBlock.Grow(blockSize)
	}
	start := f.nameBlock.Len()
	f.nameBlock.WriteString(name)
	f.lastName = f.nameBlock.String()[start:]
	return f.lastName
}

// bindFields binds each field to its column. It returns an error if a required
// field has no column, or any field has several.
func (s *source) bindFields() error {
	s.fields = map[string]*field{}
	s.dueOnly = s.hasOnlyDueDates()
	var missing []string
	for _, name := range s.kind.mainFields() {
		column, err := s.soleCandidate(name)
		if err != nil {
			return err
		}
		required := s.requires(name)
		if column != noColumn {
			s.fields[name] = s.newField(column, required)
		} else if required {
			missing = append(missing, name)
		}
	}
	if len(missing) > 0 {
		return s.missingFieldsError(missing)
	}
	return s.bindExtras()
}

// hasAnyField reports whether any of some fields is bound.
func (s *source) hasAnyField(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return s.fields[name] != nil })
}

// requires reports whether every row must have a field.
func (s *source) requires(name string) bool {
	if s.dueOnly && (name == "date" || name == "due") {
		return name == "due"
	}
	return slices.Contains(s.kind.required, name)
}

// timeField returns the field that places a row in time.
func (s *source) timeField() *field {
	if s.dueOnly {
		return s.fields["due"]
	}
	return s.fields[s.kind.timeField]
}

// hasOnlyDueDates reports whether the file is an order book without dates of ordering.
// Dates under an unknown header may be just those, so a flag must rule them out.
func (s *source) hasOnlyDueDates() bool {
	c := &s.candidates
	if s.kind != ordersKind || c.has("date") || !c.has("due") {
		return false
	}
	if c.explicit["date"] {
		return true
	}
	laterDates := slices.Concat(s.guessExtra("shipped_date"), s.guessExtra("cancelled_date"))
	unclaimed := s.unclaimedColumns()
	return !slices.ContainsFunc(s.dateColumns(), func(column int) bool {
		return slices.Contains(unclaimed, column) && !slices.Contains(laterDates, column)
	})
}

// soleCandidate returns the column of a field, or noColumn. If several columns fit
// the field equally, its error asks the user to choose.
func (s *source) soleCandidate(name string) (int, error) {
	columns := s.candidates.columns[name]
	switch len(columns) {
	case 0:
		return noColumn, nil
	case 1:
		return columns[0], nil
	}

	headers := s.headersOf(columns)
	if strings.EqualFold(headers[0], headers[1]) {
		// Only a number can choose between equal headers, which columnHeaded's error explains.
		return s.columnHeaded(headers[0])
	}
	first := Column{Field: name, Header: headers[0]}
	second := Column{Field: name, Header: headers[1]}
	if s.candidates.explicit[name] {
		forThisFile := Column{File: s.kind.name, Field: name, Header: headers[1]}
		return noColumn, s.headerErrorf("both %s and %s apply; keep one, or name the file, as in %s",
			first, second, forThisFile)
	}
	return noColumn, s.headerErrorf("which column is the %s? %s fit equally; choose with %s or %s",
		name, table.List(headers), first, second)
}

// missingFieldsError returns the error for required fields that have no column. It
// looks at the first rows, to hint at where the fields may be.
func (s *source) missingFieldsError(missing []string) error {
	hint := ""
	switch {
	case s.hasNoHeader():
		return s.noHeaderError(missing)
	case s.kind == versionsKind:
		// Its periods need not be dates, and its columns are never products.
	case slices.Contains(missing, s.kind.timeField):
		if dated := s.dateColumns(); len(dated) > 0 {
			hint = ". Dates are under " + table.List(s.headersOf(dated))
			if s.kind == ordersKind && s.candidates.has("due") {
				hint += ". For an order book that has only due dates, add " + Column{Field: "date"}.String()
			}
		} else if len(s.columnsWhere(table.IsMonthName)) > 1 {
			hint = ". If the months are the periods, write the calendar year in a row above them"
		} else if s.hasSampleCells() && !s.table.ShowsDates() && !s.hasPeriodsAcross() {
			return s.noDatesError()
		}
	case slices.Equal(missing, []string{"quantity"}):
		if products := s.unclaimedNumberColumns(); len(products) > 1 {
			hint = fmt.Sprintf(`. If each column is a product, name them, as in --where "%s=%s"`,
				defaultProductHeader, s.table.Header[products[0]])
		}
	}

	flags := make([]string, len(missing))
	for i, name := range missing {
		flags[i] = Column{Field: name, Header: "HEADER"}.String()
	}
	return s.headerErrorf("there is no column for %s; add %s, where HEADER is one of %s%s",
		strings.Join(missing, " or "), strings.Join(flags, " "), table.List(s.table.Header), hint)
}

// hasPeriodsAcross reports whether the header or the row below it names several periods.
func (s *source) hasPeriodsAcross() bool {
	cells := slices.Clone(s.table.Header)
	for row := range s.table.Rows() {
		cells = append(cells, row.Cells...)
		break
	}
	return len(slices.DeleteFunc(cells, func(cell string) bool {
		return !isDateAndNoNumber(cell) && !table.IsMonthName(cell)
	})) > 1
}

// hasSampleCells reports whether the first rows have any cell to judge the file by.
func (s *source) hasSampleCells() bool {
	return slices.ContainsFunc(s.table.Sample(), func(cells []string) bool { return len(cells) > 0 })
}

func (s *source) noDatesError() error {
	subject, otherWays := "file", ""
	if len(s.table.OtherSheets) > 0 {
		subject = "sheet"
		otherWays = ". The other sheets, for --sheet, are " + table.List(s.table.OtherSheets)
	}
	if s.candidates.has(s.kind.idField()) {
		otherWays += ". If another file has the date of each order, add it with --join"
	}
	flag := Column{Field: s.kind.timeField, Header: "HEADER"}
	return s.headerErrorf("the %s has no dates, so its rows cannot be placed in time; "+
		"export it with a column for the %s, or name one with %s. Its headers are %s%s",
		subject, s.kind.timeField, flag, table.List(s.table.Header), otherWays)
}
