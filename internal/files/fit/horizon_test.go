package fit_test

import (
	"slices"
	"testing"

	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/records"
)

func TestHorizon(t *testing.T) {
	cases := []struct {
		name string
		// dueIn holds, by due date, the quantities that were ordered in January 2024.
		dueIn map[string]float64
		want  fit.Horizon
	}{
		{
			"without due dates, it is a placeholder",
			map[string]float64{"": 10},
			fit.Horizon{Frozen: 2, Placing: []float64{0.5, 0.3, 0.2}},
		},
		{
			// The running totals are 5, 60, 85, 96 and 100. They pass 10 in March, and 95 in May.
			"the earliest order sets the fence, and the latest count at the end",
			map[string]float64{"2024-02-01": 5, "2024-03-01": 55, "2024-04-01": 25, "2024-05-01": 11, "2024-12-01": 4},
			fit.Horizon{Frozen: 1, Placing: []float64{0.05, 0.55, 0.25, 0.15}, UsualNotice: 2, DatedPct: 100},
		},
		{
			"a line without a quantity sets no fence",
			map[string]float64{"2024-01-20": 0, "2024-03-01": 5},
			fit.Horizon{Frozen: 2, Placing: []float64{1}, UsualNotice: 2, DatedPct: 100},
		},
		{
			"the factors add up to 1, with the leftover on the largest remainder",
			map[string]float64{"2024-02-01": 1, "2024-03-01": 2, "2024-04-01": 6},
			fit.Horizon{Frozen: 1, Placing: []float64{0.111, 0.222, 0.667}, UsualNotice: 1, DatedPct: 100},
		},
		{
			"an order that is due before it is placed is due at once",
			map[string]float64{"2023-11-01": 10, "": 30},
			fit.Horizon{Frozen: 0, Placing: []float64{1}, DatedPct: 25},
		},
		{
			"any due date counts as 1%",
			map[string]float64{"2024-04-01": 1, "": 9999},
			fit.Horizon{Frozen: 3, Placing: []float64{1}, UsualNotice: 3, DatedPct: 1},
		},
		{
			"the flexible horizon has at most 60 periods",
			map[string]float64{"2024-02-01": 1, "2034-02-01": 1},
			fit.Horizon{
				Frozen: 1, Placing: slices.Concat([]float64{0.5}, make([]float64, 58), []float64{0.5}),
				UsualNotice: 1, DatedPct: 100,
			},
		},
	}
	for _, c := range cases {
		var set records.Set
		for due, quantity := range c.dueIn {
			set.Orders = append(set.Orders, order("2024-01-10", quantity, due))
		}
		_, f := fitPlan(t, set, fit.Options{})
		expect(t, c.name, f.Horizon, c.want)
	}
}

func TestAShipDateStandsInForAMissingDueDate(t *testing.T) {
	assumed := shipped(order("2024-01-10", 50, ""), 50, "2024-01-10")
	assumed.Shipping = records.ShippingUndated
	_, f := fitPlan(t, records.Set{Orders: []records.Order{
		shipped(order("2024-01-10", 30, ""), 30, "2024-02-05"),
		shipped(order("2024-01-10", 20, "2024-03-01"), 20, "2024-06-05"),
		assumed,
	}}, fit.Options{})
	expect(t, "horizon", f.Horizon, fit.Horizon{Frozen: 1, Placing: []float64{0.6, 0.4}, UsualNotice: 1, DatedPct: 50})
}
