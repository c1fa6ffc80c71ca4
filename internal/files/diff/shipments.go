package diff

import (
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/records"
)

// A row says how much of its line has left in all, and when the last of that left.
// A known line is brought to agree with it in two steps:
//
//  1. wantedShipments edits the line's list of shipments as little as the row allows.
//  2. sendShipments sends the totals that turn the plan's list into that one. A lower
//     total undoes a shipment, and has that shipment's date. So a corrected date is
//     two facts: one that undoes the shipment, and one that ships it again.
//
// Every fact names a total, which does no harm if it is repeated.

// FollowShipments tells k that the plan's shipments are reported, and what time it is.
func (k *Known) FollowShipments(now time.Time) {
	k.followsShipments = true
	k.now = now
}

// lastDay returns the latest day on which a row was ordered or has shipped. The
// export is no older than that.
func (k *Known) lastDay(rows []records.Order) engine.Date {
	var last time.Time
	for i := range rows {
		row := &rows[i]
		if row.Time.After(last) {
			last = row.Time
		}
		if row.Shipping == records.ShippingStated && row.ShippedDate.After(last) {
			last = row.ShippedDate
		}
	}
	return k.periods.Day(last)
}

// shipNewLine sends the shipment of a row that has just been placed, if it has one.
func (c *orderComparison) shipNewLine(row *records.Order, line string) {
	if row.ShippedQuantity > 0 {
		c.sendTotal(row, line, row.ShippedQuantity, row.ShippedDate)
		c.countShipment(row.ShippedDate)
	}
}

// updateShipments brings a known line's shipments to what its row says, and reports
// whether that took any fact.
func (c *orderComparison) updateShipments(row *records.Order, line *knownLine) bool {
	// Some systems blank the cells of a line that they cancel.
	blanked := row.Cancelled && row.Shipping == records.ShippingBlank
	known := line.finalShipments()
	var wanted shipments
	switch {
	case isReopened(row, known):
		wanted = known[:len(known)-1]
	case row.Shipping == records.ShippingUnknown || blanked:
		return false
	default:
		wanted = c.wantedShipments(row, line, known)
	}
	if wanted.equal(known) || !c.sendShipments(row, line, wanted) {
		return false
	}
	if !sameQuantity(known.total(), known.agreeUpTo(wanted)) {
		c.diff.Orders.Corrections++
	}
	if wanted.total() > known.total()+engine.Epsilon {
		c.countShipment(wanted[len(wanted)-1].time)
		if row.Shipping == records.ShippingUndated && c.known.isAwaited(row, line) {
			c.diff.Orders.UndatedShipments++
		}
	}
	return true
}

// isReopened reports whether a row undoes its line's last shipment, which was only inferred.
// A row that is back undoes what its absence had implied, and an open status what a finished
// one had. A row that tells of shipments is compared with them instead.
func isReopened(row *records.Order, known shipments) bool {
	isSilent := row.Shipping == records.ShippingUnknown || (row.Cancelled && row.Shipping == records.ShippingBlank)
	if len(known) == 0 || !isSilent {
		return false
	}
	basis := known[len(known)-1].basis
	return basis == ByAbsence || (basis == ByStatus && (row.ListedOpen || row.Cancelled))
}

func (c *orderComparison) countShipment(at time.Time) {
	c.diff.Orders.Shipments++
	period := c.known.periods.At(at)
	if c.known.followsShipments && period >= 0 && period < c.known.open {
		c.diff.Orders.LateShipments++
	}
}

// wantedShipments returns the shipments that a line should have, given its row and
// those that it has.
func (c *orderComparison) wantedShipments(row *records.Order, line *knownLine, known shipments) shipments {
	k := c.known
	if floor := c.shippedByEvents(row, known); floor > row.ShippedQuantity+engine.Epsilon {
		c.diff.Orders.KeptShipments++
		return known.upTo(floor)
	}
	kept := known.upTo(row.ShippedQuantity)
	if row.ShippedQuantity == 0 {
		return kept
	}
	if row.Shipping == records.ShippingUndated {
		return kept.after(k.newShipment(line, k.undatedTime(row, line, kept), row.ShippedQuantity, true))
	}

	latest := k.newShipment(line, row.ShippedDate, row.ShippedQuantity, true)
	if sameQuantity(kept.total(), latest.total) && len(kept) > 0 && k.fitsDay(kept[len(kept)-1], latest.day) {
		return kept
	}
	var wanted shipments
	for _, s := range kept {
		// The row dates the last shipment, and no other can be later than that.
		isLast := sameQuantity(s.total, latest.total)
		if (isLast || s.day > latest.day) && !k.fitsDay(s, latest.day) {
			s = k.newShipment(line, latest.time, s.total, true)
		}
		wanted = wanted.after(s)
	}
	return wanted.after(latest)
}

// shippedByEvents returns the total below which a row cannot take its line. Blank
// cells undo no shipment that came as an event. A quantity does, unless the event is
// dated after the export's last day, so that the export may be older than it.
func (c *orderComparison) shippedByEvents(row *records.Order, known shipments) float64 {
	for _, s := range slices.Backward(known) {
		if !s.imported && (row.Shipping == records.ShippingBlank || s.day > c.lastDay) {
			return s.total
		}
	}
	return 0
}

