package records

import (
	"hash/maphash"
	"math"
	"slices"
	"strconv"

	"golang.org/x/text/width"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// A line that is delivered in several parts has a schedule line for each. An export
// then has a row for each schedule line, and often repeats the whole line's quantity in
// all of them. Such rows divide that quantity among them, by their scheduled quantities.
// So do the rows of an order line that has one for each shipment, by their shipped ones.

// schedule holds the portions of the rows that divide a line, by line of the file.
type schedule map[int]portion

// portion is a row's part of a line's quantity. The zero portion is that of a row which
// is a line of its own.
type portion struct {
	own float64
	// before and after are the parts of the line's earlier and later rows.
	before, after float64
	// sharesDone and sharesOpen are set if the rows also repeat the whole line's done
	// quantity, or its open one.
	sharesDone, sharesOpen bool
}

// times converts the portion to another unit.
func (p portion) times(factor float64) portion {
	p.own = convert(p.own, factor)
	p.before = convert(p.before, factor)
	p.after = convert(p.after, factor)
	return p
}

// ofDone returns the row's part of a quantity that is done. The earliest rows are done
// first, and the last one takes any excess.
func (p portion) ofDone(done amount) amount {
	if p.sharesDone {
		done.value = engine.Positive(done.value - p.before)
		if p.after > 0 {
			done.value = min(done.value, p.own)
		}
	}
	return done
}

// ofOpen returns the row's part of an open quantity, which belongs to the latest rows.
func (p portion) ofOpen(open amount) amount {
	if p.sharesOpen {
		open.value = min(engine.Positive(open.value-p.after), p.own)
	}
	return open
}

// scheduleRow is a row that may be a schedule line.
type scheduleRow struct {
	line int
	// number is the schedule line's, and empty if the file has none.
	number              string
	due                 engine.Date
	shipDate            string
	quantity, scheduled float64
	done, open          amount
}

// findSchedule finds the rows that divide a line's quantity. Its error is a question,
// for a file whose schedule lines repeat a quantity and have none of their own.
func (s *source) findSchedule(id, done *field) (schedule, error) {
	number, scheduled := s.fields["schedule_line"], s.fields["scheduled_quantity"]
	products := s.productColumns()
	if number == nil && scheduled == nil && s.kind == ordersKind && (s.fields["line"] != nil || products != nil) {
		scheduled = done
	}
	if id == nil || (number == nil && scheduled == nil) {
		return nil, nil
	}
	lines := s.gatherScheduleRows(scheduleFields{id: id, scheduled: scheduled, done: done, products: products})
	if scheduled == nil {
		return nil, s.checkQuantitiesAreOwn(lines)
	}
	found := schedule{}
	var divided Skipped
	for _, rows := range lines {
		if s.repeatsLineQuantity(rows, scheduled == done) {
			found.divide(rows)
			for _, row := range rows {
				divided.add(row.line)
			}
		}
	}
	s.noteRows(divided, "the whole quantity of a line that has several rows",
		"each counts only for its own part, under "+table.Quote(scheduled.header))
	return found, nil
}

// productColumns returns the columns that may say what a row is for.
func (s *source) productColumns() []int {
	columns := slices.DeleteFunc(s.unusedColumns(), func(column int) bool {
		return !vocabulary.ParseHeader(s.table.Header[column]).MayBeProduct()
	})
	if part := s.fields["part"]; part != nil {
		columns = append(columns, part.column)
	}
	if len(columns) == 0 {
		return nil
	}
	return columns
}

// scheduleFields says where a file has what tells its schedule lines. Scheduled is the
// same as done in a file that has a row for each shipment.
type scheduleFields struct {
	id, scheduled, done *field
	products            []int
}

// gatherScheduleRows returns the rows of each line that has several. It leaves faults
// for the reading of the rows to report.
func (s *source) gatherScheduleRows(f scheduleFields) [][]scheduleRow {
	type lineKey struct {
		group, id, line string
		product         uint64
	}
	var lines [][]scheduleRow
	indexOf := map[lineKey]int{}
	var hash maphash.Hash
	quantityField := s.fields["quantity"]
	r := rowReader{source: s}
	for row := range s.table.Rows() {
		r.start(row)
		quantity, scheduled := r.peek(quantityField), r.peek(f.scheduled)
		isPart := scheduled.value > 0 && scheduled.value < quantity.value
		if quantity.value <= 0 || r.cell(f.id) == "" || (f.scheduled != nil && f.scheduled == f.done && !isPart) {
			continue
		}
		_, due := r.date(s.fields["due"])
		next := scheduleRow{
			line:      row.Line,
			number:    r.cell(s.fields["schedule_line"]),
			due:       due,
			shipDate:  r.cell(s.fields["shipped_date"]),
			quantity:  quantity.value,
			scheduled: scheduled.value,
			done:      r.peek(f.done),
			open:      r.peek(s.fields["open_quantity"]),
		}
		key := lineKey{group: r.cell(s.group), id: narrow(r.cell(f.id)), line: narrow(r.cell(s.fields["line"]))}
		key.product = hashCells(&hash, row.Cells, f.products)
		i, seen := indexOf[key]
		// A number that comes again begins another item of the order.
		if !seen || (next.number != "" && next.number == lines[i][0].number) {
			i = len(lines)
			indexOf[key] = i
			lines = append(lines, nil)
		}
		lines[i] = append(lines[i], next)
	}
	return slices.DeleteFunc(lines, func(rows []scheduleRow) bool {
		return len(rows) == 1 && (f.scheduled == nil || !lacksEarlierRows(rows))
	})
}

// narrow writes full-width digits and letters as plain ones. A file that was typed in East
// Asia may have one id in both forms.
func narrow(text string) string {
	if isPrintableASCII(text) {
		return text
	}
	return width.Fold.String(text)
}

// lacksEarlierRows reports whether a line's first schedule line is missing, as it is from a
// list of open orders once it has shipped.
func lacksEarlierRows(rows []scheduleRow) bool {
	return all(rows, func(row scheduleRow) bool {
		number, err := strconv.Atoi(row.number)
		return err == nil && number > 1
	})
}

// peek returns the number in a field's cell, as the file has it. It reports no fault.
func (r *rowReader) peek(f *field) amount {
	if f == nil || r.Err != nil {
		return amount{}
	}
	value, err := f.numbers.Parse(r.cell(f))
	return amount{value: value, stated: err == nil}
}

// allEqual reports whether the rows have the same value in one of their fields.
func allEqual[T comparable](rows []scheduleRow, value func(scheduleRow) T) bool {
	return !slices.ContainsFunc(rows, func(row scheduleRow) bool { return value(row) != value(rows[0]) })
}

func quantityOf(row scheduleRow) float64 { return row.quantity }

// repeatsLineQuantity reports whether the rows all have the same quantity, and their
// scheduled or shipped quantities are parts of it.
func (s *source) repeatsLineQuantity(rows []scheduleRow, areShipments bool) bool {
	if !allEqual(rows, quantityOf) {
		return false
	}
	excess := -rows[0].quantity
	for _, row := range rows {
		excess += row.scheduled
	}
	if areShipments {
		// Lines that are due on different days are a schedule, with quantities of their own.
		sameDue := allEqual(rows, func(row scheduleRow) engine.Date { return row.due })
		sameDay := allEqual(rows, func(row scheduleRow) string { return row.shipDate })
		return sameDue && excess < engine.Epsilon && (s.fields["line"] != nil || !sameDay)
	}
	if s.fields["schedule_line"] == nil && s.fields["line"] == nil {
		// The rows may be separate lines that happen to be equally large.
		return math.Abs(excess) < engine.Epsilon
	}
	return excess < engine.Epsilon
}

// divide gives each row of a line its portion. What no row has scheduled is that of the
// earlier rows if those are missing. Otherwise it is still ordered, and goes to the last.
func (found schedule) divide(rows []scheduleRow) {
	slices.SortStableFunc(rows, func(a, b scheduleRow) int { return int(a.due - b.due) })
	// Rows that are each done, or open, in full may also happen to agree.
	isOwnDone := func(row scheduleRow) bool { return row.done.value == row.scheduled }
	isOwnOpen := func(row scheduleRow) bool { return row.open.value == row.scheduled }
	p := portion{
		after:      rows[0].quantity,
		sharesDone: allEqual(rows, func(row scheduleRow) amount { return row.done }) && !all(rows, isOwnDone),
		sharesOpen: allEqual(rows, func(row scheduleRow) amount { return row.open }) && !all(rows, isOwnOpen),
	}
	if lacksEarlierRows(rows) {
		p.after = 0
		for _, row := range rows {
			p.after += max(row.scheduled, 0)
		}
		p.before = engine.Positive(rows[0].quantity - p.after)
	}
	for i, row := range rows {
		p.before += p.own
		p.own = max(row.scheduled, 0)
		if i == len(rows)-1 {
			p.own = p.after
		}
		p.after = engine.Positive(p.after - p.own)
		found[row.line] = p
	}
}

// all reports whether every element passes a test.
func all[T any](elements []T, test func(T) bool) bool {
	return !slices.ContainsFunc(elements, func(element T) bool { return !test(element) })
}

// checkQuantitiesAreOwn asks about a file in which the schedule lines of every line have
// the same quantity. If those of any line differ, the column holds each row's own.
func (s *source) checkQuantitiesAreOwn(lines [][]scheduleRow) error {
	repeats := func(rows []scheduleRow) bool { return allEqual(rows, quantityOf) }
	if len(lines) == 0 || !all(lines, repeats) {
		return nil
	}
	return s.headerErrorf("%s and %s are schedule lines with the same %s, which may be that of their whole line. "+
		"Name the column with each one's part, as in %s; or, if each row has its own quantity, add %s",
		s.placeOfLine(lines[0][0].line), s.placeOfLine(lines[0][1].line), table.Quote(s.fields["quantity"].header),
		Column{Field: "scheduled_quantity", Header: "HEADER"}, Column{Field: "schedule_line"})
}
