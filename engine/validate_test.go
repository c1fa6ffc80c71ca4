package engine_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
)

func patience(table engine.Patience) func(*plan) {
	return func(p *plan) { p.Customers.Patience = table }
}

func TestValidate(t *testing.T) {
	// Each line of the error starts as the wanted line does.
	tests := map[string]func(*plan){
		"name: must be one line":                         func(p *plan) { p.Name = "a\nb" },
		`units: is "half"; use one of fractional, whole`: func(p *plan) { p.Units = "half" },
		"calendar.period: is":                            func(p *plan) { p.Calendar.Period = "year" },
		`calendar.start: "2024-01" is not a week`:        func(p *plan) { p.Calendar.Period = engine.Week },
		"calendar.start: lies in the year 1969":          func(p *plan) { p.Calendar.Start = "1969-12" },
		"calendar.grace: is -1ns":                        func(p *plan) { p.Calendar.Grace = -1 },
		"horizon.frozen: is -1":                          frozen(-1),
		"horizon.frozen: is 1001":                        frozen(engine.MaxSpan + 1),
		"horizon.moving_average: is 0":                   func(p *plan) { p.Horizon.MovingAverage = 0 },
		"horizon.placing: has 0 entries":                 func(p *plan) { p.Horizon.Placing = nil },
		"horizon.placing: the factors sum to 0.99":       func(p *plan) { p.Horizon.Placing[1] = 0.24 },
		"horizon.placing.1: is NaN":                      func(p *plan) { p.Horizon.Placing[1] = math.NaN() },
		"policy.flexibility.beta: is -1":                 flexibility(0, -1),
		"customers.accept_negotiation: is 50":            func(p *plan) { p.Customers.AcceptNegotiation = 50 },
		"customers.patience: is -1":                      patience(engine.Patience{0: -1}),
		"customers.patience.-1: is listed under":         patience(engine.Patience{-1: 1}),
		"supply.max_backup: is -1; use 0 or more":        func(p *plan) { p.Supply.MaxBackup = new(-1.0) },
		`horizon.sales_limit: is "none"`:                 func(p *plan) { p.Horizon.SalesLimit = "none" },
		"horizon.min_sales_limit: is -1":                 func(p *plan) { p.Horizon.MinSalesLimit = -1 },
		"policy.cover: is -1":                            func(p *plan) { p.Policy.Cover = -1 },
		`customers.shipments: is "real"`:                 func(p *plan) { p.Customers.Shipments = "real" },
		"economics.late: is -1":                          func(p *plan) { p.Economics.Late = -1 },
		"search.cover: runs from 4":                      func(p *plan) { p.Search.Cover[0] = 4 },
		"supply.interval: is 0":                          func(p *plan) { p.Supply.Interval = 0 },
		"supply.opening_stock: is 0.5, but":              func(p *plan) { wholeUnits(p); p.Supply.OpeningStock = 0.5 },
		"suppliers: has 0 entries":                       func(p *plan) { p.Suppliers = nil },
		"suppliers: the shares sum to 1.1":               func(p *plan) { p.Suppliers[1].Share = 0.5 },
		"suppliers.0.name: is empty":                     func(p *plan) { p.Suppliers[0].Name = " " },
		`suppliers.1.name: "near" is listed twice`:       func(p *plan) { p.Suppliers[1].Name = "near" },
		"suppliers.0.lead_time.min: is 0":                func(p *plan) { p.Suppliers[0].LeadTime.Min = 0 },
		"suppliers.0.lead_time.max: is 1":                func(p *plan) { p.Suppliers[0].LeadTime.Max = 1 },
		"suppliers.0.lead_time: has both":                func(p *plan) { p.Suppliers[0].LeadTime.Observed = []int{1} },
		"suppliers.0.max_order: is 35, below the smallest possible order of 36": func(p *plan) {
			p.Suppliers[0].MinOrder, p.Suppliers[0].Multiple, p.Suppliers[0].MaxOrder = 30, 12, new(35.0)
		},
		"economics.price: is +Inf":              func(p *plan) { p.Economics.Price = math.Inf(1) },
		"economics.overtime_ratio: is 0.5":      func(p *plan) { p.Economics.OvertimeRatio = 0.5 },
		"limits.lost_pct: is -1":                func(p *plan) { p.Limits.LostPct = new(-1.0) },
		"search.flexibility.alpha: runs from 1": func(p *plan) { p.Search.Flexibility.Alpha[0] = 1 },
		"simulation.warmup: is 144":             func(p *plan) { p.Simulation.Warmup = 144 },
		"simulation.demand.uniform.0: is -1":    func(p *plan) { p.Simulation.Demand.Uniform = &engine.Range{-1, 1} },
		"simulation.demand: names 2 distributions": func(p *plan) {
			p.Simulation.Demand = engine.Distribution{Normal: &engine.Normal{}, Observed: []float64{1}}
		},
		"suppliers.1.unit_cost: is -1\neconomics.holding: is -2": func(p *plan) {
			p.Suppliers[1].UnitCost, p.Economics.Holding = -1, -2
		},
	}
	for want, change := range tests {
		p := basePlan()
		change(&p)
		_, err := engine.NewModel(p)
		problems, _ := errors.AsType[engine.PlanError](err)
		starts := strings.Split(want, "\n")
		if len(problems) != len(starts) {
			t.Errorf("got %v, want %s", err, want)
			continue
		}
		for i, line := range strings.Split(err.Error(), "\n") {
			if !strings.HasPrefix(line, starts[i]) {
				t.Errorf("got %s, want %s", line, starts[i])
			}
		}
	}
}

func TestValidateAcceptsTheEdges(t *testing.T) {
	p := basePlan()
	p.Horizon = engine.Horizon{Frozen: 0, Placing: []float64{0.7, 0, 0.2, 0.1}, MovingAverage: engine.MaxSpan}
	p.Suppliers[0].Share, p.Suppliers[1].Share = 0, 1
	p.Suppliers[0].LeadTime = engine.LeadTime{Observed: []int{0}}
	p.Simulation.ForecastError.Uniform = &engine.Range{-5, -5}
	if err := p.Validate(); err != nil {
		t.Error(err)
	}
}
