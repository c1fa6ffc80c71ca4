// Package orderbook follows single orders through steps 1 and 2 of the model.
// It keeps the period totals on which package engine decides, works out whose
// units each decision falls on, and writes every movement to a journal, from
// which [Trace] tells an order's fate.
package orderbook

import (
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
)

// Book is a plan's open orders. The zero Book is ready for [Book.Configure].
type Book struct {
	Model  *engine.Model `json:"model"`
	Totals engine.Book   `json:"totals"`
	// Journal collects the movements until its reader clears it.
	Journal []Entry `json:"journal,omitempty"`

	SinceClose SinceClose `json:"since_close"`
	// Reconfigured says that the settings have changed since the last close.
	Reconfigured bool `json:"reconfigured"`

	// Lots are in log order. A lot leaves when its last part is built.
	Lots     []*Lot           `json:"lots,omitempty"`
	Spreader *engine.Spreader `json:"spreader"`
	// byOrder is built when a change first needs it.
	byOrder map[string][]*Lot
}

// Lot is a quantity ordered at one time: an order line, or an increase of one.
type Lot struct {
	Order string      `json:"order_id"`
	Line  string      `json:"line,omitzero"`
	Time  time.Time   `json:"time"`
	Due   engine.Date `json:"due,omitzero"`
	// Cycle is the cycle whose step 1 books the lot, or opening.
	Cycle engine.Period `json:"cycle"`
	Parts []Part        `json:"parts"`
}

// opening is the cycle of the opening book, which no step 1 touches.
const opening engine.Period = -1

// Part is the share of a lot that is to be built in one period.
type Part struct {
	Quantity float64       `json:"quantity"`
	Period   engine.Period `json:"period"`
	// Delayed parts rank first in their period.
	Delayed bool `json:"delayed,omitzero"`
	// Unpaid parts were cancelled while frozen.
	Unpaid bool `json:"unpaid,omitzero"`
}

// Configure puts new settings in force. They hold for the whole of the next
// cycle, so the open period's orders are booked again where that moves them.
func (b *Book) Configure(m *engine.Model) {
	before := b.Model
	b.Model, b.Reconfigured = m, true
	if before != nil && before.Horizon.Frozen == m.Horizon.Frozen && before.Units == m.Units &&
		slices.Equal(before.Horizon.Placing, m.Horizon.Placing) {
		return
	}
	b.Spreader = m.NewSpreader()
	for _, lot := range b.Lots {
		b.releaseUnpaid(lot)
		if lot.Cycle == b.Totals.Open {
			b.rebook(lot)
		}
	}
}

// releaseUnpaid cancels for good what a shorter frozen horizon has thawed,
// which can happen only before the first cycle.
func (b *Book) releaseUnpaid(lot *Lot) {
	for i := range lot.Parts {
		if part := &lot.Parts[i]; part.Unpaid && !b.frozen(part) {
			b.Totals.Unpaid.Set(part.Period, 0)
			b.note(lot, Entry{Kind: Released, Period: part.Period, Quantity: part.Quantity})
			b.take(part, part.Quantity)
		}
	}
	lot.dropEmpty()
}

func (b *Book) rebook(lot *Lot) {
	quantity := 0.0
	for i := range lot.Parts {
		part := &lot.Parts[i]
		quantity += part.Quantity
		b.note(lot, Entry{Kind: Withdrawn, Period: part.Period, Quantity: part.Quantity})
		b.take(part, part.Quantity)
	}
	lot.Parts = nil
	if quantity > 0 {
		b.book(lot, quantity, false)
	}
}

// Revise records a planner's forecasts.
func (b *Book) Revise(forecast map[engine.Period]float64) {
	for period, quantity := range forecast {
		b.Totals.Revise(period, quantity)
	}
}

// Window returns a copy of the totals that the next cycle can read.
func (b *Book) Window() engine.Book { return b.Model.Window(&b.Totals, b.Totals.Open) }

func (b *Book) frozen(part *Part) bool { return b.Model.Frozen(&b.Totals, part.Period) }

// take removes a quantity from a part and from the totals.
func (b *Book) take(part *Part, quantity float64) {
	part.Quantity = engine.Positive(part.Quantity - quantity)
	b.Totals.Demand.Set(part.Period, engine.Positive(b.Totals.Demand.At(part.Period)-quantity))
	if part.Delayed {
		b.Totals.Carried = engine.Positive(b.Totals.Carried - quantity)
	}
}

func (b *Book) note(lot *Lot, e Entry) {
	e.Order, e.Line, e.Cycle = lot.Order, lot.Line, b.Totals.Open
	b.Journal = append(b.Journal, e)
}

func (lot *Lot) dropEmpty() {
	lot.Parts = slices.DeleteFunc(lot.Parts, func(part Part) bool { return part.Quantity == 0 })
}
