package orderbook

import (
	"maps"
	"slices"
)

// Clone returns a copy that can be changed freely. The book must be configured.
// The copy has no journal, and cannot explain its next version.
func (b *Book) Clone() Book {
	spreader := *b.Spreader
	spreader.Placed = slices.Clone(spreader.Placed)
	clone := Book{
		Model:    b.Model,
		Totals:   b.Model.Window(&b.Totals, 0), // the window of cycle 0 is all of it
		Spreader: &spreader,
		Lots:     make([]*Lot, len(b.Lots)),

		Losses:        Losses{ByLine: b.Losses.ByLine.Clone()},
		Punctuality:   b.Punctuality.since(b.Totals.Open),
		Recorded:      cloneLists(b.Recorded),
		Overdue:       cloneLists(b.Overdue),
		HasSimulated:  b.HasSimulated,
		HasPriorities: b.HasPriorities,
	}
	for i, lot := range b.Lots {
		clone.Lots[i] = new(*lot)
		clone.Lots[i].Parts = slices.Clone(lot.Parts)
		clone.Lots[i].Shipped = slices.Clone(lot.Shipped)
	}
	return clone
}

// cloneLists copies a map together with its lists.
func cloneLists[T any](lists map[string][]T) map[string][]T {
	clone := maps.Clone(lists)
	for key, list := range clone {
		clone[key] = slices.Clone(list)
	}
	return clone
}
