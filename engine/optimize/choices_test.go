package optimize_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/testenv"
)

// quick is a small pickup case with cover, no limits unless sets give some, and few draws.
func quick(tb testing.TB, evaluations int, sets ...string) optimize.Problem {
	p := small(tb, evaluations, append([]string{"search.cover=[0, 3]", "limits=null"}, sets...)...)
	p.Search.(*sim.Sampled).Count = 30
	p.Select.(*sim.Sampled).Count = 300
	p.Fresh.(*sim.Sampled).Count = 300
	return p
}

// Without backup, a shortage makes orders late. Stock is so costly that lateness pays.
func shortOfParts(sets ...string) []string {
	return append([]string{"supply.max_backup=0", "supply.opening_stock=900", "economics.holding=60000"}, sets...)
}

func TestCoverIsSearchedWhereSafetyStockCannotHelp(t *testing.T) {
	// Both lead times lie inside the frozen horizon, and the safety stock is out of bounds.
	result := solve(t, quick(t, 150,
		"suppliers.supplier-1.lead_time={min: 1, max: 5}", "suppliers.supplier-2.lead_time={min: 1, max: 5}",
		"economics.primary_backup=1300000", "policy.safety_stock={alpha: 0.7777, beta: 0.6}"))
	if result.Cover < 0.2 || result.Cover != result.Model.Policy.Cover || result.Difference[engine.Profit].Low <= 0 {
		t.Errorf("a cover of %v gains %+v", result.Cover, result.Difference[engine.Profit])
	}
	if want := (engine.Rule{Alpha: 0.7777, Beta: 0.6}); result.Policy.SafetyStock != want {
		t.Errorf("the safety stock became %v", result.Policy.SafetyStock)
	}
}

func TestFlexibilityIsLeftAloneUnderACapacityLimit(t *testing.T) {
	result := solve(t, quick(t, 100, "horizon.sales_limit=capacity", "economics.max_capacity=105",
		"policy.flexibility={alpha: 0.7777, beta: 0}", "limits.lost_pct=0"))
	if want := (engine.Rule{Alpha: 0.7777}); result.Policy.Flexibility != want {
		t.Errorf("the flexibility became %v", result.Policy.Flexibility)
	}
	ofFlexibility := func(b optimize.Bound) bool { return strings.Contains(b.Key, "flexibility") }
	if slices.ContainsFunc(result.OnBound, ofFlexibility) {
		t.Errorf("on their bounds are %v", result.OnBound)
	}
	if len(result.Misses) != 1 || result.Misses[0].KPI != engine.LostPct || result.Misses[0].Conflict {
		t.Errorf("the misses are %+v", result.Misses)
	}
}

func TestOneSettingOrNoneToVary(t *testing.T) {
	onlyCover := []string{
		"horizon.sales_limit=capacity", "suppliers.supplier-1=null", "suppliers.supplier-2.share=1",
		"suppliers.supplier-2.lead_time={min: 1, max: 5}", "economics.primary_backup=1300000", "limits.late_pct=1",
	}
	if result := solve(t, quick(t, 60, onlyCover...)); result.Cover == 0 {
		t.Error("the cover was not searched")
	}
	result := solve(t, quick(t, 60, append(onlyCover, "search.cover=[0, 0]")...))
	if result.Evaluations > 2 || result.Summary.Profit != result.Baseline.Summary.Profit {
		t.Errorf("%d evaluations chose %+v", result.Evaluations, result.Choice)
	}
}

func TestTheLimitOnLatenessIsKeptAtTheLeastCost(t *testing.T) {
	free := solve(t, quick(t, 200, shortOfParts()...))
	p := quick(t, 300, shortOfParts("limits={late_pct: 5, lost_pct: 2.5}")...)
	result := solve(t, p)
	if free.Summary.LatePct < 10 {
		t.Fatalf("the limit does not bind: without it, %v%% are late", free.Summary.LatePct)
	}
	if !result.Feasible || len(result.Misses) > 0 || result.Summary.LatePct < 3 {
		t.Errorf("%v%% are late, with %v broken and %+v missed", result.Summary.LatePct, result.Broken, result.Misses)
	}
	buffered := *result.Model
	buffered.Policy.Cover = 3
	buffered.Policy.SafetyStock = engine.Rule{Alpha: 0.5}
	if most := profit(t, p.Fresh, &buffered); math.IsInf(most, -1) || float64(result.Summary.Profit) <= most {
		t.Errorf("the winner earns %v, and the largest buffers %v", result.Summary.Profit, most)
	}
}

