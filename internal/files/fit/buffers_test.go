package fit_test

import (
	"slices"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/records"
)

// dueIn returns monthly orders that are due so many months after they are placed.
func dueIn(months int, quantities ...float64) []records.Order {
	orders := monthly(quantities...)
	for i := range orders {
		orders[i].Due = engine.DateOf(orders[i].Time.AddDate(0, months, 0))
	}
	return orders
}

// arrivingAfter returns purchases from one supplier, with these lead times in months.
func arrivingAfter(months ...int) (purchases []records.Purchase) {
	for _, lead := range months {
		p := purchase("Acme", 10, "", "")
		p.Received = p.Time.AddDate(0, lead, 0)
		purchases = append(purchases, p)
	}
	return purchases
}

func TestCover(t *testing.T) {
	steady := slices.Repeat([]float64{100}, 8)
	surge := func(to float64) []float64 { return append(slices.Repeat([]float64{100}, 7), to) }
	cases := []struct {
		name string
		set  records.Set
		want fit.Cover
	}{
		{"a short history gets a guess", records.Set{Orders: dueIn(0, 100, 100, 100)}, fit.Cover{Periods: 1}},
		{
			"steady orders and a punctual supplier need the least",
			records.Set{Orders: dueIn(0, steady...), Purchases: arrivingAfter(1)},
			fit.Cover{Periods: 0.25, Measured: true},
		},
		{
			"a surge of 60 over the usual 100 is rounded up",
			records.Set{Orders: dueIn(0, surge(160)...), Purchases: arrivingAfter(1)},
			fit.Cover{Periods: 0.75, Measured: true, ForDemand: 0.6},
		},
		{
			"a surge that was ordered a lead time ahead needs none",
			records.Set{Orders: dueIn(1, append(surge(160), 100)...), Purchases: arrivingAfter(1)},
			fit.Cover{Periods: 0.25, Measured: true},
		},
		{
			"nor does one that was forecast",
			records.Set{
				Orders:    dueIn(0, surge(160)...),
				Forecasts: []records.Forecast{forecast("", "2024-08-01", 160)},
				Purchases: arrivingAfter(1),
			},
			fit.Cover{Periods: 0.25, Measured: true},
		},
		{
			// The plan expects a purchase after two months. 0.75² + 1² = 1.25².
			"a late supplier and a surge add up as independent risks",
			records.Set{Orders: dueIn(0, surge(175)...), Purchases: arrivingAfter(1, 3)},
			fit.Cover{Periods: 1.25, Measured: true, ForDemand: 0.8, ForSupply: 1},
		},
		{
			"it stays within what the optimizer searches",
			records.Set{Orders: dueIn(0, surge(1000)...), Purchases: arrivingAfter(1)},
			fit.Cover{Periods: 3, Measured: true, ForDemand: 9},
		},
	}
	for _, c := range cases {
		_, f := fitPlan(t, c.set, fit.Options{})
		expect(t, c.name, f.Cover, c.want)
		expect(t, c.name, f.Settings.Policy.Cover, c.want.Periods)
	}
}

func TestMinSalesLimit(t *testing.T) {
	cases := []struct {
		name   string
		orders []records.Order
		want   float64
	}{
		{"steady orders give their usual size", dueIn(1, 90, 100, 110, 100), 100},
		{"rare orders give the size of a busy month", dueIn(1, 1, 0, 0, 40, 0, 0, 2, 0, 30), 40},
		{"one peak among many months does not set it", dueIn(1, 10, 10, 10, 35, 10, 10), 10},
		{"orders that are spread round up to whole units", monthly(5), 2},
		{"fractions stay", dueIn(1, 2.5), 2.5},
		{"no quantity gives none", monthly(0), 0},
	}
	for _, c := range cases {
		_, f := fitPlan(t, records.Set{Orders: c.orders}, fit.Options{})
		expect(t, c.name, f.Settings.Horizon.MinSalesLimit, c.want)
	}
}

func TestOpeningStockSuitsTheFirstPeriods(t *testing.T) {
	grown := dueIn(0, append([]float64{4, 4, 4}, slices.Repeat([]float64{1000}, 9)...)...)
	_, f := fitPlan(t, records.Set{Orders: grown}, fit.Options{})
	// The three months until the first purchase use 12, and three months of cover as much again.
	expect(t, "opening stock", f.Settings.Supply.OpeningStock, 24)
}
