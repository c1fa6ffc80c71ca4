package fit

import (
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
)

// Cover is a first buffer of parts. All its figures are in periods of usual demand.
type Cover struct {
	// Periods is the plan's setting.
	Periods float64 `json:"periods"`
	// Measured is false if the history is too short to tell. Periods is then a guess.
	Measured bool `json:"measured"`
	// ForDemand would have met the orders that the plan did not expect, in nine lead
	// times out of ten.
	ForDemand float64 `json:"for_demand"`
	// ForSupply would last until nine purchases out of ten have arrived.
	ForSupply float64 `json:"for_supply"`
}

const (
	// coverStep is the step to which the cover is rounded up. It is also the least
	// cover, since no history shows every mishap.
	coverStep = 0.25
	// guessedCover stands in where fewer than minLeadTimesSeen lead times can be measured.
	guessedCover     = 1
	minLeadTimesSeen = 3
)

// fitCover sizes the buffer for two risks: more orders than expected, and late
// purchases. It takes them to be independent, and so adds their squares. The result
// stays within the range that the optimizer searches by default.
func fitCover(b *bookings, suppliers []Supplier) Cover {
	surprises := b.surprises()
	if len(surprises) < minLeadTimesSeen {
		return Cover{Periods: guessedCover}
	}
	slices.Sort(surprises)
	forDemand := percentile(surprises, 90)
	forSupply := 0.0
	for _, s := range suppliers {
		forSupply += s.Share * max(0, s.P90-float64(b.leadTime))
	}

	steps := max(1, math.Ceil(math.Hypot(forDemand, forSupply)/coverStep-engine.Epsilon))
	most := engine.DefaultPlan().Search.Cover[1]
	return Cover{
		Periods:   min(steps*coverStep, most),
		Measured:  true,
		ForDemand: roundToTenth(forDemand),
		ForSupply: roundToTenth(forSupply),
	}
}

// surprises returns, for each lead time that the history holds in full, how much more
// was built than the plan had bought for, in periods of usual demand. It leaves out
// those without a usual demand, in which no cover would have helped.
func (b *bookings) surprises() []float64 {
	var surprises []float64
	for i, seen := range b.outlooks {
		t := b.first + engine.Period(i)
		arrival := t + b.leadTime
		if arrival < b.end && seen.usual >= engine.Epsilon {
			unexpected := engine.Positive(b.builtIn(t+1, arrival+1) - seen.expected)
			surprises = append(surprises, unexpected/seen.usual)
		}
	}
	return surprises
}

// fitMinSalesLimit returns the size of a typical busy period: half of the quantity was
// booked in periods no larger. A plain median would be 0 where orders are rare, which
// is just where a limit that follows the forecast needs a floor.
func fitMinSalesLimit(b *bookings) float64 {
	sizes := slices.Clone(b.built.Span(b.first, max(b.end, b.built.End())))
	slices.Sort(sizes)
	return sizes[quantile(sizes, 0.5)]
}

// guessOpeningStock returns the parts that the history uses before the plan's first
// purchase is expected, and the cover on top. A mean over the whole history would
// bury the first years of a product that has grown.
func guessOpeningStock(b *bookings, cover Cover) float64 {
	used := b.builtIn(0, b.leadTime)
	perPeriod := used / float64(b.leadTime)
	return used + cover.Periods*perPeriod
}
