package records

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/table"
)

// rowReader reads the fields of one row as names, numbers and dates.
//
// Its methods return no errors. It keeps the row's first fault, and reads
// every field after that as zero, so a record can be filled in without a check at
// each field. An empty cell of an optional field also reads as zero.
type rowReader struct {
	*table.Row
	source *source

	// fault is the first reason why the row is unreadable. It starts as the Err of
	// the table's row.
	fault error
	// faultField is the field whose cell is at fault. It is nil if the whole row is.
	faultField *field
	// forgiven holds the faults of lenient fields.
	forgiven []cellFault

	// mainQuantity is the number in the required field "quantity". coversPeriod is
	// set if that is the quantity of a whole period, and not of a single order.
	// Both help to recognize a row of totals.
	mainQuantity float64
	coversPeriod bool

	// unitFactor converts the row's quantities to the plan's unit.
	unitFactor float64
	// stockFactor converts those that the file has in its stock unit.
	stockFactor float64
}

// start turns the reader to the next row.
func (r *rowReader) start(row *table.Row) {
	*r = rowReader{Row: row, source: r.source, fault: row.Err, forgiven: r.forgiven[:0], unitFactor: 1, stockFactor: 1}
}

// fail makes the row unreadable, unless an earlier fault already has.
func (r *rowReader) fail(f *field, err error) {
	if r.fault == nil {
		r.fault = err
		r.faultField = f
	}
}

// failCell makes the row unreadable, with an error that quotes a field's cell. The
// cause continues the sentence, as in "is negative".
func (r *rowReader) failCell(f *field, cause string) {
	r.fail(f, fmt.Errorf("%s %s", table.Quote(r.cell(f)), cause))
}

// failUnlessPlaceholder makes the row unreadable, unless the field is optional and
// its cell only says that there is no value.
func (r *rowReader) failUnlessPlaceholder(f *field, err error) {
	if f.required || !isPlaceholder(r.cell(f)) {
		r.fail(f, err)
	}
}

// cell returns a field's cell as it stands, or "" if the file lacks the field.
func (r *rowReader) cell(f *field) string {
	if f == nil {
		return ""
	}
	return r.Cells[f.column]
}

// cellToRead returns a field's cell, and whether it should be read: it is filled,
// and the row has no fault so far. An empty cell of a required field is a fault.
func (r *rowReader) cellToRead(f *field) (string, bool) {
	cell := r.cell(f)
	if cell == "" && f != nil && f.required {
		r.fail(f, table.ErrEmpty)
	}
	return cell, cell != "" && r.fault == nil
}

// name reads an id or another name. The result shares no memory with the file.
func (r *rowReader) name(f *field) string {
	cell, ok := r.cellToRead(f)
	switch {
	case !ok:
		return ""
	case cell == f.lastName:
		return f.lastName
	case len(cell) > engine.MaxNameLength:
		r.failCell(f, fmt.Sprintf("is longer than %d bytes; shorten it", engine.MaxNameLength))
		return ""
	case isPrintableASCII(cell):
		return f.storeName(cell)
	case r.source.table.Garbled:
		// Other names are likely garbled too, so this is a fault of the whole file.
		cause := table.Quote(cell) + " looks garbled, as " + adviceNameEncoding
		r.fail(f, &table.Error{Line: r.Line, Cause: cause})
		return ""
	case strings.ContainsFunc(cell, unicode.IsControl):
		r.failCell(f, "holds a line break or another control character; remove it")
		return ""
	}
	return f.storeName(composeAccents(cell))
}

