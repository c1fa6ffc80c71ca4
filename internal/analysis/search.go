package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
	"github.com/timefence/timefence/engine/planfile"
)

// Optimum is the result of a search.
type Optimum struct {
	Demand Demand `json:"demand"`
	// A recorded history is split in two: the search tunes on the first part, and
	// tests its winner on the second. TunedOn and TestedOn each hold their part's
	// first and last period. All figures are those of the test.
	TunedOn  []string `json:"tuned_on,omitzero"`
	TestedOn []string `json:"tested_on,omitzero"`
	*optimize.Result
	// Recommended says that, in the test, the winner beats the present settings: it earns
	// more or mends a broken limit, and breaks no limit that they keep.
	Recommended bool `json:"recommended"`
	// Present holds the settings from which the search started.
	Present optimize.Choice `json:"present"`
	// Limits are those that the search was to keep.
	Limits engine.Limits `json:"limits"`
	// Apply lists the settings, as KEY=VALUE, that put the winner into effect.
	Apply []string `json:"apply"`
	// PlaceholderCosts says that the money figures, and so the choice of the winner,
	// rest on placeholder costs.
	PlaceholderCosts bool `json:"placeholder_costs,omitzero"`
	// Assumptions say in sentences what the result rests on, and what was not searched.
	Assumptions []string `json:"assumptions,omitzero"`

	// Sweep says what the Curve varies. It is [SweepFrozen], or the KPI of a limit.
	Sweep string           `json:"sweep,omitzero"`
	Curve []optimize.Point `json:"curve,omitzero"`
}

// MarshalJSONTo adds the cover to the policy of the best and of the present settings, so
// that each reads as in a plan file. [optimize.Choice] can only hold it beside the policy.
func (o *Optimum) MarshalJSONTo(encoder *jsontext.Encoder) error {
	type fields Optimum // without this method
	type present struct {
		Policy wholePolicy `json:"policy"`
		optimize.Choice
	}
	if o.Result == nil {
		return json.MarshalEncode(encoder, (*fields)(o))
	}
	return json.MarshalEncode(encoder, &struct {
		*fields
		Policy  wholePolicy `json:"policy"`
		Present present     `json:"present"`
	}{(*fields)(o), policyOf(&o.Choice), present{policyOf(&o.Present), o.Present}})
}

// wholePolicy is an [engine.Policy] that also writes its zeros.
type wholePolicy struct {
	Flexibility engine.Rule `json:"flexibility"`
	SafetyStock engine.Rule `json:"safety_stock"`
	Cover       float64     `json:"cover"`
}

func policyOf(c *optimize.Choice) wholePolicy {
	return wholePolicy{Flexibility: c.Policy.Flexibility, SafetyStock: c.Policy.SafetyStock, Cover: c.Cover}
}

// KindsToTry says which kinds of sales limit a search tries.
type KindsToTry string

// The values of [KindsToTry].
const (
	// OwnKind keeps the plan's kind of sales limit.
	OwnKind KindsToTry = "own"
	// BothKinds tries the limit that follows the forecast, and the one at the capacity.
	BothKinds KindsToTry = "both"
)

// triesBothKinds reports whether the search is to try both kinds of sales limit. Unless
// asked, it does not take away a plan's only limit on the evidence of sampled demand. A
// history at least shows what orders a plan without a limit would have had to build.
func (j *Job) triesBothKinds() bool {
	if j.request.SalesLimit != "" {
		return j.request.SalesLimit == BothKinds
	}
	m := j.candidate
	wouldLoseLimit := m.Horizon.SalesLimit != engine.CapacityLimit && m.Economics.MaxCapacity == nil
	return !wouldLoseLimit || j.demand(Recorded) != Sampled
}

// maxListLength bounds each of a request's lists of frozen lengths, intervals and values.
const maxListLength = 30

// These serve only to estimate the size of a search.
const (
	// For each frozen length, interval and kind of sales limit, a search makes about
	// largeRuns runs on its large samples. Each costs about largeRunCost evaluations.
	largeRuns    = 12
	largeRunCost = 20
	// An evaluation on sampled demand runs the plan's replications, within these bounds.
	minSampledDraws = 100
	maxSampledDraws = 2000
	// recordedDraws is about how often an evaluation replays a recorded history.
	recordedDraws = 50
)

func (j *Job) prepareSearch() error {
	m := j.candidate
	optimum := &Optimum{
		Demand:           j.demand(Recorded),
		Present:          optimize.ChoiceOf(&m.Plan),
		Limits:           m.Limits,
		PlaceholderCosts: m.Economics.Placeholders,
		Sweep:            j.request.Sweep,
	}
	setup, err := j.prepareProblem(optimum)
	if err != nil {
		return err
	}
	if err := j.request.checkSearch(); err != nil {
		return err
	}
	// Each point of a curve takes a search of its own.
	searches := 1 + j.request.curvePoints()
	j.size = setup.evaluationCost * (j.evaluationsPerSearch() * float64(searches))
	j.run = func(ctx context.Context) (*Result, error) { return j.search(ctx, setup.newProblem(), optimum) }
	return nil
}

// evaluationsPerSearch estimates the work of one search, in evaluations.
func (j *Job) evaluationsPerSearch() float64 {
	r := &j.request
	problem := optimize.Problem{
		Model:       j.candidate,
		Frozen:      r.Frozen,
		Interval:    r.Interval,
		BothKinds:   j.triesBothKinds(),
		Evaluations: r.Evaluations,
	}
	variants := max(1, len(r.Frozen)) * max(1, len(r.Interval))
	if problem.BothKinds {
		variants *= 2
	}
	return float64(problem.Budget()) + float64(variants*largeRuns*largeRunCost)
}

