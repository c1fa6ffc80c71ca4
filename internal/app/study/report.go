package study

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/show/chart"
	"github.com/timefence/timefence/internal/show/terms"
)

var (
	//go:embed report.html
	reportSource string
	//go:embed report.css
	reportStyle string

	reportTemplate = template.Must(template.New("report").Parse(reportSource))
)

// reportPage is the data of report.html.
type reportPage struct {
	*Study
	Name string
	// Replications and Periods are counts with their nouns, such as "2,000 replications".
	Replications, Periods string
	// Style goes into the page itself, so that the report is a single file.
	Style    template.CSS
	Sections []section
}

// section is the part of the report on one experiment.
type section struct {
	Experiment
	Scenarios []*Scenario
	Findings  []string
	Charts    []chart.Chart
	// The table of paired tests has a column for each tested KPI, and a row for each pair.
	TestColumns []string
	TestRows    []row
	// Groups make up the table of measures and settings, which has a column for each scenario.
	Groups []rowGroup
}

// rowGroup is some rows under a heading.
type rowGroup struct {
	Name string
	Rows []row
}

// row is a row of either table. Its Note stands in small print under its Name.
type row struct {
	Name, Note string
	Cells      []cell
}

// cell has a Note in small print under its Text. Class is a CSS class, if it needs one.
type cell struct{ Text, Note, Class string }

func (s *Study) writeReport(w io.Writer) error {
	page := reportPage{
		Study:        s,
		Name:         cmp.Or(s.Plan.Name, "Plan"),
		Replications: format.Count(s.Scenarios[0].Replications, "replication"),
		Periods:      format.Count(s.Plan.Simulation.Periods, string(s.Plan.Calendar.Period)),
		Style:        chart.Stylesheet() + template.CSS(reportStyle),
	}
	for _, e := range Experiments() {
		page.Sections = append(page.Sections, s.newSection(e))
	}
	return reportTemplate.Execute(w, page)
}

func (s *Study) newSection(e Experiment) section {
	scenarios := s.Of(e)
	part := section{
		Experiment: e,
		Scenarios:  scenarios,
		Findings:   s.Findings(e),
		Charts:     s.charts(scenarios),
		Groups: []rowGroup{
			{"Objectives", measureRows(s.kpiMeasures(), scenarios)},
			{"Settings", settingRows(s.settings(), scenarios)},
			{"Quantities", measureRows(s.quantityMeasures(), scenarios)},
			{"Sales and costs", measureRows(s.moneyMeasures(), scenarios)},
		},
	}
	testedKPIs := append([]engine.KPI{engine.Profit}, engine.HorizonKPIs()...)
	for _, kpi := range testedKPIs {
		part.TestColumns = append(part.TestColumns, terms.For(kpi).Name)
	}
	for _, test := range s.Tests {
		if test.Experiment == e {
			part.TestRows = append(part.TestRows, testRow(&test, testedKPIs))
		}
	}
	return part
}

// measureRows shows each mean with its standard deviation, or with a warning if it
// is over its limit.
func measureRows(measures []measure, scenarios []*Scenario) []row {
	var rows []row
	for _, m := range measures {
		var cells []cell
		for _, scenario := range scenarios {
			estimate := scenario.Measures[m.key]
			c := cell{Text: m.format(estimate.Mean)}
			switch {
			case slices.Contains(scenario.Broken, engine.KPI(m.key)):
				c.Class = "worse"
				c.Note = "over the limit"
			case estimate.SD.Defined():
				c.Note = "± " + m.format(estimate.SD)
			}
			cells = append(cells, c)
		}
		rows = append(rows, row{Name: m.name, Note: m.unit, Cells: cells})
	}
	return slices.DeleteFunc(rows, row.isEmpty)
}

// settingRows shows each setting with up to three decimals.
func settingRows(settings []setting, scenarios []*Scenario) []row {
	var rows []row
	for _, setting := range settings {
		var cells []cell
		for _, scenario := range scenarios {
			text := format.Missing
			if value := setting.value(scenario.Model); value.Defined() {
				text = format.Exact(math.Round(1000*float64(value)) / 1000)
			}
			cells = append(cells, cell{Text: text})
		}
		rows = append(rows, row{Name: setting.name, Cells: cells})
	}
	return slices.DeleteFunc(rows, row.isEmpty)
}

// isEmpty reports whether no cell has a value, as in the rows of a supplier that an
// experiment never uses.
func (r row) isEmpty() bool {
	for _, c := range r.Cells {
		if c.Text != format.Missing {
			return false
		}
	}
	return true
}

// testRow shows the change in each KPI, with its p-value and its verdict.
func testRow(test *Test, kpis []engine.KPI) row {
	var cells []cell
	for _, kpi := range kpis {
		difference := test.Difference[string(kpi)]
		change := signedPercent(test.changePct(string(kpi)))
		pValue := analysis.PValue(difference)
		switch verdict := analysis.Verdict(kpi, difference); verdict {
		case "same":
			cells = append(cells, cell{Text: verdict, Class: "quiet"})
		case "better", "worse":
			cells = append(cells, cell{Text: change, Note: verdict + ", " + pValue, Class: verdict})
		default:
			cells = append(cells, cell{Text: change, Note: pValue})
		}
	}
	return row{Name: test.Candidate, Note: "against " + test.Baseline, Cells: cells}
}

// signedPercent writes a percentage such as +1.25%. It borrows the format of a KPI
// that is a percentage; any of them would do.
func signedPercent(change engine.Figure) string { return terms.For(engine.LostPct).Signed(change) }
