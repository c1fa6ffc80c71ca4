package records

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
)

// An extra is a field that only adds to a record, such as an order's customer. Many
// exports have such a column, written in a way that the field cannot hold. A user who
// has not asked for it must not lose the file or a row over it. So an extra that no
// flag names is lenient:
//
//   - It is guessed last, from the columns that are left once the table has its shape.
//   - A cell that cannot be read gives a note, and the row is used without it.
//   - A column that cannot be read as a whole gives a note, and is not used.

// unreadCells describes what a lenient field has failed to read.
type unreadCells struct {
	count int
	// first is the line and the fault of the first such cell.
	first string
	// fatal is set if no cell of the column can be trusted.
	fatal error
}

// cellFault is a lenient field's fault in the row that is being read.
type cellFault struct {
	field *field
	err   error
}

// bindExtras binds each extra to the column that a flag names, or else guesses one.
func (s *source) bindExtras() error {
	s.settleUnsureFields()
	// Only the status may have several columns. It takes those that the others leave.
	extras := slices.DeleteFunc(slices.Clone(s.kind.extras), func(name string) bool { return name == "status" })
	for _, name := range extras {
		column, err := s.soleCandidate(name)
		if err != nil {
			return err
		}
		if column == noColumn {
			continue
		}
		if s.unpivoted && isQuantityField(name) {
			return s.headerErrorf("%s cannot be read in a wide table, whose rows hold several quantities; remove it",
				Column{Field: name, Header: s.table.Header[column]})
		}
		s.fields[name] = s.newField(column, false)
	}
	s.guessExtras(extras)
	s.unbindWhatIsDone()
	if slices.Contains(s.kind.extras, "status") {
		s.bindStatuses()
	}
	// These columns are often nearly empty, and then cannot show how they are written.
	for name, f := range s.fields {
		if slices.Contains(extras, name) || strings.HasPrefix(name, "received_") {
			f.dates.Follow(s.timeField().dates)
			f.numbers.Follow(s.fields["quantity"].numbers)
		}
	}
	return nil
}

// quantityIsOpen reports whether the file's quantities are what is still open of its rows.
func (s *source) quantityIsOpen() bool {
	return s.kind.isUsualHeader("open_quantity", s.fields["quantity"].header)
}

// unbindWhatIsDone unbinds the guessed fields that tell what has shipped or arrived, if
// the quantity lacks that already.
func (s *source) unbindWhatIsDone() {
	if !s.quantityIsOpen() {
		return
	}
	for _, name := range doneFields {
		if !s.candidates.explicit[name] {
			delete(s.fields, name)
			s.candidates.explicit[name] = true // as if a flag had turned it off
			delete(s.candidates.columns, name)
		}
	}
}

var doneFields = []string{
	"shipped_date", "shipped_quantity", "received_date", "received_quantity", "open_quantity",
	"accepted_quantity", "rejected_quantity", "returned_quantity", "cancelled_quantity",
}

// isQuantityField reports whether a field holds a further quantity of its row.
func isQuantityField(name string) bool { return strings.HasSuffix(name, "_quantity") }

// guessExtras binds the extras that no flag has settled, where one column fits best.
func (s *source) guessExtras(extras []string) {
	unsettled := false
	for _, name := range extras {
		// The cells of a wide table's row share its other columns, but no shipment.
		isOfOneCell := isQuantityField(name) || isShipmentField(name) || name == "schedule_line"
		if s.candidates.explicit[name] || (s.unpivoted && isOfOneCell) {
			continue
		}
		columns := s.guessExtra(name)
		if f := s.bindGuess(name, columns); f != nil {
			f.lenient = true
		}
		unsettled = unsettled || (len(columns) > 1 && isShipmentField(name))
	}
	if unsettled {
		s.unbindGuessedShipments()
	}
}

// forgive takes back a fault of a lenient field, so that the row stays readable. It
// reports whether there was one. Call it after reading each such field.
func (r *rowReader) forgive() bool {
	if r.faultField == nil || !r.faultField.lenient {
		return false
	}
	r.forgiven = append(r.forgiven, cellFault{field: r.faultField, err: r.fault})
	r.fault = nil
	r.faultField = nil
	return true
}

// countForgiven counts the forgiven faults of a row that gives a record.
func (r *rowReader) countForgiven() {
	for _, fault := range r.forgiven {
		unread := &fault.field.unread
		if isFatal(fault.err) {
			unread.fatal = fault.err
		}
		if unread.count == 0 {
			unread.first = fmt.Sprintf("%s: %v", r.source.placeOfLine(r.Line), fault.err)
		}
		unread.count++
	}
}

// collectLeniently calls read, which collects the file's records. If a lenient field turns
// out to be unreadable as a whole, it unbinds that field and starts again, since rows that
// were read with some of its cells would mislead.
func (s *source) collectLeniently(read func() error) error {
	before := s.tally
	before.notes = slices.Clone(before.notes)
	err := read()
	notes := s.unbindUnreadableExtras()
	if len(notes) == 0 {
		s.noteUnreadCells()
		return err
	}
	s.tally = before
	s.tally.notes = append(s.tally.notes, notes...)
	s.sums = runningSums{}
	for _, f := range s.fields {
		f.unread = unreadCells{}
	}
	return s.collectLeniently(read)
}

// unbindUnreadableExtras unbinds the lenient fields whose columns cannot be trusted, and
// returns a note on each.
func (s *source) unbindUnreadableExtras() (notes []string) {
	for _, name := range s.kind.extras {
		f := s.fields[name]
		if f == nil || f.unread.fatal == nil {
			continue
		}
		cause := f.unread.fatal.Error()
		if tableErr, ok := errors.AsType[*table.Error](f.unread.fatal); ok {
			cause = tableErr.Cause
		}
		notes = append(notes, fmt.Sprintf("column %s is not read as the %s: %s", table.Quote(f.header), name, cause))
		delete(s.fields, name)
		if isShipmentField(name) {
			s.unbindGuessedShipments()
		}
	}
	return notes
}

// noteUnreadCells notes the cells that the lenient fields have failed to read.
func (s *source) noteUnreadCells() {
	for _, name := range s.kind.extras {
		if f := s.fields[name]; f != nil && f.unread.count > 0 {
			s.tally.addNote(fmt.Sprintf(
				"column %s gives no %s in %s, first on %s. The rows are used without it; %s leaves the column unread",
				table.Quote(f.header), name, format.Count(f.unread.count, "row"), f.unread.first, Column{Field: name}))
		}
	}
}
