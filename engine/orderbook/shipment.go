package orderbook

import (
	"cmp"
	"slices"

	"github.com/timefence/timefence/engine"
)

// Shipment is a report that some of an order line has left. The book forgets an
// order once it is built, so the shipment brings along what intake knows of the line.
//
// In a correction, which undoes the line's latest shipments, all but Open are negative.
type Shipment struct {
	Quantity float64 `json:"quantity"`
	// Beyond is the part of the quantity that exceeds the line's ordered total.
	Beyond float64 `json:"beyond,omitzero"`
	// OnTime is the part of the rest that left by the end of the line's due period.
	OnTime float64 `json:"on_time,omitzero"`
	// Open is what the line still has to ship afterwards.
	Open float64 `json:"open"`
}

// ShippedSoFar sums the shipments of one line.
type ShippedSoFar struct {
	Total float64
	// OnTime is the part of the total that left by the end of the line's due period.
	OnTime float64
}

// OnTimePart works out [Shipment.OnTime] for the line's next shipment, which a change holds.
func (s ShippedSoFar) OnTimePart(c *Change, periods engine.Periods) float64 {
	shipment := c.Shipment
	left := periods.At(c.Time)
	switch {
	case shipment.Quantity < 0:
		// The latest shipments are undone first, and any that were late are the latest.
		return min(0, s.Total+shipment.Quantity-s.OnTime)
	case c.Due != 0 && left >= 0 && left <= periods.Of(c.Due):
		return shipment.Quantity - shipment.Beyond
	}
	return 0
}

// With returns the sums after one more shipment.
func (s ShippedSoFar) With(shipment *Shipment) ShippedSoFar {
	return ShippedSoFar{
		Total:  engine.Positive(s.Total + shipment.Quantity),
		OnTime: engine.Positive(s.OnTime + shipment.OnTime),
	}
}

// ShippedPart is a part that has shipped.
type ShippedPart struct {
	Part
	// Planned says that it shipped in its own period, whose demand still counts it.
	Planned bool `json:"planned,omitzero"`
}

// knowsShipments reports whether the plan's shipments are reported. Unlike
// [engine.Model.FollowsShipments], it also holds in a what-if of such a plan.
func (b *Book) knowsShipments() bool { return b.Model.Customers.Shipments == engine.ReportedShipments }

// applyShipment books a shipment, or only records it if the model decides what is built.
func (b *Book) applyShipment(c *Change) {
	s := b.newShipping(c)
	if !s.history {
		b.Punctuality.Shipped += c.Shipment.Quantity
	}
	// Even a what-if must take off what left before the start, to find the opening backlog.
	decides := b.Model.FollowsShipments() || (s.history && b.knowsShipments())
	switch {
	case !decides:
		s.note(Recorded, c.Shipment.Quantity)
		b.keepRecorded(c)
	case c.Shipment.Quantity > 0:
		s.ship()
	default:
		s.undo()
	}
}

// shipping is one shipment as it is being booked.
type shipping struct {
	*Book
	change *Change
	// period holds the shipment's own date, which may lie in a closed period.
	period engine.Period
	// history says that it left before the start, and so is no period's production.
	history bool
	// again says that the journal has recorded the shipment before.
	again bool
}

func (b *Book) newShipping(c *Change) *shipping {
	period := b.Model.Periods.At(c.Time)
	return &shipping{Book: b, change: c, period: period, history: period < 0}
}

// ship takes a shipment off its line's earliest parts, and then off what the line has lost.
func (s *shipping) ship() {
	shipment := s.change.Shipment
	ordered := shipment.Quantity - shipment.Beyond
	// The line holds less than it had open if the model has built some of it, or if it
	// was never booked. That share of the shipment has nothing to come off.
	taken := min(ordered, s.surplus(s.change))
	s.takeOff(taken)
	beyond := shipment.Beyond
	if unbooked := engine.Positive(ordered - taken); s.HasSimulated || s.history {
		s.note(Confirmed, unbooked)
	} else {
		beyond += unbooked
	}
	s.note(ShippedBeyond, beyond)
	s.produce(beyond)
}

// surplus returns how much more a line has on the book, or lost, than a shipment
// has left open.
func (b *Book) surplus(c *Change) float64 {
	return engine.Positive(b.held(c.Order, c.Line) - c.Shipment.Open)
}

// held returns what a line has on the book or has lost.
func (b *Book) held(order, line string) float64 {
	quantity := 0.0
	for _, lot := range b.lotsOf(order, line, false) {
		quantity += lot.paidQuantity()
	}
	for _, loss := range b.Losses[order] {
		if loss.Line == line {
			quantity += loss.Quantity
		}
	}
	return quantity
}

// takeOff ships a quantity that the line holds.
func (s *shipping) takeOff(quantity float64) {
	c := s.change
	lots := s.lotsOf(c.Order, c.Line, false)
	for _, ref := range paidParts(lots) {
		left := ref.part().Quantity
		if taken := takeFromBoth(&quantity, &left); taken > 0 {
			s.shipPart(ref, taken)
		}
	}
	for _, lot := range lots {
		lot.dropEmpty()
	}
	for _, loss := range s.regain(c.Order, c.Line, quantity) {
		s.note(ShippedLost, loss.Quantity)
		s.deliver(loss.Promised, loss.Quantity)
	}
}

