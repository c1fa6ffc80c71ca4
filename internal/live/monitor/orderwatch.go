package monitor

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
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
func (b *Board) flaggedOrders(ctx context.Context, plan string, s *twin.State) ([]flaggedOrder, error) {
	if !s.Model.FollowsShipments() {
		return nil, nil
	}
	watch := b.watches[plan]
	if watch == nil {
		watch = &orderWatch{journals: map[string][]orderbook.Entry{}}
		b.watches[plan] = watch
	}
	if err := watch.catchUp(ctx, b.twin.Bus(), plan); err != nil {
		delete(b.watches, plan) // it may be half updated, so the next visit starts afresh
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
func (w *orderWatch) catchUp(ctx context.Context, b *bus.Bus, plan string) error {
	newlyFlagged := map[string]bool{}
	last, err := readJournal(ctx, b, plan, w.after, math.MaxUint64, func(entry *orderbook.Entry) {
		journal, followed := w.journals[entry.Order]
		switch {
		case followed:
			w.journals[entry.Order] = append(journal, *entry)
		case entry.Flagged || isExcess(entry):
			newlyFlagged[entry.Order] = true
		}
	})
	w.after = last
	if err != nil || len(newlyFlagged) == 0 {
		return err
	}
	_, err = readJournal(ctx, b, plan, 0, last, func(entry *orderbook.Entry) {
		if newlyFlagged[entry.Order] {
			w.journals[entry.Order] = append(w.journals[entry.Order], *entry)
		}
	})
	return err
}

// readJournal visits the entries of the chunks after one sequence, up to and including
// another. It returns the sequence that it has reached.
func readJournal(
	ctx context.Context, b *bus.Bus, plan string, after, through uint64, visit func(*orderbook.Entry),
) (uint64, error) {
	for record, err := range b.Read(ctx, plan, after, events.HorizonBookings) {
		if err != nil || record.Sequence > through {
			return after, err
		}
		bookings, err := bus.As[*events.Bookings](&record)
		if err != nil {
			return after, err
		}
		for i := range bookings.Entries {
			visit(&bookings.Entries[i])
		}
		after = record.Sequence
	}
	return after, nil
}
