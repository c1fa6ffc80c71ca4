package analysis

import (
	"fmt"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/show/terms"
)

// Conclusion sums up a comparison in a few sentences: what the what-if does to profit,
// and to lateness and lost demand where it moves them.
func (c *Comparison) Conclusion(plan *engine.Plan) string {
	var sentences []string
	if profit := c.profitSentence(plan); profit != "" {
		sentences = append(sentences, profit)
	}
	// Lateness has two measures. On-time delivery says more, but needs due dates.
	lateness := c.kpiMeasure(engine.OnTimePct)
	if !lateness.moves() {
		lateness = c.kpiMeasure(engine.LatePct)
	}
	measures := []Measure{lateness, c.quantityMeasure(sim.Backlog), c.kpiMeasure(engine.LostPct)}
	for _, m := range measures {
		if m.moves() {
			sentences = append(sentences, m.movement())
		}
	}
	return strings.Join(sentences, " ")
}

// profitSentence returns "" where the two profits cannot be compared.
func (c *Comparison) profitSentence(plan *engine.Plan) string {
	profit := c.kpiMeasure(engine.Profit)
	if c.PlaceholderCosts || c.Baseline.Unit != c.Candidate.Unit {
		return ""
	}
	change := profit.Difference.Mean
	amount := profit.Format(max(change, -change)) + " " + terms.Unit(engine.Profit, plan)
	switch profit.Verdict {
	case better:
		return fmt.Sprintf("The what-if earns %s more.", amount)
	case worse:
		return fmt.Sprintf("The what-if earns %s less.", amount)
	case withinLuck:
		return "The difference in profit is within luck."
	}
	return "The what-if earns the same."
}

// moves reports whether the measure gets better or worse by more than luck.
func (m Measure) moves() bool { return m.Verdict == better || m.Verdict == worse }

// movement says from where to where the measure moves.
func (m Measure) movement() string {
	subject := m.Name
	switch m.KPI {
	case engine.LatePct:
		subject = "The share built late"
	case "":
		subject = "The mean " + strings.ToLower(m.Name)
	}
	verb := "falls"
	if m.After > m.Before {
		verb = "rises"
	}
	return fmt.Sprintf("%s %s from %s to %s.", subject, verb, m.Format(m.Before), m.Format(m.After))
}

// Notes returns the sentences that say how far to trust the table of a comparison.
func (c *Comparison) Notes() []string {
	notes := []string{
		fmt.Sprintf("Production, backlog, stock and backup are means in units. Both sides ran on the same %s.",
			format.Count(c.Baseline.Replications, "draw")),
	}
	if c.Demand == Recorded {
		notes = append(notes, "The intervals cover luck in deliveries, and not how other orders would have turned out.")
	}
	if c.HasActual() {
		notes = append(notes, c.Actual.note())
	}
	if f := c.Fidelity; f != nil && f.SamePeriodPct.Defined() {
		notes = append(notes, fmt.Sprintf(
			"As it is, the replay builds %s%% of what was shipped in the same %s, and %s%% at most one %[2]s away. "+
				"Orders that have not shipped do not count in that.",
			format.Fixed(float64(f.SamePeriodPct), 1), c.Baseline.Unit, format.Fixed(float64(f.WithinOnePct), 1)))
	}
	if c.Baseline.Unit != c.Candidate.Unit {
		notes = append(notes, fmt.Sprintf(
			"The what-if counts in %ss and the rest in %ss, so only the shares of demand compare directly.",
			c.Candidate.Unit, c.Baseline.Unit))
	}
	return notes
}

// note says which facts the figures rest on.
func (a *Actual) note() string {
	if a.Stock.Defined() {
		return fmt.Sprintf("Actual rests on the shipments and receipts reported since %s.", a.From)
	}
	return fmt.Sprintf("Actual rests on the shipments reported since %s. ", a.From) +
		"Stock, backup and profit need reported receipts too."
}
