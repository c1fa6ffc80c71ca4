package analysis

import (
	"context"
	"errors"
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// maxSidePeriods bounds [Side.Periods].
const maxSidePeriods = 1000

func (j *Job) prepareComparison() error {
	demand := j.demand(Recorded)
	if demand == Recorded {
		return j.prepareRecordedComparison()
	}
	return j.prepareSampledComparison(demand)
}

// newComparison returns a comparison that holds the question, and no figures yet.
func (j *Job) newComparison(demand Demand) *Comparison {
	r := &j.request
	return &Comparison{
		Demand:           demand,
		Changes:          j.changes,
		Shocks:           r.Shocks,
		ShockBaseline:    r.ShockBaseline,
		Apply:            r.Set,
		PlaceholderCosts: j.Model.Economics.Placeholders || j.candidate.Economics.Placeholders,
	}
}

// compare sets the differences between the outcomes of the two sides.
func (c *Comparison) compare(before, after []sim.Outcome) {
	c.Difference = sim.Compare(before, after)
	c.QuantityDifference = sim.CompareQuantities(before, after)
}

func newSide(m *engine.Model, outcomes []sim.Outcome, periods []sim.Period) Side {
	side := Side{
		Result:     sim.Summarize(outcomes),
		Quantities: sim.SummarizeQuantities(outcomes),
		Periods:    lastN(periods, maxSidePeriods),
		Unit:       m.Periods.Unit(),
	}
	side.Broken = m.Limits.Broken(&side.Summary)
	return side
}

func (j *Job) prepareSampledComparison(demand Demand) error {
	r := &j.request
	if r.From != "" || r.Warmup > 0 || len(r.Shocks) > 0 {
		return errors.New("from, warmup and shocks need recorded demand; give an order history")
	}
	// Both sides must meet the same random draws, also where the candidate sets the seed.
	present := *j.Model
	present.Simulation.Seed = j.candidate.Simulation.Seed
	present.Simulation.Replications = j.candidate.Simulation.Replications
	if err := j.prepareSampling(&present, demand); err != nil {
		return err
	}
	if err := j.prepareSampling(j.candidate, demand); err != nil {
		return err
	}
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
		c.Baseline = newSide(&present, before, nil)
		c.Candidate = newSide(j.candidate, after, nil)
		c.compare(before, after)
		c.Cautions = j.cautions(c)
		return &Result{Comparison: c}, nil
	}
	return nil
}

// replay is one side of a comparison on recorded demand, before it runs.
type replay struct {
	model *engine.Model
	// history is the subject's own, unless the model has another calendar.
	history *sim.History
	from    engine.Period
	shocks  []sim.Shock
}

func (j *Job) prepareRecordedComparison() error {
	// Both sides must meet the same random draws, also where the candidate sets the seed.
	present := *j.Model
	present.Simulation = j.candidate.Simulation
	baseline, err := j.prepareReplay(&present, j.request.ShockBaseline)
	if err != nil {
		return err
	}
	candidate, err := j.prepareReplay(j.candidate, true)
	if err != nil {
		return err
	}
	j.size = baseline.size() + candidate.size() + baseline.sizeOfCheck()
	j.run = func(ctx context.Context) (*Result, error) {
		comparison, err := j.compareReplays(ctx, baseline, candidate)
		return &Result{Comparison: comparison}, err
	}
	return nil
}

// prepareReplay checks that the history can be replayed under a model as the request
// asks. The request's shocks hit the replay only if shocked is set.
func (j *Job) prepareReplay(m *engine.Model, shocked bool) (replay, error) {
	r := &j.request
	history, err := j.historyFor(m)
	if err != nil {
		return replay{}, err
	}
	side := replay{model: m, history: history}
	if r.From != "" {
		side.from, err = j.Model.Periods.Parse(r.From)
		if err != nil {
			return side, fmt.Errorf("from: %w", err)
		}
	}
	end := engine.Period(len(side.history.Periods))
	otherCalendar := side.history != j.History
	otherOpeningStock := m.Supply.OpeningStock != j.Model.Supply.OpeningStock
	switch {
	case otherCalendar && side.from != 0:
		return side, errors.New("another calendar can be tried only on the whole history; leave from out")
	case side.from < 0 || side.from >= end:
		return side, fmt.Errorf("from must be a closed period, %s to %s", m.Periods.Label(0), m.Periods.Label(end-1))
	case r.Warmup >= int(end-side.from):
		return side, errors.New("the warm-up leaves no period to compare")
	case otherOpeningStock && side.from > 0:
		return side, errors.New("another opening stock can be tried only on the whole history; leave from out")
	}
	if shocked {
		side.shocks, err = resolveShocks(r.Shocks, m, side.from, end)
	}
	return side, err
}

