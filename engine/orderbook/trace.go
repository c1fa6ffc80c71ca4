package orderbook

import (
	"cmp"
	"maps"
	"slices"

	"github.com/timefence/timefence/engine"
)

// Trace tells an order's fate from all its journal entries, oldest first. The
// totals say which periods are built or frozen by now.
func Trace(m *engine.Model, totals *engine.Book, entries []Entry) Fate {
	t := tracer{
		Fate:    Fate{Priority: DefaultPriority},
		periods: m.Periods,
		planned: byPeriod{},
		backlog: byPeriod{},
		shipped: byPeriod{},
	}
	for i := range entries {
		e := &entries[i]
		if i == 0 {
			t.Order, t.Date = e.Order, e.Date
		}
		t.Customer = cmp.Or(e.Customer, t.Customer)
		if e.Priority != nil {
			t.Priority = *e.Priority
		}
		t.count(e)
		t.countShipment(e)
		t.Story = append(t.Story, e.Step(m.Periods))
	}
	t.schedule(m, totals)
	t.flag(totals.Open)
	return t.Fate
}

// tracer works out a fate, one entry at a time.
type tracer struct {
	Fate
	periods engine.Periods
	// Each unit that is built or on the book stands in one of these.
	planned, backlog, shipped byPeriod
	// cause is that of the latest entry that left a quantity waiting.
	cause     engine.Shortfall
	overLimit bool
}

// byPeriod holds an order's quantities in the few periods that have any.
type byPeriod map[engine.Period]float64

// periods returns the periods that hold something, in order.
func (q byPeriod) periods() []engine.Period {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(q)), func(j engine.Period) bool { return q[j] < engine.Epsilon })
}

// takeLatest removes a quantity from the latest periods before end, and returns how
// much of it they did not hold.
func (q byPeriod) takeLatest(quantity float64, end engine.Period) float64 {
	for _, j := range slices.Backward(q.periods()) {
		if j < end {
			taken := min(quantity, q[j])
			q[j] -= taken
			quantity -= taken
		}
	}
	return engine.Positive(quantity)
}

// book adds a quantity to what an entry's order had on the book for period j.
func (t *tracer) book(e *Entry, j engine.Period, quantity float64) {
	if j < e.Cycle {
		t.backlog[j] += quantity
	} else {
		t.planned[j] += quantity
	}
}

// count takes in an entry that is not about a shipment.
func (t *tracer) count(e *Entry) {
	switch e.Kind {
	case Booked:
		t.Ordered += e.Quantity
		for k, share := range e.quantities() {
			t.book(e, e.Period+engine.Period(k), share)
		}
	case Delayed:
		t.Delayed += e.Quantity
		t.overLimit = t.overLimit || e.Flagged
		t.book(e, e.Period, -e.Quantity)
		t.book(e, e.Period+1, e.Quantity)
	case Moved:
		t.overLimit = false
		t.book(e, e.Period, -e.Quantity)
		t.book(e, e.To, e.Quantity)
	case Agreed:
		t.overLimit = false
	case Rescued:
		t.Rescued += e.Quantity
	case Lost:
		t.Lost += e.Quantity
		t.book(e, e.Period, -e.Quantity)
	case Reinstated:
		t.Lost = engine.Positive(t.Lost - e.Quantity)
		t.book(e, e.Period, e.Quantity)
	case Cancelled:
		t.Cancelled += e.Quantity
		t.book(e, e.Period, -e.Quantity)
	case CancelledFrozen:
		t.CancelledFrozen += e.Quantity
		t.book(e, e.Period, -e.Quantity)
	case Withdrawn:
		t.Ordered -= e.Quantity // the booking that follows counts it again
		t.book(e, e.Period, -e.Quantity)
	case Released, Unbuilt:
		t.CancelledFrozen -= e.Quantity
		t.Cancelled += e.Quantity
	case Waiting:
		t.cause = e.Cause
		t.planned[e.Period] -= e.Quantity
		t.backlog[e.Period] += e.Quantity
	case BuiltLate:
		t.backlog[e.Period] -= e.Quantity
		t.planned[e.Cycle] += e.Quantity
	default:
	}
}

