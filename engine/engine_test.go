package engine_test

import (
	"flag"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/timefence/timefence/engine"
)

func TestMain(m *testing.M) {
	// Properties are seeded, unless -rapid.seed says otherwise.
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

type plan = engine.Plan

// null is an expected figure that is undefined.
var null = math.NaN()

// basePlan has F = 1, W = 2, M = 2, L = 3 and c₀ = 10, and no policy.
func basePlan() plan {
	p := engine.DefaultPlan()
	p.Calendar.Start = "2024-01"
	p.Horizon = engine.Horizon{Frozen: 1, Placing: []float64{0.75, 0.25}, MovingAverage: 2}
	p.Suppliers = []engine.Supplier{
		{Name: "near", Share: 0.6, LeadTime: engine.LeadTime{Min: 2, Max: 2}, UnitCost: 12},
		{Name: "far", Share: 0.4, LeadTime: engine.LeadTime{Min: 2, Max: 4}, UnitCost: 10},
	}
	p.Economics = engine.Economics{Price: 30, PrimaryBackup: 20, NegotiatedBackup: 16, OvertimeRatio: 1}
	return p
}

// failer is what *testing.T and *rapid.T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func newModel(t failer, changes ...func(*plan)) *engine.Model {
	t.Helper()
	p := basePlan()
	for _, change := range changes {
		change(&p)
	}
	m, err := engine.NewModel(p)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return m
}

func unchanged(*plan) {}

func wholeUnits(p *plan) { p.Units = engine.WholeUnits }

func frozen(periods int) func(*plan) { return func(p *plan) { p.Horizon.Frozen = periods } }

func leadTime(periods int) func(*plan) {
	return func(p *plan) {
		for i := range p.Suppliers {
			p.Suppliers[i].LeadTime = engine.LeadTime{Min: periods, Max: periods}
		}
	}
}

// series starts at period 0.
func series(values ...float64) engine.Series { return engine.Series{Values: values} }

func wantNumbers[T ~float64](t failer, what string, got []T, want ...float64) {
	t.Helper()
	near := func(a T, b float64) bool {
		return math.Abs(float64(a)-b) < 1e-7 || math.IsNaN(float64(a)) && math.IsNaN(b)
	}
	if !slices.EqualFunc(got, want, near) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func wantNumber[T ~float64](t failer, what string, got T, want float64) {
	t.Helper()
	wantNumbers(t, what, []T{got}, want)
}
