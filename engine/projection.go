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
}

// Project rolls stock forward from the book's open period until an end, on
// expected demand and arrivals. What is overdue arrives in the first period.
func Project(b *Book, stock float64, expected *Series, end Period) iter.Seq2[Period, Projected] {
	return func(yield func(Period, Projected) bool) {
		overdue := Overdue(expected, b.Open)
		for j := b.Open; j < end; j++ {
			demand, arrivals := b.Expected(j)-b.Rescued.At(j), expected.At(j)+overdue
			balance := stock + arrivals - demand
			stock, overdue = max(0, balance), 0
			if !yield(j, Projected{Demand: demand, Arrivals: arrivals, Backup: stock - balance, Stock: stock}) {
				return
			}
		}
	}
}

// Overdue returns the supply that was expected before the open period.
func Overdue(expected *Series, open Period) float64 {
	late := min(max(0, int(open-expected.From)), len(expected.Values))
	return sum(expected.Values[:late])
}
