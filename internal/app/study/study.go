// Package study runs the three experiments of Abay, Kaihara and Kokuryo
// (IJAT 20(3), 2026) on a plan, and writes them up as tables and a report.
//
// [New] derives the scenarios from the plan (scenario.go), varying its suppliers'
// lead times among other things (suppliers.go). [Study.Run] searches for each
// scenario's best policy (run.go), estimates its measures (measure.go), and tests
// pairs of scenarios against each other (compare.go). [Study.Findings] sums an
// experiment up in sentences, and [Study.Write] writes the CSV tables (files.go)
// and the HTML report (report.go).
package study

import (
	"reflect"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/show/terms"
)

// Study is a plan's scenarios and, after [Study.Run], their results.
type Study struct {
	// Plan is the plan from which the scenarios are derived, held to the paper's policy.
	Plan      engine.Plan `json:"plan"`
	Scenarios []*Scenario `json:"scenarios"`
	// Tests compare pairs of scenarios within each experiment.
	Tests []Test `json:"tests"`
	// Caveat warns the reader that agreeing with the paper does not confirm it.
	Caveat string `json:"caveat"`
	// PlaceholderCosts says that the plan's costs are placeholders. Every sum of money
	// rests on them, and so does each best policy.
	PlaceholderCosts bool `json:"placeholder_costs,omitzero"`

	searches []*search
}

// search is one run of the optimizer. Scenarios whose plans are equal share one.
type search struct {
	job       *analysis.Job
	scenarios []*Scenario
}

// New derives the scenarios from a plan. Each search will try up to the given number
// of candidates, or the optimizer's default if evaluations is 0. Every error is of
// kind [fault.Invalid]: the plan needs two suppliers and a demand to sample, and the
// optimizer must accept each scenario.
func New(plan engine.Plan, evaluations int) (*Study, error) {
	switch {
	case len(plan.Suppliers) < 2:
		return nil, fault.Invalid.Errorf("suppliers: the study compares two suppliers, alone and together, " +
			"and the plan has only one; add a second")
	case !plan.Simulation.Demand.Given():
		return nil, fault.Invalid.Errorf("simulation.demand is missing, and the study runs on sampled demand; " +
			"add it to the plan, like {uniform: [75, 125]}")
	case evaluations < 0:
		return nil, fault.Invalid.Errorf("evaluations cannot be negative")
	}
	paper := withPapersPolicy(plan)
	s := &Study{
		Plan:             paper,
		Scenarios:        deriveScenarios(paper),
		Caveat:           caveat(&plan),
		PlaceholderCosts: plan.Economics.Placeholders,
	}
	if plan.Policy.Cover > 0 || plan.Horizon.SalesLimit == engine.CapacityLimit || plan.Limits.LatePct != nil {
		s.Caveat += " Unlike the plan, the study keeps to the paper's policy: " +
			"a sales limit that follows the forecast, no cover, and no limit on lateness."
	}
	if s.PlaceholderCosts {
		s.Caveat += " " + terms.Placeholders
	}
	for _, scenario := range s.Scenarios {
		if err := s.assignSearch(scenario, evaluations); err != nil {
			return nil, fault.Invalid.Errorf("scenario %s: %w", scenario.Name, err)
		}
	}
	return s, nil
}

// withPapersPolicy returns the plan without the choices and the limit that the paper lacks.
func withPapersPolicy(plan engine.Plan) engine.Plan {
	plan.Horizon.SalesLimit = engine.ForecastLimit
	plan.Policy.Cover = 0
	plan.Search.Cover = engine.Range{}
	plan.Limits.LatePct = nil
	return plan
}

// assignSearch adds a scenario to the search that has the same plan, or to a new one.
func (s *Study) assignSearch(scenario *Scenario, evaluations int) error {
	for _, existing := range s.searches {
		if reflect.DeepEqual(existing.scenarios[0].Plan, scenario.Plan) {
			existing.scenarios = append(existing.scenarios, scenario)
			return nil
		}
	}
	request := analysis.Request{Kind: analysis.Optimize, Evaluations: evaluations, SalesLimit: analysis.OwnKind}
	job, err := analysis.NewJob(request, analysis.Subject{Model: engine.RecordedModel(scenario.Plan)})
	if err != nil {
		return err
	}
	s.searches = append(s.searches, &search{job: job, scenarios: []*Scenario{scenario}})
	return nil
}

// caveat returns the warning for a plan. "pickup" is the example that models the paper's case.
func caveat(plan *engine.Plan) string {
	if plan.Name == "pickup" {
		return "Some of the paper's inputs are confidential. The pickup case's assumed inputs were chosen " +
			"to resemble the paper, so agreement with it is a calibration and not an independent replication."
	}
	return "These figures follow from this plan's inputs, and do not test the paper. Where inputs were chosen to " +
		"resemble the paper, agreement with it is a calibration and not an independent replication."
}

// Of returns the scenarios of one experiment, in the paper's order.
func (s *Study) Of(e Experiment) []*Scenario {
	inOtherExperiment := func(scenario *Scenario) bool { return scenario.Experiment != e }
	return slices.DeleteFunc(slices.Clone(s.Scenarios), inOtherExperiment)
}
