package vocabulary

import "slices"

// NamesQuantity reports whether a header says in so many words that it holds a quantity.
// "Received Qty" does, while a bare "Received" may also hold dates, or yes and no.
func (h Header) NamesQuantity() bool { return slices.Contains(h.concepts, "quantity") }

// RulesOutQuantity reports whether a header has a word, such as price, that no quantity has.
func (h Header) RulesOutQuantity() bool { return hasAny(h.concepts, hints()["quantity"].unless...) }

// IsInStockUnit reports whether a header says that its quantity is in the unit of the stock,
// and not in that of its row.
func (h Header) IsInStockUnit() bool { return hasAny(h.concepts, "stock", "base") }

// IsDeliveryStatus reports whether a column says only how far its row has been delivered.
func (h Header) IsDeliveryStatus() bool { return h.statusSort() == "progress_status" }

// IsReturn reports whether a cell names a return or a credit, as a type of document.
func IsReturn(value string) bool { return codes()[code{documentType, lettersOf(value)}] == "unsure" }

// IsShareDone reports whether a header stands over the percentage that has been delivered.
func (h Header) IsShareDone() bool {
	return hasAny(h.concepts, "percent") && hasAny(h.concepts, "delivered", "received", "shipped")
}
