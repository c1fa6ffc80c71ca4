package engine

// Output is one period's production, and where its parts came from.
type Output struct {
	Production float64 `json:"production"`
	// Negotiated is the backup that came in for rescued orders.
	Negotiated float64 `json:"negotiated"`
	// Received is all normal supply that arrived.
	Received float64 `json:"received"`
	// PrimaryBackup is bought at once to cover what is still short. Where shipments
	// are reported, it is the parts that they used beyond the stock.
	PrimaryBackup float64 `json:"primary_backup"`
	// Stock is what is left at the end of the period.
	Stock float64 `json:"stock"`
	// Backlog is what this period and earlier ones have left unbuilt.
	Backlog float64 `json:"backlog"`
}

// Build is step 3 for the period that the book last closed. It builds the backlog
// and the period's demand, as far as parts and capacity allow. The caller must then
// pass the result to [Book.Settle], unless the book cannot fall short.
func Build(b *Book, stock, received float64) (out Output) {
	out.Set(b, stock, received)
	return out
}

// Set stores the result of [Build] in out, which spares a tight loop a copy.
func (out *Output) Set(b *Book, stock, received float64) {
	t := b.Open - 1
	out.Production = b.Demand.At(t)
	out.Negotiated = b.Rescued.At(t)
	out.Received = received
	out.Backlog = 0
	parts := stock + received + out.Negotiated
	if b.MayFallShort() {
		out.Production, out.Backlog = b.produce(t, out.Production, parts)
	}
	balance := parts - out.Production
	out.Stock = max(0, balance)
	out.PrimaryBackup = out.Stock - balance
}
