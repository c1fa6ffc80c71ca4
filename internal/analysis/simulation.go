package analysis

import (
	"cmp"
	"context"
	"errors"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Simulation is the KPIs of some settings on sampled demand.
type Simulation struct {
	Demand Demand `json:"demand"`
	sim.Result
	// Broken lists the KPIs whose mean is over its limit.
	Broken []engine.KPI `json:"broken"`
	// Settings are those that were simulated.
	Settings *engine.Model `json:"settings"`
	// PlaceholderCosts says that the money rests on them.
	PlaceholderCosts bool `json:"placeholder_costs,omitzero"`
}

// progressSteps is how often a run of replications reports.
const progressSteps = 100

func (j *Job) prepareSimulation() error {
	m, demand := j.candidate, j.demand(Resampled)
	j.run = func(ctx context.Context) (*Result, error) {
		outcomes, err := j.sample(ctx, m, 0, 1)
		result := &Simulation{Demand: demand, Result: sim.Summarize(outcomes), Settings: m, PlaceholderCosts: m.Economics.Placeholders}
		result.Broken = m.Limits.Broken(&result.Summary)
		return &Result{Simulation: result}, err
	}
	return j.prepareSampling(m, demand)
}

func (j *Job) prepareSampledComparison() error {
	r, present, demand := &j.request, *j.Model, j.demand(Recorded)
	if r.From != "" || r.Warmup > 0 || len(r.Shocks) > 0 {
		return errors.New("from, warmup and shocks need recorded demand; give an order history")
	}
	// Both sides must meet the same luck, also where the candidate sets the seed.
	settings := &j.candidate.Simulation
	present.Simulation.Seed, present.Simulation.Replications = settings.Seed, settings.Replications
	j.run = func(ctx context.Context) (*Result, error) {
		before, err := j.sample(ctx, &present, 0, 2)
		if err != nil {
			return nil, err
		}
		after, err := j.sample(ctx, j.candidate, 1, 2)
		if err != nil {
			return nil, err
		}
		c := j.newComparison(demand)
		c.Baseline, c.Candidate, c.Difference = newSide(&present, before, nil), newSide(j.candidate, after, nil), sim.Compare(before, after)
		return &Result{Comparison: c}, nil
	}
	return cmp.Or(j.prepareSampling(&present, demand), j.prepareSampling(j.candidate, demand))
}

// sample runs a model's replications, as one of several parts of the job.
func (j *Job) sample(ctx context.Context, m *engine.Model, part, parts int) ([]sim.Outcome, error) {
	var outcomes []sim.Outcome
	for count := m.Simulation.Replications; len(outcomes) < count; j.report(part*count+len(outcomes), parts*count) {
		draws := sim.Draws{First: len(outcomes), Count: min(count-len(outcomes), max(64, count/progressSteps))}
		more, err := (&sim.Sampled{Draws: draws, Workers: j.Workers}).Run(ctx, m)
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, more...)
	}
	return outcomes, nil
}

// demand returns the request's kind of demand, or the default.
func (j *Job) demand(withHistory Demand) Demand {
	switch {
	case j.request.Demand != "":
		return j.request.Demand
	case j.hasHistory():
		return withHistory
	}
	return Sampled
}

// prepareSampling gives a model the simulation settings of a kind of demand, and
// adds its replications to the job's size.
func (j *Job) prepareSampling(m *engine.Model, demand Demand) error {
	settings := &m.Simulation
	j.size += float64(settings.Replications) * float64(settings.Periods) * weight(m)
	switch {
	case demand == Resampled && !j.hasHistory():
		return errNoHistory
	case demand == Resampled:
		resample(settings, sim.Replay(j.History.For(m)))
	case demand != Sampled:
		return errors.New("demand must be sampled or resampled here; a what-if replays recorded demand")
	}
	if !settings.Demand.Given() {
		return sim.ErrNoDemand
	}
	return nil
}

// resample draws demand among the latest periods' arrivals. Where the plan gives
// no forecast error, it is drawn among those that the fence really met.
func resample(settings *engine.Simulation, rows []engine.Row) {
	var arrivals, misses []float64
	for _, row := range rows[max(0, len(rows)-engine.MaxObservations):] {
		if arrivals = append(arrivals, row.Arrived); row.Forecast.Defined() {
			misses = append(misses, float64(row.Forecast)-row.Fresh)
		}
	}
	settings.Demand = engine.Distribution{Observed: arrivals}
	if !settings.ForecastError.Given() {
		settings.ForecastError.Observed = misses
	}
}
