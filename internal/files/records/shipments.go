package records

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
)

// Shipping says what an order's row tells of its shipments.
type Shipping uint8

const (
	// ShippingUnknown is for a file without such columns, and for cells that cannot be used.
	ShippingUnknown Shipping = iota
	// ShippingBlank is for a row whose cells for shipments are empty.
	ShippingBlank
	// ShippingStated is for a row that dates its shipment, or says that nothing has left.
	ShippingStated
	// ShippingUndated is for a row that says how much has left, but not when.
	ShippingUndated

	// These two last only until the file's reductions are known. ShippedQuantity is
	// unset in the first, and holds the open quantity in the second.
	shippingAll
	shippingAllButOpen
)

// HasShipments reports whether any order of the set has shipped, in part or in full.
func (s *Set) HasShipments() bool {
	return slices.ContainsFunc(s.Orders, func(o Order) bool { return o.ShippedQuantity > 0 })
}

var shipmentFields = []string{"shipped_date", "shipped_quantity", "open_quantity"}

func isShipmentField(name string) bool { return slices.Contains(shipmentFields, name) }

// unbindGuessedShipments is for a file that has a column of shipments which cannot be
// read. The others would mislead without it: a date alone means all of a line.
func (s *source) unbindGuessedShipments() {
	for _, name := range shipmentFields {
		if f := s.fields[name]; f != nil && f.lenient {
			delete(s.fields, name)
		}
	}
}

// shipmentReader reads the columns of shipments. Each field may be nil.
type shipmentReader struct {
	date, shipped, open *field
	// future holds the rows with a ship date that has not come, and disagreeing those
	// whose shipped and open quantities do not add up to the ordered one.
	future, disagreeing Skipped
}

// newShipmentReader returns an error if a flag names a quantity that cannot be used.
func (s *source) newShipmentReader() (*shipmentReader, error) {
	for _, name := range []string{"shipped_quantity", "open_quantity"} {
		if f := s.fields[name]; f != nil && s.unpivoted {
			return nil, s.headerErrorf("%s cannot be read in a wide table, whose rows hold several orders; remove it",
				Column{Field: name, Header: f.header})
		}
	}
	// These columns are often nearly empty, and then cannot show how they are written.
	for _, name := range shipmentFields {
		if f := s.fields[name]; f != nil {
			f.dates.Follow(s.fields["date"].dates)
			f.numbers.Follow(s.fields["quantity"].numbers)
		}
	}
	return &shipmentReader{
		date:    s.fields["shipped_date"],
		shipped: s.fields["shipped_quantity"],
		open:    s.fields["open_quantity"],
	}, nil
}

func (sr *shipmentReader) hasColumns() bool {
	return sr.date != nil || sr.shipped != nil || sr.open != nil
}

// read reads what has left of an order, whose own fields must have been read.
func (sr *shipmentReader) read(r *rowReader, order *Order) {
	if !sr.hasColumns() || order.Quantity < 0 {
		return
	}
	date := r.shipDate(sr.date)
	unread := r.forgive()
	shipped := r.quantity(sr.shipped)
	unread = r.forgive() || unread
	// An order that has shipped too much may have a negative open quantity.
	open := r.signedQuantity(sr.open)
	unread = r.forgive() || unread
	if unread || r.fault != nil {
		return
	}
	if r.source.opts.isFuture(date) {
		sr.future.add(r.Line)
		return
	}

	hasOpen := !r.isPlaceholder(sr.open) && !order.Cancelled
	switch {
	case !r.isPlaceholder(sr.shipped):
		order.Shipping = ShippingStated
		order.ShippedQuantity = shipped
		if hasOpen && math.Abs(engine.Positive(order.Quantity-shipped)-max(open, 0)) > engine.Epsilon {
			sr.disagreeing.add(r.Line)
		}
	case order.Cancelled:
		return // nothing of it is open, whether or not it has left
	case hasOpen:
		order.Shipping = shippingAllButOpen
		order.ShippedQuantity = open
	case !date.IsZero():
		order.Shipping = shippingAll
	default:
		order.Shipping = ShippingBlank
	}
	order.ShippedDate = date
}

// lastNullDay is the latest of the days that databases and spreadsheets write for no
// date, such as 1753-01-01, 1899-12-30 and 1970-01-01.
var lastNullDay = engine.NewDate(1970, time.January, 1)

// shipDate reads the time of a shipment. It is zero if there is none.
func (r *rowReader) shipDate(f *field) time.Time {
	cell, ok := r.cellToRead(f)
	if !ok {
		return time.Time{}
	}
	m, err := f.dates.Parse(cell)
	if err == nil && m.Day <= lastNullDay {
		return time.Time{}
	}
	date, _ := r.date(f)
	return date
}

