package analysis

import (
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
}

// progressSteps is how often a run of replications reports.
const progressSteps = 100

func (j *Job) prepareSimulation() error {
	demand, err := j.sampleFrom(Resampled)
	if err != nil {
		return err
	}
	m := j.candidate
	count := m.Simulation.Replications
	j.size = float64(count) * float64(m.Simulation.Periods) * weight(m)
	j.run = func(ctx context.Context) (*Result, error) {
		var outcomes []sim.Outcome
		for len(outcomes) < count {
			draws := sim.Draws{First: len(outcomes), Count: min(count-len(outcomes), max(64, count/progressSteps))}
			more, err := (&sim.Sampled{Draws: draws, Workers: j.Workers}).Run(ctx, m)
			if err != nil {
				return nil, err
			}
			outcomes = append(outcomes, more...)
			j.report(len(outcomes), count)
		}
		result := &Simulation{Demand: demand, Result: sim.Summarize(outcomes), Settings: m}
		result.Broken = m.Limits.Broken(&result.Summary)
		return &Result{Simulation: result}, nil
	}
	return nil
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

// sampleFrom makes the candidate's simulation settings those of the demand.
func (j *Job) sampleFrom(withHistory Demand) (Demand, error) {
	demand, settings := j.demand(withHistory), &j.candidate.Simulation
	switch {
	case demand == Resampled && !j.hasHistory():
		return demand, errNoHistory
	case demand == Resampled:
		resample(settings, sim.Replay(j.History.For(j.candidate)))
	case demand != Sampled:
		return demand, errors.New("demand must be sampled or resampled here; a what-if replays recorded demand")
	}
	if !settings.Demand.Given() {
		return demand, sim.ErrNoDemand
	}
	return demand, nil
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