// shipPart ships a quantity of one part.
func (s *shipping) shipPart(ref partRef, quantity float64) {
	part := ref.part()
	shipped := ShippedPart{Planned: part.Period == s.Totals.Open && !s.history}
	if shipped.Planned {
		shipped.Part = part.split(quantity)
		s.Totals.Shipped.Planned += quantity
	} else {
		shipped.Part = s.take(part, quantity)
		s.SinceClose.Shipped.Add(part.Period, -quantity)
	}
	ref.lot.Shipped = append(ref.lot.Shipped, shipped)
	s.recordLine(s.change, s.partEntry(Shipped, &shipped))
	s.deliver(ref.lot.Promised, quantity)
}

// deliver counts an ordered quantity as built on the shipment's date.
func (s *shipping) deliver(promised engine.Date, quantity float64) {
	if s.history {
		s.countDue(promised, -quantity)
		return
	}
	s.countBuilt(promised, s.period, s.Totals.Open, quantity)
	s.produce(quantity)
}

// produce adds a quantity to the open period's production.
func (s *shipping) produce(quantity float64) {
	if !s.history {
		s.Totals.Shipped.Quantity += quantity
	}
}

// undo puts a correction's quantity back on the book, where the latest shipments took
// it from. What came from a period that has closed since is backlog.
func (s *shipping) undo() {
	c := s.change
	shipment := c.Shipment
	s.note(ShippedBeyond, shipment.Beyond)
	s.produce(shipment.Quantity)
	quantity := shipment.Beyond - shipment.Quantity
	if s.history {
		s.countDue(c.Due, quantity)
	}
	if period, counts := s.promisedPeriod(c.Due); counts && shipment.OnTime != 0 {
		s.Punctuality.OnTime.Add(max(period, s.Totals.Open), shipment.OnTime)
	}

	for _, ref := range slices.Backward(s.shippedParts()) {
		shipped := &ref.lot.Shipped[ref.index]
		left := shipped.Quantity
		if taken := takeFromBoth(&quantity, &left); taken > 0 {
			s.putBack(ref.lot, ShippedPart{Part: shipped.split(taken), Planned: shipped.Planned})
		}
	}
	if quantity < engine.Epsilon {
		return
	}
	period := s.Totals.Open - 1
	if c.Due != 0 {
		period = min(period, s.Model.Periods.Of(c.Due))
	}
	lot := s.newLot(c)
	s.putBack(lot, ShippedPart{Part: Part{Period: period, Quantity: quantity}})
	s.addLot(lot)
}

// shippedParts refers to the shipped parts that the line's lots still know, by their
// index in [Lot.Shipped]. The earliest period comes first, as it ships first.
func (s *shipping) shippedParts() []partRef {
	var refs []partRef
	for _, lot := range s.lotsOf(s.change.Order, s.change.Line, false) {
		for i, shipped := range lot.Shipped {
			refs = append(refs, partRef{lot: lot, index: i, period: shipped.Period})
		}
	}
	slices.SortStableFunc(refs, func(x, y partRef) int { return cmp.Compare(x.period, y.period) })
	return refs
}

// putBack reverses [shipping.shipPart] on the book.
func (s *shipping) putBack(lot *Lot, shipped ShippedPart) {
	if shipped.Planned {
		lot.Parts = append(lot.Parts, shipped.Part)
		s.Totals.Shipped.Planned = engine.Positive(s.Totals.Shipped.Planned - shipped.Quantity)
	} else {
		s.put(lot, shipped.Part)
		s.SinceClose.Shipped.Add(shipped.Period, shipped.Quantity)
	}
	s.recordLine(s.change, s.partEntry(Unshipped, &shipped))
}

// note adds an entry that concerns no part to the journal, unless its quantity is 0.
func (s *shipping) note(kind Kind, quantity float64) {
	if quantity != 0 {
		s.recordLine(s.change, s.entry(kind, quantity))
	}
}

func (s *shipping) partEntry(kind Kind, shipped *ShippedPart) Entry {
	entry := s.entry(kind, shipped.Quantity)
	entry.Period = shipped.Period
	entry.Planned = shipped.Planned
	return entry
}

func (s *shipping) entry(kind Kind, quantity float64) Entry {
	return Entry{
		Kind:     kind,
		Quantity: quantity,
		Date:     s.Model.Periods.Day(s.change.Time),
		Late:     max(s.period, 0) < s.Totals.Open,
		Again:    s.again,
	}
}

// cover returns how much of an increase is not booked, because it has left already.
func (b *Book) cover(c *Change) float64 {
	if c.Covered == 0 || !b.Model.FollowsShipments() {
		return 0
	}
	b.recordLine(c, Entry{Kind: Covered, Quantity: c.Covered})
	return c.Covered
}