// search solves the problem and draws any curve, and writes both into the optimum.
func (j *Job) search(ctx context.Context, problem optimize.Problem, optimum *Optimum) (*Result, error) {
	r := &j.request
	problem.Frozen = r.Frozen
	problem.Interval = r.Interval
	problem.Evaluations = r.Evaluations
	problem.BothKinds = j.triesBothKinds()

	// The search is one part of the job, and each point of the curve is another.
	points := r.curvePoints()
	problem.Progress = func(done, total int) { j.reportProgress(done, total*(1+points)) }
	var err error
	optimum.Result, err = optimize.Solve(ctx, problem)
	if err != nil {
		return nil, err
	}
	optimum.Recommended = optimum.beatsPresent()
	optimum.Apply = slices.Concat(r.Set, settingsBetween(j.candidate, optimum.Model))
	optimum.Assumptions = j.assumptions(optimum.Result)

	if r.Sweep != "" {
		problem.Progress = func(done, total int) { j.reportProgress(total+done*points, total*(1+points)) }
		optimum.Curve, err = j.sweep(ctx, problem)
	}
	return &Result{Optimum: optimum}, err
}

// problemSetup is the part of a search that depends on its kind of demand.
type problemSetup struct {
	// newProblem is called when the job runs, since [Job.Workers] is set only after
	// the job has been prepared.
	newProblem func() optimize.Problem
	// evaluationCost is the cost of trying one choice of settings, in cycles of a usual plan.
	evaluationCost float64
}

func (j *Job) prepareProblem(optimum *Optimum) (problemSetup, error) {
	if optimum.Demand == Recorded {
		return j.prepareRecordedProblem(optimum)
	}
	m := j.candidate
	if err := j.prepareSampling(m, optimum.Demand); err != nil {
		return problemSetup{}, err
	}
	draws := max(minSampledDraws, min(maxSampledDraws, m.Simulation.Replications))
	return problemSetup{
		newProblem:     func() optimize.Problem { return optimize.OnSampled(m, j.Workers) },
		evaluationCost: float64(draws*m.Simulation.Periods) * cycleCost(m),
	}, nil
}

// prepareRecordedProblem splits the history into a part for tuning and a part for
// testing, and notes both in the optimum. By default, the test takes the last third
// of what follows the warm-up.
func (j *Job) prepareRecordedProblem(optimum *Optimum) (problemSetup, error) {
	m := j.candidate
	history, err := j.historyFor(m)
	if err != nil {
		return problemSetup{}, err
	}
	first := engine.Period(j.request.Warmup)
	end := engine.Period(len(history.Periods))
	split := first + (end-first)*2/3
	if j.request.From != "" {
		split, err = m.Periods.Parse(j.request.From)
		if err != nil {
			return problemSetup{}, fmt.Errorf("from: %w", err)
		}
	}
	problem, err := optimize.OnRecorded(m, history, j.request.Warmup, split)
	if err != nil {
		return problemSetup{}, err
	}
	optimum.TunedOn = []string{m.Periods.Label(first), m.Periods.Label(split - 1)}
	optimum.TestedOn = []string{m.Periods.Label(split), m.Periods.Label(end - 1)}
	facts := history.Before(split).RunSize(m, recordedDraws, true)
	return problemSetup{
		newProblem:     func() optimize.Problem { return problem },
		evaluationCost: recordedDraws*float64(end)*cycleCost(m) + cyclesPerFact*float64(facts),
	}, nil
}

// checkSearch checks the lengths and the kinds of limit that a search is to try, and its sweep.
func (r *Request) checkSearch() error {
	badFrozen := func(length int) bool { return !isLength(float64(length), 0) }
	badFrozenValue := func(length float64) bool { return !isLength(length, 0) }
	badInterval := func(length int) bool { return !isLength(float64(length), 1) }
	badLimit := func(limit float64) bool { return !within(limit, 0, engine.MaxQuantity) }
	sweepsFrozen := r.Sweep == SweepFrozen
	sweepsLimit := slices.Contains(engine.LimitedKPIs(), engine.KPI(r.Sweep))

	switch {
	case max(len(r.Frozen), len(r.Interval), len(r.Values)) > maxListLength:
		return fmt.Errorf("frozen, interval and values each take at most %d entries", maxListLength)
	case slices.ContainsFunc(r.Frozen, badFrozen), sweepsFrozen && slices.ContainsFunc(r.Values, badFrozenValue):
		return fmt.Errorf("a frozen length must be a whole number from 0 to %d", engine.MaxSpan)
	case slices.ContainsFunc(r.Interval, badInterval):
		return fmt.Errorf("an interval must be from 1 to %d", engine.MaxSpan)
	case slices.ContainsFunc(r.Values, badLimit):
		return errors.New("a limit must be a number, 0 or more")
	case r.SalesLimit != "" && r.SalesLimit != OwnKind && r.SalesLimit != BothKinds:
		return fmt.Errorf("the kinds of sales limit to try must be %s or %s, not %q", OwnKind, BothKinds, r.SalesLimit)
	case r.Sweep == "" && r.Values != nil:
		return errors.New("values belong to a sweep; name one")
	case r.Sweep != "" && !sweepsFrozen && !sweepsLimit:
		return fmt.Errorf("sweep must be %s or one of %v", SweepFrozen, engine.LimitedKPIs())
	}
	return nil
}

// settingsBetween returns the KEY=VALUE settings that turn one model into another.
func settingsBetween(from, to *engine.Model) []string {
	var settings []string
	for _, difference := range planfile.Compare(from.Plan, to.Plan) {
		// A plan leaves out a cover of 0, but "null" would puzzle the reader.
		if difference.Key == "policy.cover" && to.Policy.Cover == 0 {
			difference.To = "0"
		}
		settings = append(settings, difference.Key+"="+difference.To)
	}
	return settings
}
