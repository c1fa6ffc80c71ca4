package analysis

import (
	"context"
	"errors"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/base/fault"
)

// Job is a request that has been checked against its subject, and is ready to run.
type Job struct {
	// Workers is how many goroutines may run sampled demand; 0 means one for each core.
	Workers int
	// Progress, if set, is told how much of the work is done.
	Progress func(done, total int)

	request Request
	Subject
	// candidate is the subject's model with the request's settings applied.
	candidate *engine.Model
	// changes lists how the request's settings differ from the present ones.
	changes []planfile.Difference

	// Each kind of question has a prepare method, which sets the last two fields.

	// size estimates the work, in simulated cycles of a usual plan.
	size float64
	run  func(context.Context) (*Result, error)
}

// MaxSize bounds a job, in simulated cycles. So many take one core some minutes.
const MaxSize = 5e9

// NewJob checks a request against its subject. Its error is of the kind
// [fault.TooLarge] for a job over [MaxSize], and otherwise of the kind [fault.Invalid].
func NewJob(request Request, subject Subject) (*Job, error) {
	j := &Job{request: request, Subject: subject}
	if err := j.prepare(); err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	if j.size > MaxSize {
		return nil, fault.TooLarge.Errorf(
			"the job would simulate about %.2g cycles, and the limit is %.2g; "+
				"ask for fewer replications, periods or evaluations",
			j.size, MaxSize)
	}
	return j, nil
}

// prepare does what all kinds of question share, and then turns to the request's own.
func (j *Job) prepare() error {
	r := &j.request
	plan, err := planfile.Apply(j.Model.Plan, r.Set...)
	if err != nil {
		return err
	}
	switch {
	case r.Replications < 0 || r.Replications > engine.MaxReplications:
		return errors.New("replications must be from 1 to 100,000")
	case r.Warmup < 0 || r.Evaluations < 0:
		return errors.New("warmup and evaluations cannot be negative")
	case r.Kind != WhatIf && len(r.Shocks) > 0:
		return errors.New("only a what-if takes shocks")
	}
	// The request's replications hold for this job only, so they are not among the changes.
	j.changes = planfile.Compare(j.Model.Plan, plan)
	if r.Replications > 0 {
		plan.Simulation.Replications = r.Replications
	}
	j.candidate = engine.RecordedModel(plan)

	switch r.Kind {
	case Simulate:
		return j.prepareSimulation()
	case WhatIf:
		return j.prepareComparison()
	case Optimize:
		return j.prepareSearch()
	}
	return errors.New("kind must be simulate, whatif or optimize")
}

// Run answers the request. It returns the context's error if the context ends
// first. A search also fails if a frozen length or an interval that it is to try
// makes the plan invalid. A result that comes with an error is incomplete.
func (j *Job) Run(ctx context.Context) (*Result, error) { return j.run(ctx) }

func (j *Job) reportProgress(done, total int) {
	if j.Progress != nil {
		j.Progress(done, total)
	}
}

// demand returns the kind of demand that the request names. If it names none, that
// is the given default where there is a history, and sampled demand where there is not.
func (j *Job) demand(defaultWithHistory Demand) Demand {
	switch {
	case j.request.Demand != "":
		return j.request.Demand
	case j.hasHistory():
		return defaultWithHistory
	}
	return Sampled
}

func (j *Job) hasHistory() bool { return j.History != nil && len(j.History.Periods) > 0 }

var errNoHistory = errors.New("there is no closed period to replay; give an order history, or close some periods")

// historyFor returns the history in a model's calendar. It fails if that leaves no period.
func (j *Job) historyFor(m *engine.Model) (*sim.History, error) {
	if !j.hasHistory() {
		return nil, errNoHistory
	}
	history := j.History.For(m)
	if len(history.Periods) == 0 {
		return nil, errors.New("no period of that calendar ends within the history")
	}
	return history, nil
}

// cycleCost estimates what one cycle of a model costs, in cycles of a usual plan.
// The cost grows with the periods that a cycle looks at, and with the suppliers.
func cycleCost(m *engine.Model) float64 {
	const usualPlan = 20
	items := int(m.Reach()) + m.Horizon.MovingAverage + len(m.Suppliers)
	return max(1, float64(items)/usualPlan)
}

// cyclesPerFact is what replaying one fact costs, in cycles of a usual plan.
const cyclesPerFact = 20

// replayCost estimates what replaying a history's facts once costs, in cycles of a
// usual plan.
func replayCost(h *sim.History) float64 {
	return cyclesPerFact * float64(h.Size())
}

// within reports whether a value is from low to high. NaN never is.
func within(value, low, high float64) bool { return value >= low && value <= high }

// isLength reports whether a value is a whole number of periods that a plan allows,
// and no less than least.
func isLength(value, least float64) bool {
	return within(value, least, engine.MaxSpan) && engine.IsWhole(value)
}
