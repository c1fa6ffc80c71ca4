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
	// Time is when the order was placed.
	Time time.Time
	// Quantity is what is left of the line after the file's reductions.
	Quantity float64
	// Due is zero if the row has no due date.
	Due engine.Date
	// Cancelled is set for a line that is no demand. It is kept, so that a plan that
	// already has the line can drop it.
	Cancelled bool
	// Total is set if the row is dated by a week, a month or a quarter. It then holds
	// the total of that period, and Time is the period's start.
	Total bool

	// Shipping says what the row tells of shipments.
	Shipping Shipping
	// ShippedQuantity is how much of the line has left, in all. It may exceed Quantity,
	// and a cancelled line may have some.
	ShippedQuantity float64
	// ShippedDate is the time of the latest shipment, and is never before Time. It is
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
	return engine.Positive(o.Quantity - o.ShippedQuantity)
}

func (s *source) readOrders(set *Set) error {
	var (
		id       = s.fields["order_id"]
		line     = s.fields["line"]
		date     = s.fields["date"]
		due      = s.fields["due"]
		quantity = s.fields["quantity"]
		status   = newStatusReader(s.fields["status"])
		customer = s.fields["customer"]
		priority = s.fields["priority"]
	)
	shipments, err := s.newShipmentReader()
	if err != nil {
		return err
	}
	anyReduces := false
	orders, err := collect(s, func(r *rowReader, order *Order) {
		order.Row = r.Line
		order.Group = r.name(s.group)
		order.ID = r.name(id)
		order.Line = r.name(line)
		order.Time, _ = r.date(date)
		order.Cancelled = status.isCancelled(r)
		// Some systems blank the quantity of a line that they cancel.
		blanked := order.Cancelled && r.cell(quantity) == ""
		if !blanked {
			order.Quantity = r.signedQuantity(quantity)
		}
		_, order.Due = r.date(due)
		order.Total = r.coversPeriod
		shipments.read(r, order)
		order.Customer = r.customer(customer)
		order.Priority = r.priority(priority)
		anyReduces = anyReduces || order.mayReduce()
	})
	if err != nil {
		return err
	}
	set.Orders = orders
	if anyReduces {
		set.Orders, set.Reductions = applyReductions(orders, &s.tally)
	}

	dropped := s.noteUnreadExtras()
	forgetExtras(set.Orders, dropped)
	if slices.ContainsFunc(dropped, isShipmentField) {
		s.unbindGuessedShipments()
	} else if shipments.hasColumns() {
		s.settleShipments(shipments, set)
	}
	s.noteUnusedShipDates()
	return nil
}

// forgetExtras clears what the orders hold from some extras.
func forgetExtras(orders []Order, names []string) {
	for _, name := range names {
		for i := range orders {
			switch order := &orders[i]; name {
			case "customer":
				order.Customer = ""
			case "priority":
				order.Priority = nil
			default:
				order.Shipping = ShippingUnknown
				order.ShippedQuantity = 0
				order.ShippedDate = time.Time{}
			}
		}
	}
}

// customer reads a customer's name or number. It is empty if there is none.
func (r *rowReader) customer(f *field) string {
	if r.isPlaceholder(f) {
		return ""
	}
	name := r.name(f)
	r.forgive()
	return name
}

// priority reads a whole number. It is nil if there is none.
func (r *rowReader) priority(f *field) *int {
	if r.isPlaceholder(f) || r.fault != nil {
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
