package records

import (
	"errors"
	"fmt"
	"slices"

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
	for _, name := range s.kind.extras {
		column, err := s.soleCandidate(name)
		if err != nil {
			return err
		}
		if column != noColumn {
			s.fields[name] = s.newField(column, false)
		}
	}
	unsettled := false
	for _, name := range s.kind.extras {
		// The cells of a wide table's row share its other columns, but no shipment.
		if s.candidates.explicit[name] || (s.unpivoted && isShipmentField(name)) {
			continue
		}
		columns := s.guessExtra(name)
		if len(columns) == 1 {
			s.fields[name] = s.newField(columns[0], false)
			s.fields[name].lenient = true
		} else if len(columns) > 1 {
			headers := s.headersOf(columns)
			s.tally.addNote(fmt.Sprintf("%s fit the %s equally, so none is read; choose one, as in %s",
				table.List(headers), name, Column{Field: name, Header: headers[0]}))
			unsettled = unsettled || isShipmentField(name)
		}
	}
	if unsettled {
		s.unbindGuessedShipments()
	}
	return nil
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
			unread.first = fmt.Sprintf("line %d: %v", r.Line, fault.err)
		}
		unread.count++
	}
}

// noteUnreadExtras notes what the lenient fields have failed to read. It unbinds the
// fields whose columns cannot be trusted, and returns their names.
func (s *source) noteUnreadExtras() (dropped []string) {
	for _, name := range s.kind.extras {
		f := s.fields[name]
		switch {
		case f == nil:
		case f.unread.fatal != nil:
			cause := f.unread.fatal.Error()
			if tableErr, ok := errors.AsType[*table.Error](f.unread.fatal); ok {
				cause = tableErr.Cause
			}
			s.tally.addNote(fmt.Sprintf("column %s is not read as the %s: %s", table.Quote(f.header), name, cause))
			delete(s.fields, name)
			dropped = append(dropped, name)
		case f.unread.count > 0:
			s.tally.addNote(fmt.Sprintf(
				"column %s gives no %s in %s, first on %s. The rows are used without it; %s leaves the column unread",
				table.Quote(f.header), name, format.Count(f.unread.count, "row"), f.unread.first, Column{Field: name}))
		}
	}
	return dropped
}

// isPlaceholder reports whether a field's cell is empty, or says that there is no value.
func (r *rowReader) isPlaceholder(f *field) bool {
	cell := r.cell(f)
	return cell == "" || slices.Contains(placeholders, cell)
}
