package orderbook

import (
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
)

// Book is a plan's open orders. The zero Book is ready for [Book.Configure].
type Book struct {
	Model *engine.Model `json:"model"`
	// Totals are the sums by period on which the engine decides.
	Totals engine.Book `json:"totals"`
	// Journal collects the movements until its reader clears it.
	Journal []Entry `json:"journal,omitempty"`

	SinceClose SinceClose `json:"since_close"`
	// Reconfigured says that the settings have changed since the last close.
	Reconfigured bool `json:"reconfigured"`

	// Lots are in log order. A lot leaves at the first close after which it has
	// nothing left to build.
	Lots []*Lot `json:"lots,omitempty"`
	// Spreader spreads the open period's orders that have no due date.
	Spreader *engine.Spreader `json:"spreader"`
	// Losses are kept since a planner may reinstate them, or a shipment may show that they
	// were not lost after all.
	Losses Losses `json:"losses"`
	// Punctuality counts what is due, and what is built on time.
	Punctuality Punctuality `json:"punctuality"`
	// Delivered is the delivery of the last period that was settled.
	Delivered engine.Delivery `json:"delivered"`
	// Recorded holds, by order id, the shipments that have decided nothing so far.
	Recorded map[string][]RecordedShipment `json:"recorded,omitempty"`
	// Overdue holds, by order id, the lines that were due before the start and are not
	// booked. It is dropped at the first close.
	Overdue map[string][]Change `json:"overdue,omitempty"`
	// HasSimulated says that some period was built by the model, and not by shipments.
	HasSimulated bool `json:"has_simulated,omitzero"`
	// HasPriorities says that some order has been given a priority.
	HasPriorities bool `json:"has_priorities,omitzero"`

	// byOrder indexes Lots by order id. It is built when a change first needs it,
	// and dropped at each close.
	byOrder map[string][]*Lot
}

// Lot is a quantity ordered at one time: an order line, or an increase of one.
type Lot struct {
	Order string      `json:"order_id"`
	Line  string      `json:"line,omitzero"`
	Time  time.Time   `json:"time"`
	Due   engine.Date `json:"due,omitzero"`
	// Promised is the date by which the lot is on time. It follows Due until it is
	// missed, so that a later due date does not hide the lateness.
	Promised engine.Date `json:"promised,omitzero"`
	Priority int         `json:"priority"`
	// Cycle is the cycle whose step 1 books the lot. It is -1 in the opening book,
	// and for a lot that was reinstated or whose shipment was undone.
	Cycle engine.Period `json:"cycle"`
	Parts []Part        `json:"parts"`
	// Shipped holds the parts that have shipped, until their periods close. Undoing
	// a shipment puts them back.
	Shipped []ShippedPart `json:"shipped,omitempty"`
}

// DefaultPriority is the priority of an order that names none. Lower goes first.
const DefaultPriority = 1

// opening is the Cycle of a lot that new settings do not book again. Such a lot was
// mostly ordered before the plan's start, and is booked in its due period even if
// that is frozen.
const opening engine.Period = -1

// Part is the share of a lot that is to be built in one period. Once that period
// has closed, the part is backlog.
type Part struct {
	Quantity float64       `json:"quantity"`
	Period   engine.Period `json:"period"`
	// Delayed parts rank first in their period.
	Delayed bool `json:"delayed,omitzero"`
	// Unpaid parts were cancelled while frozen.
	Unpaid bool `json:"unpaid,omitzero"`
	// Reinstated parts were lost once. They rank as delayed ones do.
	Reinstated bool `json:"reinstated,omitzero"`
	// Rescued is how much of the quantity negotiated backup supplies.
	Rescued float64 `json:"rescued,omitzero"`
}

// Configure puts new settings in force. They hold for the whole of the next
// cycle, so the open period's orders are booked again where that moves them.
func (b *Book) Configure(m *engine.Model) {
	before := b.Model
	b.Model = m
	b.Reconfigured = true
	if before == nil || !booksAlike(before, m) {
		b.rebookOpenPeriod()
	}
	if m.FollowsShipments() {
		b.followShipments()
	}
}

// rebookOpenPeriod books the open period's orders again, under the present settings.
func (b *Book) rebookOpenPeriod() {
	b.Spreader = b.Model.NewSpreader()
	for _, lot := range b.Lots {
		b.releaseUnpaid(lot)
		if lot.Cycle == b.Totals.Open {
			b.rebook(lot)
		}
	}
}

// booksAlike reports whether two models book every order in the same periods.
func booksAlike(a, b *engine.Model) bool {
	return a.Horizon.Frozen == b.Horizon.Frozen &&
		a.Units == b.Units &&
		slices.Equal(a.Horizon.Placing, b.Horizon.Placing)
}

