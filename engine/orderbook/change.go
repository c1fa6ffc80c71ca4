package orderbook

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
)

// Change is what an accepted fact does to an order line.
type Change struct {
	Order string `json:"order_id"`
	Line  string `json:"line,omitzero"`
	// Time is when the added quantity was ordered. A cut falls on later orders first.
	Time time.Time `json:"time"`
	// Add is the quantity placed or, where it is negative, taken off.
	Add float64 `json:"add,omitzero"`
	// Due is the line's due date after the change.
	Due engine.Date `json:"due,omitzero"`
	// Reschedule moves the line's unfrozen parts to Due.
	Reschedule bool `json:"reschedule,omitzero"`
	// Cancel takes off all of the line or, without a Line, of the order.
	Cancel bool  `json:"cancel,omitzero"`
	Cover  Cover `json:"cover,omitzero"`

	// Customer and Priority are new ones. Without a Line, they hold for the whole order.
	Customer string `json:"customer,omitzero"`
	Priority *int   `json:"priority,omitzero"`
	// Inherited is the priority that the line has from before, if it is not the default.
	Inherited *int `json:"inherited,omitzero"`
	// Reinstate books again what the line has lost.
	Reinstate bool `json:"reinstate,omitzero"`
	// Revive says that the line had been cancelled.
	Revive bool `json:"revive,omitzero"`
	// By and Reason say who has set a priority or reinstated the line, and why.
	By     string `json:"by,omitzero"`
	Reason string `json:"reason,omitzero"`

	// Shipment is set in a change that does nothing else. Time is then when it left.
	Shipment *Shipment `json:"shipment,omitzero"`
	// Placed marks a new line, as against a change of one that was there. It is set
	// only where the difference matters: with a customer or a priority.
	Placed bool `json:"placed,omitzero"`
}

// Amends reports whether the change does nothing but give a line that is already
// there a new customer or priority.
func (c *Change) Amends() bool {
	labels := c.Customer != "" || c.Priority != nil
	return labels && !c.Placed && c.Add == 0 && c.Due == 0 && !c.Cancel && !c.Reinstate
}

// cancelsOrder reports whether the change cancels every line of its order.
func (c *Change) cancelsOrder() bool { return c.Cancel && c.Line == "" }

// priority returns the priority of a lot that the change books.
func (c *Change) priority() int {
	if priority := cmp.Or(c.Priority, c.Inherited); priority != nil {
		return *priority
	}
	return DefaultPriority
}

// Apply books a change in the open period.
func (b *Book) Apply(c *Change) {
	if c.Shipment != nil {
		b.applyShipment(c)
		return
	}
	if c.Priority != nil {
		b.HasPriorities = true
	}
	if !c.Placed {
		b.amend(c)
	}
	b.reviseRecorded(c)
	// What a decrease does not find on the book comes off what could still be booked.
	rest := 0.0
	switch {
	case c.Cancel:
		rest = b.reduce(c, math.Inf(1))
	case c.Add < 0:
		rest = b.reduce(c, -c.Add)
	}
	b.giveUpLosses(c, rest)
	b.reviseOverdue(c, rest)
	if c.Reschedule {
		b.reschedule(c)
	}
	if c.Reinstate {
		b.reinstate(c)
	}
	if c.Add > 0 {
		b.place(c)
	}
}

// place books the quantity that a change adds, as a lot of its own.
func (b *Book) place(c *Change) {
	periods := b.Model.Periods
	open := b.Totals.Open
	quantity := c.Add - b.cover(c)
	if quantity <= 0 {
		return
	}
	lot := b.newLot(c)
	lot.Cycle = open
	dated := periods.At(c.Time)
	beforeStart := dated < 0
	dueBeforeStart := c.Due != 0 && periods.Of(c.Due) < 0
	switch {
	case beforeStart && dueBeforeStart && b.knowsShipments():
		lot.Cycle = opening // it is the opening backlog, but for what shipments take off
	case beforeStart && (c.Due == 0 || dueBeforeStart):
		b.record(lot, Entry{Kind: History, Quantity: quantity, Date: periods.Day(c.Time), Due: c.Due})
		b.label(c)
		if dueBeforeStart {
			b.keepOverdue(c)
		}
		return
	case beforeStart && open == 0:
		lot.Cycle = opening
	default:
		b.Totals.Arrived.Add(open, quantity)
	}
	late := max(dated, 0) < open
	b.bookLot(lot, quantity, late)
	b.label(c)
	b.countDue(lot.Promised, quantity)
	for _, part := range lot.Parts {
		b.SinceClose.Placed.Add(part.Period, part.Quantity)
	}
	b.addLot(lot)
}

// label writes a new line's customer and priority on the entry that has just booked it.
func (b *Book) label(c *Change) {
	if c.Placed {
		entry := &b.Journal[len(b.Journal)-1]
		entry.Customer = c.Customer
		entry.Priority = c.Priority
	}
}

// newLot returns a lot of the change's line that has no parts, and that new settings
// will leave where it is.
func (b *Book) newLot(c *Change) *Lot {
	return &Lot{
		Order:    c.Order,
		Line:     c.Line,
		Time:     c.Time,
		Due:      c.Due,
		Promised: c.Due,
		Priority: c.priority(),
		Cycle:    opening,
	}
}

