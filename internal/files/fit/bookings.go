package fit

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// bookings is a history as a plan without a sales limit would have booked it.
type bookings struct {
	// first and end bound the periods that are measured; see [observedPeriods].
	first, end engine.Period
	// leadTime is how many periods ahead the plan buys.
	leadTime engine.Period
	// built is the quantity that was booked in each period in the end.
	built engine.Series
	// outlooks holds what the plan knew at the close of each measured period.
	outlooks []outlook
}

// outlook is what a plan expects of the periods until a purchase would arrive.
type outlook struct {
	// expected is their demand, for which the plan buys.
	expected float64
	// usual is their mean forecast, which is one period of cover.
	usual float64
}

// bookHistory takes the orders through the engine's steps 1 and 2, and notes what
// step 4 would have bought for. The findings must hold the horizon and the suppliers.
func bookHistory(
	orders []records.Order, forecasts []records.Forecast, calendar engine.Calendar, f *Findings, lastDay engine.Date,
) bookings {
	model := unlimitedModel(calendar, f)
	periods := model.Periods
	byPeriod := map[engine.Period][]*records.Order{}
	for i := range orders {
		t := periods.At(orders[i].Time)
		byPeriod[t] = append(byPeriod[t], &orders[i])
	}
	var book engine.Book
	for j, quantity := range latestForecasts(forecasts, periods, f.Horizon.Frozen) {
		book.Revise(j, quantity)
	}

	b := bookings{leadTime: model.LeadTime()}
	b.first, b.end = observedPeriods(orders, periods, lastDay)
	for t := range b.end {
		for _, order := range byPeriod[t] {
			book.Arrived.Add(t, order.Quantity)
			if order.Due == 0 {
				model.Place(&book, order.Quantity)
			} else {
				book.Demand.Add(max(model.Earliest(&book), periods.Of(order.Due)), order.Quantity)
			}
		}
		model.Reforecast(&book)
		model.Freeze(&book, nil)
		if t >= b.first {
			need := model.Require(&book, 0, &engine.Pipeline{})
			b.outlooks = append(b.outlooks, outlook{expected: need.Firm + need.Soft, usual: need.Cover})
		}
	}
	b.built = book.Demand
	return b
}

// unlimitedModel returns a model with the fitted horizon and lead times, and no sales
// limit. Its cover is one period, so that a need's cover is the usual demand.
func unlimitedModel(calendar engine.Calendar, f *Findings) *engine.Model {
	plan := engine.DefaultPlan()
	plan.Calendar = calendar
	plan.Horizon.Frozen = f.Horizon.Frozen
	plan.Horizon.Placing = f.Horizon.Placing
	plan.Horizon.SalesLimit = engine.CapacityLimit
	plan.Policy.Cover = 1
	for i := range f.Suppliers {
		plan.Suppliers = append(plan.Suppliers, engine.Supplier{LeadTime: f.Suppliers[i].leadTime()})
	}
	return engine.RecordedModel(plan)
}

// builtIn returns the quantity that was booked in periods from … to−1.
func (b *bookings) builtIn(from, to engine.Period) float64 { return sum(b.built.Span(from, to)) }
