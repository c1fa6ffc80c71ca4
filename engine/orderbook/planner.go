package orderbook

import (
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/idmap"
)

// This file has the planner's word on an order: its priority, and reinstating it.

// Losses holds what order lines have lost at the fence. A plan may lose units of millions
// of lines, so it keeps only a hash of their ids.
type Losses struct {
	ByLine idmap.Map[Loss] `json:"by_line"`
}

// Loss is all that one line has lost. Snapshots store it in binary.
type Loss struct {
	Quantity float64
	// Promised is that of the lot that lost last.
	Promised engine.Date
}

// of returns what a line has lost.
func (l *Losses) of(order, line string) Loss {
	if l.ByLine.Len() == 0 {
		return Loss{} // spares the hashing
	}
	loss, _ := l.ByLine.Get(idmap.KeyOf(order, line))
	return loss
}

// add remembers what a lot has lost.
func (l *Losses) add(lot *Lot, quantity float64) {
	key := idmap.KeyOf(lot.Order, lot.Line)
	before, _ := l.ByLine.Get(key)
	l.ByLine.Put(key, Loss{Quantity: before.Quantity + quantity, Promised: lot.Promised})
}

// take takes up to a quantity off what a change's line has lost, and returns that much.
func (l *Losses) take(c *Change, quantity float64) Loss {
	left := l.of(c.Order, c.Line)
	taken := Loss{Quantity: takeFromBoth(&quantity, &left.Quantity), Promised: left.Promised}
	if taken.Quantity > 0 {
		l.ByLine.Put(idmap.KeyOf(c.Order, c.Line), left)
	}
	return taken
}

// giveUpLosses takes a decrease off what a line could have reinstated, since its customer
// no longer wants that. The journal keeps it as lost.
//
// Cancelling a whole order cannot find its lines here. So they give up their losses when
// they are revived, before which they cannot be reinstated.
func (b *Book) giveUpLosses(c *Change, decrease float64) {
	if c.Revive {
		decrease = math.Inf(1)
	}
	if decrease > 0 {
		b.Losses.take(c, decrease)
	}
}

// reinstate books again all that a line has lost, as near to its due date as it may.
func (b *Book) reinstate(c *Change) {
	loss := b.Losses.take(c, math.Inf(1))
	if loss.Quantity == 0 {
		return
	}
	period := b.Model.Earliest(&b.Totals)
	if c.Due != 0 {
		period = b.duePeriod(c.Due)
	}
	lot := b.newLot(c)
	lot.Promised = b.promiseAgain(loss.Promised, c.Due, loss.Quantity)
	b.put(lot, Part{Period: period, Quantity: loss.Quantity, Reinstated: true})
	b.SinceClose.Reinstated.Add(period, loss.Quantity)
	b.record(lot, Entry{Kind: Reinstated, Period: period, Quantity: loss.Quantity, By: c.By, Why: c.Reason})
	b.addLot(lot)
}

// amend gives a line that is already there its new customer or priority. A change
// without a line gives them to the whole order.
func (b *Book) amend(c *Change) {
	if c.Customer == "" && c.Priority == nil {
		return
	}
	b.recordLine(c, Entry{Kind: Amended, Customer: c.Customer, Priority: c.Priority, By: c.By, Why: c.Reason})
	if c.Priority == nil {
		return
	}
	wholeOrder := c.Line == ""
	for _, lot := range b.lotsOf(c.Order, c.Line, wholeOrder) {
		lot.Priority = *c.Priority
	}
}
