package twin

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
)

// request sends one fact in a user's name, and waits for its verdict. The error is
// [fault.Invalid] if the fact is malformed, and [fault.Conflict] if it is rejected.
func (p *Plan) request(ctx context.Context, by string, data events.FactData) (placedVerdict, error) {
	verdicts, err := p.requestAll(ctx, by, time.Time{}, data)
	if err != nil {
		return placedVerdict{}, err
	}
	return verdicts[0], verdicts[0].refusal()
}

// refusal returns the error for a user whose fact was rejected, and otherwise nil.
func (v placedVerdict) refusal() error {
	if v.Status != events.Rejected {
		return nil
	}
	return fault.Conflict.Errorf("%s", v.Reason)
}

// requestAll sends facts together in a user's name, and returns the first verdict on
// each, in their order. With a zero time for happened, they belong to the open period.
// The error is [fault.Invalid] if one is malformed, and then none is stored.
func (p *Plan) requestAll(
	ctx context.Context, by string, happened time.Time, all ...events.FactData,
) ([]placedVerdict, error) {
	var facts []events.Fact
	for _, data := range all {
		fact, err := newRequestFact(by, rand.Text(), happened, data)
		if err != nil {
			return nil, fault.Invalid.Wrap(err)
		}
		facts = append(facts, fact)
	}
	head, err := p.bus.Head(ctx, p.Name)
	if err != nil {
		return nil, err
	}
	if _, err := p.bus.Append(ctx, p.Name, facts...); err != nil {
		return nil, err
	}
	verdicts, err := p.awaitVerdictsOn(ctx, facts, head)
	return verdicts, Pending(err)
}

// newRequestFact makes a fact of the twin's own, and checks that it can be read back.
func newRequestFact(by, id string, happened time.Time, data events.FactData) (events.Fact, error) {
	fact, err := events.NewFact(Source, id, happened, data)
	if err != nil {
		return fact, err
	}
	fact.AuthID = by
	if err := fact.CheckEnvelope(); err != nil {
		return fact, err
	}
	_, err = fact.Decode()
	return fact, err
}

// awaitVerdictsOn follows the lanes of some facts from after a sequence, until each
// has its first verdict. Those come in the order of the facts.
func (p *Plan) awaitVerdictsOn(ctx context.Context, facts []events.Fact, after uint64) ([]placedVerdict, error) {
	lane := facts[0].Type.Lane()
	var verdicts []placedVerdict
	for verdict, err := range verdictsIn(p.bus.Follow(ctx, p.Name, after, lane), decodeVerdicts) {
		if err != nil {
			return nil, err
		}
		if verdict.ID != facts[0].ID {
			continue
		}
		verdicts = append(verdicts, verdict)
		facts = facts[1:]
		if len(facts) == 0 {
			return verdicts, nil
		}
		if facts[0].Type.Lane() != lane {
			rest, err := p.awaitVerdictsOn(ctx, facts, after)
			return append(verdicts, rest...), err
		}
	}
	return nil, ctx.Err()
}
