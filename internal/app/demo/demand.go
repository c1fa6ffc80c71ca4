package demo

import (
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// usualDemand returns a period's demand without noise or disruption.
func (w *writer) usualDemand(t engine.Period) float64 {
	periodsInYear := float64(w.periods.Of(w.periods.First(0) + 365))
	return w.level * (1 + w.wave*math.Sin(2*math.Pi*float64(t)/periodsInYear))
}

// reviseForecast forecasts the coming periods, as a rule in every third period. In a
// disruption, planners revise in every period once they see the surge. They first
// chase it, and from the last closed period on they slash the forecast.
func (w *writer) reviseForecast(t engine.Period) {
	bias := 1.0
	switch {
	case w.disruptedAgo > 0 && t >= w.Closed-1:
		bias = 0.7
	case w.sinceDisruption(t) >= forecastRisesAfter:
		bias = 1.35
	case t%3 != 0:
		return
	}
	revision := &events.ForecastRevised{Periods: map[string]engine.Figure{}}
	for j := t; j < t+w.model.Reach()+6; j++ {
		// What is ordered in one period is built a little after the fence.
		orderedIn := j - w.model.Fence(1)
		noise := 1 + 0.6*w.noise*w.random.NormFloat64()
		expected := w.usualDemand(orderedIn) * bias * noise
		revision.Periods[w.periods.Label(j)] = engine.Figure(math.Round(expected))
	}
	w.add(t, 0, revision)
}

// placeOrders draws a period's demand, and spreads orders over the period until
// they reach it. A third of the orders have a due date. Before the plan's start all
// have one, since they would not be booked otherwise. All have one, too, where the
// works ships by them.
func (w *writer) placeOrders(t engine.Period) {
	demand := w.usualDemand(t) * (1 + w.noise*w.random.NormFloat64())
	if since := w.sinceDisruption(t); since >= 0 && since < surgeEndsAfter {
		demand *= 1.6 // customers who fear a shortage order ahead
	}
	for ordered := 0.0; ordered < demand; {
		quantity := 1 + w.random.IntN(w.largestOrder)
		order := &events.OrderPlaced{OrderID: w.newID("SO-"), Quantity: engine.Figure(quantity)}
		if t < 0 || w.works != nil || w.random.IntN(3) == 0 {
			due := w.model.Fence(t) + engine.Period(w.random.IntN(3))
			order.Due = w.middleDay(due)
		}
		if w.works != nil {
			w.nameCustomer(order)
		}
		if w.add(t, ordered/demand, order) {
			w.orders[t] = append(w.orders[t], order)
			w.queueAtWorks(order)
		}
		ordered += float64(quantity)
	}
}

func (w *writer) middleDay(t engine.Period) engine.Date {
	return (w.periods.First(t) + w.periods.First(t+1)) / 2
}

// changeOrders lets a few of a period's customers think again at its end. Some halve
// their order, and some put it off by two periods.
func (w *writer) changeOrders(t engine.Period) {
	const periodEnd = 0.999
	for _, order := range w.orders[t] {
		draw := w.random.Float64()
		switch {
		case draw < 0.02:
			half := math.Floor(float64(order.Quantity) / 2)
			w.add(t, periodEnd, &events.OrderChanged{OrderID: order.OrderID, Quantity: &half})
		case draw > 0.96 && order.Due != 0:
			later := w.periods.First(w.periods.Of(order.Due) + 2)
			w.add(t, periodEnd, &events.OrderChanged{OrderID: order.OrderID, Due: later})
		}
	}
}

// cancelOrders does nothing until a surge has ended. From then on it cancels a fifth
// of the orders of two periods before, some of which are already frozen.
func (w *writer) cancelOrders(t engine.Period) {
	if w.sinceDisruption(t) < surgeEndsAfter {
		return
	}
	for _, order := range w.orders[t-2] {
		if w.random.Float64() < 0.2 {
			w.add(t, 0, &events.OrderCancelled{OrderID: order.OrderID})
		}
	}
}
