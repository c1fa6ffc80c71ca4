package diff

import (
	"cmp"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// This file keeps what a plan knows of a line's shipments. For comparing that with
// a row, see shipments.go.

// shipment is one step by which a line's shipped total has risen.
type shipment struct {
	time time.Time
	// day is the day of that time in the plan's zone.
	day engine.Date
	// total includes the shipments before this one.
	total float64
	// imported says that an import sent it, and not another system's event.
	imported bool
	basis    Basis
}

// shipments are a line's shipments that have not been undone, in the order in which
// the plan books them. Its methods never change the receiver's elements.
type shipments []shipment

func (s shipments) total() float64 {
	if len(s) == 0 {
		return 0
	}
	return s[len(s)-1].total
}

// lastDay returns the day of the last shipment, or 0 if there is none.
func (s shipments) lastDay() engine.Date {
	if len(s) == 0 {
		return 0
	}
	return s[len(s)-1].day
}

// after returns the shipments once the plan has been told a new total. A lower one
// undoes the latest shipments. An import's shipments of one day count as one.
func (s shipments) after(next shipment) shipments {
	if next.total < s.total() || sameQuantity(s.total(), next.total) {
		return s.upTo(next.total)
	}
	if last := len(s) - 1; last >= 0 && s[last].isPartOf(next) {
		s = s[:last]
	}
	return append(slices.Clip(s), next)
}

func (s shipment) isPartOf(next shipment) bool {
	return s.day == next.day && s.imported && next.imported && s.basis == next.basis
}

// upTo returns the earliest shipments, as far as they make up a total.
func (s shipments) upTo(total float64) shipments {
	if total < engine.Epsilon {
		return nil
	}
	for i, last := range s {
		if sameQuantity(last.total, total) {
			return s[:i+1]
		}
		if last.total > total {
			last.total = total
			return append(slices.Clip(s[:i]), last)
		}
	}
	return s
}

// agreeUpTo returns the total up to which two lists ship the same units on the same days.
func (s shipments) agreeUpTo(other shipments) float64 {
	total := 0.0
	for len(s) > 0 && len(other) > 0 && s[0].day == other[0].day {
		total = min(s[0].total, other[0].total)
		if sameQuantity(s[0].total, total) {
			s = s[1:]
		}
		if sameQuantity(other[0].total, total) {
			other = other[1:]
		}
	}
	return total
}

func (s shipments) equal(other shipments) bool {
	return sameQuantity(s.total(), other.total()) && sameQuantity(s.total(), s.agreeUpTo(other))
}

// waitingShipment is a fact about a shipment that still waits for its period.
type waitingShipment struct {
	shipment
	period engine.Period
	// adds says that the fact gives one shipment's quantity, which total then holds.
	adds bool
}

func (w waitingShipment) applyTo(s shipments) shipments {
	next := w.shipment
	if w.adds {
		next.total = engine.Positive(s.total() + next.total)
	}
	return s.after(next)
}

// finalShipments returns the line's shipments once nothing waits any more.
func (l *knownLine) finalShipments() shipments {
	final := l.shipped
	for _, w := range l.toShip {
		final = w.applyTo(final)
	}
	return final
}

// addShipment takes in a shipment, or a correction, that has taken effect.
func (k *Known) addShipment(v *events.Verdict) {
	change := v.Order
	line := k.lines[lineKey{change.Order, change.Line}]
	if line == nil {
		return
	}
	total := engine.Positive(line.shipped.total() + change.Shipment.Quantity)
	next := k.newShipment(line, change.Time, total, isImported(v))
	next.basis = basisOf(v)
	line.shipped = line.shipped.after(next)
}

// newShipment returns a shipment of a line. As in intake, one that is dated before
// its order counts on the order's day.
func (k *Known) newShipment(line *knownLine, at time.Time, total float64, imported bool) shipment {
	if k.periods.Day(at) < line.firstDay {
		at = line.firstDay.In(k.periods.Location())
	}
	return shipment{time: at.UTC(), day: k.periods.Day(at), total: total, imported: imported}
}

// applyOrderShipped takes in a shipment that waits. The orders that wait must have
// been taken in, since a shipment may be dated before its order.
func (k *Known) applyOrderShipped(v *events.Verdict, shipped *events.OrderShipped) {
	line := k.lines[lineKey{shipped.OrderID, string(shipped.Line)}]
	if line == nil {
		return // intake will reject the shipment
	}
	at := v.Time
	if at.IsZero() {
		at = k.periods.Begin(v.Until)
	}
	w := waitingShipment{shipment: k.newShipment(line, at, 0, isImported(v))}
	w.basis = basisOf(v)
	w.period = max(v.Until, k.periods.Of(w.day))
	switch {
	case shipped.Quantity != nil:
		w.total = *shipped.Quantity
		w.adds = true
	case shipped.Total != nil:
		w.total = *shipped.Total
	default:
		w.total = max(line.quantity, line.finalShipments().total())
	}
	line.toShip = append(line.toShip, w)
	slices.SortStableFunc(line.toShip, func(a, b waitingShipment) int { return cmp.Compare(a.period, b.period) })
}
