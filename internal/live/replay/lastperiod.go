package replay

import (
	"fmt"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
)

// LastPeriod returns the period through which to replay: the one that the label names or,
// for an empty label, that of the latest order. The error is [fault.Invalid] for a bad
// label, for a period before the plan's first, and if there is neither label nor order.
func LastPeriod(label string, orders []records.Order, periods engine.Periods, now time.Time) (engine.Period, error) {
	if label == "" {
		return periodOfLatestOrder(orders, periods)
	}
	through, err := parseThrough(label, periods, now)
	if err != nil {
		return 0, fault.Invalid.Errorf("--through: %w", err)
	}
	return through, nil
}

func parseThrough(label string, periods engine.Periods, now time.Time) (engine.Period, error) {
	through, err := periods.Parse(label)
	if err != nil {
		return 0, err
	}
	if err := periods.CheckDate(periods.First(through), 0, now); err != nil {
		return 0, err
	}
	if through < 0 {
		return 0, fmt.Errorf("%s is before the plan's first period, %s", label, periods.Label(0))
	}
	return through, nil
}

// periodOfLatestOrder returns the period of the latest order that is not cancelled.
func periodOfLatestOrder(orders []records.Order, periods engine.Periods) (engine.Period, error) {
	var latest time.Time
	for i := range orders {
		if order := &orders[i]; !order.Cancelled && order.Time.After(latest) {
			latest = order.Time
		}
	}
	if latest.IsZero() {
		return 0, fault.Invalid.Errorf("every row is cancelled, not firm or negative, so there is no order to replay")
	}
	last := periods.At(latest)
	if last < 0 {
		return 0, fault.Invalid.Errorf(
			"the last order is of %s, before the plan's first period, %s; "+
				"set an earlier calendar.start, or give --through",
			periods.Label(last), periods.Label(0))
	}
	return last, nil
}

// LaterShipments describes the shipments that a replay ends too soon to see.
type LaterShipments struct {
	Rows     int
	Quantity float64
	// Last is the period of the latest.
	Last engine.Period
}

// ShipmentsAfter adds up the orders' shipments that are dated after a period.
func ShipmentsAfter(through engine.Period, orders []records.Order, periods engine.Periods) LaterShipments {
	var later LaterShipments
	for i := range orders {
		order := &orders[i]
		if order.ShippedQuantity == 0 {
			continue
		}
		if period := periods.At(order.ShippedDate); period > through {
			later.Rows++
			later.Quantity += order.ShippedQuantity
			later.Last = max(later.Last, period)
		}
	}
	return later
}
