package fit

import (
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// Horizon is how far ahead orders are due. Frozen and Placing are the plan's
// settings of those names.
type Horizon struct {
	Frozen  int       `json:"frozen"`
	Placing []float64 `json:"placing"`
	// UsualNotice is the notice that customers give as a rule: nine tenths of the
	// quantity is due no sooner than so many periods after it is ordered.
	UsualNotice int `json:"usual_notice"`
	// DatedPct is the share of the quantity that has a due date, or else a ship date.
	// It is a whole percentage, and at least 1 if that share is above 0.
	DatedPct float64 `json:"dated_pct"`
}

// Measured reports whether the horizon comes from dates, and is not a placeholder.
func (h Horizon) Measured() bool { return h.DatedPct > 0 }

const (
	// noticeQuantile leaves a tenth of the quantity with less than the usual notice.
	noticeQuantile = 0.1
	// endQuantile ends the flexible horizon where 95% of the quantity is due no later.
	endQuantile = 0.95
	// maxFlexible is the most periods that a fitted flexible horizon has.
	maxFlexible = 60
)

// fitHorizon measures the horizon from the orders that have a due date or a ship date.
// Without any, it returns a placeholder.
//
// The frozen horizon is the shortest notice that any order gave. A plan books nothing
// before the fence, so a longer one would make orders late that really were on time.
func fitHorizon(orders []records.Order, periods engine.Periods) Horizon {
	// byLead holds the quantity that is due 0, 1, 2 … periods after it was ordered.
	// Storing a lead of 0 makes each value's index its lead.
	var byLead engine.Series
	byLead.Set(0, 0)
	total := 0.0
	for i := range orders {
		order := &orders[i]
		total += order.Quantity
		wanted, known := wantedIn(order, periods)
		if known {
			byLead.Add(periodsBetween(periods.At(order.Time), wanted), order.Quantity)
		}
	}
	dated := byLead.Sum()
	if dated == 0 {
		return Horizon{Frozen: 2, Placing: []float64{0.5, 0.3, 0.2}}
	}
	frozen := quantile(byLead.Values, 0)
	flexible := min(maxFlexible, quantile(byLead.Values, endQuantile)-frozen+1)
	weights := make([]float64, flexible)
	for k, quantity := range byLead.Values[frozen:] {
		// What is due after the flexible horizon counts at its end.
		weights[min(k, flexible-1)] += quantity
	}
	return Horizon{
		Frozen:      frozen,
		Placing:     shares(weights, 1000),
		UsualNotice: quantile(byLead.Values, noticeQuantile),
		DatedPct:    max(1, math.Round(100*dated/total)),
	}
}

// wantedIn returns the period in which an order is due. For one without a due date,
// that is the period in which it shipped, if it has.
func wantedIn(order *records.Order, periods engine.Periods) (wanted engine.Period, known bool) {
	switch {
	case order.Due != 0:
		return periods.Of(order.Due), true
	case order.Shipping == records.ShippingStated && order.ShippedQuantity > 0:
		return periods.At(order.ShippedDate), true
	}
	return 0, false
}
