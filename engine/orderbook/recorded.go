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

// RecordedShipment is the latest shipment of a line, which has decided nothing so far.
type RecordedShipment struct {
	Line string    `json:"line,omitzero"`
	Time time.Time `json:"time"`
	// Open is what the line still has to ship.
	Open float64 `json:"open"`
}

// keepRecorded remembers a shipment in place of its line's earlier ones.
func (b *Book) keepRecorded(c *Change) {
	if b.Recorded == nil {
		b.Recorded = map[string][]RecordedShipment{}
	}
	others := slices.DeleteFunc(b.Recorded[c.Order], func(r RecordedShipment) bool { return r.Line == c.Line })
	b.Recorded[c.Order] = append(others, RecordedShipment{Line: c.Line, Time: c.Time, Open: c.Shipment.Open})
}

// reviseRecorded keeps a line's open quantity up to date as its total changes.
func (b *Book) reviseRecorded(c *Change) {
	shipments := b.Recorded[c.Order]
	for i := range shipments {
		if r := &shipments[i]; r.Line == c.Line {
			r.Open = engine.Positive(r.Open + c.Add - c.Covered)
		}
	}
}

// dropRecorded forgets the shipments that the model has caught up with.
func (b *Book) dropRecorded() {
	for order, shipments := range b.Recorded {
		b.Recorded[order] = slices.DeleteFunc(shipments, func(r RecordedShipment) bool {
			return b.held(order, r.Line) < r.Open+engine.Epsilon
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
	for _, order := range slices.Sorted(maps.Keys(b.Recorded)) {
		for _, r := range b.Recorded[order] {
			c := &Change{Order: order, Line: r.Line, Time: r.Time, Shipment: &Shipment{Open: r.Open}}
			s := b.newShipping(c)
			s.again = true
			s.takeOff(b.surplus(c))
		}
	}
	b.Recorded = nil
}
