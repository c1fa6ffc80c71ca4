package orderbook

import (
	"slices"

	"github.com/timefence/timefence/engine"
)

// This file has the planner's word on an order: its priority, and reinstating it.

// Loss is a quantity that an order line has lost at the fence.
type Loss struct {
	Line     string      `json:"line,omitzero"`
	Quantity float64     `json:"quantity"`
	Promised engine.Date `json:"promised,omitzero"`
}

// lose remembers what a lot has lost.
func (b *Book) lose(lot *Lot, quantity float64) {
	if b.Losses == nil {
		b.Losses = map[string][]Loss{}
	}
	losses := b.Losses[lot.Order]
	i := slices.IndexFunc(losses, func(l Loss) bool { return l.Line == lot.Line && l.Promised == lot.Promised })
	if i >= 0 {
		losses[i].Quantity += quantity
		return
	}
	loss := Loss{Line: lot.Line, Quantity: quantity, Promised: lot.Promised}
	b.Losses[lot.Order] = append(losses, loss)
}

// regain takes up to a quantity off what a line has lost, and returns those losses.
func (b *Book) regain(order, line string, quantity float64) []Loss {
	var regained []Loss
	losses := b.Losses[order]
	for i := range losses {
		if losses[i].Line != line {
			continue
		}
		loss := losses[i]
		loss.Quantity = takeFromBoth(&quantity, &losses[i].Quantity)
		if loss.Quantity > 0 {
			regained = append(regained, loss)
		}
	}
	losses = slices.DeleteFunc(losses, func(l Loss) bool { return l.Quantity < engine.Epsilon })
	if len(losses) == 0 {
		delete(b.Losses, order)
	} else {
		b.Losses[order] = losses
	}
	return regained
}

// giveUpLosses takes a decrease off what a line could have reinstated, since its customer
// no longer wants that. The journal keeps it as lost.
func (b *Book) giveUpLosses(c *Change, decrease float64) {
	switch {
	case c.cancelsOrder():
		delete(b.Losses, c.Order)
	case decrease > 0:
		b.regain(c.Order, c.Line, decrease)
	}
}

// reinstate books again all that a line has lost, as near to its due date as it may.
func (b *Book) reinstate(c *Change) {
	period := b.Model.Earliest(&b.Totals)
	if c.Due != 0 {
		period = b.duePeriod(c.Due)
	}
	for _, loss := range b.regain(c.Order, c.Line, engine.MaxQuantity) {
		lot := b.newLot(c)
		lot.Promised = b.promiseAgain(loss.Promised, c.Due, loss.Quantity)
		b.put(lot, Part{Period: period, Quantity: loss.Quantity, Reinstated: true})
		b.SinceClose.Reinstated.Add(period, loss.Quantity)
		b.record(lot, Entry{Kind: Reinstated, Period: period, Quantity: loss.Quantity, By: c.By, Why: c.Reason})
		b.addLot(lot)
	}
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
