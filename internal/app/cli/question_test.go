package cli_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/testenv"
)

// onCase returns the arguments that run a command on a reference case.
func onCase(command, name string, more ...string) []string {
	return slices.Concat([]string{command}, caseFlags(name), more)
}

// onPickup returns the arguments that run a command on the pickup plan, which has no history.
func onPickup(command string, more ...string) []string {
	return append([]string{command, "--plan", testenv.Case("pickup.yaml")}, more...)
}

func TestSimulate(t *testing.T) {
	t.Parallel()
	args := onPickup("simulate", "--json", "--set", "simulation.replications=300")
	result := decode[analysis.Simulation](t, succeed(t, args...))
	for _, kpi := range engine.KPIs() {
		mean := *result.Summary.Figure(kpi)
		ends := result.Interval[kpi]
		plausible := ends[0] < mean && mean < ends[1]
		switch kpi {
		case engine.OnTimePct:
			plausible = !mean.Defined() // sampled demand has no due dates
		case engine.LatePct:
			plausible = mean == 0 // backup has no limit
		default:
		}
		if !plausible || result.Replications != 300 {
			t.Errorf("%s is %v in %v, from %d replications", kpi, mean, ends, result.Replications)
		}
	}
	contains(t, succeed(t, onPickup("simulate")...).stdout,
		"50 replications of 144 months on sampled demand", "95% interval", "within", "Backlog", "Stock", "Backup")

	resampled := decode[analysis.Simulation](t, succeed(t, onCase("simulate", "no-forecast", "--json")...))
	drawn := resampled.Settings.Simulation
	if resampled.Demand != analysis.Resampled || len(drawn.Demand.Observed) != 36 || !drawn.ForecastError.Given() {
		t.Errorf("with a history, %s demand is drawn from %+v", resampled.Demand, drawn)
	}
}

func summaryOf(side *analysis.Side) engine.LedgerSummary {
	return engine.LedgerSummary{Summary: side.Summary, Movement: *side.Movement}
}

func TestAWhatIfWithNoChangeIsTheReplay(t *testing.T) {
	for _, name := range testenv.Cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := decode[analysis.Comparison](t, succeed(t, onCase("whatif", name, "--json")...))
			want := testenv.JSON(t, decode[engine.Ledger](t, succeed(t, replayCase(name, "--json")...)).Summary)
			testenv.MatchJSON(t, testenv.JSON(t, summaryOf(&result.Baseline)), want)
			testenv.MatchJSON(t, testenv.JSON(t, summaryOf(&result.Candidate)), want)
			if result.Actual != nil || result.Fidelity != nil {
				t.Errorf("without shipments, actual is %+v and fidelity %+v", result.Actual, result.Fidelity)
			}
		})
	}
}

func TestAWhatIfWithNoChangeShowsNoDifferenceUnderRandomLeadTimes(t *testing.T) {
	t.Parallel()
	o := succeed(t, "whatif", "--json", "--plan", testenv.Case("pickup.yaml"),
		"--orders", testenv.Case("two-suppliers", "orders.csv"), "--from", "2021-06")
	result := decode[analysis.Comparison](t, o)
	if ends := result.Baseline.Interval[engine.Profit]; !(ends[0] < ends[1]) {
		t.Fatalf("the lead times do not vary the profit: %v", ends)
	}
	for _, kpi := range engine.KPIs() {
		if d := result.Difference[kpi]; d.Mean != 0 || d.Low != 0 || d.High != 0 {
			t.Errorf("%s differs by %+v", kpi, d)
		}
	}
}

func TestAWhatIfsCandidateIsTheReplayUnderItsSettings(t *testing.T) {
	for _, set := range []string{
		"horizon.frozen=5",
		"supply.netting=projected",
		"units=whole",
		"supply.opening_stock=500",
		"calendar.start=2021-06",
	} {
		t.Run(set, func(t *testing.T) {
			t.Parallel()
			o := succeed(t, onCase("whatif", "two-suppliers", "--json", "--set", set)...)
			result := decode[analysis.Comparison](t, o)
			want := decode[engine.Ledger](t, succeed(t, replayCase("two-suppliers", "--json", "--set", set)...)).Summary
			testenv.MatchJSON(t, testenv.JSON(t, summaryOf(&result.Candidate)), testenv.JSON(t, want))
			if result.Difference[engine.Profit].Mean == 0 || len(result.Changes) != 1 {
				t.Errorf("the changes %v make no difference", result.Changes)
			}
		})
	}
}

