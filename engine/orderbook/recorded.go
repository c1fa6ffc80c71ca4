package orderbook

import (
	"maps"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
)

// While the model decides what is built, a shipment is only recorded, and its order
// stays on the book or lost. This file lets such shipments count once the plan turns
// to reported ones, since no export would report them a second time.

// RecordedShipment is a shipment that has decided nothing so far.
type RecordedShipment struct {
	Line string    `json:"line,omitzero"`
	Time time.Time `json:"time"`
	// Open is what the line still had to ship after it, and Beyond what exceeded the order.
	Open   float64 `json:"open"`
	Beyond float64 `json:"beyond,omitzero"`
}

// keepRecorded remembers a shipment, or takes a correction off the earlier ones.
func (b *Book) keepRecorded(c *Change) {
	shipment := c.Shipment
	shipments := b.Recorded[c.Order]
	if shipment.Quantity > 0 {
		if b.Recorded == nil {
			b.Recorded = map[string][]RecordedShipment{}
		}
		recorded := RecordedShipment{Line: c.Line, Time: c.Time, Open: shipment.Open, Beyond: shipment.Beyond}
		b.Recorded[c.Order] = append(shipments, recorded)
		return
	}
	beyond := -shipment.Beyond
	for i := range slices.Backward(shipments) {
		if r := &shipments[i]; r.Line == c.Line {
			r.Open = max(r.Open, shipment.Open)
			takeFromBoth(&beyond, &r.Beyond)
		}
	}
}

// reviseRecorded keeps a line's recorded shipments up to date as its total changes.
func (b *Book) reviseRecorded(c *Change) {
	shipments := b.Recorded[c.Order]
	for i := range shipments {
		if r := &shipments[i]; r.Line == c.Line {
			covered := min(max(0, c.Add), r.Beyond)
			r.Beyond -= covered
			r.Open = engine.Positive(r.Open + c.Add - covered)
		}
	}
}

// dropRecorded forgets the shipments that the model has caught up with.
func (b *Book) dropRecorded() {
	for order, shipments := range b.Recorded {
		b.Recorded[order] = slices.DeleteFunc(shipments, func(r RecordedShipment) bool {
			return r.Beyond == 0 && b.held(order, r.Line) < r.Open+engine.Epsilon
		})
		if len(b.Recorded[order]) == 0 {
			delete(b.Recorded, order)
		}
	}
}

// followShipments brings the book in line with settings under which shipments decide.
// What was cancelled while frozen leaves it, and so does what has shipped.
func (b *Book) followShipments() {
	for _, lot := range b.Lots {
		b.releaseUnpaid(lot)
	}
	b.bookOverdue()
	for _, order := range slices.Sorted(maps.Keys(b.Recorded)) {
		for _, r := range b.Recorded[order] {
			c := &Change{Order: order, Line: r.Line, Time: r.Time, Shipment: &Shipment{Open: r.Open, Beyond: r.Beyond}}
			s := b.newShipping(c)
			s.again = true
			s.takeOff(b.surplus(c))
			s.shipBeyond()
		}
	}
	b.Recorded = nil
}

// keepOverdue remembers an order that was due before the start, and is not booked. Until
// the first close, the plan may yet turn to shipments, and need it as opening backlog.
func (b *Book) keepOverdue(c *Change) {
	if b.Totals.Open > 0 {
		return
	}
	if b.Overdue == nil {
		b.Overdue = map[string][]Change{}
	}
	b.Overdue[c.Order] = append(b.Overdue[c.Order], *c)
}

// reviseOverdue gives an order that is not booked its new due date, and takes a quantity off it.
func (b *Book) reviseOverdue(c *Change, decrease float64) {
	lines := b.Overdue[c.Order]
	for i := range lines {
		line := &lines[i]
		if line.Line != c.Line && !c.cancelsOrder() {
			continue
		}
		takeFromBoth(&decrease, &line.Add)
		if c.Reschedule {
			line.Due = c.Due
		}
	}
}

// bookOverdue books the orders that [Book.keepOverdue] has remembered.
func (b *Book) bookOverdue() {
	for _, order := range slices.Sorted(maps.Keys(b.Overdue)) {
		for _, line := range b.Overdue[order] {
			first := len(b.Journal)
			b.place(&line)
			for i := first; i < len(b.Journal); i++ {
				b.Journal[i].Again = true
			}
		}
	}
	b.Overdue = nil
}
