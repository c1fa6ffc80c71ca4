package twin

import (
	"context"
	"iter"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// journal yields the entries of the order book's journal that stand after a sequence,
// oldest first, each with the key that a scanner reads. An error ends the iteration.
func (p *Plan) journal(ctx context.Context, after uint64, by scanner) iter.Seq2[scanned, error] {
	return func(yield func(scanned, error) bool) {
		for record, err := range p.bus.Read(ctx, p.Name, after, events.HorizonBookings) {
			more := true
			if err == nil {
				err = by.scan(&record, func(item scanned) bool {
					more = yield(item, nil)
					return more
				})
			}
			if err != nil {
				yield(scanned{}, err)
				return
			}
			if !more {
				return
			}
		}
	}
}

// decodeEntry decodes an item that [Plan.journal] yielded.
func decodeEntry(item scanned) (orderbook.Entry, error) {
	var entry orderbook.Entry
	err := json.Unmarshal(item.json, &entry)
	return entry, err
}

// entriesOf returns the journal entries after a sequence of each of some orders.
func (p *Plan) entriesOf(ctx context.Context, after uint64, ids ...string) (map[string][]orderbook.Entry, error) {
	entries := map[string][]orderbook.Entry{}
	for _, id := range ids {
		entries[id] = nil
	}
	for item, err := range p.journal(ctx, after, entriesByOrder) {
		if err != nil {
			return nil, err
		}
		earlier, wanted := entries[item.key]
		if !wanted {
			continue
		}
		entry, err := decodeEntry(item)
		if err != nil {
			return nil, err
		}
		entries[item.key] = append(earlier, entry)
	}
	return entries, nil
}

// PlacedEntry is an entry of the journal, with its place in the log.
type PlacedEntry struct {
	*orderbook.Entry
	at position
}

// Sequence returns the sequence of the event that holds the entry.
func (e PlacedEntry) Sequence() uint64 { return e.at.sequence }

// Entries yields every entry of the journal that stands after a sequence, oldest first.
// An error ends the iteration. A search for a few entries is quicker with [Plan.journal].
func (p *Plan) Entries(ctx context.Context, after uint64) iter.Seq2[PlacedEntry, error] {
	return func(yield func(PlacedEntry, error) bool) {
		for record, err := range p.bus.Read(ctx, p.Name, after, events.HorizonBookings) {
			var bookings *events.Bookings
			if err == nil {
				bookings, err = bus.As[*events.Bookings](&record)
			}
			if err != nil {
				yield(PlacedEntry{}, err)
				return
			}
			for i := range bookings.Entries {
				if !yield(PlacedEntry{Entry: &bookings.Entries[i], at: position{record.Sequence, i}}, nil) {
					return
				}
			}
		}
	}
}
