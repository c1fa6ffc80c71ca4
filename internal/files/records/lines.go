package records

import (
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// lineReader reads what the lines of orders and of purchases have in common: their
// status, their quantity in the plan's units, and what is left of it.
type lineReader struct {
	source   *source
	statuses *statusReader
	units    *unitReader
	schedule schedule

	quantity, open, cancelledQuantity, cancelledDate *field

	// withoutOpen holds the rows that leave the open quantity empty. That matters if
	// isOnlyOpenTold, since no other column then says what is done.
	withoutOpen    Skipped
	isOnlyOpenTold bool

	// current is the row that was read last.
	current line
}

// line is what a [lineReader] finds in a row.
type line struct {
	status *status
	// quantity is negative in a row that takes units off another.
	quantity float64
	// cancelledOn is the day on which the line was cancelled, if the row tells.
	cancelledOn engine.Date
	// portion is the row's share of its line, if that has several schedule lines.
	portion portion
}

// isNoDemand reports whether the line was never firm, or has been called off.
func (l *line) isNoDemand() bool { return l.status.isNoDemand() || l.cancelledOn != 0 }

func (l *line) isNotFirm() bool { return l.status.Meaning == vocabulary.NotFirm && l.cancelledOn == 0 }

func (l *line) isFinished() bool {
	return l.status.Meaning == vocabulary.Finished && l.cancelledOn == 0
}

// newLineReader takes the names of the fields for the id and for the quantity that is
// done. Its error is a question about the file's schedule lines.
func (s *source) newLineReader(idField, doneField string) (*lineReader, error) {
	lr := &lineReader{
		source:            s,
		statuses:          s.newStatusReader(),
		units:             s.newUnitReader(),
		quantity:          s.fields["quantity"],
		open:              s.fields["open_quantity"],
		cancelledQuantity: s.fields["cancelled_quantity"],
		cancelledDate:     s.fields["cancelled_date"],
		isOnlyOpenTold:    !s.hasAnyField(doneField, "shipped_date", "received_date"),
	}
	s.onAccept = func(r *rowReader) {
		lr.current.status.count(lr.current.quantity)
		lr.statuses.checkDelivered(r, lr.current.status)
		if !lr.current.isNoDemand() {
			lr.units.count(r, lr.current.quantity)
		}
	}
	var err error
	lr.schedule, err = s.findSchedule(s.fields[idField], s.fields[doneField])
	return lr, err
}

// read reads a row's line. The result is valid until the next row is read.
func (lr *lineReader) read(r *rowReader) *line {
	l := &lr.current
	*l = line{status: lr.statuses.read(r)}
	if lr.cancelledDate != nil {
		cancelled, day := r.date(lr.cancelledDate)
		r.forgive()
		// A day that has not come is the one after which the customer will cancel.
		if !lr.source.opts.isFuture(cancelled) {
			l.cancelledOn = day
		}
	}
	// A quotation has no date of confirmation yet.
	if l.isNoDemand() && r.faultField == lr.source.timeField() && r.cell(r.faultField) == "" {
		l.status.count(r.peek(lr.quantity).value)
		r.Err = leftOutError(reasonForNoDemand(l.isNotFirm()))
		return l
	}
	// Some systems blank the quantity of a line that they cancel.
	if l.isNoDemand() && r.cell(lr.quantity) == "" {
		return l
	}
	lr.units.read(r)
	l.quantity = r.signedQuantity(lr.quantity)
	if p, isSplit := lr.schedule[r.Line]; isSplit {
		l.portion = p.times(r.factorOf(lr.quantity))
		l.quantity = l.portion.own
	}
	return l
}

// readRemainder reads what the current row says of the quantity that is not done.
func (lr *lineReader) readRemainder(r *rowReader) remainder {
	l := &lr.current
	rest := remainder{finished: l.isFinished(), cancelled: r.size(lr.cancelledQuantity)}
	if !l.isNoDemand() {
		rest.open = l.portion.ofOpen(r.amount(lr.open))
	}
	if lr.open != nil && !l.isNoDemand() && !l.isFinished() && r.fault == nil && isPlaceholder(r.cell(lr.open)) {
		lr.withoutOpen.add(r.Line)
	}
	return rest
}

// finish reports on the statuses, once all rows are read. Its error is a question about
// units that cannot be added up.
func (lr *lineReader) finish() error {
	lr.statuses.report()
	if lr.isOnlyOpenTold {
		lr.source.noteRows(lr.withoutOpen, "no open quantity",
			"all of each counts as open. If an empty cell means 0, fill it in")
	}
	return lr.units.finish()
}

// noteRows notes what some rows have, and what follows from it, if there are any.
func (s *source) noteRows(rows Skipped, have, consequence string) {
	if rows.Rows > 0 {
		s.tally.addNote(fmt.Sprintf("%s with %s, first on %s: %s",
			format.Count(rows.Rows, "row"), have, s.placeOfLine(rows.Lines[0]), consequence))
	}
}
