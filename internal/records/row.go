package records

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/table"
)

// field is the column that holds one field. A field that the file lacks is
// nil, and reads as an empty cell.
type field struct {
	header   string
	column   int
	required bool
	dates    *table.Dates
	numbers  *table.Numbers
	// lastName is shared by neighbouring rows that repeat it.
	lastName string
}

// row reads the fields of one row, and keeps the first fault. An empty cell of
// an optional field reads as zero, and so does every cell after a fault.
type row struct {
	*table.Row
	opts   *Options
	fault  error
	faulty *field // nil where the fault is the whole row's
}

func (r *row) fail(f *field, err error) {
	if r.fault == nil {
		r.fault, r.faulty = err, f
	}
}

func (r *row) cell(f *field) string {
	if f == nil {
		return ""
	}
	return r.Cells[f.column]
}

var errEmpty = errors.New("the cell is empty")

// value returns a field's cell, and whether there is anything to read in it.
func (r *row) value(f *field) (string, bool) {
	cell := r.cell(f)
	if cell == "" && f != nil && f.required {
		r.fail(f, errEmpty)
	}
	return cell, cell != "" && r.fault == nil
}

func (r *row) name(f *field) string {
	cell, ok := r.value(f)
	switch {
	case !ok:
		return ""
	case cell == f.lastName:
	case len(cell) > engine.MaxNameLength:
		r.fail(f, fmt.Errorf("%s is longer than %d bytes; shorten it", table.Quote(cell), engine.MaxNameLength))
	case strings.ContainsFunc(cell, unicode.IsControl):
		r.fail(f, fmt.Errorf("%s holds a line break or another control character; remove it", table.Quote(cell)))
	default:
		f.lastName = strings.Clone(cell)
	}
	return f.lastName
}

func (r *row) supplier(f *field) string {
	name := r.name(f)
	if known := r.opts.Suppliers; r.fault == nil && len(known) > 0 && !slices.Contains(known, name) {
		r.fail(f, fmt.Errorf("%s is not a supplier of the plan, which has %s", table.Quote(name), list(known)))
	}
	return name
}

func (r *row) quantity(f *field) float64 {
	cell, ok := r.value(f)
	if !ok {
		return 0
	}
	quantity, err := f.numbers.Parse(cell)
	switch {
	case err != nil:
		r.fail(f, err)
	case quantity < 0:
		r.fail(f, fmt.Errorf("%s is negative; a quantity is 0 or more", table.Quote(cell)))
	case r.opts.Whole && !engine.IsWhole(quantity):
		r.fail(f, fmt.Errorf("%s has a fraction, but the plan counts whole units", table.Quote(cell)))
	}
	return quantity
}

func (r *row) date(f *field) (time.Time, engine.Date) {
	cell, ok := r.value(f)
	if !ok {
		return time.Time{}, 0
	}
	instant, day, err := f.dates.Parse(cell)
	r.checkDate(f, day, err)
	return instant, day
}

// period reads a period's label, or any date in the period.
func (r *row) period(f *field) engine.Date {
	cell, ok := r.value(f)
	if !ok {
		return 0
	}
	_, day, err := f.dates.Parse(cell)
	if err != nil && !isFatal(err) {
		unit := r.opts.Unit
		if day, err = unit.Parse(cell); err != nil {
			err = fmt.Errorf("%s is not a %s; write it like %s", table.Quote(cell), unit, unit.Label(exampleDay))
		}
	}
	r.checkDate(f, day, err)
	return day
}

var exampleDay = engine.NewDate(2024, time.March, 31)

// checkDate fails the row where a day could not be read or the caller refuses it.
func (r *row) checkDate(f *field, day engine.Date, err error) {
	if err == nil && r.opts.CheckDate != nil {
		err = r.opts.CheckDate(day)
	}
	if err != nil {
		r.fail(f, err)
	}
}

// isFatal reports whether skipping the row would not be enough.
func isFatal(err error) bool {
	_, fatal := errors.AsType[*table.Error](err)
	return fatal
}
