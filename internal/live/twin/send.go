package twin

import (
	"context"
	"errors"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/services/intake"
)

// Source is the CloudEvents source of the facts that the twin makes from users' requests.
const Source = "/timefence/api"

// ErrPending is the error of a request whose fact is stored, but which the
// services did not finish in time.
var ErrPending = errors.New("the request is stored and will take effect, but the services have not finished it yet")

// Send stores facts, and returns the sequence of the last message that holds them. It
// does not wait for their verdicts, so the plan may still reject any of them. Settings
// that go live are followed by one more fact, which drops the simulated purchases.
//
// If one fact is malformed, or names a date that the plan cannot take, the error is
// [fault.Invalid] and no fact is stored. The plan must exist, unless the first fact creates it.
func (p *Plan) Send(ctx context.Context, facts []events.Fact) (uint64, error) {
	if err := p.bus.Writable(ctx, p.Name); err != nil {
		return 0, err
	}
	var model *engine.Model
	if changes, _ := p.settings.last(p); len(changes) > 0 {
		model = changes[len(changes)-1].Settings
	}
	// Nearly all facts pass a check against the cached settings, which spares a round trip.
	if model == nil || checkFacts(facts, model, 0, p.now()) != nil {
		if err := p.checkAfresh(ctx, facts); err != nil {
			return 0, err
		}
	}
	facts, err := p.withDrops(ctx, facts)
	if err != nil {
		return 0, err
	}
	return p.bus.Append(ctx, p.Name, facts...)
}

// checkAfresh checks facts against the plan's latest settings and its open period.
func (p *Plan) checkAfresh(ctx context.Context, facts []events.Fact) error {
	model, err := p.Model(ctx)
	aboutToExist := fault.KindOf(err) == fault.NotFound && createsPlan(facts)
	if err != nil && !aboutToExist {
		return err
	}
	open, _, err := p.intakeProgress(ctx)
	if err != nil {
		return err
	}
	return checkFacts(facts, model, open, p.now())
}

// createsPlan reports whether the first of some facts is one that can create a plan.
func createsPlan(facts []events.Fact) bool {
	if len(facts) == 0 {
		return false
	}
	return facts[0].Type == events.TypePlanConfigured || facts[0].Type == events.TypeVersionReported
}

// checkFacts returns an error for the first fact that is malformed or has a bad date.
// Settings among the facts apply from there on. Without a model, no date is checked.
func checkFacts(facts []events.Fact, model *engine.Model, open engine.Period, now time.Time) error {
	invalid := func(i int, err error) error {
		return fault.Invalid.Errorf("event %d (id %q): %w", i+1, facts[i].ID, err)
	}
	for i := range facts {
		data, err := facts[i].Decode()
		if err != nil {
			return invalid(i, err)
		}
		if settings, ok := data.(*events.PlanConfigured); ok {
			model = engine.RecordedModel(settings.Plan)
		}
		if model == nil {
			continue
		}
		if err := intake.CheckDates(model.Periods, open, now, facts[i].Time, data); err != nil {
			return invalid(i, err)
		}
	}
	return nil
}

// SendAndWait is like [Plan.Send], but also waits for the first verdict on each fact, and
// returns those. After [ErrPending], the facts are stored and will still be judged.
func (p *Plan) SendAndWait(ctx context.Context, facts []events.Fact) (uint64, []Fact, error) {
	head, err := p.bus.Head(ctx, p.Name)
	if err != nil {
		return 0, nil, err
	}
	lastBefore, err := p.bus.Last(ctx, p.Name, events.Facts)
	if err != nil {
		return 0, nil, err
	}
	sequence, err := p.Send(ctx, facts)
	if err != nil {
		return 0, nil, err
	}
	if err := p.bus.Await(ctx, p.Name, intake.Service()); err != nil {
		return 0, nil, Pending(err)
	}
	model, _ := p.Model(ctx) // without a model, the verdicts only lack their period

	// Other senders' verdicts may lie between these, which come in the order of the facts.
	var verdicts []Fact
	for verdict, err := range p.allVerdicts(ctx, head) {
		if err != nil {
			return 0, nil, Pending(err)
		}
		if len(verdicts) == len(facts) || verdict.Sequence <= lastBefore.Sequence {
			continue
		}
		next := &facts[len(verdicts)]
		if verdict.ID == next.ID && verdict.Source == next.Source {
			verdicts = append(verdicts, verdict.describe(model))
		}
	}
	return sequence, verdicts, nil
}

// Pending translates an error that came after a fact was stored. It turns a time-out or
// a lost bus into [ErrPending], which tells the user that the fact will take effect.
// It returns any other error, and nil, as it is.
func Pending(err error) error {
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, bus.ErrUnavailable) {
		return ErrPending
	}
	return err
}
