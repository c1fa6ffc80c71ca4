package supply

import "github.com/timefence/timefence/engine"

// NewRow joins the outcomes of a cycle's steps 1 to 4 into its row of the ledger,
// and works out its earnings. The book is the one that step 2 left, not yet
// settled. The caller must still fill in the row's delivery, and its stability and
// churn with [engine.Memory.Record].
func NewRow(m *engine.Model, b *engine.Book, cuts []engine.Cut, built *Built, allocation *Allocation) engine.Row {
	row := m.NewRow(b, cuts)
	before := &built.Before
	row.Output = built.Output
	row.BacklogCause = b.Shortfall(&built.Output)
	row.CancelledFrozen = b.UnpaidBuilt(&built.Output)
	row.CountDifference = before.CountDifference
	row.Earnings = m.Earn(&built.Output, row.CancelledFrozen, before.Receipts.Cost(m), before.Opening)
	if need := allocation.Need; need != nil {
		row.SafetyStock = engine.Figure(need.SafetyStock)
		row.Requirement = need.Requirement
	}
	for _, proposal := range allocation.Proposals {
		row.Ordered[proposal.Supplier] = proposal.Quantity
	}
	return row
}
