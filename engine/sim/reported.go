package sim

import "github.com/timefence/timefence/engine"

// Reported is the ledger that a plan's reported shipments give, whether the plan
// followed them or only recorded them.
//
// Of its rows, production, backlog and delivery rest on the shipments. Stock, backup and
// money rest on facts only from ReceiptsFrom on. The model has decided all else.
type Reported struct {
	// From is the period of the first row. Before it, no shipments were reported.
	From engine.Period
	Rows []engine.Row
	// ReceiptsFrom is the period since which every receipt has been a reported one. It
	// lies past the last row if that row's receipts were simulated.
	ReceiptsFrom engine.Period
}

// Reported returns what the history's shipments show, or nil if it has none.
func (h *History) Reported() *Reported {
	if !h.HasShipments() {
		return nil
	}
	reported := &Reported{From: h.firstReportedPeriod()}
	p := newPlanner(h.Settings)
	for i, facts := range h.Periods {
		t := engine.Period(i)
		if t == reported.From {
			p.book.Configure(followingShipments(p.book.Model))
		}
		for _, fact := range facts {
			if fact.Settings != nil && t >= reported.From {
				fact.Settings = followingShipments(fact.Settings)
			}
			p.apply(&fact)
		}
		simulatesReceipts := p.book.Model.Supply.Receipts == engine.SimulatedReceipts
		if simulatesReceipts || len(p.orders.Outlook().Arrivals) > 0 {
			reported.ReceiptsFrom = t + 1
		}
		row := p.run(nil)
		if t >= reported.From {
			reported.Rows = append(reported.Rows, row)
		}
	}
	return reported
}

// firstReportedPeriod returns the period from which the history's shipments can be taken
// to be complete. That is the first one in which the plan followed them. If it recorded
// some before that, it is the period of the oldest order among those.
func (h *History) firstReportedPeriod() engine.Period {
	if h.Settings.FollowsShipments() {
		return 0
	}
	first := engine.Period(len(h.Periods))
	booked := map[orderLine]engine.Period{}
	for i, facts := range h.Periods {
		t := engine.Period(i)
		for _, fact := range facts {
			if fact.Settings != nil && fact.Settings.FollowsShipments() {
				return min(first, t)
			}
			if fact.Order == nil {
				continue
			}
			line := lineOf(fact.Order)
			if _, known := booked[line]; !known {
				booked[line] = t
			}
			if fact.Order.Shipment != nil {
				first = min(first, booked[line])
			}
		}
	}
	return first
}

// followingShipments returns a model's settings, but with reported shipments.
func followingShipments(m *engine.Model) *engine.Model {
	plan := m.Plan
	plan.Customers.Shipments = engine.ReportedShipments
	return engine.RecordedModel(plan)
}
