package records

import (
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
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
	// ShippingUndated is for a row that says how much has left, if only by its status, but not when.
	ShippingUndated

	// These two last only until the file's reductions are known. ShippedQuantity holds
	// what has not left: nothing in the first, and the open quantity in the second.
	shippingAll
	shippingAllButOpen
)

// HasShipments reports whether any order of the set has shipped, in part or in full. A
// finished status on a row without a due date does not count. It tells nothing of when the
// order left, so a plan that followed it would build everything on the day it is ordered.
func (s *Set) HasShipments() bool {
	return slices.ContainsFunc(s.Orders, func(o Order) bool {
		return o.ShippedQuantity > 0 && (!o.ShippedByStatus || o.Due != 0)
	})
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

// shipmentReader reads what has left of each order. Each field may be nil.
type shipmentReader struct {
	date, shipped *field
	// hasColumns is set if the file has a column of shipments, and hasParts if it has
	// one that may say that a part of a line will not ship.
	hasColumns, hasParts bool
	// anyRead is set once a row has told of shipments, by those columns or by its status.
	anyRead bool
	// future holds the rows with a ship date that has not come, and disagreeing those
	// whose shipped and open quantities do not add up to the ordered one.
	future, disagreeing Skipped
	// listedOpen holds the rows that have shipped by their date alone, against their status.
	listedOpen Skipped
}

func (s *source) newShipmentReader() *shipmentReader {
	return &shipmentReader{
		date:       s.fields["shipped_date"],
		shipped:    s.fields["shipped_quantity"],
		hasColumns: s.hasAnyField(shipmentFields...),
		hasParts:   s.fields["cancelled_quantity"] != nil,
	}
}

// read reads what has left of an order, whose own fields must have been read.
func (sr *shipmentReader) read(r *rowReader, lines *lineReader, order *Order) {
	mayTell := sr.hasColumns || sr.hasParts || order.Finished
	if !mayTell || order.Quantity < 0 {
		return
	}
	faultsBefore := len(r.forgiven)
	date, _ := r.date(sr.date)
	r.forgive()
	shipped := lines.current.portion.ofDone(r.positiveAmount(sr.shipped))
	rest := lines.readRemainder(r)
	if r.fault != nil {
		return
	}
	order.Forgone = min(rest.cancelled, order.Quantity)
	isFuture := r.source.opts.isFuture(date)
	if isFuture {
		sr.future.add(r.Line)
		date = time.Time{}
	}
	sr.anyRead = true
	isUnusable := isFuture || len(r.forgiven) > faultsBefore
	if !order.Finished && (isUnusable || !sr.hasColumns) {
		return
	}

	switch {
	case shipped.stated:
		order.Shipping = ShippingStated
		order.ShippedQuantity = shipped.value
		order.Forgone = rest.forgone(order.Quantity, shipped.value)
		if rest.disagrees(order.Quantity, shipped.value) {
			sr.disagreeing.add(r.Line)
		}
	case order.Cancelled:
		return // nothing of it is open, whether or not it has left
	case rest.open.stated:
		order.Shipping = shippingAllButOpen
		order.ShippedQuantity = rest.open.value
	case order.Finished || !date.IsZero():
		order.Shipping = shippingAll
		order.ShippedByStatus = date.IsZero()
		if order.ListedOpen {
			sr.listedOpen.add(r.Line)
		}
	default:
		order.Shipping = ShippingBlank
	}
	order.ShippedDate = date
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
	var age exportAge
	var closedShort Skipped
	for i := range set.Orders {
		order := &set.Orders[i]
		order.settleShippedQuantity(reducedLater[i])
		if !order.DueOnly {
			age.observe(later(order.Time, order.ShippedDate), order.Open())
		}
		if order.Finished && order.Forgone > 0 {
			closedShort.add(order.Row)
		}
	}
	s.noteRows(sr.future, "a ship date in the future", "that is a plan, and is not read as a shipment")
	s.noteRows(sr.disagreeing, "shipped and open quantities that do not add up to the ordered one",
		"the shipped quantity counts, and no more than the open one is still to ship")
	s.noteRows(sr.listedOpen, "an open status, but a ship date and no quantity", "all of each counts as shipped. "+
		"If the date is a plan, or that of a part, add "+Column{Field: "shipped_date"}.String())
	s.noteRows(closedShort, "a finished status, though not all has shipped", "the rest is no demand")
	s.settleShipDates(set.Orders, &age)
}

// settleShippedQuantity works the shipped quantity out, where the row only implies it.
func (o *Order) settleShippedQuantity(reducedLater float64) {
	if o.Shipping != shippingAll && o.Shipping != shippingAllButOpen {
		return
	}
	ordered := o.Quantity
	rest := remainder{cancelled: o.Forgone, finished: o.Finished}
	if o.Shipping == shippingAll {
		ordered += reducedLater
	} else {
		rest.open = amount{value: o.ShippedQuantity, stated: true}
	}
	o.Shipping = ShippingStated
	o.ShippedQuantity = rest.impliedDone(ordered)
	o.Forgone = rest.forgone(o.Quantity, o.ShippedQuantity)
}

// settleShipDates gives each shipment a date that is not before its order's.
func (s *source) settleShipDates(orders []Order, age *exportAge) {
	var undated, early Skipped
	for i := range orders {
		order := &orders[i]
		switch {
		case order.ShippedQuantity == 0:
			order.ShippedDate = time.Time{}
		case order.ShippedDate.IsZero():
			order.Shipping = ShippingUndated
			order.ShippedDate = age.assumedDate(order.Time, order.Due, s.opts)
			if order.DueOnly && s.opts.isFuture(order.ShippedDate) {
				order.ShippedDate = s.opts.Now.In(s.opts.Location)
			}
			undated.add(order.Row)
		case order.ShippedDate.Before(order.Time) && !order.DueOnly:
			if engine.DateOf(order.ShippedDate) < engine.DateOf(order.Time) {
				early.add(order.Row)
			}
			order.ShippedDate = order.Time
		}
	}
	s.noteRows(early, "a ship date before the order's date", "the shipment counts on the order's day")
	s.noteRows(undated, "a quantity that has left, but no ship date",
		"on a line that is new to the plan it counts on the due date if that has passed, or else on the order's "+
			"date, so it cannot show as late. For true dates, add "+
			Column{Field: "shipped_date", Header: "HEADER"}.String())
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
