package diff

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/records"
)

// CloseOrders closes the open lines for which no row of a complete export stands. OnBook
// holds the fates of the lines that are on the book, by order and then by line. A line
// that the model has built, or that was history at the start, is not open.
func (c *Completion) CloseOrders(rows []records.Order, onBook map[string]map[string]orderbook.Fate) *Closings {
	k := c.known
	closings := &Closings{AsShipped: k.followsShipments}
	var lastDay engine.Date
	switch {
	case len(rows) == 0:
	case rows[0].DueOnly:
		lastDay = k.periods.First(k.open) // due dates do not tell when the export was made
	default:
		lastDay = k.lastDay(rows)
	}
	// The model builds what falls in the periods up to that of the export.
	exportPeriod := k.open
	if lastDay != 0 {
		exportPeriod = max(k.open, k.periods.Of(lastDay))
	}

	for _, key := range sortedLines(k.lines) {
		line := k.lines[key]
		fate, isOnBook := onBook[key.order][key.line]
		unshipped := engine.Positive(line.quantity - line.finalShipments().total())
		if unshipped == 0 || (!isOnBook && !line.waits) {
			continue
		}
		closings.Open++
		if line.matched || mayBeNewer(line.imported, line.firstDay, lastDay) {
			continue
		}

		if k.followsShipments {
			c.shipRest(key, line)
			closings.add(Closing{ID: key.order, Line: key.line, Quantity: unshipped})
			continue
		}
		kept := k.keptOfWaiting(line, exportPeriod)
		if isOnBook {
			kept = k.keptOfBooked(&fate, exportPeriod)
		}
		kept = max(kept, line.quantity-unshipped)
		if line.quantity-kept < engine.Epsilon {
			closings.Left++
			continue
		}
		changed := &events.OrderChanged{OrderID: key.order, Line: events.Line(key.line), Quantity: &kept}
		c.Items = append(c.Items, Item{Data: changed})
		closings.add(Closing{ID: key.order, Line: key.line, Quantity: line.quantity - kept})
	}
	return closings
}

// shipRest ships all that a line has left. A booked line has left since the last export,
// and so in the open period. One that waits for its period is taken to have left when due.
func (c *Completion) shipRest(key lineKey, line *knownLine) {
	k := c.known
	at := k.now
	latest := k.endOfOpenPeriod()
	if line.waits {
		latest = max(line.due, line.firstDay).In(k.periods.Location())
	}
	if at.After(latest) {
		at = latest
	}
	// A total that is dated before another would be undone by it.
	for _, earlier := range append(line.finalShipments(), shipment{time: k.periods.Begin(k.open)}) {
		if earlier.time.After(at) {
			at = earlier.time
		}
	}
	shipped := &events.OrderShipped{OrderID: key.order, Line: events.Line(key.line), Total: new(line.quantity)}
	c.Items = append(c.Items, Item{Time: at.UTC(), Data: shipped, Basis: ByAbsence})
}

// keptOfBooked returns the quantity to which a missing line is cut in a plan that
// simulates what is built. It keeps what is built, frozen, or due by a period.
func (k *Known) keptOfBooked(fate *orderbook.Fate, through engine.Period) float64 {
	var soon, later float64
	for _, slot := range fate.Schedule {
		period, _ := k.periods.Parse(slot.Period) // the plan has written the label
		switch {
		case period < k.open || slot.Zone == orderbook.ShippedZone:
		case slot.Zone == orderbook.FrozenZone || period <= through:
			soon += slot.Quantity
		default:
			later += slot.Quantity
		}
	}
	kept := fate.Ordered - fate.Cancelled - fate.CancelledFrozen - later
	// A decrease comes off the latest parts first, so it reaches the backlog only if none stay.
	if soon == 0 {
		kept -= fate.Backlog
	}
	return engine.Positive(kept)
}

// keptOfWaiting is [Known.keptOfBooked] for a line that still waits for its period. It
// keeps all of a line that is due by then, or has no due date, as that is history.
func (k *Known) keptOfWaiting(line *knownLine, through engine.Period) float64 {
	if k.periods.Of(max(line.due, line.firstDay)) <= through {
		return line.quantity
	}
	return 0
}