// bookLot is step 1 for one lot: it gives the lot its parts, and adds them to the
// totals. Late says that the lot is dated in a closed period.
func (b *Book) bookLot(lot *Lot, quantity float64, late bool) {
	entry := Entry{Kind: Booked, Quantity: quantity, Date: b.Model.Periods.Day(lot.Time), Due: lot.Due, Late: late}
	switch {
	case lot.Cycle == opening:
		entry.Period = b.Model.Periods.Of(lot.Due)
	case lot.Due != 0:
		entry.Period = b.duePeriod(lot.Due)
	default:
		entry.Period = b.Model.Earliest(&b.Totals)
		entry.Split = make([]float64, len(b.Spreader.Placing))
		b.Spreader.Spread(quantity, entry.Split)
	}
	shares := entry.quantities()
	lot.Parts = make([]Part, 0, len(shares))
	for k, share := range shares {
		if share > 0 {
			b.put(lot, Part{Period: entry.Period + engine.Period(k), Quantity: share})
		}
	}
	b.record(lot, entry)
}

// duePeriod returns the period of a due date or, if that period takes no more
// orders, the first one that does.
func (b *Book) duePeriod(due engine.Date) engine.Period {
	return max(b.Model.Periods.Of(due), b.Model.Earliest(&b.Totals))
}

// reduce takes a quantity off the change's lots, from the latest periods first.
// What is already built or lost stays so. A quantity that must still be built stays
// on the book as an unpaid part. It returns how much of the quantity the lots did not hold.
func (b *Book) reduce(c *Change, quantity float64) float64 {
	lots := b.lotsOf(c.Order, c.Line, c.cancelsOrder())
	for _, ref := range slices.Backward(paidParts(lots)) {
		if quantity < engine.Epsilon {
			break
		}
		part := ref.part()
		taken := min(quantity, part.Quantity)
		quantity -= taken
		entry := Entry{Kind: Cancelled, Period: part.Period, Quantity: taken}
		b.countDue(ref.lot.Promised, -taken)
		if b.mustBuild(part) {
			entry.Kind = CancelledFrozen
			unpaid := Part{Period: entry.Period, Quantity: taken, Unpaid: true, Rescued: part.split(taken).Rescued}
			b.Totals.Unpaid.Add(entry.Period, taken)
			ref.lot.Parts = append(ref.lot.Parts, unpaid)
		} else {
			b.take(part, taken)
			b.SinceClose.Changed.Add(part.Period, -taken)
		}
		b.record(ref.lot, entry)
	}
	for _, lot := range lots {
		lot.dropEmpty()
	}
	return engine.Positive(quantity)
}

// reschedule moves the unfrozen parts of the change's lots to its due date. Their
// backlog moves too, if the date is a later one whose period has not closed.
func (b *Book) reschedule(c *Change) {
	to := b.duePeriod(c.Due)
	stillAhead := b.Model.Periods.Of(c.Due) >= b.Totals.Open
	for _, lot := range b.lotsOf(c.Order, c.Line, false) {
		postponed := stillAhead && c.Due > lot.Due
		lot.Due = c.Due
		lot.Promised = b.promiseAgain(lot.Promised, c.Due, lot.paidQuantity())
		fresh := Part{Period: to}
		reinstated := Part{Period: to, Reinstated: true}
		for i := range lot.Parts {
			part := &lot.Parts[i]
			movable := !b.frozen(part) || (postponed && b.inBacklog(part))
			if movable && part.Period != to {
				moved := &fresh
				if part.Reinstated {
					moved = &reinstated
				}
				moved.Quantity += part.Quantity
				b.SinceClose.Changed.Add(part.Period, -part.Quantity)
				b.record(lot, Entry{Kind: Moved, Period: part.Period, To: to, Quantity: part.Quantity, Due: c.Due})
				b.take(part, part.Quantity)
			} else if b.agreesToDelay(c, part) {
				b.record(lot, Entry{Kind: Agreed, Period: part.Period, Quantity: part.Quantity, Due: c.Due})
			}
		}
		lot.dropEmpty()
		for _, moved := range []Part{fresh, reinstated} {
			if moved.Quantity > 0 {
				b.put(lot, moved)
				b.SinceClose.Changed.Add(to, moved.Quantity)
			}
		}
	}
}

// agreesToDelay reports whether a new due date settles a part of a real order that the
// fence has moved, and that stays where it is.
func (b *Book) agreesToDelay(c *Change, part *Part) bool {
	return b.Model.FollowsShipments() && part.Delayed && b.Model.Periods.Of(c.Due) >= part.Period
}

// paidQuantity returns what the lot still has to build for its customer.
func (lot *Lot) paidQuantity() float64 {
	quantity := 0.0
	for _, part := range lot.Parts {
		if !part.Unpaid {
			quantity += part.Quantity
		}
	}
	return quantity
}

// lotsOf returns the open lots of one line, or of the whole order, in log order.
func (b *Book) lotsOf(order, line string, wholeOrder bool) []*Lot {
	if b.byOrder == nil {
		b.byOrder = make(map[string][]*Lot, len(b.Lots))
		for _, lot := range b.Lots {
			b.byOrder[lot.Order] = append(b.byOrder[lot.Order], lot)
		}
	}
	var lots []*Lot
	for _, lot := range b.byOrder[order] {
		if wholeOrder || lot.Line == line {
			lots = append(lots, lot)
		}
	}
	return lots
}
