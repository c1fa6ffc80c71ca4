package analysis

import (
	"fmt"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/show/terms"
)

// The baseline is clearly more punctual than the shipments if it has clearOnTimeGap more
// percentage points on time, or less backlog by clearBacklogGap of a period's shipments.
const (
	clearOnTimeGap  = 2
	clearBacklogGap = 0.1
)

// cautions returns the sentences without which a comparison's figures would mislead.
func (j *Job) cautions(c *Comparison) []string {
	var sentences []string
	if gap := c.punctualityGap(); gap != "" {
		sentences = append(sentences, gap+" "+j.causeOfPunctuality())
	}
	switch {
	case c.Baseline.delaysPileUp() && c.Candidate.delaysPileUp():
		sentences = append(sentences, describePileUp("As it is and in the what-if", &c.Candidate.Summary))
	case c.Baseline.delaysPileUp():
		sentences = append(sentences, describePileUp("As it is", &c.Baseline.Summary))
	case c.Candidate.delaysPileUp():
		sentences = append(sentences, describePileUp("In the what-if", &c.Candidate.Summary))
	}
	return append(sentences, c.unpricedLateness(j.candidate)...)
}

// punctualityGap says by how much the baseline is more punctual than the reported
// shipments. It returns "" unless it clearly is.
func (c *Comparison) punctualityGap() string {
	if !c.HasActual() {
		return ""
	}
	const gap = "As it is, the replay is more punctual than your shipments: " +
		"since %s, it has %s against an actual %s. " +
		"So the comparison may miss what a change does to lateness."
	onTime, backlog := c.Baseline.punctualitySince(c.Actual.From)
	actual := c.Actual
	switch {
	case onTime-actual.Summary.OnTimePct >= clearOnTimeGap:
		term := terms.For(engine.OnTimePct)
		return fmt.Sprintf(gap, actual.From, term.Format(onTime)+" on time", term.Format(actual.Summary.OnTimePct))
	case actual.Backlog-backlog > clearBacklogGap*max(0, actual.Production):
		term := QuantityTerm(sim.Backlog)
		return fmt.Sprintf(gap, actual.From, "a mean backlog of "+term.Format(backlog), term.Format(actual.Backlog))
	}
	return ""
}

// punctualitySince returns on-time delivery and the mean backlog from a period on, since
// the shipments may start later than the replay.
func (s *Side) punctualitySince(period string) (onTimePct, backlog engine.Figure) {
	first := slices.IndexFunc(s.Periods, func(p sim.Period) bool { return p.Period == period })
	if first <= 0 {
		return s.Summary.OnTimePct, s.Quantities[sim.Backlog].Mean
	}
	var due, onTime float64
	var backlogs engine.Mean
	for _, p := range s.Periods[first:] {
		due += p.Due
		onTime += p.OnTime
		backlogs.Add(p.Backlog)
	}
	return min(100, 100*engine.Ratio(onTime, due)), backlogs.Value()
}

// causeOfPunctuality says why the baseline is likely to be too punctual, and how to see the lateness.
func (j *Job) causeOfPunctuality() string {
	const shock = "add --shock late:SUPPLIER=PERIODS@FIRST..LAST with --shock-baseline"
	const from = "use --from with a later period, which keeps the real arrivals of the purchases made before it"
	supply := &j.Model.Supply
	waysToSee := shock
	if supply.Receipts == engine.ReportedReceipts {
		waysToSee = from + ", or " + shock
	}
	switch {
	case supply.MaxBackup == nil:
		return "A likely cause is that backup supply is unlimited in this plan, so no shortage of parts makes " +
			"an order late. Set supply.max_backup in the plan. To see late deliveries too, " + waysToSee + "."
	case supply.Receipts == engine.ReportedReceipts:
		return "The likely cause is that it simulates deliveries by the plan's lead times, in place of " +
			"purchases that came late or are overdue. To see those, " + waysToSee + "."
	}
	return "The likely cause is that it simulates deliveries by the plan's lead times, and knows of no " +
		"real ones that came late. To see late deliveries, " + waysToSee + "."
}

// unpricedLateness warns of a gain in profit that comes with lateness for which the
// candidate pays nothing.
func (c *Comparison) unpricedLateness(candidate *engine.Model) []string {
	is := func(kpi engine.KPI, word string) bool { return c.kpiMeasure(kpi).Verdict == word }
	gains := is(engine.Profit, better) || is(engine.CashProfit, better)
	backlogRises := is(engine.LatePct, worse) || c.quantityMeasure(sim.Backlog).Verdict == worse
	lessOnTime := is(engine.OnTimePct, worse)
	if !gains {
		return nil
	}
	var sentences []string
	if candidate.Economics.Late == 0 && (backlogRises || lessOnTime) {
		sentences = append(sentences, "The gain comes with more lateness, and lateness costs nothing in this plan "+
			"while economics.late is 0. Set it to what a unit costs you for each period in the backlog.")
	}
	if lessOnTime && is(engine.DelayedPct, worse) {
		sentences = append(sentences, "Profit does not show what the added delays cost your customers: "+
			"economics.late charges only the backlog, and not demand that the sales limit delays.")
	}
	return sentences
}
