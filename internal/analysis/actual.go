package analysis

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Actual holds what reported facts show of the replayed periods, without the warm-up.
// Every figure that the model would have to decide is undefined.
//
// Shipments show on-time delivery, production, the backlog, and that no order was lost.
// Stock, backup and profit also need reported receipts, in all of those periods.
type Actual struct {
	// From is the first period of the figures. It is later than the first one that the
	// two sides count if shipments were not reported yet. It is empty in a result of the
	// first release, whose figures are the plan's own ledger and so are not shown.
	From    string         `json:"from,omitzero"`
	Summary engine.Summary `json:"summary"`
	// Movement is undefined, since no fact shows how a plan moved.
	Movement engine.Movement `json:"movement"`

	// The rest are means per period.
	Production engine.Figure `json:"production"`
	Backlog    engine.Figure `json:"backlog"`
	Stock      engine.Figure `json:"stock"`
	Backup     engine.Figure `json:"backup"`
}

// newActual sums up the periods from first on. It returns nil if no shipments were
// reported for any. It also reports whether its money rests on placeholder costs.
func newActual(h *sim.History, first engine.Period) (actual *Actual, placeholderCosts bool) {
	reported := h.Reported()
	if reported == nil {
		return nil, false
	}
	first = max(first, reported.From)
	rows := reported.Rows[first-reported.From:]
	ledger := engine.NewLedger(rows, 0)

	actual = unknownActual()
	actual.From = h.Settings.Periods.Label(first)
	actual.Summary.OnTimePct = ledger.Summary.OnTimePct
	actual.Summary.LostPct = 0
	actual.Backlog = meanOf(rows, sim.Backlog)
	// A shipment is no period's production if the model has built it before, so this
	// takes the shipments themselves.
	var shipped engine.Mean
	for i := range rows {
		shipped.Add(engine.Figure(rows[i].Shipped))
	}
	actual.Production = shipped.Value()
	if reported.ReceiptsFrom > first {
		return actual, false
	}
	actual.Summary.Profit = ledger.Summary.Profit
	actual.Summary.CashProfit = ledger.Summary.CashProfit
	actual.Stock = meanOf(rows, sim.Stock)
	actual.Backup = meanOf(rows, sim.Backup)
	return actual, ledger.PlaceholderCosts
}

// unknownActual returns an Actual whose figures are all undefined.
func unknownActual() *Actual {
	unknown := engine.Undefined()
	actual := &Actual{
		Movement:   engine.Movement{Churn: unknown, WeightedChurn: unknown},
		Production: unknown,
		Backlog:    unknown,
		Stock:      unknown,
		Backup:     unknown,
	}
	for _, kpi := range engine.KPIs() {
		*actual.Summary.Figure(kpi) = unknown
	}
	return actual
}

func meanOf(rows []engine.Row, q sim.Quantity) engine.Figure {
	var mean engine.Mean
	for i := range rows {
		mean.Add(q.Of(&rows[i].Output))
	}
	return mean.Value()
}

// quantity returns the mean of a quantity.
func (a *Actual) quantity(q sim.Quantity) engine.Figure {
	return q.Of(&engine.Output{
		Production:    float64(a.Production),
		Backlog:       float64(a.Backlog),
		Stock:         float64(a.Stock),
		PrimaryBackup: float64(a.Backup),
	})
}

// HasActual reports whether the comparison has figures that reported facts show.
func (c *Comparison) HasActual() bool { return c.Actual != nil && c.Actual.From != "" }

// shownActual returns the figures for the column "Actual". They are all undefined if
// there is no such column.
func (c *Comparison) shownActual() *Actual {
	if !c.HasActual() {
		return unknownActual()
	}
	return c.Actual
}
