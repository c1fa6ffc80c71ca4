package twin

import (
	"context"

	"github.com/timefence/timefence/engine/orderbook"
)

// Fates returns every order's fate, in the order in which they were first booked. It
// reads the journal once, and holds all of it in memory meanwhile.
func (p *Plan) Fates(ctx context.Context, state *State) ([]orderbook.Fate, error) {
	var journals [][]orderbook.Entry // one for each order
	index := map[string]int{}
	for entry, err := range p.Entries(ctx, 0) {
		if err != nil {
			return nil, err
		}
		i, known := index[entry.Order]
		if !known {
			i = len(journals)
			index[entry.Order] = i
			journals = append(journals, nil)
		}
		journals[i] = append(journals[i], *entry.Entry)
	}
	fates := make([]orderbook.Fate, len(journals))
	tracer := tracer{state: state}
	for i := range journals {
		fates[i] = tracer.trace(journals[i])
		journals[i] = nil // frees the entries while the fates grow
	}
	return fates, nil
}
