package monitor

import (
	"context"
	"maps"
	"slices"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/live/twin"
)

// orderWatch follows the few orders of one plan that have a flag. A plan is visited
// after each of its events, which is too often to read its whole journal.
type orderWatch struct {
	// after is the sequence of the last chunk of the journal that was read.
	after uint64
	// journals holds all the entries, up to that chunk, of each order that is followed.
	journals map[string][]orderbook.Entry
}

// flaggedOrders returns a plan's flagged orders, sorted by id. Only a plan that follows
// shipments has any.
func (b *Board) flaggedOrders(ctx context.Context, plan *twin.Plan, s *twin.State) ([]flaggedOrder, error) {
	if !s.Model.FollowsShipments() {
		return nil, nil
	}
	watch := b.watches[plan.Name]
	if watch == nil {
		watch = &orderWatch{journals: map[string][]orderbook.Entry{}}
		b.watches[plan.Name] = watch
	}
	if err := watch.catchUp(ctx, plan); err != nil {
		delete(b.watches, plan.Name) // it may be half updated, so the next visit starts afresh
		return nil, err
	}

	var flagged []flaggedOrder
	for _, id := range slices.Sorted(maps.Keys(watch.journals)) {
		order := newFlaggedOrder(s, watch.journals[id])
		if order.overLimit || order.shippedBeyond > 0 {
			flagged = append(flagged, order)
		} else {
			delete(watch.journals, id)
		}
	}
	return flagged, nil
}

// catchUp reads the journal's new entries. It goes back to the start only for the earlier
// entries of orders that have just got a flag.
func (w *orderWatch) catchUp(ctx context.Context, plan *twin.Plan) error {
	newlyFlagged := map[string]bool{}
	for entry, err := range plan.Entries(ctx, w.after) {
		if err != nil {
			return err
		}
		w.after = entry.Sequence()
		journal, followed := w.journals[entry.Order]
		switch {
		case followed:
			w.journals[entry.Order] = append(journal, *entry.Entry)
		case entry.Flagged || isExcess(entry.Entry):
			newlyFlagged[entry.Order] = true
		}
	}
	if len(newlyFlagged) == 0 {
		return nil
	}
	for entry, err := range plan.Entries(ctx, 0) {
		if err != nil || entry.Sequence() > w.after {
			return err
		}
		if newlyFlagged[entry.Order] {
			w.journals[entry.Order] = append(w.journals[entry.Order], *entry.Entry)
		}
	}
	return nil
}
