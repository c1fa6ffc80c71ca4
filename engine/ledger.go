package engine

import "slices"

// Row is the permanent record of one cycle.
type Row struct {
	Period string `json:"period"`
	// Arrived is the quantity ordered in the period.
	Arrived float64 `json:"arrived"`

	// Fence is the period that the cycle froze, to which Forecast, Flexibility and
	// SalesLimit belong. All four are absent or null in a cycle that freezes nothing.
	// Flexibility is also null unless the limit follows the forecast, and SalesLimit
	// where there is no limit.
	Fence       string `json:"fence,omitzero"`
	Forecast    Figure `json:"forecast"`
	Flexibility Figure `json:"flexibility"`
	SalesLimit  Figure `json:"sales_limit"`
	// Fresh is the demand that met the fence for the first time.
	Fresh   float64 `json:"fresh"`
	Delayed float64 `json:"delayed"`
	Rescued float64 `json:"rescued"`
	Lost    float64 `json:"lost"`
	// Plan is the version: the quantity to build in this period and each later one.
	Plan []float64 `json:"plan"`
	// Expected is the plan, raised to the forecast after the fence.
	Expected []float64 `json:"expected"`

	Output
	// BacklogCause says why the period has left a backlog.
	BacklogCause Shortfall `json:"backlog_cause,omitzero"`
	Delivery
	// CancelledFrozen is the production that was cancelled while frozen.
	CancelledFrozen float64 `json:"cancelled_frozen"`
	// CountDifference is what stock counts added to the stock figure.
	CountDifference float64 `json:"count_difference"`

	// SafetyStock is null in a cycle that does not buy.
	SafetyStock Figure  `json:"safety_stock"`
	Requirement float64 `json:"requirement"`
	// Ordered is what the cycle ordered or proposed, by supplier.
	Ordered map[string]float64 `json:"ordered"`

	Earnings
	// PlaceholderCosts says that the earnings rest on a price and costs that the plan
	// marks as placeholders.
	PlaceholderCosts bool `json:"placeholder_costs,omitzero"`

	Stability
	Movement
}

// Delivery is what a period adds to the record of promises kept. It follows single
// orders, so period totals alone cannot tell it.
//
// A closed row is never rewritten. So a late report or a cancellation that concerns
// an earlier period counts in the row of the period in which it was booked, where
// it can bring a figure below 0.
type Delivery struct {
	// Due is the quantity that fell due, without what was cancelled.
	Due float64 `json:"due,omitzero"`
	// OnTime is the part of that which was built by the end of its due period.
	OnTime float64 `json:"on_time,omitzero"`
	// Shipped is the quantity that was reported as shipped, whether or not the plan
	// follows shipments.
	Shipped float64 `json:"shipped,omitzero"`
}

// NewRow starts the row of the cycle that the book last ran, with the results
// of steps 1 and 2. If the cycle made several cuts, the row has the sums of their
// quantities, and the last one's period and sales limit.
func (m *Model) NewRow(b *Book, cuts []Cut) Row {
	t := b.Open - 1
	row := Row{
		Period:          m.Periods.Label(t),
		Arrived:         b.Arrived.At(t),
		Forecast:        Undefined(),
		Flexibility:     Undefined(),
		SalesLimit:      Undefined(),
		Plan:            slices.Clone(m.Version(b)),
		Expected:        m.ExpectedVersion(b),
		CancelledFrozen: b.Unpaid.At(t),
		SafetyStock:     Undefined(),
		Ordered:         make(map[string]float64, len(m.Suppliers)),

		PlaceholderCosts: m.Economics.Placeholders,
	}
	for _, cut := range cuts {
		row.Fence = m.Periods.Label(cut.Period)
		row.Forecast = Figure(cut.Forecast)
		row.Flexibility, row.SalesLimit = cut.Figures()
		row.Fresh += cut.Fresh
		row.Delayed += cut.Delayed
		row.Rescued += cut.Rescued
		row.Lost += cut.Lost
	}
	for _, supplier := range m.Suppliers {
		row.Ordered[supplier.Name] = 0
	}
	return row
}

// Demand returns the quantity that the plan had for the row's own period.
func (r *Row) Demand() float64 {
	if len(r.Plan) == 0 {
		return 0
	}
	return r.Plan[0]
}

// Ledger is a plan's closed cycles and their summary.
type Ledger struct {
	// PlaceholderCosts says that the earnings of some row rest on placeholders.
	PlaceholderCosts bool `json:"placeholder_costs,omitzero"`

	Summary LedgerSummary `json:"summary"`
	Rows    []Row         `json:"ledger"`
}

// LedgerSummary is a [Summary] with the mean churn, which sampled runs do not measure.
type LedgerSummary struct {
	Summary
	Movement
}

// NewLedger summarizes rows, leaving the first warmup of them out of the means.
func NewLedger(rows []Row, warmup int) Ledger {
	var tally Tally
	for i := warmup; i < len(rows); i++ {
		row := &rows[i]
		tally.AddCut(row.Fresh, row.Delayed, row.Lost)
		tally.AddBacklog(row.Demand(), row.Backlog)
		tally.AddDelivery(row.Delivery)
		tally.AddStability(&row.Stability)
		tally.AddMovement(row.Movement)
		tally.AddEarnings(&row.Earnings)
	}
	return Ledger{
		PlaceholderCosts: HavePlaceholderCosts(rows),
		Summary:          LedgerSummary{Summary: tally.Summary(), Movement: tally.Movement()},
		Rows:             rows,
	}
}

// HavePlaceholderCosts reports whether the earnings of any row rest on placeholders.
func HavePlaceholderCosts(rows []Row) bool {
	return slices.ContainsFunc(rows, func(row Row) bool { return row.PlaceholderCosts })
}
