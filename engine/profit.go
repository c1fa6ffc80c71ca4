package engine

// Earnings are one period's sales, costs and profit (Eq. 24).
type Earnings struct {
	// Sales include the premium that rescued orders pay.
	Sales             float64 `json:"sales"`
	SupplyCost        float64 `json:"supply_cost"`
	BackupCost        float64 `json:"backup_cost"`
	HoldingCost       float64 `json:"holding_cost"`
	ManufacturingCost float64 `json:"manufacturing_cost"`
	// LateCost is the cost of the backlog at the end of the period.
	LateCost float64 `json:"late_cost"`
	// CashProfit is the sales less those costs.
	CashProfit float64 `json:"cash_profit"`
	// Profit also values the change in stock, at the cheapest supplier's cost.
	Profit float64 `json:"profit"`
}

// Earn is step 5 for money. Unpaid is the production that was cancelled while
// frozen, supplyCost the price of what was received, and stockBefore the stock
// at the end of the period before.
func (m *Model) Earn(out *Output, unpaid, supplyCost, stockBefore float64) (e Earnings) {
	e.Set(m, out, unpaid, supplyCost, stockBefore)
	return e
}

// Set stores the result of [Model.Earn] in e. A tight loop gains a tenth by not
// copying the result.
func (e *Earnings) Set(m *Model, out *Output, unpaid, supplyCost, stockBefore float64) {
	costs := &m.Economics
	overtime := max(0, out.Production-m.capacity)

	e.Sales = costs.Price*(out.Production-unpaid) + (costs.NegotiatedBackup-m.cheapestCost)*out.Negotiated
	e.SupplyCost = supplyCost
	e.BackupCost = costs.PrimaryBackup*out.PrimaryBackup + costs.NegotiatedBackup*out.Negotiated
	e.HoldingCost = costs.Holding * out.Stock
	e.ManufacturingCost = costs.Manufacturing * (out.Production + (costs.OvertimeRatio-1)*overtime)
	e.LateCost = costs.Late * out.Backlog
	e.CashProfit = e.Sales - e.SupplyCost - e.BackupCost - e.HoldingCost - e.ManufacturingCost - e.LateCost
	e.Profit = e.CashProfit + m.cheapestCost*(out.Stock-stockBefore)
}