func TestAWhatIfOnSampledDemandPairsTwoSimulations(t *testing.T) {
	t.Parallel()
	const set = "supply.netting=projected"
	result := decode[analysis.Comparison](t, succeed(t, onPickup("whatif", "--json", "--set", set)...))
	want := decode[analysis.Simulation](t, succeed(t, onPickup("simulate", "--json", "--set", set)...))
	testenv.MatchJSON(t, testenv.JSON(t, result.Candidate.Result), testenv.JSON(t, want.Result))
	d := result.Difference[engine.Profit]
	alone := want.Interval[engine.Profit]
	if !(d.High-d.Low < alone[1]-alone[0]) || result.Actual != nil {
		t.Errorf("the difference is %+v, no surer than one side's %v", d, alone)
	}
}

func TestShocksOnTheCommandLine(t *testing.T) {
	t.Parallel()
	surge := onCase("whatif", "two-suppliers", "--shock", "demand=2@2022-01..2022-06", "--shock", "out:s1@2022-03")
	contains(t, succeed(t, surge...).stdout, "demand × 2 from 2022-01 to 2022-06", "s1 out in 2022-03", "worse")
	both := decode[analysis.Comparison](t, succeed(t, append(surge, "--shock-baseline", "--json")...))
	calm := decode[engine.Ledger](t, succeed(t, replayCase("two-suppliers", "--json")...)).Summary
	if both.Difference[engine.LostPct].Mean != 0 || !(both.Baseline.Summary.LostPct > calm.LostPct) {
		t.Errorf("with both sides shocked, %v and %v are lost, and without a shock %v",
			both.Baseline.Summary.LostPct, both.Candidate.Summary.LostPct, calm.LostPct)
	}
}

func TestOptimize(t *testing.T) {
	t.Parallel()
	quick := []string{"--evaluations", "200", "--set", "simulation.periods=48"}
	o := succeed(t, onPickup("optimize", append(quick, "--json")...)...)
	matchesJSON(t, o.stdout, `{"feasible":true,"evaluations":200,
		"policy":{"flexibility":{"alpha":0.4,"beta":0}},"shares":{},"summary":{}}`)

	// The settings that it prints give the figures that it prints.
	result := decode[analysis.Optimum](t, o)
	args := onPickup("simulate", "--json", "--replications", "2000", "--set", "simulation.periods=48")
	for _, set := range result.Apply {
		args = append(args, "--set", set)
	}
	simulated := decode[analysis.Simulation](t, succeed(t, args...))
	testenv.MatchJSON(t, testenv.JSON(t, simulated.Summary), testenv.JSON(t, result.Summary))

	contains(t, succeed(t, onPickup("optimize", append(quick, "--set", "horizon.frozen=7")...)...).stdout,
		"In the tuning, no setting kept delivery time within 4.25; the nearest was 4.5",
		"policy.flexibility.alpha sits on its upper bound",
		"p < 0.001")
}

func TestOptimizeOnHistoryDoesNotSeeTheLaterPeriods(t *testing.T) {
	t.Parallel()
	orders := string(testenv.ReadFile(t, testenv.Case("two-suppliers", "orders.csv")))
	tune := func(orders string) analysis.Optimum {
		return decode[analysis.Optimum](t, succeed(t, "optimize", "--json", "--evaluations", "150",
			"--plan", testenv.Case("two-suppliers", "plan.yaml"), "--orders", writeFile(t, "orders.csv", orders)))
	}
	plain := tune(orders)
	surge := tune(orders + "SO-9999,2023-02-01,,900\n")
	if !slices.Equal(plain.TunedOn, []string{"2021-01", "2022-12"}) ||
		!slices.Equal(plain.TestedOn, []string{"2023-01", "2023-12"}) {
		t.Errorf("tuned on %v and tested on %v", plain.TunedOn, plain.TestedOn)
	}
	if !slices.Equal(plain.Apply, surge.Apply) || plain.Summary.LostPct == surge.Summary.LostPct {
		t.Errorf("a later order turned %v into %v, and the lost share from %v into %v",
			plain.Apply, surge.Apply, plain.Summary.LostPct, surge.Summary.LostPct)
	}
}

