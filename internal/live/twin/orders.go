package twin

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/base/fault"
)

// Order returns one order's fate. The error is [fault.NotFound] if the plan has not
// booked the order, and then says whether a fact about it waits or was refused.
func (p *Plan) Order(ctx context.Context, id string) (*orderbook.Fate, error) {
	state, err := p.State(ctx)
	if err != nil {
		return nil, err
	}
	entries, err := p.entriesOfOrder(ctx, id)
	if err != nil {
		return nil, err
	}
	tracer := tracer{state: state}
	return new(tracer.trace(entries)), nil
}

// entriesOfOrder returns one order's journal entries. Its errors are those of [Plan.Order].
func (p *Plan) entriesOfOrder(ctx context.Context, id string) ([]orderbook.Entry, error) {
	entries, err := p.entriesOf(ctx, 0, id)
	if err != nil {
		return nil, err
	}
	if len(entries[id]) == 0 {
		return nil, p.notBooked(ctx, id)
	}
	return entries[id], nil
}

// notBooked returns the error for an order that is not in the journal.
func (p *Plan) notBooked(ctx context.Context, id string) error {
	aboutOrder := func(about string) bool { return about == "order "+id }
	why := ""
	for verdict, err := range p.verdicts(ctx, 0, verdictsByAbout, aboutOrder) {
		if err != nil {
			return err
		}
		why = fmt.Sprintf("; its last fact is %s: %s", verdict.Status, verdict.Reason)
	}
	return fault.NotFound.Errorf("plan %s has not booked an order %.300q%s", p.Name, id, why)
}

// Orders is [Plan.FilterOrders] for the orders whose id contains the search text.
func (p *Plan) Orders(ctx context.Context, search string, paging Paging) (Page[orderbook.Fate], error) {
	return p.FilterOrders(ctx, OrderFilter{Search: search}, paging)
}

// FilterOrders lists the fates of the orders that a filter selects, in the order in
// which they were first booked. The error is [fault.Invalid] for a bad cursor.
func (p *Plan) FilterOrders(ctx context.Context, filter OrderFilter, paging Paging) (Page[orderbook.Fate], error) {
	var page Page[orderbook.Fate]
	start, err := paging.start()
	if err != nil {
		return page, err
	}
	state, err := p.State(ctx)
	if err != nil {
		return page, err
	}
	var orders []foundOrder
	for order, err := range p.selectOrders(ctx, state, filter) {
		if err != nil {
			return page, err
		}
		if order.first.before(start) {
			continue
		}
		if len(orders) == paging.Limit {
			page.Next = order.first.String()
			break
		}
		orders = append(orders, order)
	}
	page.Items, err = p.fatesOf(ctx, state, orders)
	return page, err
}

// LatestOrders is [Plan.FilterLatestOrders] for the orders whose id contains the search text.
func (p *Plan) LatestOrders(
	ctx context.Context, state *State, search string, paging Paging,
) (page Page[orderbook.Fate], found int, err error) {
	return p.FilterLatestOrders(ctx, state, OrderFilter{Search: search}, paging)
}

// FilterLatestOrders is like [Plan.FilterOrders], but lists the newest order first, and
// counts all that match. Its pages shift as orders arrive, so it suits people and not programs.
func (p *Plan) FilterLatestOrders(
	ctx context.Context, state *State, filter OrderFilter, paging Paging,
) (page Page[orderbook.Fate], found int, err error) {
	var orders []foundOrder
	for order, err := range p.selectOrders(ctx, state, filter) {
		if err != nil {
			return page, 0, err
		}
		orders = append(orders, order)
	}
	slices.Reverse(orders)
	shown, err := PageOf(orders, paging)
	if err != nil {
		return page, 0, err
	}
	page.Items, err = p.fatesOf(ctx, state, shown.Items)
	if err != nil {
		return page, 0, err
	}
	page.Next = shown.Next
	return page, len(orders), nil
}

// foundOrder is an order's id, and the place of its first entry in the journal.
type foundOrder struct {
	id    string
	first position
}

// findOrders yields each order whose id contains the search text, ignoring case. It
// always reads from the journal's start, since only that tells an order's first entry
// from its later ones.
func (p *Plan) findOrders(ctx context.Context, search string) iter.Seq2[foundOrder, error] {
	search = strings.ToLower(search)
	return func(yield func(foundOrder, error) bool) {
		seen := map[string]bool{}
		for item, err := range p.journal(ctx, 0, entriesByOrder) {
			if err != nil {
				yield(foundOrder{}, err)
				return
			}
			id := item.key
			if seen[id] || !strings.Contains(strings.ToLower(id), search) {
				continue
			}
			seen[id] = true
			if !yield(foundOrder{id: id, first: item.at}, nil) {
				return
			}
		}
	}
}

// fatesOf returns the fates of some orders. It reads the journal only from the
// earliest of them on.
func (p *Plan) fatesOf(ctx context.Context, state *State, orders []foundOrder) ([]orderbook.Fate, error) {
	if len(orders) == 0 {
		return nil, nil
	}
	var ids []string
	earliest := orders[0].first.sequence
	for _, order := range orders {
		ids = append(ids, order.id)
		earliest = min(earliest, order.first.sequence)
	}
	entries, err := p.entriesOf(ctx, earliest-1, ids...)
	if err != nil {
		return nil, err
	}
	var fates []orderbook.Fate
	tracer := tracer{state: state}
	for _, id := range ids {
		fates = append(fates, tracer.trace(entries[id]))
	}
	return fates, nil
}
