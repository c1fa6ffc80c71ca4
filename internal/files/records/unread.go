package records

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// No list of headers foresees every export. So the columns that were not read are looked
// at once more, by their headers and by their cells. If one might change what the rows
// mean, a note says so, and names the flag that reads it.

// unusedColumns returns the columns that have a header, and from which nothing is read.
func (s *source) unusedColumns() []int {
	used := slices.Clone(s.datePartColumns)
	for _, f := range s.fields {
		used = append(used, f.column)
	}
	for _, also := range s.alsoRead {
		used = append(used, also.column)
	}
	var unused []int
	for column, header := range s.table.Header {
		if header != "" && !slices.Contains(used, column) {
			unused = append(unused, column)
		}
	}
	return unused
}

// noteUnreadColumns notes the unused columns that look like a status, a unit of measure
// or a second quantity.
func (s *source) noteUnreadColumns() {
	lacking := s.lackingQuantities()
	sample := s.table.Sample()
	headers := vocabulary.ParseHeaders(s.table.Header)
	var quantities []string
	for _, column := range s.unusedColumns() {
		header := s.table.Header[column]
		cells := slices.DeleteFunc(sample[column], isPlaceholder)
		// A header that is a field's own name is unused for a reason that has been noted.
		isNoted := slices.Contains(s.kind.extras, header) || s.isNotedAlready(header)
		if isNoted || s.isNamedByFlag(header) || mostly(cells, isDateAndNoNumber) {
			continue
		}
		switch {
		case s.looksLikeQuantity(column, cells):
			if len(lacking) > 0 && !s.repeatsField(header) {
				quantities = append(quantities, header)
			}
		case s.couldRead("status") && s.looksLikeStatus(headers[column], cells):
			s.tally.addNote(fmt.Sprintf("column %s is not read, but looks like a status; "+
				"if it says which rows are open, add %s", table.Quote(header), s.statusFlags(header)))
		case s.couldRead("unit") && !s.hasAnyField("unit", "stock_unit") && s.looksLikeMixedUnits(column, cells):
			s.tally.addNote(fmt.Sprintf("column %s is not read, but looks like several units of measure, "+
				"which would be added up; if so, add %s", table.Quote(header), Column{Field: "unit", Header: header}))
		case len(lacking) > 0 && headers[column].IsShareDone():
			s.tally.addNote(fmt.Sprintf("column %s is not read, as it is no quantity; "+
				"if some is delivered, export the delivered or the open quantity too", table.Quote(header)))
		}
	}
	if len(quantities) > 0 {
		s.tally.addNote(describeSecondQuantities(quantities, lacking))
	}
}

// couldRead reports whether the kind of file has a field, and no flag has turned it off.
func (s *source) couldRead(field string) bool {
	turnedOff := s.candidates.explicit[field] && !s.candidates.has(field)
	return slices.Contains(s.kind.extras, field) && !turnedOff
}

// lackingQuantities returns the fields that a further column of quantities could be for.
func (s *source) lackingQuantities() []string {
	if s.unpivoted {
		return nil
	}
	if s.kind == forecastKind {
		if s.candidates.explicit["quantity"] {
			return nil
		}
		return []string{"quantity"}
	}
	fields := []string{"shipped_quantity", "received_quantity", "open_quantity"}
	if s.fields["received_quantity"] != nil && s.fields["open_quantity"] == nil {
		fields = append(fields, "rejected_quantity")
	}
	return slices.DeleteFunc(fields, func(name string) bool {
		isSettled := s.fields[name] != nil || s.candidates.explicit[name]
		return isSettled || !slices.Contains(s.kind.recordFields(), name)
	})
}

// repeatsField reports whether a header is one of a further quantity that another column has given.
func (s *source) repeatsField(header string) bool {
	return slices.ContainsFunc(doneFields, func(name string) bool {
		return s.fields[name] != nil && s.kind.isUsualHeader(name, header)
	})
}

// isNamedByFlag reports whether the user picks or splits the rows by a column, and so knows of it.
func (s *source) isNamedByFlag(header string) bool {
	isFilter := func(f Filter) bool { return strings.EqualFold(f.Header, header) }
	return strings.EqualFold(s.opts.SplitBy, header) || slices.ContainsFunc(s.opts.Where, isFilter)
}

func (s *source) isNotedAlready(header string) bool {
	return slices.ContainsFunc(s.tally.notes, func(note string) bool {
		return strings.Contains(note, table.Quote(header))
	})
}