// compareReplays works in three steps: what really happened, the baseline, and the candidate.
func (j *Job) compareReplays(ctx context.Context, baseline, candidate replay) (*Comparison, error) {
	const steps = 3
	warmup := j.request.Warmup
	c := j.newComparison(Recorded)
	c.From = j.Model.Periods.Label(baseline.from)
	c.Through = j.Model.Periods.Label(engine.Period(len(j.History.Periods) - 1))

	recorded := sim.NewRecorded(baseline.history, baseline.from)
	if err := baseline.checkAgainstFacts(ctx, recorded, warmup, c); err != nil {
		return nil, err
	}
	j.reportProgress(1, steps)

	before, err := baseline.run(ctx, recorded, warmup, &c.Baseline)
	if err != nil {
		return nil, err
	}
	j.reportProgress(2, steps)

	if candidate.history != baseline.history {
		recorded = sim.NewRecorded(candidate.history, candidate.from)
	}
	after, err := candidate.run(ctx, recorded, warmup, &c.Candidate)
	if err != nil {
		return nil, err
	}
	j.reportProgress(3, steps)

	c.compare(before, after)
	c.Cautions = j.cautions(c)
	return c, nil
}

// size estimates the replay's work: its replications, and its passes over the facts. One
// of those finds the state from which it starts.
func (r replay) size() float64 {
	replications := r.model.Simulation.Replications
	cycles := len(r.history.Periods) * replications
	facts := r.history.RunSize(r.model, replications, false)
	return float64(cycles)*cycleCost(r.model) + replayCost(r.history) + cyclesPerFact*float64(facts)
}

// sizeOfCheck estimates the work of [replay.checkAgainstFacts].
func (r replay) sizeOfCheck() float64 {
	if !r.history.HasShipments() {
		return 0
	}
	passes := 2
	if r.model.Supply.MaxBackup != nil {
		passes += min(r.model.Simulation.Replications, sim.MaxFidelityDraws)
	}
	facts := 0
	for _, period := range r.history.Periods {
		facts += len(period)
	}
	return cyclesPerFact * float64(passes*facts)
}

// checkAgainstFacts gives a comparison what reported facts show, and the replay's
// fidelity to them. It does nothing unless shipments were reported.
func (r replay) checkAgainstFacts(ctx context.Context, recorded *sim.Recorded, warmup int, c *Comparison) error {
	actual, placeholderCosts := newActual(r.history, r.from+engine.Period(warmup))
	if actual == nil {
		return nil
	}
	c.Actual = actual
	c.PlaceholderCosts = c.PlaceholderCosts || placeholderCosts
	recorded.Count = r.model.Simulation.Replications
	recorded.Warmup = warmup
	fidelity, err := recorded.Fidelity(ctx, r.model)
	c.Fidelity = &fidelity
	return err
}

// run replays the recorded demand, and writes the figures into side. It returns the
// outcome of each replication, so that the two sides can be compared draw by draw.
func (r replay) run(ctx context.Context, recorded *sim.Recorded, warmup int, side *Side) ([]sim.Outcome, error) {
	recorded.Count = r.model.Simulation.Replications
	recorded.Warmup = warmup
	recorded.Shocks = r.shocks
	outcomes, periods, err := recorded.Trace(ctx, r.model)
	if err != nil {
		return nil, err
	}
	var tally engine.Tally
	for i := warmup; i < len(periods); i++ {
		tally.AddMovement(periods[i].Movement)
	}
	*side = newSide(r.model, outcomes, periods)
	side.Movement = new(tally.Movement())
	return outcomes, nil
}
