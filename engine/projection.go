package engine

import "iter"

// Projected is one period as it is expected to turn out.
type Projected struct {
	// Demand is the expected production, less what negotiated backup supplies.
	Demand   float64 `json:"demand"`
	Arrivals float64 `json:"arrivals"`
	// Backup is the shortage that would have to be bought at once.
	Backup float64 `json:"backup"`
	Stock  float64 `json:"stock"`
	// Backlog is what would still wait at the end of the period.
	Backlog float64 `json:"backlog"`
	// WaitsForParts is the part of the backlog that neither stock nor backup could supply.
	WaitsForParts float64 `json:"waits_for_parts"`
	// CancelledFrozen is the production that was cancelled while frozen. A period that
	// falls short gives that up first.
	CancelledFrozen float64 `json:"cancelled_frozen"`
}

// Project rolls a stock forward over the periods from the book's open one to the
// one before end, on expected demand and expected arrivals. What is overdue arrives
// in the first period, as projected netting assumes. To leave it out, pass only the
// arrivals from the open period on.
//
// Each period builds as step 3 would simulate it, so the stock never falls below 0.
// Backup covers a shortage as far as it may, and the rest is carried forward.
func Project(b *Book, stock float64, expected *Series, end Period) iter.Seq2[Period, Projected] {
	return func(yield func(Period, Projected) bool) {
		overdue := Overdue(expected, b.Open)
		trial := *b // only its backlog and shipments change
		trial.Bounds.OnlyShipped = false
		for j := b.Open; j < end; j++ {
			demand := b.Expected(j)
			rescued := b.Rescued.At(j)
			arrivals := expected.At(j) + overdue
			overdue = 0
			production, backlog := trial.produce(j, demand, stock+arrivals+rescued)
			balance := stock + arrivals - (production - rescued)
			stock = max(0, balance)
			unusedBackup := Positive(orUnlimited(b.Bounds.MaxBackup) - (stock - balance))
			projected := Projected{
				Demand:   demand - rescued,
				Arrivals: arrivals,
				Backup:   stock - balance,
				Stock:    stock,
				Backlog:  backlog,

				WaitsForParts:   Positive(backlog - stock - unusedBackup),
				CancelledFrozen: trial.unpaidBuilt(j, production),
			}
			trial.Settle(&Output{Backlog: backlog})
			if !yield(j, projected) {
				return
			}
		}
	}
}

// Overdue returns the supply that was expected before the open period.
func Overdue(expected *Series, open Period) float64 {
	pastPeriods := min(max(0, int(open-expected.From)), len(expected.Values))
	return sum(expected.Values[:pastPeriods])
}
