package supply

import "github.com/timefence/timefence/engine"

// NewRow joins the outcomes of a cycle's steps 1 to 4 into its row of the
// ledger, and values it. Only [engine.Memory.Record] is left to do.
func NewRow(m *engine.Model, b *engine.Book, cuts []engine.Cut, built *Built, allocation *Allocation) engine.Row {
	row := m.NewRow(b, cuts)
	before := &built.Before
	row.Output, row.CountDifference = built.Output, before.CountDifference
	row.Earnings = m.Earn(&built.Output, row.CancelledFrozen, before.Receipts.Cost(m), before.Opening)
	if need := allocation.Need; need != nil {
		row.SafetyStock, row.Requirement = engine.Figure(need.SafetyStock), need.Requirement
	}
	for _, proposal := range allocation.Proposals {
		row.Ordered[proposal.Supplier] = proposal.Quantity
	}
	return row
}
