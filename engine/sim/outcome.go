package sim

import "github.com/timefence/timefence/engine"

// Outcome is the result of one replication.
type Outcome struct {
	Summary  engine.Summary
	Measures Measures
}

// Measures are the means per period that explain a summary. They are the
// measures of the paper's section 5.
type Measures struct {
	Flexibility float64 `json:"flexibility"`
	// SafetyStock and Requirement are means over the cycles that buy.
	SafetyStock float64 `json:"safety_stock"`
	Requirement float64 `json:"requirement"`
	engine.Output
	// ReceivedFrom splits the simulated arrivals by supplier, in the plan's order.
	ReceivedFrom []float64 `json:"received_from"`

	Sales             float64 `json:"sales"`
	SupplyCost        float64 `json:"supply_cost"`
	BackupCost        float64 `json:"backup_cost"`
	HoldingCost       float64 `json:"holding_cost"`
	ManufacturingCost float64 `json:"manufacturing_cost"`
	LateCost          float64 `json:"late_cost"`
}

// divide turns the sums over a replication's cycles into means.
func (m *Measures) divide(cycles, buyingCycles int) {
	for _, sum := range [...]*float64{
		&m.Flexibility, &m.Production, &m.Negotiated, &m.Received, &m.PrimaryBackup, &m.Stock, &m.Backlog,
		&m.Sales, &m.SupplyCost, &m.BackupCost, &m.HoldingCost, &m.ManufacturingCost, &m.LateCost,
	} {
		*sum /= float64(max(1, cycles))
	}
	for i := range m.ReceivedFrom {
		m.ReceivedFrom[i] /= float64(max(1, cycles))
	}
	m.SafetyStock /= float64(max(1, buyingCycles))
	m.Requirement /= float64(max(1, buyingCycles))
}

// newOutcomes returns empty outcomes. Their ReceivedFrom slices are parts of one
// array, so that any number of outcomes takes two allocations.
func newOutcomes(count, suppliers int) []Outcome {
	outcomes := make([]Outcome, count)
	received := make([]float64, count*suppliers)
	for i := range outcomes {
		outcomes[i].Measures.ReceivedFrom = received[:suppliers:suppliers]
		received = received[suppliers:]
	}
	return outcomes
}
