package records

import (
	"math"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// Order is one line of a customer's order.
type Order struct {
	// Row is the line in the file.
	Row int
	// Group is the row's value under [Options.SplitBy], if that is set.
	Group string
	// ID and Line name the order and its line. Each is empty if the row has none.
	ID, Line string
	// Time is when the order was placed. Under DueOnly, it is the due date.
	Time time.Time
	// Quantity is what is left of the line after the file's reductions.
	Quantity float64
	// Due is zero if the row has no due date.
	Due engine.Date
	// CancelledOn is the day on which the line was cancelled, if the row tells.
	CancelledOn engine.Date
	// Forgone is a part of Quantity that will not ship. It was cancelled, or the line
	// was closed without it.
	Forgone float64
	// Cancelled is set for a line that is no demand. It is kept, so that a plan that
	// already has the line can drop it.
	Cancelled bool
	// NotFirm says that the line is no demand as it is only a quotation or a draft.
	NotFirm bool
	// StandsAlone says that a cancelled row is surely a line of its own, and takes nothing
	// off the other lines of its order.
	StandsAlone bool
	// Finished is set if the status says that no more will ship, and ListedOpen if it
	// says that more will, or if the file lists only open quantities.
	Finished, ListedOpen bool
	// DueOnly is set if the file does not say when its orders were placed.
	DueOnly bool
	// Total is set if the row is dated by a week, a month or a quarter. It then holds
	// the total of that period, and Time is the period's start.
	Total bool

	// Shipping says what the row tells of shipments.
	Shipping Shipping
	// ShippedByStatus says that all is taken to have left only because the status is finished.
	ShippedByStatus bool
	// ShippedQuantity is how much of the line has left, in all. It may exceed Quantity,
	// and a cancelled line may have some.
	ShippedQuantity float64
	// ShippedDate is the time of the latest shipment, and is not before the order. It is
	// zero if nothing has left, and is assumed under [ShippingUndated].
	ShippedDate time.Time

	// Customer is empty, and Priority is nil, if the row has none.
	Customer string
	Priority *int
}

// Open returns how much of the line has still to leave.
func (o *Order) Open() float64 {
	if o.Cancelled {
		return 0
	}
	return engine.Positive(o.Quantity - o.Forgone - o.ShippedQuantity)
}

// IsKnownOpen reports whether the file tells that some of the line has still to leave.
// A plain history of orders does not.
func (o *Order) IsKnownOpen() bool {
	return o.Open() > 0 && (o.ListedOpen || o.DueOnly || o.Shipping != ShippingUnknown)
}

func (s *source) readOrders(set *Set) error {
	var shipments *shipmentReader
	var anyMayReduce bool
	err := s.collectLeniently(func() (err error) {
		shipments = s.newShipmentReader()
		set.Orders, anyMayReduce, err = s.collectOrders(shipments)
		return err
	})
	if err != nil {
		return err
	}
	if anyMayReduce {
		set.Orders, set.Reductions = applyReductions(set.Orders, &s.tally)
	}
	if s.dueOnly {
		// The reductions have no times of their own, so the orders count as already reduced.
		set.Reductions = slices.DeleteFunc(set.Reductions, func(r Reduction) bool { return r.Order != Elsewhere })
		s.tally.addNote("has no order dates, so it is read as an open order book: " +
			"each order is built in its due period")
	}
	if shipments.anyRead {
		s.settleShipments(shipments, set)
	}
	s.noteUnusedShipDates()
	s.noteUnreadColumns()
	return nil
}

// collectOrders makes an order of each row, also of one that only reduces another. It
// reports whether there may be such a row, which spares most files a further pass.
func (s *source) collectOrders(shipments *shipmentReader) (_ []Order, anyMayReduce bool, _ error) {
	var (
		id       = s.fields["order_id"]
		lineName = s.fields["line"]
		date     = s.fields["date"]
		due      = s.fields["due"]
		customer = s.fields["customer"]
		priority = s.fields["priority"]
	)
	// Elsewhere, a cancellation may be a later row that repeats its line's name.
	listsEachLineOnce := s.dueOnly || s.fields["schedule_line"] != nil
	quantityIsOpen := s.quantityIsOpen()
	lines, err := s.newLineReader("order_id", "shipped_quantity")
	if err != nil {
		return nil, false, err
	}
	orders, err := collect(s, func(r *rowReader, order *Order) {
		order.Row = r.Line
		order.Group = r.name(s.group)
		order.ID = r.name(id)
		order.Line = r.name(lineName)
		order.Time, _ = r.date(date)
		order.setLine(lines.read(r))
		dueTime, dueDay := r.date(due)
		order.Due = dueDay
		if s.dueOnly {
			order.Time = dueTime
			order.DueOnly = true
		}
		order.Total = r.coversPeriod
		if quantityIsOpen && !order.Cancelled && !order.Finished {
			order.ListedOpen = true
		}
		if order.Cancelled && order.Quantity >= 0 {
			order.StandsAlone = listsEachLineOnce || order.NotFirm || order.CancelledOn != 0
		}
		shipments.read(r, lines, order)
		order.Customer = r.label(customer)
		order.Priority = r.priority(priority)
		anyMayReduce = anyMayReduce || order.mayReduce()
	})
	if err != nil {
		return nil, false, err
	}
	return orders, anyMayReduce, lines.finish()
}

// setLine gives an order its quantity, and what its status says.
func (o *Order) setLine(l *line) {
	o.Quantity = l.quantity
	o.Cancelled = l.isNoDemand()
	o.CancelledOn = l.cancelledOn
	o.NotFirm = l.isNotFirm()
	o.Finished = l.isFinished()
	o.ListedOpen = l.status.isListedOpen() && !o.Cancelled
}

// label reads the name in an extra, such as a customer's. It is empty if there is none.
func (r *rowReader) label(f *field) string {
	if isPlaceholder(r.cell(f)) {
		return ""
	}
	name := r.name(f)
	r.forgive()
	return name
}

// priority reads a whole number. It is nil if there is none.
func (r *rowReader) priority(f *field) *int {
	if isPlaceholder(r.cell(f)) || r.fault != nil {
		return nil
	}
	f.readAsNumber = true
	number, err := f.numbers.Parse(r.cell(f))
	switch {
	case isFatal(err):
		r.fail(f, err)
	case err != nil || !engine.IsWhole(number) || math.Abs(number) > events.MaxPriority:
		r.failCell(f, "is not a priority; write a whole number, lower for what goes first")
	default:
		return new(int(math.Round(number)))
	}
	r.forgive()
	return nil
}