// Where customers pay for backup, a low sales limit pays, so a looser limit earns more.
func TestTradeOffCurves(t *testing.T) {
	t.Parallel()
	quick := []string{"--json", "--evaluations", "120", "--set", "simulation.periods=48", "--set", "limits=null",
		"--set", "customers.accept_negotiation=1", "--set", "economics.primary_backup=1300000"}
	sweep := func(setting, values string) analysis.Optimum {
		args := append(onPickup("optimize", quick...), "--sweep", setting, "--values", values)
		return decode[analysis.Optimum](t, succeed(t, args...))
	}
	curve := sweep("delayed_pct", "6,0.1,4").Curve
	if len(curve) != 3 || curve[0].Feasible || !curve[1].Feasible ||
		curve[1].Summary.DelayedPct > 4 || !(curve[2].Summary.Profit > curve[1].Summary.Profit) {
		t.Errorf("the curve is %s", testenv.JSON(t, curve))
	}
	curve = sweep("frozen", "1,6").Curve
	if len(curve) != 2 || curve[1].Frozen != 6 || !(curve[1].Summary.DeliveryTime > curve[0].Summary.DeliveryTime) {
		t.Errorf("the curve is %s", testenv.JSON(t, curve))
	}
}

func TestQuestionsThatCannotBeAnswered(t *testing.T) {
	t.Parallel()
	for want, args := range map[string][]string{
		"simulation.demand is missing": {"simulate", "--plan", testenv.Case("no-forecast", "plan.yaml")},
		"give a plan file":             {"optimize"},
		"need recorded demand":         onPickup("whatif", "--shock", "out:supplier-1@2016-01"),
		"the limit is 5e+09": onPickup("simulate",
			"--replications", "100000", "--set", "simulation.periods=100000"),
		"no closed period":           onPickup("optimize", "--demand", "recorded"),
		"is no length or range":      onPickup("optimize", "--frozen", "5..2"),
		"an interval must be":        onPickup("optimize", "--interval", "0"),
		"sweep must be":              onPickup("optimize", "--sweep", "profit"),
		"must be a closed period":    onCase("whatif", "no-forecast", "--from", "2024-01"),
		"horizon.frozn":              onCase("whatif", "no-forecast", "--set", "horizon.frozn=1"),
		"write demand=FACTOR@SPAN":   onCase("whatif", "no-forecast", "--shock", "demand=NaN@2022-01"),
		`no supplier "s9"`:           onCase("whatif", "no-forecast", "--shock", "out:s9@2022-01"),
		"must begin in the replayed": onCase("whatif", "no-forecast", "--shock", "out:s1@2030-01"),
		"only on the whole history": onCase("whatif", "no-forecast",
			"--from", "2022-01", "--set", "calendar.start=2021-02"),
		"tuning on some and testing":     onCase("optimize", "no-forecast", "--through", "2021-03"),
		"for both tuning and testing":    onCase("optimize", "no-forecast", "--from", "2021-01"),
		"the warm-up leaves no period":   onCase("whatif", "no-forecast", "--warmup", "36"),
		"answers from its own log and s": onCase("whatif", "no-forecast", "--name", "trucks"),
	} {
		if o := run(t, args...); o.status != 2 || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%v: exit status %d and %q, want 2 and %q", args, o.status, o.stderr, want)
		}
	}
}

func BenchmarkOptimizePickup(b *testing.B) { benchmarkProgram(b, onPickup("optimize")...) }
