package report

import (
	"cmp"
	"fmt"
	"io"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/app/study"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/show/terms"
)

// Study prints the results of each of a study's experiments, and lists the files that
// were written. The study must have at least one scenario.
func Study(w io.Writer, s *study.Study, files []string) {
	fmt.Fprintf(w, "%s: the best policy in %s, each measured on %s\n",
		Plain(cmp.Or(s.Plan.Name, "Plan")),
		format.Count(len(s.Scenarios), "scenario"),
		format.Count(s.Scenarios[0].Replications, "fresh replication"))
	for _, experiment := range study.Experiments() {
		fmt.Fprintf(w, "\nExperiment %d: %s\n\n", experiment, experiment.Title())
		scenarios := s.Of(experiment)
		scenarioTable(scenarios).Write(w)
		if experiment == study.Sourcing {
			for _, scenario := range scenarios {
				fmt.Fprintf(w, "%s: %s\n", scenario.Name, Plain(scenario.Supply))
			}
		}
		for _, finding := range s.Findings(experiment) {
			fmt.Fprintln(w, Plain(finding))
		}
	}
	fmt.Fprintln(w)
	fmt.Fprintln(w, s.Caveat)
	fmt.Fprintln(w, "\nWrote:")
	for _, file := range files {
		fmt.Fprintln(w, " ", Plain(file))
	}
}

// scenarioTable has a row for each scenario's KPIs. Its header follows the order of
// [engine.HorizonKPIs].
func scenarioTable(scenarios []*study.Scenario) *Table {
	t := &Table{
		Header: []string{
			"Scenario", "Profit", "Delayed", "Lost", "Delivery\ntime",
			"Instability", "Local\nnervousness", "Global\nnervousness", "",
		},
		Text: []int{0, 8},
	}
	kpis := append([]engine.KPI{engine.Profit}, engine.HorizonKPIs()...)
	for _, scenario := range scenarios {
		row := []string{scenario.Name}
		for _, kpi := range kpis {
			row = append(row, terms.For(kpi).Format(*scenario.Summary.Figure(kpi)))
		}
		warning := ""
		if !scenario.Feasible {
			warning = "INFEASIBLE"
		}
		t.Add(append(row, warning)...)
	}
	return t
}