// isFuture reports whether a time lies more than a day after [Options.Now]. That day
// allows for a file from another time zone.
func (o *Options) isFuture(t time.Time) bool { return !o.Now.IsZero() && t.Sub(o.Now) > 24*time.Hour }

// settleShipments gives each order its shipped quantity and date, once the reductions
// have been taken off. It notes what it has assumed.
func (s *source) settleShipments(sr *shipmentReader, set *Set) {
	// What is taken off a line after its ship date, such as a return, had left with it.
	reducedLater := map[int]float64{}
	for _, reduction := range set.Reductions {
		if reduction.Order == Elsewhere {
			continue
		}
		order := &set.Orders[reduction.Order]
		if reduction.Time.After(later(order.ShippedDate, order.Time)) {
			reducedLater[reduction.Order] += reduction.Quantity
		}
	}
	var undated, early Skipped
	for i := range set.Orders {
		order := &set.Orders[i]
		order.settleShippedQuantity(reducedLater[i])
		switch {
		case order.ShippedQuantity == 0:
			order.ShippedDate = time.Time{}
		case order.ShippedDate.IsZero():
			order.Shipping = ShippingUndated
			order.ShippedDate = s.opts.assumedShipDate(order)
			undated.add(order.Row)
		case order.ShippedDate.Before(order.Time):
			if engine.DateOf(order.ShippedDate) < engine.DateOf(order.Time) {
				early.add(order.Row)
			}
			order.ShippedDate = order.Time
		}
	}
	s.noteRows(sr.future, "a ship date in the future", "that is a plan, and is not read as a shipment")
	s.noteRows(sr.disagreeing, "shipped and open quantities that do not add up to the ordered one",
		"the shipped quantity counts")
	s.noteRows(early, "a ship date before the order's date", "the shipment counts on the order's day")
	s.noteRows(undated, "a quantity that has left, but no ship date",
		"on a line that is new to the plan it counts on the due date, or else on the order's date, "+
			"so it cannot show as late. For true dates, add "+Column{Field: "shipped_date", Header: "HEADER"}.String())
}

// settleShippedQuantity works the shipped quantity out, where the row only implies it.
func (o *Order) settleShippedQuantity(reducedLater float64) {
	switch o.Shipping {
	case shippingAll:
		o.ShippedQuantity = o.Quantity + reducedLater
		o.Shipping = ShippingStated
	case shippingAllButOpen:
		open := o.ShippedQuantity
		o.ShippedQuantity = engine.Positive(o.Quantity - open)
		o.Shipping = ShippingStated
	}
}

// assumedShipDate dates a shipment whose row does not: on the due date, but neither
// before the order nor after now. A history then keeps its shape over time.
func (o *Options) assumedShipDate(order *Order) time.Time {
	if order.Due == 0 {
		return order.Time
	}
	date := order.Due.In(o.Location)
	if !o.Now.IsZero() && date.After(o.Now) {
		date = o.Now.In(o.Location)
	}
	return later(date, order.Time)
}

// noteRows notes what some rows have, and what follows from it, if there are any.
func (s *source) noteRows(rows Skipped, have, consequence string) {
	if rows.Rows > 0 {
		s.tally.addNote(fmt.Sprintf("%s with %s, first on line %d: %s",
			format.Count(rows.Rows, "row"), have, rows.Lines[0], consequence))
	}
}

var (
	// shippingHeader matches the headers that may stand over real ship dates, and
	// plannedHeader those among them that surely do not.
	shippingHeader = regexp.MustCompile(`(?i)ship|delivered|d[ie]spatch|goods issue|versand|geliefert|warenausgang`)
	plannedHeader  = regexp.MustCompile(`(?i)sched|plan|req|promis|expect|estim|target|due|confirm|latest|[ _]by\b`)
)

// noteUnusedShipDates names the flag for an unused column of dates whose header
// speaks of shipping. Only the user knows whether those are real or planned.
func (s *source) noteUnusedShipDates() {
	const name = "shipped_date"
	if s.fields[name] != nil || s.candidates.explicit[name] || s.unpivoted {
		return
	}
	for _, header := range s.unusedHeaders() {
		mayBeReal := shippingHeader.MatchString(header) && !plannedHeader.MatchString(header)
		// A header that is guessed and still unused has a note of its own.
		if !mayBeReal || s.kind.isUsualHeader(name, header) {
			continue
		}
		column := s.table.Find(header)[0]
		if slices.Contains(s.dateColumns(), column) {
			s.tally.addNote(fmt.Sprintf("column %s is not used; if it says when orders really left, add %s",
				table.Quote(header), Column{Field: name, Header: header}))
			return
		}
	}
}
