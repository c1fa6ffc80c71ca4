package records

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
)

// Exports that are read together may overlap. Rows in two parts are the same line if they
// have the same id, date, line and product, as far as the files have those.

// occurrence holds the rows that one part has for one key.
type occurrence struct {
	part int
	// lines and contents have an entry for each row. The content is its day and its quantity.
	lines    []int
	contents []string
}

// overlapFinder goes through the rows of several parts.
type overlapFinder struct {
	*source
	// id is nil if the files have none. The key is then the whole row.
	id         *field
	keyColumns []int
	// tellsLinesApart is set if the key says more than which order a row belongs to.
	tellsLinesApart bool
	dates           *table.Dates
}

// dropOverlaps lets a later part's rows replace those that an earlier part has for the
// same line. It returns an error if it cannot tell whether two rows are the same line.
func (s *source) dropOverlaps() error {
	// Among forecasts, a later row replaces an earlier one anyway.
	if len(s.parts) == 0 || s.kind == forecastKind {
		return nil
	}
	f := s.newOverlapFinder()
	replaced := map[int]bool{}
	for _, occurrences := range f.findRepeats() {
		last := occurrences[len(occurrences)-1]
		for _, earlier := range occurrences[:len(occurrences)-1] {
			if f.id != nil && !f.replaces(last, earlier) {
				return f.question(last, earlier)
			}
			for _, line := range earlier.lines {
				replaced[line] = true
			}
		}
	}
	switch {
	case len(replaced) == 0:
	case f.id == nil:
		s.tally.addNote(fmt.Sprintf(
			"a later file or sheet repeats %s, first %s. "+
				"Without an id, such rows count twice; remove them if the exports overlap",
			format.Count(len(replaced), "row"), s.placeOfLine(slices.Min(slices.Collect(maps.Keys(replaced))))))
	default:
		s.table = s.table.Edit(func() func(*table.Row) {
			return func(row *table.Row) {
				if replaced[row.Line] {
					row.Err = errRepeatedRow
				}
			}
		})
	}
	s.noteSharedIDs()
	return nil
}

// noteSharedIDs tells of the orders or purchases that still have rows in several parts. Those
// may be other lines, or the same ones with a date or a product that has changed.
func (s *source) noteSharedIDs() {
	id := s.fields[s.kind.idField()]
	if id == nil {
		return
	}
	var shared Skipped
	partOf := map[string]int{}
	for row := range s.table.Rows() {
		cell := row.Cells[id.column]
		if row.Err != nil || cell == "" || !hasDigit(row.Cells[s.timeField().column]) || !s.passesFilters(row) {
			continue
		}
		part, _ := s.table.Parts.Locate(row.Line)
		if first, seen := partOf[cell]; !seen {
			partOf[cell] = part
		} else if first != part {
			shared.add(row.Line)
		}
	}
	if shared.Rows > 0 {
		s.tally.addNote(fmt.Sprintf("an earlier file or sheet has the id of %s, first %s, but with another date, "+
			"line or product; both are read", format.Count(shared.Rows, "row"), s.placeOfLine(shared.Lines[0])))
	}
}

func (s *source) newOverlapFinder() *overlapFinder {
	f := &overlapFinder{
		source: s,
		id:     s.fields[cmp.Or(s.kind.idField(), "version")],
		dates:  s.table.Dates(s.timeField().column, s.opts.Location),
	}
	for column, use := range s.columnUses() {
		namesLine := use.mayBeProduct || use.field == "line" || use.field == "schedule_line"
		isID := f.id != nil && column == f.id.column
		if column != s.timeField().column && (f.id == nil || isID || namesLine || use.picks) {
			f.keyColumns = append(f.keyColumns, column)
			// An order book may have one product for several due dates, a part for each.
			f.tellsLinesApart = f.tellsLinesApart || (namesLine && !s.dueOnly)
		}
	}
	if line := s.fields["line"]; line != nil {
		f.keyColumns = append(f.keyColumns, line.column)
		f.tellsLinesApart = true
	}
	return f
}

// findRepeats returns the occurrences of each key that several parts have, in the order in
// which the keys are first repeated.
func (f *overlapFinder) findRepeats() [][]occurrence {
	byKey := map[string][]occurrence{}
	var repeated []string
	quantity := f.fields["quantity"].column
	for row := range f.table.Rows() {
		key := f.keyOf(row)
		if key == "" {
			continue
		}
		part, _ := f.table.Parts.Locate(row.Line)
		occurrences := byKey[key]
		if len(occurrences) == 0 || occurrences[len(occurrences)-1].part != part {
			occurrences = append(occurrences, occurrence{part: part})
			byKey[key] = occurrences
			if len(occurrences) == 2 {
				repeated = append(repeated, key)
			}
		}
		last := &occurrences[len(occurrences)-1]
		last.lines = append(last.lines, row.Line)
		last.contents = append(last.contents, f.dayOf(row)+"\x00"+row.Cells[quantity])
	}
	repeats := make([][]occurrence, len(repeated))
	for i, key := range repeated {
		repeats[i] = byKey[key]
	}
	return repeats
}

// dayOf returns a row's day in one form, as the parts may write it in different ways.
func (f *overlapFinder) dayOf(row *table.Row) string {
	cell := row.Cells[f.timeField().column]
	if m, err := f.dates.Parse(cell); err == nil {
		return m.Day.String()
	}
	return cell
}

// keyOf returns "" for a row that cannot be the same as another.
func (f *overlapFinder) keyOf(row *table.Row) string {
	day := f.dayOf(row)
	if row.Err != nil || !hasDigit(day) || (f.id != nil && row.Cells[f.id.column] == "") {
		return ""
	}
	if f.dueOnly && f.id != nil {
		// A due date may move from one export to the next.
		day = ""
	}
	// A return is not the line that it reduces.
	isNegative := strings.ContainsAny(row.Cells[f.fields["quantity"].column], "-(")
	key := []string{day, strconv.FormatBool(isNegative)}
	for _, column := range f.keyColumns {
		key = append(key, row.Cells[column])
	}
	return strings.Join(key, "\x00")
}

// replaces reports whether later rows are plainly the same lines as some earlier ones.
func (f *overlapFinder) replaces(later, earlier occurrence) bool {
	if f.tellsLinesApart && len(later.lines) >= len(earlier.lines) {
		return true
	}
	unmatched := map[string]int{}
	for _, content := range later.contents {
		unmatched[content]++
	}
	for _, content := range earlier.contents {
		unmatched[content]--
		if unmatched[content] < 0 {
			return false
		}
	}
	return true
}

func (f *overlapFinder) question(later, earlier occurrence) error {
	advice := "remove one of them"
	if id := f.kind.idField(); id != "" {
		advice = fmt.Sprintf("name the column that tells lines apart with %s, count both with %s, or remove one",
			Column{Field: "line", Header: "HEADER"}, Column{Field: id})
	}
	return f.withPlace(&table.Error{Line: later.lines[0], Cause: fmt.Sprintf(
		"%s has the same %s, but another quantity or due date. This row may replace that one or add to it; %s",
		f.placeOfLine(earlier.lines[0]), table.Quote(f.id.header), advice)})
}
