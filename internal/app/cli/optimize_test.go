package cli_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/testenv"
)

// Customers who neither wait nor pay make a limit that follows the forecast costly.
var impatient = []string{
	"--set", "simulation.periods=36", "--set", "limits=null", "--set", "search.cover=[0.5, 3]",
	"--set", "customers={patience: 0, accept_negotiation: 0}",
}

func optimizeImpatient(t *testing.T, more ...string) outcome {
	t.Helper()
	return succeed(t, slices.Concat(onPickup("optimize", "--evaluations", "30"), impatient, more)...)
}

func TestOptimizeSwitchesTheKindOfSalesLimit(t *testing.T) {
	t.Parallel()
	capacity := []string{"--set", "economics.max_capacity=200"}
	o := optimizeImpatient(t, append(capacity, "--json")...)
	matchesJSON(t, o.stdout, `{"sales_limit":"capacity","evaluations":30,"other_kind":{"sales_limit":"forecast"},
		"present":{"sales_limit":"forecast","policy":{"cover":0}}}`)
	result := decode[analysis.Optimum](t, o)
	policy := decode[struct {
		Policy engine.Policy `json:"policy"`
	}](t, o).Policy
	if policy.Cover < 0.5 || policy.Cover != result.Cover || policy.SafetyStock != result.Policy.SafetyStock {
		t.Errorf("the policy is %+v, and the choice %+v", policy, result.Choice)
	}

	// The settings that it prints give the figures that it prints.
	args := slices.Concat(onPickup("simulate", "--json", "--replications", "2000"), impatient, capacity)
	for _, set := range result.Apply {
		args = append(args, "--set", set)
	}
	simulated := decode[analysis.Simulation](t, succeed(t, args...))
	testenv.MatchJSON(t, testenv.JSON(t, simulated.Summary), testenv.JSON(t, result.Summary))

	own := decode[analysis.Optimum](t, optimizeImpatient(t, append(capacity, "--json", "--sales-limit", "own")...))
	if own.SalesLimit != engine.ForecastLimit || own.OtherKind != nil {
		t.Errorf("told to keep its kind, it chose %s and also tried %+v", own.SalesLimit, own.OtherKind)
	}
}

func TestOptimizeSaysWhatItsResultRestsOn(t *testing.T) {
	t.Parallel()
	contains(t, optimizeImpatient(t).stdout, "A sales limit at the capacity was not tried")
	contains(t, optimizeImpatient(t, "--sales-limit", "both").stdout,
		"Both kinds of sales limit were tried in the tuning, and capacity won.",
		"In the test, the best under forecast earns",
		"The best settings have no sales limit at all", "Periods of cover", "Built late", "On-time delivery")
	contains(t, succeed(t, onCase("optimize", "full-capacity", "--evaluations", "60",
		"--set", "limits={late_pct: 0.1}")...).stdout,
		"In the tuning periods, no setting kept the share built late within 0.10%",
		"Customers are assumed to wait without end")

	o := run(t, onPickup("optimize", "--sales-limit", "capacity")...)
	if o.status != 2 || !strings.Contains(o.stderr, `must be own or both, not "capacity"`) {
		t.Errorf("exit status %d and %q", o.status, o.stderr)
	}
}

// A limit that follows the forecast would earn a little more here, by making orders late.
func TestOptimizeDoesNotTradeOnTimeDeliveryAwayUnasked(t *testing.T) {
	t.Parallel()
	files := append(usaidFiles(t), "--where", "Product Group=HRDT",
		"--column", "shipped_date=Delivered to Client Date")
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	succeed(t, append([]string{"init", "--out", plan}, files...)...)
	search := append([]string{"optimize", "--plan", plan, "--evaluations", "100"}, files...)

	result := decode[analysis.Optimum](t, succeed(t, append(search, "--json")...))
	other := result.OtherKind
	if result.SalesLimit != engine.CapacityLimit || result.Summary.OnTimePct != result.Baseline.Summary.OnTimePct {
		t.Errorf("%s won, with %v%% on time", result.SalesLimit, result.Summary.OnTimePct)
	}
	if trades := other.Summary.Profit > result.Summary.Profit && other.Summary.OnTimePct < 90; !trades {
		t.Errorf("the other kind reached %+v", other.Summary)
	}
	contains(t, strings.Join(result.Findings(), "\n"), "say how much delay you accept")
	contains(t, succeed(t, append(search, "--set", "limits.delayed_pct=100")...).stdout,
		"forecast won", "On-time delivery falls from")
}

func TestOptimizeOffersNoSettingsThatLoseTheTest(t *testing.T) {
	t.Parallel()
	files := append(usaidFiles(t), "--where", "Product Group=HRDT")
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	succeed(t, append([]string{"init", "--out", plan}, files...)...)
	search := append([]string{
		"optimize", "--plan", plan, "--evaluations", "100", "--sales-limit", "own",
		"--set", "supply.max_backup=0", "--set", "limits.late_pct=2",
	}, files...)

	text := succeed(t, search...).stdout
	contains(t, text, "Keep your present settings.", "In the tuning periods, no setting kept the share built late",
		"In the test periods, the best settings keep every limit.")
	if strings.Contains(text, "--set") {
		t.Errorf("it offers flags:\n%s", text)
	}
	o := succeed(t, append(search, "--json")...)
	matchesJSON(t, o.stdout, `{"recommended": false, "feasible": true}`)
	if len(decode[analysis.Optimum](t, o).Apply) == 0 {
		t.Error("the JSON has lost the settings")
	}

	capacity := []string{"--set", "economics.max_capacity=200"}
	contains(t, optimizeImpatient(t, capacity...).stdout, "beat the present ones", "To use these settings")
	matchesJSON(t, optimizeImpatient(t, append(capacity, "--json")...).stdout, `{"recommended": true}`)
}
