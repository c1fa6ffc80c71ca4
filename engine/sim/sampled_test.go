package sim_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/testenv"
)

func pickup(tb testing.TB, sets ...string) *engine.Model {
	tb.Helper()
	plan, err := planfile.Parse("pickup.yaml", testenv.ReadFile(tb, testenv.Case("pickup.yaml")), sets...)
	if err != nil {
		tb.Fatal(err)
	}
	return engine.RecordedModel(plan)
}

func sample(tb testing.TB, run sim.Sampled, m *engine.Model) []sim.Outcome {
	tb.Helper()
	outcomes, err := run.Run(tb.Context(), m)
	if err != nil {
		tb.Fatal(err)
	}
	return outcomes
}

// The expected figures are a separate implementation's, from 2,000 replications
// of its own. Each may be off by its rounding, and by both samples' errors.
func TestPickupCaseAsGiven(t *testing.T) {
	outcomes := sample(t, sim.Sampled{Draws: sim.Draws{Count: 2000}}, pickup(t))
	for _, want := range []struct {
		kpi             engine.KPI
		value, rounding float64
	}{
		{engine.Profit, 25.10e6, 0.005e6}, {engine.DelayedPct, 3.66, 0.005}, {engine.LostPct, 2.01, 0.005},
		{engine.DeliveryTime, 2.615, 0.0005}, {engine.Instability, 19.67, 0.005},
		{engine.LocalNervousness, 0.9689, 0.00005}, {engine.GlobalNervousness, 0.9503, 0.00005},
	} {
		mean, standardError := sim.MeanAndError(outcomes, want.kpi)
		if !(math.Abs(float64(mean)-want.value) <= want.rounding+3*math.Sqrt2*standardError) {
			t.Errorf("%s is %v ± %.2g, want %v", want.kpi, mean, standardError, want.value)
		}
	}
}

func TestASeedGivesOneResult(t *testing.T) {
	m, draws := pickup(t), sim.Draws{Count: 40}
	want := testenv.JSON(t, sample(t, sim.Sampled{Draws: draws, Workers: 1}, m))
	kept := sim.Sampled{Draws: draws}
	kept.Keep(m)
	for name, run := range map[string]sim.Sampled{"on 7 workers": {Draws: draws, Workers: 7}, "on kept draws": kept} {
		if !slices.Equal(testenv.JSON(t, sample(t, run, m)), want) {
			t.Errorf("the outcomes differ %s", name)
		}
	}
	if slices.Equal(testenv.JSON(t, sample(t, sim.Sampled{Draws: draws}, pickup(t, "simulation.seed=2"))), want) {
		t.Error("another seed gives the same outcomes")
	}
}

// With nothing cut and all placed in one period, production is the demand drawn.
func TestCandidatesMeetTheSameDemand(t *testing.T) {
	uncut := []string{"policy.flexibility={alpha: 99, beta: 0}", "horizon.placing=[1]"}
	run := sim.Sampled{Draws: sim.Draws{Count: 5}}
	near := sample(t, run, pickup(t, uncut...))
	far := sample(t, run, pickup(t, append(uncut, "suppliers.supplier-2.lead_time=90", "supply.interval=5")...))
	first := near[0].Measures.Production
	for i := range near {
		a, b := near[i].Measures.Production, far[i].Measures.Production
		repeatsTheFirst := i > 0 && a == first
		if a != b || repeatsTheFirst {
			t.Errorf("replication %d builds %v and %v, and replication 0 builds %v", i, a, b, first)
		}
	}
}

func TestEachDistributionHasItsMeanAndSpread(t *testing.T) {
	for distribution, want := range map[string][2]float64{
		"{uniform: [40, 100]}":         {70, 60 / math.Sqrt(12)},
		"{normal: {mean: 80, sd: 10}}": {80, 10},
		"{observed: [10, 10, 40]}":     {20, math.Sqrt(200)},
	} {
		m := pickup(t, "simulation={periods: 1, demand: "+distribution+"}", "horizon={frozen: 0, placing: [1]}")
		var built []engine.Figure
		for _, outcome := range sample(t, sim.Sampled{Draws: sim.Draws{Count: 20_000}}, m) {
			built = append(built, engine.Figure(outcome.Measures.Production))
		}
		e := sim.NewEstimate(built)
		if math.Abs(float64(e.Mean)-want[0]) > 0.5 || math.Abs(float64(e.SD)-want[1]) > 0.3 {
			t.Errorf("%s has mean %v and deviation %v, want %v", distribution, e.Mean, e.SD, want)
		}
	}
}