func TestLatenessThatCannotBeKeptComesClosest(t *testing.T) {
	narrow := shortOfParts("search.cover=[0, 0.2]", "search.safety_stock.alpha=[0, 0.05]",
		"search.flexibility={alpha: [0.4, 0.4], beta: [0, 0]}")
	free := solve(t, quick(t, 100, narrow...))
	result := solve(t, quick(t, 200, append(narrow, "limits.late_pct=1")...))
	if result.Feasible || len(result.Misses) != 1 || !slices.Equal(result.Broken, []engine.KPI{engine.LatePct}) {
		t.Fatalf("feasible is %v, with %v broken and %v missed", result.Feasible, result.Broken, result.Misses)
	}
	miss := result.Misses[0]
	late := result.Summary.LatePct
	if miss.KPI != engine.LatePct || miss.Limit != 1 || miss.Conflict || math.Abs(float64(late/miss.Nearest)-1) > 0.1 {
		t.Errorf("the miss is %+v, and %v%% are late", miss, late)
	}
	if late > 0.8*free.Summary.LatePct {
		t.Errorf("%v%% are late, and %v%% without the limit", late, free.Summary.LatePct)
	}
}

// With small buffers, a fifth of the demand is late unless the sales limit turns a tenth
// of it away. Without a limit, a third is late.
func thinBuffers(sets ...string) []string {
	return shortOfParts(append([]string{
		"search.cover=[0, 0.5]", "search.safety_stock.alpha=[0, 0]", "customers={patience: 0, accept_negotiation: 0}",
		"suppliers.supplier-1=null", "suppliers.supplier-2.share=1",
	}, sets...)...)
}

func TestLatenessThatConflictsWithLostDemandIsSaidTo(t *testing.T) {
	result := solve(t, quick(t, 200, thinBuffers("limits={late_pct: 20, lost_pct: 5}")...))
	onlyLate := slices.Equal(result.Broken, []engine.KPI{engine.LatePct})
	if len(result.Misses) != 1 || !result.Misses[0].Conflict || !onlyLate {
		t.Errorf("%v are broken and %+v missed", result.Broken, result.Misses)
	}
}

func TestACurveOverTheLimitOnLateness(t *testing.T) {
	p := quick(t, 150, shortOfParts()...)
	low, high, err := optimize.Span(t.Context(), p, engine.LatePct)
	testenv.Check(t, err)
	if spans := low < 2 && high > 20; !spans {
		t.Fatalf("lateness spans %v to %v", low, high)
	}
	curve, err := optimize.SweepLimit(t.Context(), p, engine.LatePct, []float64{2, 20})
	testenv.Check(t, err)
	if !curve[0].Feasible || !curve[1].Feasible || curve[0].Summary.Profit >= curve[1].Summary.Profit {
		t.Errorf("the curve is %s", testenv.JSON(t, curve))
	}
}

