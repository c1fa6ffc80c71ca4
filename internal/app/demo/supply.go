package demo

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// noteProposals sees each event that the services publish, and keeps the latest
// proposals for the buyer. A plan with simulated receipts buys for itself.
func (w *writer) noteProposals(event events.Payload) {
	proposed, ok := event.(*events.Proposed)
	if ok && w.model.Supply.Receipts == engine.ReportedReceipts {
		w.proposals = proposed.Proposals
	}
}

// buy places the last close's proposals as an ERP would, and decides when each
// purchase will arrive.
func (w *writer) buy(t engine.Period) {
	for _, proposal := range w.proposals {
		purchase := &events.PurchasePlaced{
			PurchaseID: w.newID("PO-"),
			Supplier:   proposal.Supplier,
			Quantity:   engine.Figure(proposal.Quantity),
			Due:        proposal.Due + 14, // days
			ProposalID: proposal.ID,
		}
		w.add(t, 0.1, purchase)
		arrives := w.drawArrival(proposal.Supplier, t-1)
		if !w.hasStopped(proposal.Supplier, arrives) {
			w.deliveries[arrives] = append(w.deliveries[arrives], purchase)
		}
	}
}

// hasStopped reports whether a supplier no longer delivers in a period.
func (w *writer) hasStopped(supplier string, t engine.Period) bool {
	return w.shortAgo > 0 && supplier == w.model.Suppliers[0].Name && t >= w.Closed-w.shortAgo
}

// drawArrival returns when a purchase arrives that was proposed at the close of a
// period. In a disruption, the first supplier delivers two to five periods late.
func (w *writer) drawArrival(supplier string, proposed engine.Period) engine.Period {
	lead := w.model.Supplier(supplier).LeadTime
	arrives := proposed + engine.Period(lead.Min+w.random.IntN(lead.Max-lead.Min+1))
	if supplier == w.model.Suppliers[0].Name && w.sinceDisruption(arrives) >= supplierFailsAfter {
		arrives += engine.Period(2 + w.random.IntN(4))
	}
	return arrives
}

// receive adds the deliveries that come in a period.
func (w *writer) receive(t engine.Period) {
	for _, purchase := range w.deliveries[t] {
		w.add(t, 0, &events.PurchaseReceived{PurchaseID: purchase.PurchaseID})
		if w.works != nil {
			w.works.stock += float64(purchase.Quantity)
		}
	}
}
