package study

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Test compares two scenarios of an experiment, with a paired t-test for each measure.
type Test struct {
	Experiment Experiment `json:"experiment"`
	Baseline   string     `json:"baseline"`
	Candidate  string     `json:"candidate"`
	// Difference is the candidate less the baseline, by measure.
	Difference map[string]sim.Estimate `json:"difference"`

	baseline *Scenario
}

// changePct returns a measure's difference as a percentage of the baseline's mean.
func (t *Test) changePct(key string) engine.Figure {
	return percentOf(t.Difference[key].Mean, t.baseline.Measures[key].Mean)
}

// compareScenarios returns the tests of all three experiments.
func (s *Study) compareScenarios() []Test {
	return slices.Concat(
		s.testNeighbours(s.Of(FrozenLength)),
		s.testAllPairs(s.Of(Sourcing)),
		s.testAllPairs(s.Of(Uncertainty)))
}

// testNeighbours tests each scenario against the one before, and then the last
// against the first.
func (s *Study) testNeighbours(scenarios []*Scenario) []Test {
	var tests []Test
	for i := 1; i < len(scenarios); i++ {
		tests = append(tests, s.testPair(scenarios[i-1], scenarios[i]))
	}
	return append(tests, s.testPair(scenarios[0], scenarios[len(scenarios)-1]))
}

// testAllPairs tests every two scenarios of the same series. So levels of uncertainty
// are compared only at the same supply interval.
func (s *Study) testAllPairs(scenarios []*Scenario) []Test {
	var tests []Test
	for i, baseline := range scenarios {
		for _, candidate := range scenarios[i+1:] {
			if candidate.series == baseline.series {
				tests = append(tests, s.testPair(baseline, candidate))
			}
		}
	}
	return tests
}

// testPair estimates the differences replication by replication, which is sound
// because all scenarios are measured on the same draws.
func (s *Study) testPair(baseline, candidate *Scenario) Test {
	differences := map[string]sim.Estimate{}
	for _, m := range s.measures() {
		paired := m.samples(candidate.Result)
		for i, figure := range m.samples(baseline.Result) {
			paired[i] -= figure
		}
		differences[m.key] = sim.NewEstimate(paired)
	}
	return Test{
		Experiment: baseline.Experiment,
		Baseline:   baseline.Name,
		Candidate:  candidate.Name,
		Difference: differences,
		baseline:   baseline,
	}
}
