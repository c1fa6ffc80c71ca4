package optimizer

import (
	"context"
	"errors"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// PlanJobs is the jobs of one plan. Each of its methods returns an error that
// wraps [bus.ErrNotFound] if the plan, or the job that it names, does not exist.
// A job that has expired no longer exists.
type PlanJobs struct {
	jobs *Jobs
	name string
}

// For returns the jobs of the plan with a name.
func (js *Jobs) For(plan string) PlanJobs { return PlanJobs{jobs: js, name: plan} }

// Submit checks a request against the plan, and queues it. By names who asks. A
// request that the plan cannot answer gives an error that wraps [bus.ErrInvalid].
func (p PlanJobs) Submit(ctx context.Context, by string, request Request) (*Job, error) {
	plan, err := p.jobs.twin.Plan(p.name)
	if err != nil {
		return nil, err
	}
	mark, err := plan.Mark(ctx)
	if err != nil {
		return nil, err
	}
	now := p.jobs.twin.Now().UTC()
	job := &Job{ID: newID(now), Plan: p.name, By: by, Request: request, Mark: mark, Status: Queued, Submitted: now}
	// A worker prepares the job again. Doing it here refuses a bad request at once.
	if _, err := p.jobs.prepare(ctx, job); err != nil {
		return nil, err
	}
	if err := p.jobs.enqueue(ctx, job); err != nil {
		return nil, err
	}
	return job, nil
}

// Get returns one job.
func (p PlanJobs) Get(ctx context.Context, id string) (*Job, error) {
	job, _, err := p.find(ctx, id)
	return job, err
}

// existingPlan returns the plan and its present settings.
func (p PlanJobs) existingPlan(ctx context.Context) (*twin.Plan, *engine.Model, error) {
	plan, err := p.jobs.twin.Plan(p.name)
	if err != nil {
		return nil, nil, err
	}
	model, err := plan.Model(ctx)
	return plan, model, err
}

// find returns a job, and the revision that a change of it must name.
func (p PlanJobs) find(ctx context.Context, id string) (job *Job, revision uint64, err error) {
	if _, _, err := p.existingPlan(ctx); err != nil {
		return nil, 0, err
	}
	job, revision, err = p.load(ctx, key(p.name, id))
	if errors.Is(err, errNoJob) {
		return nil, 0, p.jobs.notFound(p.name, id)
	}
	return job, revision, err
}

// load is [Jobs.load] for users. It adds the job's expiry, and hides a job that is past it.
func (p PlanJobs) load(ctx context.Context, jobKey string) (*Job, uint64, error) {
	job, revision, err := p.jobs.load(ctx, jobKey)
	if err != nil {
		return nil, 0, err
	}
	if p.jobs.hasExpired(job) {
		return nil, 0, errNoJob
	}
	job.Expires = p.jobs.expiry(job)
	return job, revision, nil
}

// List returns the plan's jobs, newest first and without their results.
func (p PlanJobs) List(ctx context.Context, paging Paging) (Page, error) {
	var page Page
	if _, _, err := p.existingPlan(ctx); err != nil {
		return page, err
	}
	keys, err := p.jobs.keys(ctx, p.name)
	if err != nil {
		return page, err
	}
	for _, jobKey := range slices.Backward(keys) {
		if paging.After != "" && jobKey > key(p.name, paging.After) {
			continue
		}
		job, _, err := p.load(ctx, jobKey)
		if errors.Is(err, errNoJob) {
			continue // it has expired, or was removed just now
		}
		if err != nil {
			return page, err
		}
		if paging.Limit > 0 && len(page.Items) == paging.Limit {
			page.Next = job.ID
			break
		}
		job.Result = nil
		page.Items = append(page.Items, *job)
	}
	return page, nil
}

// Cancel stops a job that has not ended. Its worker notices within a second.
func (p PlanJobs) Cancel(ctx context.Context, id string) (*Job, error) {
	for {
		job, revision, err := p.find(ctx, id)
		if err != nil || job.Status.Ended() {
			return job, err
		}
		job.Status = Cancelled
		job.Ended = p.jobs.twin.Now().UTC()
		job.Expires = p.jobs.expiry(job)
		// If the worker has reported progress meanwhile, read the job again.
		if _, err := p.jobs.save(ctx, job, revision); !errors.Is(err, errChanged) {
			return job, err
		}
	}
}

// Apply changes the plan's present settings as a job's result says. If the job has
// no settings, or they no longer fit, the error wraps [bus.ErrConflict].
func (p PlanJobs) Apply(ctx context.Context, by, id string) (SettingsChange, error) {
	job, err := p.Get(ctx, id)
	if err != nil {
		return SettingsChange{}, err
	}
	if job.Result == nil || len(job.Result.Apply()) == 0 {
		return SettingsChange{}, fault.Conflict.Errorf("job %s is %s, and has no settings to apply", id, job.Status)
	}
	plan, model, err := p.existingPlan(ctx)
	if err != nil {
		return SettingsChange{}, err
	}
	settings, err := planfile.Apply(model.Plan, job.Result.Apply()...)
	if err != nil {
		return SettingsChange{}, fault.Conflict.Errorf("the job's settings no longer fit the plan: %w", err)
	}
	version, _, err := plan.Configure(ctx, by, settings)
	return version, err
}