// countShipment takes in an entry that is about a shipment.
func (t *tracer) countShipment(e *Entry) {
	switch e.Kind {
	case Shipped:
		t.book(e, e.Period, -e.Quantity)
		t.ship(e)
	case ShippedLost:
		t.Lost = engine.Positive(t.Lost - e.Quantity)
		t.ship(e)
	case ShippedUnbooked:
		t.Ordered += e.Quantity
		t.ship(e)
	case ShippedBeyond:
		t.countBeyond(e)
	case Unshipped:
		t.unship(e, e.Quantity)
		t.book(e, e.Period, e.Quantity)
	case Covered:
		covered := min(e.Quantity, t.ShippedBeyond)
		t.ShippedBeyond -= covered
		t.Ordered += covered
	case Recorded, Confirmed:
		t.Shipped += e.Quantity
	default:
	}
}

// countBeyond takes in a shipment beyond the order, or the correction of one.
func (t *tracer) countBeyond(e *Entry) {
	if e.Quantity > 0 {
		t.ShippedBeyond += e.Quantity
		t.ship(e)
		return
	}
	// A quantity can also be beyond the order because that was cut after it left.
	undone := -e.Quantity
	beyond := min(undone, t.ShippedBeyond)
	t.ShippedBeyond -= beyond
	t.Cancelled += undone - beyond
	t.unship(e, undone)
}

func (t *tracer) ship(e *Entry) {
	t.shipped[t.periods.Of(e.Date)] += e.Quantity
	if !e.Again {
		t.Shipped += e.Quantity
	}
}

// unship takes a quantity off what is built: off the latest shipments, and then off
// what the model built. Any rest is from before the start, and is new to the plan.
func (t *tracer) unship(e *Entry, quantity float64) {
	t.Shipped = engine.Positive(t.Shipped - quantity)
	quantity = t.shipped.takeLatest(quantity, e.Cycle+1)
	t.Ordered += t.planned.takeLatest(quantity, e.Cycle)
}

// schedule fills in the fate's slots, and the totals that they add up to. The slots
// come by zone, and by period within each.
func (t *tracer) schedule(m *engine.Model, totals *engine.Book) {
	add := func(zone Zone, j engine.Period, quantity float64) {
		t.Schedule = append(t.Schedule, Slot{Period: m.Periods.Label(j), Quantity: quantity, Zone: zone})
	}
	planned := t.planned.periods()
	closed, _ := slices.BinarySearch(planned, totals.Open)
	for _, j := range planned[:closed] {
		add(BuiltZone, j, t.planned[j])
		t.Built += t.planned[j]
	}
	for _, j := range t.shipped.periods() {
		add(ShippedZone, j, t.shipped[j])
		t.Built += t.shipped[j]
	}
	for _, j := range t.backlog.periods() {
		add(BacklogZone, j, t.backlog[j])
		t.Backlog += t.backlog[j]
	}
	t.OnBook = t.Backlog
	for _, j := range planned[closed:] {
		add(ZoneOf(m, totals, j), j, t.planned[j])
		t.OnBook += t.planned[j]
	}
}

// flag fills in the fate's lateness and its flags.
func (t *tracer) flag(open engine.Period) {
	if late := t.backlog.periods(); len(late) > 0 {
		// Backlog that no close has left is the opening one, or was put back by a correction.
		cause := cmp.Or(t.cause, engine.NotShipped)
		t.Late = &Lateness{
			Since:   t.periods.Label(late[0]),
			Periods: int(open - late[0]),
			Cause:   cause,
			Reason:  WaitingReason(t.Backlog, t.Ordered, cause),
		}
	}
	if t.overLimit && t.OnBook > 0 {
		t.Flags = append(t.Flags, OverLimit)
	}
	if t.ShippedBeyond >= engine.Epsilon {
		t.Flags = append(t.Flags, OverShipped)
	}
}
