package orderbook

import (
	"cmp"
	"slices"

	"github.com/timefence/timefence/engine"
)

// ShippedPart is a part that has shipped.
type ShippedPart struct {
	Part
	// Planned says that it shipped in its own period, whose demand still counts it.
	Planned bool `json:"planned,omitzero"`
}

// knowsShipments reports whether the plan's shipments are reported. Unlike
// [engine.Model.FollowsShipments], it also holds in a what-if of such a plan.
func (b *Book) knowsShipments() bool { return b.Model.Customers.Shipments == engine.ReportedShipments }

// applyShipment books a shipment or a correction.
func (b *Book) applyShipment(c *Change) {
	if c.Shipment.Quantity > 0 {
		b.newShipping(c).apply()
		return
	}
	recent, history := c.Shipment.splitCorrection()
	for _, correction := range []*Shipment{&recent, &history} {
		if correction.Quantity > -engine.Epsilon {
			continue
		}
		part := *c
		part.Shipment = correction
		s := b.newShipping(&part)
		s.history = correction == &history
		s.apply()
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

// apply books the shipment, or only records it if the model decides what is built.
func (s *shipping) apply() {
	quantity := s.change.Shipment.Quantity
	if !s.history {
		s.Punctuality.Shipped += quantity
	}
	// Even a what-if must take off what left before the start, to find the opening backlog.
	decides := s.Model.FollowsShipments() || (s.history && s.knowsShipments())
	switch {
	case !decides:
		s.note(Recorded, quantity)
		s.keepRecorded(s.change)
	case quantity > 0:
		s.ship()
	default:
		s.undo()
	}
}

// ship takes a shipment off its line's earliest parts, and then off what the line has lost.
func (s *shipping) ship() {
	shipment := s.change.Shipment
	ordered := shipment.Quantity - shipment.Beyond
	// The line holds less than it had open if the model has built some of it, or if it
	// was never booked. That share of the shipment has nothing to come off.
	taken := min(ordered, s.surplus(s.change))
	s.takeOff(taken)
	rest := engine.Positive(ordered - taken)
	if s.HasSimulated || s.history {
		s.note(Confirmed, rest)
	} else {
		s.note(ShippedUnbooked, rest)
		s.produce(rest)
	}
	s.shipBeyond()
}

// shipBeyond books the part of the shipment that exceeds the order.
func (s *shipping) shipBeyond() {
	s.note(ShippedBeyond, s.change.Shipment.Beyond)
	s.produce(s.change.Shipment.Beyond)
}

// surplus returns how much more a line has on the book, or lost, than a shipment
// has left open.
func (b *Book) surplus(c *Change) float64 {
	return engine.Positive(b.held(c.Order, c.Line) - c.Shipment.Open)
}

// held returns what a line has on the book or has lost.
func (b *Book) held(order, line string) float64 {
	quantity := b.Losses.of(order, line).Quantity
	for _, lot := range b.lotsOf(order, line, false) {
		quantity += lot.paidQuantity()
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
	loss := s.Losses.take(c, quantity)
	if loss.Quantity > 0 {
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
// it from. If the book no longer knows where, the line's due date decides.
func (s *shipping) undo() {
	c := s.change
	shipment := c.Shipment
	s.note(ShippedBeyond, shipment.Beyond)
	s.produce(shipment.Quantity)
	quantity := shipment.Beyond - shipment.Quantity
	if s.history {
		s.countDue(shipment.Promised, quantity)
	}
	s.countDue(shipment.Promised, shipment.Withdrawn)
	s.countOnTime(shipment.Promised, s.Totals.Open, shipment.OnTime)

	for _, ref := range slices.Backward(s.shippedParts()) {
		shipped := &ref.lot.Shipped[ref.index]
		left := shipped.Quantity
		if taken := takeFromBoth(&quantity, &left); taken > 0 {
			s.putBack(ref.lot, ShippedPart{Part: shipped.split(taken), Planned: shipped.Planned})
			s.moveDue(shipment.Promised, ref.lot.Promised, taken)
		}
	}
	if quantity < engine.Epsilon {
		return
	}
	lot := s.newLot(c)
	lot.Promised = s.promiseAgain(shipment.Promised, c.Due, quantity)
	s.putBack(lot, ShippedPart{Part: Part{Period: s.unshippedPeriod(), Quantity: quantity}})
	s.addLot(lot)
}

// unshippedPeriod returns the period for units that a correction puts back, and that no
// lot remembers. They are backlog unless they are not due yet.
func (s *shipping) unshippedPeriod() engine.Period {
	due := s.change.Due
	if due == 0 {
		return s.Totals.Open - 1
	}
	if period := s.Model.Periods.Of(due); period < s.Totals.Open {
		return period
	}
	return s.duePeriod(due)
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
	lot.rejoin(shipped.Part)
	if shipped.Planned {
		s.Totals.Shipped.Planned = engine.Positive(s.Totals.Shipped.Planned - shipped.Quantity)
	} else {
		s.addToTotals(&shipped.Part, 1)
		s.SinceClose.Shipped.Add(shipped.Period, shipped.Quantity)
	}
	s.recordLine(s.change, s.partEntry(Unshipped, &shipped))
}

// rejoin gives a lot back a piece that was split off one of its parts. Joining the two
// again lets the journal tell the next shipment as one.
func (lot *Lot) rejoin(piece Part) {
	for i := range lot.Parts {
		joined := piece
		joined.Quantity = lot.Parts[i].Quantity
		joined.Rescued = lot.Parts[i].Rescued
		if joined == lot.Parts[i] {
			lot.Parts[i].Quantity += piece.Quantity
			lot.Parts[i].Rescued += piece.Rescued
			return
		}
	}
	lot.Parts = append(lot.Parts, piece)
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
	if c.Cover.Quantity == 0 || !b.Model.FollowsShipments() {
		return 0
	}
	b.recordLine(c, Entry{Kind: Covered, Quantity: c.Cover.Quantity})
	b.countDue(c.Due, c.Cover.Beyond)
	b.countOnTime(c.Due, b.Totals.Open, c.Cover.OnTime)
	return c.Cover.Quantity
}