// looksLikeStatus goes by the header, or by cells that are mostly statuses and not all open.
func (s *source) looksLikeStatus(words vocabulary.Header, cells []string) bool {
	if words.MayBeStatus() || slices.ContainsFunc(cells, isReturn) {
		return len(cells) > 0
	}
	isStatus := func(cell string) bool {
		_, known := words.Meaning(s.kind.name, cell)
		return known && !table.IsNumber(cell)
	}
	isNotOpen := func(cell string) bool {
		meaning, known := words.Meaning(s.kind.name, cell)
		return known && meaning != vocabulary.Open && !table.IsNumber(cell)
	}
	// Half is enough, since the rest may be in words that are not known.
	return !mostly(cells, func(cell string) bool { return !isStatus(cell) }) && slices.ContainsFunc(cells, isNotOpen)
}

// isReturn leaves out SAP's code RE, which may be anything in another column.
func isReturn(cell string) bool { return len(cell) > len("RE") && vocabulary.IsReturn(cell) }

// statusFlags returns the flags that read one more column of statuses. They repeat the
// present ones, since a flag ends the guessing.
func (s *source) statusFlags(header string) string {
	var flags []string
	for _, header := range append(s.headersOf(s.candidates.columns["status"]), header) {
		flags = append(flags, Column{Field: "status", Header: header}.String())
	}
	return strings.Join(flags, " ")
}

// looksLikeMixedUnits goes by the header, or by cells that are mostly units.
func (s *source) looksLikeMixedUnits(column int, cells []string) bool {
	isUnit := func(cell string) bool {
		firstWord, _, _ := strings.Cut(cell, " ") // as in "Case of 12"
		_, known := vocabulary.Unit(firstWord)
		const longest = 20
		return known && len(cell) <= longest && len(firstWord) > 1 // M and L are more often sizes
	}
	byHeader := vocabulary.ParseHeader(s.table.Header[column]).MayBeUnit() && !mostly(cells, table.IsNumber)
	if !byHeader && !mostly(cells, isUnit) {
		return false
	}
	names := map[string]bool{}
	for row := range s.table.Rows() {
		if row.Err != nil || isPlaceholder(row.Cells[column]) || !s.passesFilters(row) {
			continue
		}
		names[row.Cells[column]] = true
		if len(names) > table.LongestList {
			break
		}
	}
	units := map[string]bool{}
	for cell := range names {
		name, _ := vocabulary.Unit(cell)
		units[name] = true
	}
	return len(units) > 1
}

// looksLikeQuantity goes by the header, or by numbers that behave like a part of their
// rows' quantities: they never exceed it, and are often all of it or none.
func (s *source) looksLikeQuantity(column int, cells []string) bool {
	words := vocabulary.ParseHeader(s.table.Header[column])
	if words.RulesOutQuantity() || !mostly(cells, table.IsNumber) {
		return false
	}
	if words.MayBeQuantity() {
		return !words.MayBeStatus() || s.holdsMoreThanTicks(column)
	}
	pairs := s.sampleBesideQuantity(column)
	var whole, none int
	for _, pair := range pairs {
		hasOddFraction := engine.IsWhole(pair.quantity) && !engine.IsWhole(pair.other)
		switch {
		case pair.other < 0 || pair.other > pair.quantity || hasOddFraction:
			return false
		case pair.other == 0:
			none++
		case pair.other == pair.quantity && pair.quantity > 1: // a 1 equals too much by chance
			whole++
		}
	}
	return whole > 0 && 3*(whole+none) >= len(pairs)
}

func describeSecondQuantities(headers, fields []string) string {
	subject := "column " + table.List(headers) + " is not read, but looks like a second quantity"
	if len(headers) > 1 {
		subject = "columns " + table.List(headers) + " are not read, but look like further quantities"
	}
	flags := make([]string, len(fields))
	for i, field := range fields {
		flags[i] = Column{Field: field, Header: headers[0]}.String()
	}
	return subject + "; to read one, add " + strings.Join(flags, " or ")
}

// numberPair is a row's quantity, and the number in another of its columns.
type numberPair struct {
	quantity, other float64
	cells           []string
}

// sampleBesideQuantity returns the pairs of the first rows that have both numbers, and
// whose quantity is above 0.
func (s *source) sampleBesideQuantity(column int) []numberPair {
	const sampleSize = 100
	// These readers are new, so that the sample leaves no mark on how the columns are read.
	quantity := s.newField(s.fields["quantity"].column, false)
	other := s.newField(column, false)
	other.numbers.Follow(quantity.numbers)

	var pairs []numberPair
	r := rowReader{source: s}
	rows := 0
	for row := range s.table.Rows() {
		r.start(row)
		if q, o := r.peek(quantity), r.peek(other); q.value > 0 && o.stated {
			pairs = append(pairs, numberPair{quantity: q.value, other: o.value, cells: slices.Clone(row.Cells)})
		}
		rows++
		if rows == sampleSize {
			break
		}
	}
	return pairs
}
