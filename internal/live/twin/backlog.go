package twin

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/internal/base/format"
)

// ExplainBacklog says how much of the book is backlog, and why that waits now, such as
// "12 of 30 wait for parts: PO-7 from Harbor is 2 months overdue". It returns "" if
// there is no backlog.
func (s *State) ExplainBacklog() string {
	if s.Book.Backlog < engine.Epsilon {
		return ""
	}
	return s.holdUp().reason(s.Book.Backlog, s.Book.OnBook())
}

// BacklogSince returns the first of the latest closed periods that have each left a
// backlog. It returns "" if there is no backlog, or the last close left none.
func (s *State) BacklogSince() string {
	if s.Book.Backlog < engine.Epsilon {
		return ""
	}
	since := ""
	for i := len(s.Rows) - 1; i >= 0 && s.Rows[i].Backlog > 0; i-- {
		since = s.Rows[i].Period
	}
	return since
}

// holdUp is why the backlog waits now. It is the same for every late order, since the
// backlog is one queue.
type holdUp struct {
	cause engine.Shortfall
	// detail continues the sentence that names the cause. It may be empty.
	detail string
}

func (h holdUp) reason(quantity, of float64) string {
	return orderbook.WaitingReason(quantity, of, h.cause) + h.detail
}

// holdUp takes the cause from the latest row, and the detail from how things stand now.
func (s *State) holdUp() holdUp {
	var last engine.Row
	if len(s.Rows) > 0 {
		last = s.Rows[len(s.Rows)-1]
	}
	// Backlog that no close has left is the opening one, or was put back by a correction.
	h := holdUp{cause: cmp.Or(last.BacklogCause, engine.NotShipped)}
	if s.Model.FollowsShipments() {
		h.cause = engine.NotShipped
	}
	override := s.override(engine.Period(len(s.Rows) - 1))
	limitReached := override != nil && last.Production >= override.Limit-engine.Epsilon
	inStock := s.partsInStock()
	covered := inStock >= s.Book.Backlog-engine.Epsilon
	// A simulated stock figure says nothing about why real orders have not left.
	stockIsReal := s.Model.Supply.Receipts == engine.ReportedReceipts

	switch {
	case h.cause == engine.ShortOfParts && covered:
		h.detail = ": enough have come in since " + last.Period + " closed"
	case h.cause == engine.ShortOfParts:
		h.detail = ": " + s.nextParts()
	case limitReached:
		h.detail = ": " + override.describe()
	case h.cause == engine.ShortOfCapacity:
		h.detail = fmt.Sprintf(": %s could build no more than %s", last.Period, format.Quantity(last.Production))
	case h.cause == engine.NotShipped && stockIsReal && !covered:
		h.detail = fmt.Sprintf(", probably for lack of parts: the stock is %s, and %s",
			format.Quantity(inStock), s.nextParts())
	}
	return h
}

// partsInStock returns the stock that the open period's shipments have left. The stock
// figure itself gives up their parts only at the close.
func (s *State) partsInStock() float64 {
	return engine.Positive(s.Stock.OnHand() - s.Book.Shipped.Quantity)
}

// nextParts names the purchase that is most overdue, or else the next to arrive.
func (s *State) nextParts() string {
	open := slices.DeleteFunc(s.supply.current(), func(p supply.Purchase) bool { return p.Open() == 0 })
	if len(open) == 0 {
		return s.nothingOnOrder()
	}
	first := slices.MinFunc(open, func(a, b supply.Purchase) int { return cmp.Compare(a.Expected, b.Expected) })
	name := first.ID + " from " + first.Supplier
	periods := s.Model.Periods
	if first.Expected >= s.Open {
		return fmt.Sprintf("%s brings %s in %s", name, format.Quantity(first.Open()), periods.Label(first.Expected))
	}
	text := fmt.Sprintf("%s is %s overdue", name, format.Count(int(s.Open-first.Expected), string(periods.Unit())))
	overdue := slices.DeleteFunc(open, func(p supply.Purchase) bool { return p.Expected >= s.Open })
	if len(overdue) > 1 {
		text += fmt.Sprintf(" (the oldest of %s)", format.Count(len(overdue), "overdue purchase"))
	}
	return text
}

// nothingOnOrder says that no parts are coming, and names a proposal that would bring some.
func (s *State) nothingOnOrder() string {
	for _, proposal := range s.Proposals() {
		if proposal.Status == ProposalOpen {
			return "nothing is on order until proposal " + proposal.ID + " is approved"
		}
	}
	return "nothing is on order"
}

// tracer tells orders' fates as of one state.
type tracer struct {
	state *State
	// holdUp is worked out for the first late order, and serves the rest.
	holdUp *holdUp
}

// trace is [orderbook.Trace], with a late order's reason brought up to date. The journal
// has only the cause for which the order began to wait.
func (t *tracer) trace(entries []orderbook.Entry) orderbook.Fate {
	fate := orderbook.Trace(t.state.Model, &t.state.Book, entries)
	if fate.Late == nil {
		return fate
	}
	if t.holdUp == nil {
		t.holdUp = new(t.state.holdUp())
	}
	fate.Late.Cause = t.holdUp.cause
	fate.Late.Reason = t.holdUp.reason(fate.Backlog, fate.Ordered)
	return fate
}