// isPrintableASCII reports whether a text has only the characters from space to tilde.
func isPrintableASCII(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// composeAccents joins each letter with its accents, which macOS stores apart. Two
// texts that look the same then compare as equal.
func composeAccents(text string) string { return norm.NFC.String(text) }

// supplier reads a supplier's name. If [Options.Suppliers] has any, the name must
// be one of them in any case, and is returned as it is spelled there.
func (r *rowReader) supplier(f *field) string {
	name := r.name(f)
	known := r.source.opts.Suppliers
	if r.fault != nil || len(known) == 0 || slices.Contains(known, name) {
		return name
	}
	for _, supplier := range known {
		if strings.EqualFold(composeAccents(supplier), name) {
			return supplier
		}
	}
	r.fail(f, fmt.Errorf("%s is not a supplier of the plan, which has %s", table.Quote(name), table.List(known)))
	return ""
}

// number reads a number as the file has it.
func (r *rowReader) number(f *field) float64 {
	cell, ok := r.cellToRead(f)
	if !ok {
		return 0
	}
	f.readAsNumber = true
	number, err := f.numbers.Parse(cell)
	if err != nil {
		r.failUnlessPlaceholder(f, err)
		return 0
	}
	return number
}

// signedQuantity reads a quantity that may be negative, in the plan's unit.
func (r *rowReader) signedQuantity(f *field) float64 {
	quantity := r.number(f)
	if quantity == 0 {
		return 0
	}
	// Each kind of file has just one required number.
	if f.required {
		r.mainQuantity = quantity
	}
	quantity = convert(quantity, r.factorOf(f))
	if math.Abs(quantity) > engine.MaxQuantity {
		r.failCell(f, "is too large once it is converted to the plan's unit")
	}
	if r.source.opts.Whole && !engine.IsWhole(quantity) {
		r.failCell(f, "has a fraction, but the plan counts whole units")
	}
	return quantity
}

// factorOf returns the factor that converts a field's quantity to the plan's unit.
func (r *rowReader) factorOf(f *field) float64 {
	if f.inStockUnit {
		return r.stockFactor
	}
	return r.unitFactor
}

const causeNegative = "is negative; a quantity is 0 or more"

// quantity reads a quantity that must be 0 or more.
func (r *rowReader) quantity(f *field) float64 {
	quantity := r.signedQuantity(f)
	if quantity < 0 {
		r.failCell(f, causeNegative)
	}
	return quantity
}

// moment reads a date, a time stamp, or a period of any length.
func (r *rowReader) moment(f *field) table.Moment {
	cell, ok := r.cellToRead(f)
	if !ok {
		return table.Moment{}
	}
	m, err := f.dates.Parse(cell)
	if err != nil {
		if f.required || !isBlankDate(cell) {
			r.failUnlessPlaceholder(f, err)
		}
		return table.Moment{}
	}
	if !f.required && isNullDay(m.Day) {
		return table.Moment{}
	}
	if check := r.source.opts.CheckDate; check != nil {
		if err := check(m.Day); err != nil {
			r.fail(f, err)
		}
	}
	return m
}

// exampleDay is the day that messages use to show how a period is written.
var exampleDay = engine.NewDate(2024, time.March, 31)

// date reads a date, a time stamp, or a period that is no longer than
// [Options.Unit]. For a period, it returns the start.
func (r *rowReader) date(f *field) (time.Time, engine.Date) {
	m := r.moment(f)
	unit := m.Unit()
	if unit == engine.Day {
		return m.Time, m.Day
	}
	// The only required date is the one that places the row in time.
	if f.required {
		r.coversPeriod = true
	}
	if planUnit := r.source.opts.Unit; planUnit != "" && isLonger(unit, planUnit) {
		example := planUnit.Label(exampleDay)
		r.failCell(f, fmt.Sprintf("is not a %s; write it like %s, or plan by the %s", planUnit, example, unit))
	}
	return m.Time, m.Day
}

var unitsByLength = []engine.Unit{engine.Day, engine.Week, engine.Month, engine.Quarter}

// isLonger reports whether a period of unit a is longer than one of unit b.
func isLonger(a, b engine.Unit) bool {
	return slices.Index(unitsByLength, a) > slices.Index(unitsByLength, b)
}
