package vocabulary

import "slices"

// NamesQuantity reports whether a header says in so many words that it holds a quantity.
// "Received Qty" does, while a bare "Received" may also hold dates, or yes and no.
func (h Header) NamesQuantity() bool { return slices.Contains(h.concepts, "quantity") }

// RulesOutQuantity reports whether a header has a word, such as price, that no quantity has.
func (h Header) RulesOutQuantity() bool { return hasAny(h.concepts, hints()["quantity"].unless...) }
