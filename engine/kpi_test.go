package engine_test

import (
	"slices"
	"testing"

	"github.com/timefence/timefence/engine"
)

func TestEarn(t *testing.T) {
	tests := []struct {
		name     string
		capacity *float64
		output   engine.Output
		unpaid   float64
		// want is sales, backup, holding, manufacturing, cash profit and profit,
		// with supply that cost 500 and a stock of 20 before.
		want []float64
	}{
		{"stock grows", nil, engine.Output{Production: 100, Stock: 50}, 0, []float64{3000, 0, 25, 200, 2275, 2575}},
		{
			"backup", nil, engine.Output{Production: 100, Negotiated: 10, PrimaryBackup: 5}, 0,
			[]float64{3060, 260, 0, 200, 2100, 1900},
		},
		{"overtime", new(80.0), engine.Output{Production: 100, Stock: 20}, 0, []float64{3000, 0, 10, 220, 2270, 2270}},
		{
			"cancelled while frozen", new(120.0), engine.Output{Production: 100, Stock: 20}, 10,
			[]float64{2700, 0, 10, 200, 1990, 1990},
		},
	}
	for _, test := range tests {
		m := newModel(t, func(p *plan) {
			p.Economics.Holding, p.Economics.Manufacturing = 0.5, 2
			p.Economics.Capacity, p.Economics.OvertimeRatio = test.capacity, 1.5
		})
		e := m.Earn(&test.output, test.unpaid, 500, 20)
		got := []float64{e.Sales, e.BackupCost, e.HoldingCost, e.ManufacturingCost, e.CashProfit, e.Profit}
		wantNumbers(t, test.name, got, test.want...)
	}
}

func TestMeasure(t *testing.T) {
	// Each want is delivery time, instability, local and global nervousness.
	type cycle struct{ version, want []float64 }
	tests := map[string][]cycle{
		"changes add up": {
			{[]float64{10, 20, 30}, []float64{1.6, 10, 0, 0}},
			{[]float64{25, 20, 0}, []float64{1, 12.5, 0.2, 15.0 / 45}},
			// The period that was held at 0 fills up without counting as a change.
			{[]float64{24, 8, 8}, []float64{1.5, 8, 14.0 / 24, 14.0 / 40}},
		},
		"empty":      {{[]float64{0, 0}, []float64{null, 0, null, null}}},
		"one period": {{[]float64{5}, []float64{null, null, 0, 0}}, {[]float64{7}, []float64{null, null, 0, 0}}},
		"the horizon shrinks and grows": {
			{[]float64{10, 10, 10, 10}, []float64{2, 0, 0, 0}},
			{[]float64{10, 10, 14, 0}, []float64{38.0 / 24, 6, 0, 4.0 / 34}},
			{[]float64{10}, []float64{null, null, 0, 0}},
			{[]float64{20, 20, 0, 0, 0}, []float64{1, 5, 0.2, 0.1}},
		},
	}
	for name, cycles := range tests {
		var memory engine.Memory
		for _, cycle := range cycles {
			s := memory.Measure(cycle.version)
			got := []engine.Figure{s.DeliveryTime, s.Instability, s.LocalNervousness, s.GlobalNervousness}
			wantNumbers(t, name, got, cycle.want...)
		}
	}
}

func figures(s engine.Summary) []engine.Figure {
	var all []engine.Figure
	for _, kpi := range engine.KPIs() {
		all = append(all, *s.Figure(kpi))
	}
	return all
}

func TestTally(t *testing.T) {
	var tally engine.Tally
	wantNumbers(t, "empty", figures(tally.Summary()), slices.Repeat([]float64{null}, 10)...)

	undefined := engine.Undefined()
	tally.AddCut(50, 10, 0)
	tally.AddCut(150, 0, 4)
	tally.AddBacklog(60, 90) // a period can leave no more of its own than it had
	tally.AddBacklog(140, 0)
	tally.AddDelivery(engine.Delivery{Due: 50, OnTime: 30})
	tally.AddDelivery(engine.Delivery{Due: -10})
	tally.AddEarnings(&engine.Earnings{Profit: 10, CashProfit: -30})
	tally.AddEarnings(&engine.Earnings{Profit: 20, CashProfit: 10})
	tally.AddStability(&engine.Stability{
		DeliveryTime: 2, Instability: 6, LocalNervousness: undefined, GlobalNervousness: undefined,
	})
	tally.AddStability(&engine.Stability{
		DeliveryTime: 4, Instability: 8, LocalNervousness: 0.5, GlobalNervousness: undefined,
	})
	wantNumbers(t, "two cycles", figures(tally.Summary()), 15, -10, 75, 30, 5, 2, 3, 7, 0.5, null)
}

func TestLedgerLeavesOutTheWarmup(t *testing.T) {
	rows := []engine.Row{{Fresh: 100, Lost: 50}, {Fresh: 100, Lost: 10}}
	for warmup, want := range []float64{30, 10, null, null} {
		wantNumber(t, "lost", engine.NewLedger(rows, warmup).Summary.LostPct, want)
	}
}

func TestLimits(t *testing.T) {
	for _, kpi := range engine.LimitedKPIs() {
		tests := []struct {
			limit, figure engine.Figure
			broken        []engine.KPI
		}{
			{2, 2, nil},
			{2, 2.01, []engine.KPI{kpi}},
			{0, 1, []engine.KPI{kpi}},
			{2, engine.Undefined(), nil},
			{engine.Undefined(), 99, nil},
		}
		var limits engine.Limits
		for _, test := range tests {
			var summary engine.Summary
			*summary.Figure(kpi) = test.figure
			limits.Set(kpi, test.limit)
			wantNumber(t, string(kpi), limits.On(kpi), float64(test.limit))
			if got := limits.Broken(&summary); !slices.Equal(got, test.broken) {
				t.Errorf("%s %+v: got %v", kpi, test, got)
			}
		}
	}
}
