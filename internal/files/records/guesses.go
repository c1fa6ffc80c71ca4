package records

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// A header that the vocabulary lists letter for letter is taken at its word. One that
// fits only by its words, such as "Delivered" or "Item", may stand over something else.
// For a field that a file can do without, the first rows must bear such a guess out.

// guessExtra returns the columns that fit a field best, among those that no field is bound to.
func (s *source) guessExtra(name string) []int {
	m := newHeaderMatcher(s.kind, s.table.Header)
	for _, f := range s.fields {
		m.taken[f.column] = true
	}
	m.offer(name, m.columnsHeaded(name))
	m.offer(name, m.bestColumns(name, vocabulary.PossibleFit))
	m.offer(name, m.bestAmong(name, anyFit, func(column int) bool {
		return !m.taken[column] && s.cellsSuit(name, column)
	}))
	if name == "line" {
		m.offer(name, m.bestAmong(lineOrProduct, anyFit, s.holdsItemNumbers))
	}
	if quantityField := quantityFieldOf[name]; quantityField != "" {
		m.offer(name, m.bestAmong(quantityField, anyFit, s.holdsDatesUnderBareHeader))
	}
	return m.columns[name]
}

// quantityFieldOf pairs a date with the quantity whose bare header, such as "Received",
// may stand for that date too.
var quantityFieldOf = map[string]string{"shipped_date": "shipped_quantity", "received_date": "received_quantity"}

// bindGuess binds a field to the one column that fits it best, and returns the field. If
// several fit equally, it binds none, and says so in a note.
func (s *source) bindGuess(name string, columns []int) *field {
	if len(columns) == 1 {
		s.fields[name] = s.newField(columns[0], false)
	} else if len(columns) > 1 {
		headers := s.headersOf(columns)
		s.tally.addNote(fmt.Sprintf("%s fit the %s equally, so none is read; choose one, as in %s",
			table.List(headers), name, Column{Field: name, Header: headers[0]}))
	}
	return s.fields[name]
}

// isUsualHeader reports whether a header fits a field whatever stands beside it.
func (k *kind) isUsualHeader(field, header string) bool {
	return vocabulary.ParseHeader(header).Fit(k.name, field) > 0
}

// settleUnsureFields guesses again, now with the cells in view, the optional fields that
// no listed header fits.
func (s *source) settleUnsureFields() {
	// All are unbound first, as one may have taken the column of another.
	var unsure []string
	for _, name := range s.kind.optional {
		byHeader, isUnsure := s.candidates.unsure[name]
		if isUnsure && !s.requires(name) && !s.isMadeByReshaping(name, byHeader) {
			delete(s.fields, name)
			unsure = append(unsure, name)
		}
	}
	for _, name := range unsure {
		byHeader := s.candidates.unsure[name]
		columns := s.guessExtra(name)
		s.bindGuess(name, columns)
		if len(columns) == 0 && len(byHeader) > 0 && holdsDates(name) {
			header := s.table.Header[byHeader[0]]
			s.tally.addNote(fmt.Sprintf("column %s is not read, as not all of its cells are dates; to read it, add %s",
				table.Quote(header), Column{Field: name, Header: header}))
		}
	}
}

// isMadeByReshaping reports whether a field is bound to a column that its header did not give it.
func (s *source) isMadeByReshaping(name string, byHeader []int) bool {
	f := s.fields[name]
	return f != nil && !slices.Contains(byHeader, f.column)
}

func holdsDates(field string) bool {
	return field == "due" || field == "as_of" || strings.HasSuffix(field, "_date")
}

// cellsSuit reports whether the cells of a column could be values of a field.
func (s *source) cellsSuit(field string, column int) bool {
	header := vocabulary.ParseHeader(s.table.Header[column])
	isQuantity := isQuantityField(field)
	if isQuantity && s.holdsDatesUnderBareHeader(column) {
		return false
	}
	if isQuantity && header.IsStatus() {
		return s.holdsMoreThanTicks(column)
	}
	cells := s.sampleValues(column)
	switch {
	case len(cells) == 0:
		return true
	case holdsDates(field) && slices.Contains(s.kind.optional, field):
		// One unreadable cell of a main field would stop the file.
		return !slices.ContainsFunc(cells, func(cell string) bool { return !isDate(cell) })
	case holdsDates(field):
		return mostly(cells, isDate)
	case isQuantity || slices.Contains([]string{"line", "schedule_line", "conversion_factor"}, field):
		return mostly(cells, table.IsNumber)
	case field == "unit":
		return !mostly(cells, table.IsNumber)
	case field == "part" && header.Fit(s.kind.name, lineOrProduct) > 0:
		return !s.holdsItemNumbers(column)
	}
	return true
}

// sampleValues returns the first cells of a column that hold a value of a row.
func (s *source) sampleValues(column int) []string {
	return slices.DeleteFunc(s.table.Sample()[column], func(cell string) bool {
		return isPlaceholder(cell) || isBlankDate(cell) || cell == s.table.Header[column] || mentionsTotal(cell)
	})
}

// holdsDatesUnderBareHeader reports whether a column holds dates, and its header has no word
// for a quantity. A workbook's dates are numbers, but far larger than their rows' quantities.
func (s *source) holdsDatesUnderBareHeader(column int) bool {
	cells := s.sampleValues(column)
	if vocabulary.ParseHeader(s.table.Header[column]).NamesQuantity() || !mostly(cells, isDate) {
		return false
	}
	if mostly(cells, isDateAndNoNumber) || s.fields["quantity"] == nil {
		return true
	}
	return all(s.sampleBesideQuantity(column), func(pair numberPair) bool {
		return pair.other == 0 || pair.other > 2*pair.quantity
	})
}

// tick matches the numbers that may stand for no and yes.
var tick = regexp.MustCompile(`^[01]([.,]0+)?$`)

// holdsMoreThanTicks tells whether a header such as "Received" stands over quantities or
// dates, or else over yes and no. It may read all rows, as the first are often the newest,
// of which nothing has happened yet.
func (s *source) holdsMoreThanTicks(column int) bool {
	for row := range s.table.Rows() {
		if row.Err != nil {
			continue
		}
		cell := row.Cells[column]
		if cell != "" && cell[0] <= '9' && !tick.MatchString(cell) && (table.IsNumber(cell) || isDate(cell)) {
			return true
		}
	}
	return false
}

// lineOrProduct is the vocabulary's name for a header that may be either, as "Item" is.
const lineOrProduct = "line_or_product"

// holdsItemNumbers reports whether a column counts lines as SAP does: 10, 20, 30. Products
// may have round numbers too, but each order has a line 10.
func (s *source) holdsItemNumbers(column int) bool {
	const step, highest = 10, 9990
	cells := s.table.Sample()[column]
	hasFirst := false
	areSteps := mostly(cells, func(cell string) bool {
		number, err := strconv.Atoi(cell)
		hasFirst = hasFirst || number == step
		return err == nil && number%step == 0 && number <= highest
	})
	return areSteps && hasFirst
}
