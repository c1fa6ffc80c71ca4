package dashboard

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/optimizer"
)

// whatIfPage has a form that starts a what-if and one that starts a search, and
// lists the earlier jobs. Each job has a [jobPage] of its own.
type whatIfPage struct {
	*visit
	FieldGroups []fieldGroup
	// LimitedKPIs are the KPIs whose limit a trade-off curve can vary.
	LimitedKPIs []engine.KPI
	Jobs        twin.Page[optimizer.Job]
}

func (d *Dashboard) showWhatIf(v *visit) error {
	const jobsPerPage = 10
	jobs, err := d.Jobs.For(v.Plan.Name).List(v.ctx, twin.Paging{After: v.Field("after"), Limit: jobsPerPage})
	if err != nil {
		return err
	}
	return render("whatif", whatIfPage{
		visit:       v,
		FieldGroups: v.fillFields(whatIfFieldGroups(&v.Plan.State.Model.Plan)...),
		LimitedKPIs: engine.LimitedKPIs(),
		Jobs:        jobs,
	})
}

// submitJob queues the job that either form asks for, and leads to the job's page.
func (d *Dashboard) submitJob(v *visit) (next string, err error) {
	readRequest := readWhatIf
	if v.Field("kind") == string(analysis.Optimize) {
		readRequest = readSearch
	}
	request, err := readRequest(v)
	if err != nil {
		return "", err
	}
	job, err := d.Jobs.For(v.Plan.Name).Submit(v.ctx, v.Caller.Name, request)
	if err != nil {
		return "", err
	}
	return jobPath(v.Plan, job.ID), nil
}

func readWhatIf(v *visit) (analysis.Request, error) {
	changes := v.changedSettings(whatIfFieldGroups(&v.Plan.State.Model.Plan)...)
	changes = append(changes, v.lines("set")...)
	request := analysis.Request{Kind: analysis.WhatIf, From: v.Field("from"), Set: changes}

	if v.Field("shock") != "" {
		shock, err := readShock(v)
		if err != nil {
			return analysis.Request{}, err
		}
		request.Shocks = []analysis.Shock{shock}
		request.ShockBaseline = v.checked("shock.both")
	}
	if len(request.Set) == 0 && len(request.Shocks) == 0 {
		return analysis.Request{}, fault.Invalid.Errorf("there is nothing to compare; change a setting, or add a shock")
	}
	return request, nil
}

// readShock reads only the fields that the chosen kind of shock uses, since the form
// sends them all.
func readShock(v *visit) (shock analysis.Shock, err error) {
	shock = analysis.Shock{
		Kind:    sim.ShockKind(v.Field("shock")),
		From:    v.Field("shock.from"),
		Through: v.Field("shock.through"),
	}
	if shock.Kind != sim.DemandScaled {
		shock.Supplier = v.r.Form.Get("shock.supplier")
	}
	if shock.Kind != sim.SupplierOut {
		shock.Amount, err = v.quantity("shock.amount", "Size of the shock")
	}
	return shock, err
}

func readSearch(v *visit) (analysis.Request, error) {
	frozen, err := v.wholeNumbers("frozen", "Frozen lengths")
	if err != nil {
		return analysis.Request{}, err
	}
	intervals, err := v.wholeNumbers("interval", "Supply intervals")
	if err != nil {
		return analysis.Request{}, err
	}
	evaluations, err := v.wholeNumbers("evaluations", "Candidates")
	if err != nil {
		return analysis.Request{}, err
	}
	request := analysis.Request{
		Kind:       analysis.Optimize,
		Demand:     analysis.Demand(v.Field("demand")),
		SalesLimit: analysis.KindsToTry(v.Field("kinds")),
		Sweep:      v.Field("sweep"),
		Frozen:     frozen,
		Interval:   intervals,
	}
	if len(evaluations) > 0 {
		request.Evaluations = evaluations[0]
	}
	return request, nil
}
