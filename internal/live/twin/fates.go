package twin

import (
	"context"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
)

// Fates returns every order's fate, in the order in which they were first booked. It
// reads the journal once, and holds all of it in memory meanwhile.
func (p *Plan) Fates(ctx context.Context, state *State) ([]orderbook.Fate, error) {
	var journals [][]orderbook.Entry // one for each order
	index := map[string]int{}
	for bookings, err := range decoded[*events.Bookings](p.bus.Read(ctx, p.Name, 0, events.HorizonBookings)) {
		if err != nil {
			return nil, err
		}
		for _, entry := range bookings.Entries {
			i, known := index[entry.Order]
			if !known {
				i = len(journals)
				index[entry.Order] = i
				journals = append(journals, nil)
			}
			journals[i] = append(journals[i], entry)
		}
	}
	fates := make([]orderbook.Fate, len(journals))
	tracer := tracer{state: state}
	for i := range journals {
		fates[i] = tracer.trace(journals[i])
		journals[i] = nil // frees the entries while the fates grow
	}
	return fates, nil
}