func TestTheHorizonAloneSettlesItsKPIs(t *testing.T) {
	run, m := sim.Sampled{Draws: sim.Draws{Count: 10}}, pickup(t)
	horizon, err := run.RunHorizon(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	full := sample(t, run, m)
	for _, kpi := range engine.HorizonKPIs() {
		if !slices.Equal(sim.Column(horizon, kpi), sim.Column(full, kpi)) {
			t.Errorf("%s differs without steps 3 and 4", kpi)
		}
	}
}

func TestMeasuresAddUpToTheProfit(t *testing.T) {
	outcome := sample(t, sim.Sampled{Draws: sim.Draws{Count: 1}}, pickup(t))[0]
	m := outcome.Measures
	cash := m.Sales - m.SupplyCost - m.BackupCost - m.HoldingCost - m.ManufacturingCost
	if math.Abs(cash-float64(outcome.Summary.CashProfit)) > 1e-3 {
		t.Errorf("sales less costs are %v, but the cash profit is %v", cash, outcome.Summary.CashProfit)
	}
	if split := m.ReceivedFrom[0] + m.ReceivedFrom[1]; math.Abs(split-m.Received) > 1e-9 {
		t.Errorf("the suppliers delivered %v, but %v was received", split, m.Received)
	}
}

func TestACycleAllocatesNothing(t *testing.T) {
	for _, netting := range []string{"position", "projected"} {
		allocations := func(periods string) float64 {
			m := pickup(t, "simulation.periods="+periods, "supply.netting="+netting)
			run := sim.Sampled{Draws: sim.Draws{Count: 2}, Workers: 1}
			// The least of several runs leaves out the pool's refills.
			least := math.Inf(1)
			for range 20 {
				least = min(least, testing.AllocsPerRun(1, func() { sample(t, run, m) }))
			}
			return least
		}
		if short, long := allocations("50"), allocations("5000"); long > short {
			t.Errorf("with %s netting, 50 periods allocate %v times and 5,000 periods %v times", netting, short, long)
		}
	}
}

func TestSampledRunsThatCannotFinish(t *testing.T) {
	run := sim.Sampled{Draws: sim.Draws{Count: 10}}
	if _, err := run.Run(t.Context(), pickup(t, "simulation.demand=null")); !errors.Is(err, sim.ErrNoDemand) {
		t.Errorf("without a demand the error is %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := run.Run(ctx, pickup(t)); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled the error is %v", err)
	}
}

// By hand: the mean is 3 and the standard error √½; tables give t(0.975, 4) as
// 2.776445, and a two-sided p of 0.013236 for t = 4.2426.
func TestEstimate(t *testing.T) {
	for _, tt := range []struct {
		figures []engine.Figure
		want    string
	}{
		{
			[]engine.Figure{1, 2, engine.Undefined(), 3, 4, 5},
			`{"mean":3,"low":1.036757,"high":4.963243,"sd":1.581139,"p":0.013236}`,
		},
		{[]engine.Figure{0, 0, 0}, `{"mean":0,"low":0,"high":0,"sd":0,"p":1}`},
		{[]engine.Figure{0.1, 0.1, 0.1}, `{"mean":0.1,"low":0.1,"high":0.1,"sd":0,"p":0}`},
		{[]engine.Figure{7}, `{"mean":7,"low":null,"high":null,"sd":null,"p":null}`},
		{nil, `{"mean":null,"low":null,"high":null,"sd":null,"p":null}`},
	} {
		testenv.MatchJSON(t, testenv.JSON(t, sim.NewEstimate(tt.figures)), []byte(tt.want))
	}
}
