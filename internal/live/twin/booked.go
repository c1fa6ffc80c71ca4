package twin

import (
	"context"
	"slices"

	"github.com/timefence/timefence/engine/orderbook"
)

// LinesOnBook returns the fate of each order line of which something is still on the book,
// by order and then by line. It reads the whole journal.
func (p *Plan) LinesOnBook(ctx context.Context) (map[string]map[string]orderbook.Fate, error) {
	state, err := p.CurrentState(ctx)
	if err != nil {
		return nil, err
	}
	type lineKey struct{ order, line string }
	journals := map[lineKey][]orderbook.Entry{}
	for entry, err := range p.Entries(ctx, 0) {
		if err != nil {
			return nil, err
		}
		key := lineKey{entry.Order, entry.Line}
		journals[key] = append(journals[key], *entry.Entry)
	}

	onBook := map[string]map[string]orderbook.Fate{}
	for key, entries := range journals {
		// An amendment moves nothing, and may be about a whole order.
		entries = slices.DeleteFunc(entries, func(e orderbook.Entry) bool { return e.Kind == orderbook.Amended })
		if len(entries) == 0 {
			continue
		}
		fate := orderbook.Trace(state.Model, &state.Book, entries)
		if fate.OnBook > 0 {
			if onBook[key.order] == nil {
				onBook[key.order] = map[string]orderbook.Fate{}
			}
			onBook[key.order][key.line] = fate
		}
	}
	return onBook, nil
}

// CurrentState is [Plan.State] for a caller that will act on the state. It waits for the
// services for as long as the context allows.
func (p *Plan) CurrentState(ctx context.Context) (*State, error) {
	if err := p.awaitServices(ctx); err != nil {
		return nil, Pending(err)
	}
	return p.alignedState(ctx)
}
