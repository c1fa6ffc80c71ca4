package dashboard

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/timefence/timefence/internal/base/format"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/show/chart"
	"github.com/timefence/timefence/internal/show/terms"
	"github.com/timefence/timefence/services/optimizer"
)

// jobPage shows the progress of a what-if, a search or a simulation, and then its result.
type jobPage struct {
	*visit
	Job *optimizer.Job

	// The remaining fields are set once the job has a result.
	Measures []measure
	Charts   []chart.Chart
	// Changes are what applying the result would change in today's settings.
	Changes []planfile.Difference
	// ApplyProblem says why the result's settings no longer fit the plan, if they do not.
	ApplyProblem string
}

func (d *Dashboard) showJob(v *visit) error {
	job, err := d.Jobs.For(v.Plan.Name).Get(v.ctx, v.r.PathValue("job"))
	if err != nil {
		return err
	}
	v.Busy = !job.Status.Ended() && !v.posted()
	page := &jobPage{visit: v, Job: job}
	if job.Result != nil {
		page.addResult(job.Result)
		page.addChanges(job.Result)
	}
	return render("job", page)
}

// addResult fills in the table of measures and the charts.
func (p *jobPage) addResult(result *analysis.Result) {
	switch {
	case result.Comparison != nil:
		p.Measures = comparisonMeasures(p.Plan, result.Comparison)
		p.Charts = replayCharts(result.Comparison)
	case result.Optimum != nil:
		p.Measures = optimumMeasures(p.Plan, result.Optimum)
		p.Charts = tradeOffCharts(p.Plan, result.Optimum)
	case result.Simulation != nil:
		p.Measures = simulationMeasures(p.Plan, result.Simulation)
	}
}

// addChanges tries the result's settings on today's plan, which may have changed
// since the job ran.
func (p *jobPage) addChanges(result *analysis.Result) {
	present := p.Plan.State.Model.Plan
	applied, err := planfile.Apply(present, result.Apply()...)
	if err != nil {
		p.ApplyProblem = flagsToLabels.Replace(err.Error())
		return
	}
	p.Changes = planfile.Compare(present, applied)
}

// Path returns the page's own address.
func (p *jobPage) Path() string { return jobPath(p.Plan, p.Job.ID) }

// PercentDone rounds down, so that a job shows 100% only when all its work is done.
func (p *jobPage) PercentDone() float64 { return math.Floor(100 * p.Job.Progress) }

// BreaksLimit reports whether the result is over any of the plan's limits.
func (p *jobPage) BreaksLimit() bool {
	return slices.ContainsFunc(p.Measures, func(m measure) bool { return m.OverLimit })
}

// AdvisesAgainst reports whether the result is that of a search which did not beat the present settings.
func (p *jobPage) AdvisesAgainst() bool {
	optimum := p.Job.Result.Optimum
	return optimum != nil && !optimum.Recommended
}

// SweepName names what a search's trade-off curve varies.
func (p *jobPage) SweepName() string { return sweepName(p.Job.Result.Optimum) }

// choice is one setting that a search decides, with its present and its best value. Other
// is its best under the other kind of sales limit, if that was tried.
type choice struct{ Name, Now, Best, Other string }

// Choices lists the settings that a search decides. The job must have an optimum.
func (p *jobPage) Choices() []choice {
	optimum := p.Job.Result.Optimum
	var choices []choice
	add := func(name string, value func(*optimize.Choice) string) {
		row := choice{Name: name, Now: value(&optimum.Present), Best: value(&optimum.Choice)}
		if optimum.OtherKind != nil {
			row.Other = value(&optimum.OtherKind.Choice)
		}
		choices = append(choices, row)
	}
	add("Sales limit", func(c *optimize.Choice) string { return string(c.Kind()) })
	add("Flexibility, alpha", func(c *optimize.Choice) string { return format.Exact(c.Policy.Flexibility.Alpha) })
	add("Flexibility, beta", func(c *optimize.Choice) string { return format.Exact(c.Policy.Flexibility.Beta) })
	add("Safety stock, alpha", func(c *optimize.Choice) string { return format.Exact(c.Policy.SafetyStock.Alpha) })
	add("Safety stock, beta", func(c *optimize.Choice) string { return format.Exact(c.Policy.SafetyStock.Beta) })
	add("Periods of cover", func(c *optimize.Choice) string { return format.Exact(c.Cover) })
	add("Frozen horizon", func(c *optimize.Choice) string { return strconv.Itoa(c.Frozen) })
	add("Supply interval", func(c *optimize.Choice) string { return strconv.Itoa(c.SupplyInterval) })
	for _, supplier := range slices.Sorted(maps.Keys(optimum.Shares)) {
		add("Share of "+supplier, func(c *optimize.Choice) string { return share(engine.Figure(c.Shares[supplier])) })
	}
	return choices
}

// Outcomes lists what the choices reach, in the columns of [jobPage.Choices]. They set the
// two kinds of sales limit side by side, so there are none unless both were tried.
func (p *jobPage) Outcomes() []choice {
	optimum := p.Job.Result.Optimum
	if optimum.OtherKind == nil {
		return nil
	}
	var outcomes []choice
	kpis := []engine.KPI{engine.Profit, engine.OnTimePct, engine.LatePct, engine.DelayedPct, engine.LostPct}
	for _, kpi := range kpis {
		term := terms.For(kpi)
		outcomes = append(outcomes, choice{
			Name:  term.Name,
			Now:   term.Format(*optimum.Baseline.Summary.Figure(kpi)),
			Best:  term.Format(*optimum.Summary.Figure(kpi)),
			Other: term.Format(*optimum.OtherKind.Summary.Figure(kpi)),
		})
	}
	return outcomes
}

func jobPath(plan *planView, id string) string { return plan.Path() + "/whatif/" + id }

func (d *Dashboard) cancelJob(v *visit) (next string, err error) {
	id := v.r.PathValue("job")
	if _, err := d.Jobs.For(v.Plan.Name).Cancel(v.ctx, id); err != nil {
		return "", err
	}
	return jobPath(v.Plan, id), nil
}

// applyJob makes the settings of a job's result the plan's own.
func (d *Dashboard) applyJob(v *visit) (next string, err error) {
	id := v.r.PathValue("job")
	if _, err := d.Jobs.For(v.Plan.Name).Apply(v.ctx, v.Caller.Name, id); err != nil {
		return "", err
	}
	return v.Plan.Path() + "/settings?done=saved", nil
}
