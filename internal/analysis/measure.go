package analysis

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/show/terms"
)

// Measure is one row in the table of a [Comparison]: a KPI, or a quantity.
type Measure struct {
	terms.Term
	// KPI is empty for a quantity.
	KPI engine.KPI
	// Before is the baseline's figure, and After the candidate's.
	Actual, Before, After engine.Figure
	// Difference is After less Before, and Verdict says in a word or two what it means.
	Difference sim.Estimate
	Verdict    string
}

// Measures returns a row for each KPI, and then one for each quantity.
func (c *Comparison) Measures() []Measure {
	var measures []Measure
	for _, kpi := range engine.KPIs() {
		measures = append(measures, c.kpiMeasure(kpi))
	}
	for _, q := range sim.Quantities() {
		measures = append(measures, c.quantityMeasure(q))
	}
	return measures
}

func (c *Comparison) kpiMeasure(kpi engine.KPI) Measure {
	difference := c.Difference[kpi]
	pileUp := c.Baseline.delaysPileUp() || c.Candidate.delaysPileUp()
	return Measure{
		Term:       terms.For(kpi),
		KPI:        kpi,
		Actual:     *c.shownActual().Summary.Figure(kpi),
		Before:     *c.Baseline.Summary.Figure(kpi),
		After:      *c.Candidate.Summary.Figure(kpi),
		Difference: difference,
		Verdict:    verdictAmidDelays(kpi, c.Difference, pileUp),
	}
}

func (c *Comparison) quantityMeasure(q sim.Quantity) Measure {
	difference := c.QuantityDifference[q]
	return Measure{
		Term:       QuantityTerm(q),
		Actual:     c.shownActual().quantity(q),
		Before:     c.Baseline.Quantities[q].Mean,
		After:      c.Candidate.Quantities[q].Mean,
		Difference: difference,
		Verdict:    quantityVerdict(q, difference),
	}
}

// QuantityUnit is what the mean of every [sim.Quantity] is counted in.
const QuantityUnit = "units"

var quantityTerms = map[sim.Quantity]terms.Term{
	sim.Production: {Name: "Production", Meaning: "What a period builds, or has shipped."},
	sim.Backlog:    terms.Backlog,
	sim.Stock:      terms.Stock,
	sim.Backup:     terms.Backup,
}

// QuantityTerm returns how the mean of a quantity is shown.
func QuantityTerm(q sim.Quantity) terms.Term { return quantityTerms[q].AsMean() }
