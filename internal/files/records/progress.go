package records

import (
	"math"
	"time"

	"github.com/timefence/timefence/engine"
)

// This file holds what orders and purchases have in common: how much of a row is done,
// that is shipped or received, how much is open, and how much will never come.

// amount is a quantity that a row may leave out.
type amount struct {
	value  float64
	stated bool
}

// amount reads an optional quantity, which may be negative. It is not stated if the
// cell is empty or cannot be read.
func (r *rowReader) amount(f *field) amount {
	if isPlaceholder(r.cell(f)) {
		return amount{}
	}
	value := r.signedQuantity(f)
	if r.forgive() || r.fault != nil {
		return amount{}
	}
	return amount{value: value, stated: true}
}

// positiveAmount is like amount, for a quantity that must be 0 or more.
func (r *rowReader) positiveAmount(f *field) amount {
	a := r.amount(f)
	if a.value < 0 {
		r.failCell(f, causeNegative)
		r.forgive()
		return amount{}
	}
	return a
}

// size reads an optional quantity that some systems write as negative and others as
// positive, such as one that was returned.
func (r *rowReader) size(f *field) float64 { return math.Abs(r.amount(f).value) }

// remainder is what a row says of the part of its quantity that is not done.
type remainder struct {
	// open may be negative, if too much was delivered.
	open amount
	// cancelled is a part that was called off.
	cancelled float64
	// finished is set if the row's status says that no more will come.
	finished bool
}

// impliedDone returns how much is done of a row that does not say so itself. A row
// without an open quantity is taken to be done in full.
func (rest remainder) impliedDone(ordered float64) float64 {
	return engine.Positive(ordered - rest.cancelled - rest.open.value)
}

// forgone returns the part of an ordered quantity that is not done, and will not be.
func (rest remainder) forgone(ordered, done float64) float64 {
	undone := engine.Positive(ordered - done)
	switch {
	case rest.finished:
		return undone
	case rest.open.stated:
		return engine.Positive(undone - max(rest.open.value, 0))
	}
	return min(rest.cancelled, undone)
}

// disagrees reports whether the done and the open quantity fail to add up to the ordered
// one, and the status does not explain that.
func (rest remainder) disagrees(ordered, done float64) bool {
	expected := engine.Positive(ordered - rest.cancelled - done)
	return rest.open.stated && !rest.finished && math.Abs(expected-max(rest.open.value, 0)) > engine.Epsilon
}

// exportAge finds the latest time that is known to have passed when a file was exported.
type exportAge struct {
	// latest is the last time at which the file says that something happened.
	latest  time.Time
	anyOpen bool
}

func (a *exportAge) observe(happened time.Time, open float64) {
	a.latest = later(a.latest, happened)
	a.anyOpen = a.anyOpen || open > 0
}

// assumedDate dates a shipment or a receipt whose row does not. That is its due date if
// that had come by the time of the export, so that a history keeps its shape. Otherwise
// it is the order's own date, which is the only one that is surely not too late.
//
// A file with open rows is a snapshot, taken about when its last row was entered. Any
// other is a history, which may have been exported at any time up to now.
func (a *exportAge) assumedDate(placed time.Time, due engine.Date, opts *Options) time.Time {
	if due == 0 {
		return placed
	}
	exported := opts.Now
	if a.anyOpen {
		exported = a.latest
	}
	date := due.In(opts.Location)
	if !exported.IsZero() && date.After(exported) {
		return placed
	}
	return later(date, placed)
}
