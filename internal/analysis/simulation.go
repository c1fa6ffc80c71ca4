package analysis

import (
	"context"
	"errors"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Simulation holds the KPIs of some settings on sampled or resampled demand.
type Simulation struct {
	Demand Demand `json:"demand"`
	sim.Result
	// Quantities holds the means per period of production, backlog, stock and backup.
	Quantities map[sim.Quantity]sim.Estimate `json:"quantities"`
	// Broken lists the KPIs whose mean is over its limit.
	Broken []engine.KPI `json:"broken"`
	// Settings are those that were simulated.
	Settings *engine.Model `json:"settings"`
	// PlaceholderCosts says that the money figures rest on placeholder costs.
	PlaceholderCosts bool `json:"placeholder_costs,omitzero"`
}

func (j *Job) prepareSimulation() error {
	m := j.candidate
	demand := j.demand(Resampled)
	if err := j.prepareSampling(m, demand); err != nil {
		return err
	}
	j.run = func(ctx context.Context) (*Result, error) {
		outcomes, err := j.sample(ctx, m, 0, 1)
		simulation := &Simulation{
			Demand:           demand,
			Result:           sim.Summarize(outcomes),
			Quantities:       sim.SummarizeQuantities(outcomes),
			Settings:         m,
			PlaceholderCosts: m.Economics.Placeholders,
		}
		simulation.Broken = m.Limits.Broken(&simulation.Summary)
		return &Result{Simulation: simulation}, err
	}
	return nil
}

// prepareSampling changes a model's simulation settings so that they draw a kind of
// demand. It also adds the model's replications to the job's size.
func (j *Job) prepareSampling(m *engine.Model, demand Demand) error {
	settings := &m.Simulation
	j.size += float64(settings.Replications) * float64(settings.Periods) * cycleCost(m)
	switch {
	case demand == Resampled:
		history, err := j.historyFor(m)
		if err != nil {
			return err
		}
		resample(settings, sim.Replay(history))
	case demand != Sampled:
		return errors.New("demand must be sampled or resampled here; a what-if replays recorded demand")
	}
	if !settings.Demand.Given() {
		return sim.ErrNoDemand
	}
	return nil
}

// resample makes the settings draw demand from what was ordered in the ledger's
// latest periods. If they give no forecast error, they draw that too, from the errors
// with which those periods froze.
func resample(settings *engine.Simulation, ledger []engine.Row) {
	var ordered, misses []float64
	for _, row := range lastN(ledger, engine.MaxObservations) {
		ordered = append(ordered, row.Arrived)
		if row.Forecast.Defined() {
			misses = append(misses, float64(row.Forecast)-row.Fresh)
		}
	}
	settings.Demand = engine.Distribution{Observed: ordered}
	if !settings.ForecastError.Given() {
		settings.ForecastError.Observed = misses
	}
}

// Replications run in batches, and progress is reported after each. There are about
// progressSteps batches, or fewer where that would make them smaller than minBatch.
const (
	progressSteps = 100
	minBatch      = 64
)

// sample runs a model's replications. For the reports of progress, they are one of
// the job's equal parts, counted from 0.
func (j *Job) sample(ctx context.Context, m *engine.Model, part, parts int) ([]sim.Outcome, error) {
	count := m.Simulation.Replications
	batchSize := max(minBatch, count/progressSteps)
	var outcomes []sim.Outcome
	for len(outcomes) < count {
		draws := sim.Draws{First: len(outcomes), Count: min(batchSize, count-len(outcomes))}
		batch := sim.Sampled{Draws: draws, Workers: j.Workers}
		more, err := batch.Run(ctx, m)
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, more...)
		j.reportProgress(part*count+len(outcomes), parts*count)
	}
	return outcomes, nil
}

// lastN returns the last n values, or all of them if there are fewer.
func lastN[T any](values []T, n int) []T { return values[max(0, len(values)-n):] }