func TestKindsOfSalesLimit(t *testing.T) {
	const forecast, capacity = engine.ForecastLimit, engine.CapacityLimit
	// Customers who neither wait nor pay make a limit that follows the forecast costly.
	impatient := []string{"customers={patience: 0, accept_negotiation: 0}", "economics.max_capacity=200"}
	for name, c := range map[string]struct {
		sets          []string
		winner, loser engine.LimitKind
	}{
		"the other earns more":      {impatient, capacity, forecast},
		"the own earns more":        {append(impatient, "horizon.sales_limit=capacity"), capacity, forecast},
		"only the own keeps limits": {thinBuffers("limits.late_pct=25"), forecast, capacity},
		"only the other keeps limits": {
			thinBuffers("horizon.sales_limit=capacity", "limits.late_pct=25"), forecast, capacity,
		},
		"they are the same": {append(impatient, "horizon.min_sales_limit=200"), forecast, capacity},
	} {
		p := quick(t, 300, c.sets...)
		p.BothKinds = true
		result := solve(t, p)
		other := result.OtherKind
		if result.SalesLimit != c.winner || result.Model.Horizon.SalesLimit != c.winner || other.SalesLimit != c.loser {
			t.Errorf("%s: %s won, and %s lost", name, result.SalesLimit, other.SalesLimit)
		}
		if !result.Feasible || result.Evaluations > 300 || other.Feasible == strings.HasPrefix(name, "only") {
			t.Errorf("%s: %d evaluations broke %v, and the other kind %v",
				name, result.Evaluations, result.Broken, other.Broken)
		}
		lead := result.Summary.Profit - other.Summary.Profit
		if math.Abs(float64(lead+other.Difference[engine.Profit].Mean)) > 1e-3 {
			t.Errorf("%s: the lead is %v, but the difference %+v", name, lead, other.Difference[engine.Profit])
		}
	}

	if result := solve(t, quick(t, 50, impatient...)); result.SalesLimit != forecast || result.OtherKind != nil {
		t.Errorf("unasked, the search chose %s and also tried %+v", result.SalesLimit, result.OtherKind)
	}
}

// Overtime is so costly that it pays to make customers wait. With a forecast of 0, that
// kind of limit is min_sales_limit.
func TestFreeDelaysDoNotChangeTheKindOfLimit(t *testing.T) {
	patient := []string{"horizon.sales_limit=capacity", "customers.patience=unlimited", "economics.overtime_ratio=10",
		"simulation.forecast_error={uniform: [-200, -200]}", "horizon.min_sales_limit=100",
		"simulation.demand={uniform: [20, 160]}"}
	p := quick(t, 300, patient...)
	p.BothKinds = true
	result := solve(t, p)
	if result.SalesLimit != engine.CapacityLimit || result.OtherKind.Summary.Profit < 1.01*result.Summary.Profit {
		t.Errorf("%s won with %v against %v", result.SalesLimit, result.Summary.Profit, result.OtherKind.Summary.Profit)
	}

	p = quick(t, 300, append(patient, "limits.delayed_pct=1000")...)
	p.BothKinds = true
	if result := solve(t, p); result.SalesLimit != engine.ForecastLimit {
		t.Errorf("with delays allowed, %s won", result.SalesLimit)
	}
}

func TestTryingBothKindsCostsTheOwnKindNothingAtTheDefaultBudget(t *testing.T) {
	p := quick(t, 0, thinBuffers("limits.late_pct=25")...)
	alone := solve(t, p)
	p.BothKinds = true
	both := solve(t, p)
	if both.Model.Policy != alone.Model.Policy || both.Summary.Profit != alone.Summary.Profit {
		t.Errorf("alone it chose %+v, and beside the other kind %+v", alone.Choice, both.Choice)
	}
}

func TestTheBudgetHoldsWithBothKindsAndALimitOnLateness(t *testing.T) {
	for _, budget := range []int{1, 2, 3, 5, 8, 13, 40} {
		p := quick(t, budget, shortOfParts("limits={late_pct: 0, lost_pct: 2.5}")...)
		p.BothKinds = true
		if result := solve(t, p); result.Evaluations < 1 || result.Evaluations > budget {
			t.Errorf("a budget of %d gave %d evaluations", budget, result.Evaluations)
		}
	}
}

// The paper's best has no cover, so a search that may add some must earn no less.
func TestCoverDoesNotHideTheBestKnownOfThePickupCase(t *testing.T) {
	testenv.Long(t) // it runs searches at full size
	r := newReferee(t)
	checkQuality(t, r, r.score(with(r.model, [5]float64{0.4, 0, 0.5, 0, 0.87})), "search.cover=[0, 3]")
}
