package twin

import (
	"context"
	"iter"
	"strings"

	"github.com/timefence/timefence/engine/orderbook"
)

// OrderFilter selects the orders that meet all its conditions. The zero OrderFilter
// selects every order.
type OrderFilter struct {
	// Search is a text that the order's id must contain, ignoring case.
	Search string
	// Late selects the orders that have a backlog.
	Late bool
	// Flagged selects the orders that have a flag.
	Flagged bool
}

// needsFates reports whether an order's id is not enough to apply the filter.
func (f OrderFilter) needsFates() bool { return f.Late || f.Flagged }

func (f OrderFilter) matches(fate *orderbook.Fate) bool {
	if f.Late && fate.Late == nil {
		return false
	}
	return !f.Flagged || len(fate.Flags) > 0
}

// mayMatch reports whether an entry is one that can make its order match. Every order
// that matches has such an entry.
func (f OrderFilter) mayMatch(entry *orderbook.Entry) bool {
	if f.Flagged {
		return entry.Flagged || entry.Kind == orderbook.ShippedBeyond
	}
	return entry.Kind == orderbook.Waiting || entry.Period < entry.Cycle
}

// selectOrders yields the orders that a filter selects, in the order in which they were
// first booked. An error ends the iteration.
func (p *Plan) selectOrders(ctx context.Context, state *State, filter OrderFilter) iter.Seq2[foundOrder, error] {
	if !filter.needsFates() {
		return p.findOrders(ctx, filter.Search)
	}
	return func(yield func(foundOrder, error) bool) {
		if filter.Late && state.Aligned && state.Book.Backlog == 0 {
			return
		}
		var fates []orderbook.Fate
		candidates, err := p.candidateOrders(ctx, filter)
		if err == nil {
			fates, err = p.fatesOf(ctx, state, candidates)
		}
		if err != nil {
			yield(foundOrder{}, err)
			return
		}
		for i := range fates {
			if filter.matches(&fates[i]) && !yield(candidates[i], nil) {
				return
			}
		}
	}
}

// candidateOrders returns the orders that may match a filter, so that only their
// entries need be held in memory.
func (p *Plan) candidateOrders(ctx context.Context, filter OrderFilter) ([]foundOrder, error) {
	var all []foundOrder
	mayMatch := map[string]bool{}
	for entry, err := range p.Entries(ctx, 0) {
		if err != nil {
			return nil, err
		}
		candidate, seen := mayMatch[entry.Order]
		if !seen {
			all = append(all, foundOrder{id: entry.Order, first: entry.at})
		}
		mayMatch[entry.Order] = candidate || filter.mayMatch(entry.Entry)
	}

	var candidates []foundOrder
	search := strings.ToLower(filter.Search)
	for _, order := range all {
		if mayMatch[order.id] && strings.Contains(strings.ToLower(order.id), search) {
			candidates = append(candidates, order)
		}
	}
	return candidates, nil
}
