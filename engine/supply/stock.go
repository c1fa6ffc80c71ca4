package supply

import (
	"slices"

	"github.com/timefence/timefence/engine"
)

// Stock is the warehouse during the open period. Production leaves it only
// when the period closes.
type Stock struct {
	// Opening is the stock at the end of the period before.
	Opening  float64  `json:"opening"`
	Receipts Receipts `json:"receipts,omitempty"`
	// CountDifference is what stock counts have added to the figure.
	CountDifference float64 `json:"count_difference,omitzero"`
	Counted         bool    `json:"counted,omitzero"`
}

// OnHand returns what is in the warehouse now, before the period's production.
func (s *Stock) OnHand() float64 { return s.Opening + s.Receipts.Quantity() + s.CountDifference }

// Receive takes in the receipt or the return, if any, that a change reports. A return
// of parts that were used already leaves a shortage, which the period's backup covers.
func (s *Stock) Receive(c *Change) {
	if c.Receipt != 0 {
		s.Receipts.Add(Receipt{Supplier: c.Purchase.Supplier, Quantity: c.Receipt, UnitCost: c.Purchase.UnitCost})
	}
}

// Count replaces the stock figure with a counted one. The count includes the
// period's receipts so far, and later receipts add to it.
func (s *Stock) Count(quantity float64) {
	s.CountDifference += quantity - s.OnHand()
	s.Counted = true
}

// Reopen corrects the opening stock. If the stock has been counted in this
// period, the stock figure stays as it is, and the count's difference changes.
func (s *Stock) Reopen(opening float64) {
	if s.Counted {
		s.CountDifference -= opening - s.Opening
	}
	s.Opening = opening
}

// Built is the outcome of a cycle's step 3.
type Built struct {
	// Before is the warehouse with all that the period received.
	Before Stock         `json:"before"`
	Output engine.Output `json:"output"`
}

// Build runs step 3 for the period that the book last closed, with the
// simulated arrivals of that period. It leaves s as it is.
func (s Stock) Build(b *engine.Book, arrivals Receipts) Built {
	s.Receipts = slices.Clone(s.Receipts)
	for _, arrival := range arrivals {
		s.Receipts.Add(arrival)
	}
	output := engine.Build(b, s.Opening+s.CountDifference, s.Receipts.Quantity())
	return Built{Before: s, Output: output}
}

// Settled returns the book that step 3 was given, with the backlog that it left.
// That is the book for step 4. It shares its series with the original, which stays
// as it is.
func (b *Built) Settled(book *engine.Book) *engine.Book {
	settled := *book
	settled.Settle(&b.Output)
	return &settled
}

// After returns the warehouse as the next period opens.
func (b *Built) After() Stock { return Stock{Opening: b.Output.Stock} }