// fitsDay reports whether a shipment can stand for one that a row puts on a day. An
// event's time often differs a little from the export's date, so its period is enough.
func (k *Known) fitsDay(s shipment, day engine.Date) bool {
	if s.imported {
		return s.day == day
	}
	return k.periods.Of(s.day) == k.periods.Of(day)
}

// isAwaited reports whether the plan has been waiting to hear that a line has left. If it has
// only assumed the line to be open, that may well have left before the start.
func (k *Known) isAwaited(row *records.Order, line *knownLine) bool {
	return k.followsShipments && line.followed && (line.knownOpen || k.periods.At(row.ShippedDate) >= 0)
}

// endOfOpenPeriod returns the last second of the open period.
func (k *Known) endOfOpenPeriod() time.Time {
	return k.periods.Begin(k.open + 1).Add(-time.Second)
}

// presentTime returns the time in the open period that is nearest to now.
func (k *Known) presentTime() time.Time {
	switch period := k.periods.At(k.now); {
	case period < k.open:
		return k.periods.Begin(k.open)
	case period > k.open:
		return k.endOfOpenPeriod()
	}
	return k.now
}

// undatedTime dates a further shipment of a known line, whose row has no ship date. If
// the plan has been waiting for it, it has left since the last export, and so in the
// open period. Otherwise it may be old, and has the date that the reader has assumed.
func (k *Known) undatedTime(row *records.Order, line *knownLine, earlier shipments) time.Time {
	at := row.ShippedDate
	if k.isAwaited(row, line) {
		at = k.presentTime()
	} else if k.periods.At(at) > k.open && !line.waits {
		// A later date would hold up the line's other changes, which queue behind it.
		at = k.endOfOpenPeriod()
	}
	if len(earlier) > 0 && earlier.lastDay() > k.periods.Day(at) {
		return earlier[len(earlier)-1].time
	}
	return at
}

// sendShipments sends the facts that give a line the wanted shipments, and reports
// whether there were any.
//
// A fact that waits cannot be withdrawn. So each period in which the line ships is put
// right on its own, by facts that take effect after those that wait for it already.
func (c *orderComparison) sendShipments(row *records.Order, line *knownLine, wanted shipments) bool {
	k := c.known
	itemsBefore := len(c.diff.Items)
	have := line.shipped
	for _, period := range k.shippingPeriods(line, wanted) {
		var lastWaiting shipment
		for _, w := range line.toShip {
			if w.period == period {
				have = w.applyTo(have)
				lastWaiting = w.shipment
			}
		}
		target := k.through(wanted, period)
		if period > k.open {
			target = k.reachableIn(period, have, target, lastWaiting)
		}
		c.sendDifference(row, line.name, have, target)
		have = target
	}
	return len(c.diff.Items) > itemsBefore
}

// shippingPeriods returns the open period, and the later ones in which a line has a
// shipment waiting or is to have one, in order.
func (k *Known) shippingPeriods(line *knownLine, wanted shipments) []engine.Period {
	periods := []engine.Period{k.open}
	for _, w := range line.toShip {
		periods = append(periods, w.period)
	}
	for _, s := range wanted {
		periods = append(periods, max(k.open, k.periods.Of(s.day)))
	}
	slices.Sort(periods)
	return slices.Compact(periods)
}

// through returns the shipments that come before the first one after a period.
func (k *Known) through(all shipments, period engine.Period) shipments {
	for i, s := range all {
		if k.periods.Of(s.day) > period {
			return all[:i]
		}
	}
	return all
}

// reachableIn returns what comes nearest to a target, by facts of one later period. A
// fact that is dated earlier would take effect too soon. So if a waiting fact undoes an
// earlier shipment that should stay, that is shipped again in the period itself. The
// first import after the period has opened gives it its own date back.
func (k *Known) reachableIn(period engine.Period, have, target shipments, lastWaiting shipment) shipments {
	reachable := k.through(have, period-1)
	inPeriod := target[len(k.through(target, period-1)):]
	if len(inPeriod) == 0 {
		again := lastWaiting
		if len(have) > len(reachable) {
			again = have[len(reachable)]
		}
		again.total = target.total()
		return reachable.after(again)
	}
	for _, s := range inPeriod {
		reachable = reachable.after(s)
	}
	return reachable
}

// sendDifference undoes a line's shipments as far back as they differ from a target,
// and then sends the rest of the target.
func (c *orderComparison) sendDifference(row *records.Order, line string, have, target shipments) {
	agreed := have.agreeUpTo(target)
	for i, s := range slices.Backward(have) {
		if s.total > agreed && !sameQuantity(s.total, agreed) {
			c.sendTotal(row, line, max(agreed, have[:i].total()), s.time)
		}
	}
	for _, s := range target {
		if s.total > agreed && !sameQuantity(s.total, agreed) {
			c.sendTotal(row, line, s.total, s.time)
		}
	}
}

// sendTotal says how much of a row's line had left by a time.
func (c *orderComparison) sendTotal(row *records.Order, line string, total float64, at time.Time) {
	shipped := &events.OrderShipped{OrderID: c.known.orderID(row), Line: events.Line(line), Total: &total}
	basis := basisIf(row.ShippedByStatus, ByStatus)
	c.diff.Items = append(c.diff.Items, Item{Time: at.UTC(), Data: shipped, Row: row.Row, Basis: basis})
}