// releaseUnpaid takes off the book any part that was cancelled while frozen, and
// whose period is no longer frozen. That can happen only before the first cycle:
// after it, a shorter frozen horizon leaves the frozen periods frozen. A plan that
// follows shipments keeps no such part at all.
func (b *Book) releaseUnpaid(lot *Lot) {
	for i := range lot.Parts {
		if part := &lot.Parts[i]; part.Unpaid && !b.mustBuild(part) {
			b.Totals.Unpaid.Set(part.Period, 0)
			if b.frozen(part) {
				b.SinceClose.Changed.Add(part.Period, -part.Quantity)
			}
			b.record(lot, Entry{Kind: Released, Period: part.Period, Quantity: part.Quantity})
			b.take(part, part.Quantity)
		}
	}
	lot.dropEmpty()
}

// rebook withdraws all of a lot, and books it again under the present settings.
func (b *Book) rebook(lot *Lot) {
	quantity := 0.0
	for i := range lot.Parts {
		part := &lot.Parts[i]
		quantity += part.Quantity
		b.record(lot, Entry{Kind: Withdrawn, Period: part.Period, Quantity: part.Quantity})
		b.take(part, part.Quantity)
	}
	lot.Parts = nil
	if quantity > 0 {
		b.bookLot(lot, quantity, false)
	}
}

// Revise records a planner's forecasts.
func (b *Book) Revise(forecast map[engine.Period]float64) {
	for period, quantity := range forecast {
		b.Totals.Revise(period, quantity)
	}
}

// Override sets or withdraws a planner's limit on one period.
func (b *Book) Override(o *engine.Override) { b.Totals.Override(o) }

// Window returns a copy of the totals that the next cycle can read.
func (b *Book) Window() engine.Book { return b.Model.Window(&b.Totals, b.Totals.Open) }

func (b *Book) frozen(part *Part) bool { return b.Model.Frozen(&b.Totals, part.Period) }

// inBacklog reports whether a part's period has closed without building it.
func (b *Book) inBacklog(part *Part) bool { return part.Period < b.Totals.Open }

// mustBuild reports whether a part is built even if it is cancelled now.
func (b *Book) mustBuild(part *Part) bool {
	return b.frozen(part) && !b.inBacklog(part) && !b.Model.FollowsShipments()
}

// split removes a quantity from a part, and returns it as a part of its own. The
// rescued units are the last to go. The totals stay as they are.
func (part *Part) split(quantity float64) Part {
	piece := *part
	piece.Quantity = quantity
	part.Quantity = engine.Positive(part.Quantity - quantity)
	part.Rescued = min(part.Rescued, part.Quantity)
	piece.Rescued -= part.Rescued
	return piece
}

// take removes a quantity from a part and from the totals, and returns it.
func (b *Book) take(part *Part, quantity float64) Part {
	piece := part.split(quantity)
	b.addToTotals(&piece, -1)
	return piece
}

// put gives a lot a new part, and adds it to the totals.
func (b *Book) put(lot *Lot, part Part) {
	lot.Parts = append(lot.Parts, part)
	b.addToTotals(&part, 1)
}

// addToTotals adds a part to each total that counts it. A sign of -1 takes it off.
func (b *Book) addToTotals(part *Part, sign float64) {
	totals := &b.Totals
	change := sign * part.Quantity
	if b.inBacklog(part) {
		totals.Backlog = engine.Positive(totals.Backlog + change)
		return
	}
	adjust := func(series *engine.Series, change float64) {
		series.Set(part.Period, engine.Positive(series.At(part.Period)+change))
	}
	adjust(&totals.Demand, change)
	if part.Rescued > 0 {
		adjust(&totals.Rescued, sign*part.Rescued)
	}
	if part.Reinstated {
		adjust(&totals.Reinstated, change)
	}
	if part.Delayed && !b.frozen(part) {
		totals.Carried = engine.Positive(totals.Carried + change)
	}
}

// addLot puts a lot at the end of the book.
func (b *Book) addLot(lot *Lot) {
	b.Lots = append(b.Lots, lot)
	if b.byOrder != nil {
		b.byOrder[lot.Order] = append(b.byOrder[lot.Order], lot)
	}
}

// record adds an entry about a lot to the journal.
func (b *Book) record(lot *Lot, e Entry) {
	e.Order, e.Line = lot.Order, lot.Line
	e.Cycle = b.Totals.Open
	b.Journal = append(b.Journal, e)
}

// recordLine adds an entry about a change's line as a whole to the journal.
func (b *Book) recordLine(c *Change, e Entry) { b.record(&Lot{Order: c.Order, Line: c.Line}, e) }

func (lot *Lot) dropEmpty() {
	lot.Parts = slices.DeleteFunc(lot.Parts, func(part Part) bool { return part.Quantity == 0 })
}
