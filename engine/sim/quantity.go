package sim

import "github.com/timefence/timefence/engine"

// Quantity names one of the [Measures] that a planner reads beside the KPIs, by its key
// in JSON. Each is a mean per period.
type Quantity string

// The kinds of [Quantity].
const (
	Production Quantity = "production"
	Backlog    Quantity = "backlog"
	Stock      Quantity = "stock"
	// Backup is primary backup. It leaves out what is negotiated for rescued orders.
	Backup Quantity = "backup"
)

// Quantities returns every [Quantity], in the order of reports.
func Quantities() []Quantity { return []Quantity{Production, Backlog, Stock, Backup} }

// Of returns the quantity in a period's output, or in the mean of several. It is
// undefined for an unknown Quantity.
func (q Quantity) Of(out *engine.Output) engine.Figure {
	switch q {
	case Production:
		return engine.Figure(out.Production)
	case Backlog:
		return engine.Figure(out.Backlog)
	case Stock:
		return engine.Figure(out.Stock)
	case Backup:
		return engine.Figure(out.PrimaryBackup)
	}
	return engine.Undefined()
}

// column returns the quantity of each outcome.
func (q Quantity) column(outcomes []Outcome) []engine.Figure {
	figures := make([]engine.Figure, len(outcomes))
	for i := range outcomes {
		figures[i] = q.Of(&outcomes[i].Measures.Output)
	}
	return figures
}

// SummarizeQuantities estimates every [Quantity].
func SummarizeQuantities(outcomes []Outcome) map[Quantity]Estimate {
	estimates := map[Quantity]Estimate{}
	for _, q := range Quantities() {
		estimates[q] = NewEstimate(q.column(outcomes))
	}
	return estimates
}

// CompareQuantities is [Compare] for every [Quantity].
func CompareQuantities(baseline, candidate []Outcome) map[Quantity]Estimate {
	differences := map[Quantity]Estimate{}
	for _, q := range Quantities() {
		differences[q] = estimateDifference(q.column(baseline), q.column(candidate))
	}
	return differences
}
