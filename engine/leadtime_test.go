package engine_test

import (
	"math"
	"testing"

	"github.com/timefence/timefence/engine"
)

func TestLeadTimeMeans(t *testing.T) {
	tests := []struct {
		leadTime engine.LeadTime
		mean     float64
		expected int
		// planned is L, with the base plan's other supplier at a mean of 3.
		planned engine.Period
	}{
		{engine.LeadTime{Min: 7, Max: 7}, 7, 7, 5},
		{engine.LeadTime{Min: 6, Max: 9}, 7.5, 8, 6},
		{engine.LeadTime{Observed: []int{0, 1, 2, 5}}, 2.25, 3, 3},
	}
	for _, test := range tests {
		m := newModel(t, func(p *plan) { p.Suppliers[0].LeadTime = test.leadTime })
		if l := test.leadTime; l.Mean() != test.mean || l.Expected() != test.expected || m.LeadTime() != test.planned {
			t.Errorf("%+v: got %v, %d and %d", test, l.Mean(), l.Expected(), m.LeadTime())
		}
	}
}

const draws = 20_000

// wantShare allows four standard deviations.
func wantShare(t *testing.T, what string, count int, share float64) {
	t.Helper()
	if math.Abs(float64(count)-draws*share) > 4*math.Sqrt(draws*share*(1-share)) {
		t.Errorf("%s: %d of %d draws, want a share of %v", what, count, draws, share)
	}
}

func TestDrawsAreEven(t *testing.T) {
	tests := []struct {
		leadTime engine.LeadTime
		shares   map[int]float64
	}{
		{engine.LeadTime{Min: 4, Max: 4}, map[int]float64{4: 1}},
		{engine.LeadTime{Min: 6, Max: 10}, map[int]float64{6: 0.2, 7: 0.2, 8: 0.2, 9: 0.2, 10: 0.2}},
		{engine.LeadTime{Observed: []int{0, 1, 3, 9}}, map[int]float64{1: 0.5, 3: 0.25, 9: 0.25}},
	}
	for _, test := range tests {
		counts := map[int]int{}
		for cycle := range engine.Period(draws) {
			counts[test.leadTime.Draw(engine.NewLuck(1, 0, "near"), cycle)]++
		}
		for periods, count := range counts {
			wantShare(t, "lead time", count, test.shares[periods])
		}
	}
}

func TestDrawsDependOnEachInputAndNothingElse(t *testing.T) {
	leadTime := engine.LeadTime{Min: 1, Max: 4}
	tests := []struct {
		name      string
		luck      engine.Luck
		later     engine.Period
		agreement float64
	}{
		{"the same inputs", engine.NewLuck(1, 0, "s1"), 0, 1},
		{"next cycle", engine.NewLuck(1, 0, "s1"), 1, 0.25},
		{"next seed", engine.NewLuck(2, 0, "s1"), 0, 0.25},
		{"next replication", engine.NewLuck(1, 1, "s1"), 0, 0.25},
		{"seed and replication swapped", engine.NewLuck(0, 1, "s1"), 0, 0.25},
		{"other supplier", engine.NewLuck(1, 0, "s2"), 0, 0.25},
	}
	for _, test := range tests {
		same := 0
		for cycle := range engine.Period(draws) {
			if leadTime.Draw(engine.NewLuck(1, 0, "s1"), cycle) == leadTime.Draw(test.luck, cycle+test.later) {
				same++
			}
		}
		wantShare(t, test.name, same, test.agreement)
	}
}
