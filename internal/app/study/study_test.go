package study_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/app/study"
	"github.com/timefence/timefence/internal/testenv"
)

// pickup returns the plan of the paper's case, with some settings changed.
func pickup(t *testing.T, sets ...string) engine.Plan {
	t.Helper()
	plan, err := planfile.Parse("pickup.yaml", testenv.ReadFile(t, testenv.Case("pickup.yaml")), sets...)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func derive(t *testing.T, plan engine.Plan, evaluations int) *study.Study {
	t.Helper()
	s, err := study.New(plan, evaluations)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// run runs a study, and checks that its progress only grows.
func run(t *testing.T, plan engine.Plan, evaluations int) *study.Study {
	t.Helper()
	s := derive(t, plan, evaluations)
	last := 0.0
	err := s.Run(t.Context(), func(share float64) {
		if share < last || share > 1 {
			t.Errorf("progress went from %v to %v", last, share)
		}
		last = share
	})
	if err != nil || last < 0.5 {
		t.Fatalf("the study ended at a progress of %v: %v", last, err)
	}
	return s
}

func TestScenariosAreThePapers(t *testing.T) {
	t.Parallel()
	const (
		unlimited1 = "supplier-1 (lead time 6 to 10)"
		limited1   = "supplier-1 (lead time 6 to 10, orders of 30 to 90)"
		unlimited2 = "supplier-2 (lead time 6 to 8)"
	)
	var want []string
	for frozen := 1; frozen <= 7; frozen++ {
		want = append(want, fmt.Sprintf("1 F = %d: %[1]d 2 %s", frozen, unlimited1))
	}
	want = append(want,
		"2 Policy 1: 3 2 "+unlimited1,
		"2 Policy 2: 3 2 "+limited1,
		"2 Policy 3: 3 2 "+unlimited2,
		"2 Policy 4: 3 2 "+limited1+" and "+unlimited2)
	levels := []struct{ name, lead1, lead2 string }{
		{"deterministic", "8", "8"},
		{"medium", "6 to 10", "6 to 8"},
		{"high", "4 to 12", "4 to 10"},
	}
	for interval := 1; interval <= 3; interval++ {
		for _, level := range levels {
			supply := fmt.Sprintf("supplier-1 (lead time %s, orders of 30 to 90) and supplier-2 (lead time %s)",
				level.lead1, level.lead2)
			want = append(want, fmt.Sprintf("3 Interval %d, %s: 3 %d %s", interval, level.name, interval, supply))
		}
	}
	var got []string
	for _, s := range derive(t, pickup(t), 0).Scenarios {
		got = append(got, fmt.Sprintf("%d %s: %d %d %s",
			s.Experiment, s.Name, s.Plan.Horizon.Frozen, s.Plan.Supply.Interval, s.Supply))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestLevelsOfUncertaintyInOtherPlans(t *testing.T) {
	t.Parallel()
	type leadTimes = []engine.LeadTime
	for name, c := range map[string]struct{ given, deterministic, high leadTimes }{
		"near and far": {
			given:         leadTimes{{Min: 1, Max: 2}, {Min: 9, Max: 11}},
			deterministic: leadTimes{{Min: 2, Max: 2}, {Min: 9, Max: 9}},
			high:          leadTimes{{Min: 1, Max: 3}, {Min: 8, Max: 12}},
		},
		"three, all fixed": {
			given:         leadTimes{{Min: 3, Max: 3}, {Observed: []int{5}}, {Min: 7, Max: 7}},
			deterministic: leadTimes{{Min: 3, Max: 3}, {Min: 5, Max: 5}, {Min: 7, Max: 7}},
			high:          leadTimes{{Min: 2, Max: 4}, {Min: 4, Max: 6}, {Min: 6, Max: 8}},
		},
		"observed": {
			given:         leadTimes{{Observed: []int{7, 3, 5}}, {Min: 4, Max: 6}},
			deterministic: leadTimes{{Min: 5, Max: 5}, {Min: 5, Max: 5}},
			high:          leadTimes{{Observed: []int{1, 5, 9}}, {Min: 2, Max: 8}},
		},
	} {
		plan := pickup(t)
		plan.Suppliers = nil
		for i, lead := range c.given {
			supplier := engine.Supplier{Name: fmt.Sprint(i), Share: 1 / float64(len(c.given)), LeadTime: lead}
			plan.Suppliers = append(plan.Suppliers, supplier)
		}
		given := fmt.Sprint(c.given)
		scenarios := derive(t, plan, 0).Of(study.Uncertainty)
		for level, want := range []string{fmt.Sprint(c.deterministic), given, fmt.Sprint(c.high)} {
			var got leadTimes
			for _, supplier := range scenarios[level].Plan.Suppliers {
				got = append(got, supplier.LeadTime)
			}
			if fmt.Sprint(got) != want {
				t.Errorf("%s, %s: got %v, want %s", name, scenarios[level].Name, got, want)
			}
		}
	}
}

func TestCancelledStudyEnds(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := derive(t, pickup(t), 0).Run(ctx, func(float64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTheStudyKeepsToThePapersPolicy(t *testing.T) {
	t.Parallel()
	plan := pickup(t, "search.cover=null", "policy.cover=1", "horizon.sales_limit=capacity",
		"economics.max_capacity=200", "limits.late_pct=1", "simulation.periods=8", "simulation.warmup=0")
	s := run(t, plan, 10)
	for _, scenario := range s.Scenarios {
		if scenario.Cover != 0 || scenario.SalesLimit != engine.ForecastLimit || scenario.OtherKind != nil {
			t.Errorf("%s chose %+v", scenario.Name, scenario.Choice)
		}
	}
	for _, kpi := range []engine.KPI{engine.LatePct, engine.OnTimePct} {
		_, measured := s.Scenarios[0].Measures[string(kpi)]
		_, tested := s.Tests[0].Difference[string(kpi)]
		if measured || tested {
			t.Errorf("%s is among the study's measures", kpi)
		}
	}
	contains(t, s.Caveat, "the study keeps to the paper's policy")
}

// The expected figures come from a separate implementation, on 2,000 other draws.
func TestPickupCase(t *testing.T) {
	testenv.Long(t) // it runs 18 searches at full size
	t.Parallel()
	s := run(t, pickup(t), 400)

	// These are the profits of experiments 2 and 3, which follow the seven frozen lengths.
	millions := []float64{24.97, 24.73, 24.09, 25.39, 27.06, 25.85, 25.63, 25.72, 25.39, 25.20, 24.92, 25.03, 24.80}
	for i, scenario := range s.Scenarios[7:] {
		// The tolerance is three standard errors of a difference between two samples, plus
		// the rounding of the expected figure.
		profit := scenario.Measures["profit"]
		tolerance := 3*float64(profit.SD)*math.Sqrt(2.0/2000) + 5000
		agrees := math.Abs(float64(profit.Mean)-millions[i]*1e6) <= tolerance // false for NaN
		if !scenario.Feasible || !agrees {
			t.Errorf("%s: feasible %v, profit %.0f, want %v million within %.0f",
				scenario.Name, scenario.Feasible, profit.Mean, millions[i], tolerance)
		}
	}

	lengths := s.Of(study.FrozenLength)
	var profits []engine.Figure
	for i, scenario := range lengths {
		profits = append(profits, scenario.Summary.Profit)
		if scenario.Feasible != (i < 6) {
			t.Errorf("%s: feasible is %v", scenario.Name, scenario.Feasible)
		}
		if i == 0 {
			continue
		}
		before, after := lengths[i-1].Summary, scenario.Summary
		delayedFalls := after.DelayedPct < before.DelayedPct
		lostRises := after.LostPct > before.LostPct
		if !delayedFalls || !lostRises {
			t.Errorf("%s: delayed should fall and lost rise, from %+v to %+v", scenario.Name, before, after)
		}
	}
	if flat := slices.Max(profits)/slices.Min(profits) < 1.005; !flat {
		t.Errorf("profit is not flat: %v", profits)
	}
	fall := 1 - lengths[6].Summary.Instability/lengths[0].Summary.Instability
	if inRange := fall > 0.28 && fall < 0.32; !inRange {
		t.Errorf("instability falls by %v", fall)
	}
	findings := strings.Join(s.Findings(study.FrozenLength), "\n")
	contains(t, findings, "F = 7 is infeasible: no setting keeps delivery time within 4.25; the nearest was 4.53.")

	policies := s.Of(study.Sourcing)
	if policies[0].Result != lengths[2].Result || policies[3].Result != s.Of(study.Uncertainty)[4].Result {
		t.Error("identical scenarios were searched twice")
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%.2000s", part, text)
		}
	}
}
