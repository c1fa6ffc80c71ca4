package bus

import (
	"context"
	"errors"
	"iter"
	"maps"
	"slices"

	"github.com/timefence/timefence/events"
)

// Last returns a plan's newest record of a topic. If there is none, the record's
// Sequence is 0. The stream's leader answers, so the record is never stale. The
// error wraps [ErrUnavailable] if NATS does not answer, and [ErrDamaged] if some of
// the plan's events are lost.
func (b *Bus) Last(ctx context.Context, plan string, topic events.Topic) (Record, error) {
	for {
		log, err := b.readableLog(ctx, plan)
		if err != nil {
			return Record{}, err
		}
		record, err := log.last(ctx, topic)
		if !errors.Is(err, errReplaced) {
			return record, err
		}
	}
}

// Head returns the sequence of a plan's newest derived event, or 0 if it has none.
// It fails where [Bus.Last] does.
func (b *Bus) Head(ctx context.Context, plan string) (uint64, error) {
	last, err := b.Last(ctx, plan, allEvents)
	return last.Sequence, err
}

// Read yields, in log order, a plan's records of some topics whose sequences are
// greater than after. It stops at the end that the log had when the reading began.
// Each record comes once. The topic [events.Facts] cannot be mixed with others.
//
// Nothing follows an error. It wraps [ErrUnavailable] if NATS does not answer, and
// [ErrDamaged] if records are lost.
func (b *Bus) Read(ctx context.Context, plan string, after uint64, topics ...events.Topic) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		for {
			log, err := b.readableLog(ctx, plan)
			if err != nil {
				yield(Record{}, err)
				return
			}
			r, err := log.newReader(ctx, after, topics...)
			if errors.Is(err, errReplaced) {
				continue
			}
			if err != nil {
				yield(Record{}, err)
				return
			}
			r.all(ctx)(yield)
			return
		}
	}
}

// Plans returns the sorted names of the plans that have an event of a topic, and of
// those that are damaged. Every error wraps [ErrUnavailable].
func (b *Bus) Plans(ctx context.Context, topic events.Topic) ([]string, error) {
	s, err := b.awaitSession(ctx)
	if err != nil {
		return nil, err
	}
	plans, err := b.namesUnder(ctx, topic)
	if err != nil {
		return nil, err
	}
	for _, plan := range s.catalog.Load().names() {
		log := b.logIn(s, plan)
		switch {
		case log.Damage != nil || log.copied(topic).Count > 0:
			plans[plan] = true
		case plans[plan]:
			// The subject's messages may all be those of a plan that was deleted.
			last, err := log.last(ctx, topic)
			if err != nil {
				return nil, Unavailable(err)
			}
			if last.Sequence == 0 {
				delete(plans, plan)
			}
		}
	}
	return slices.Sorted(maps.Keys(plans)), nil
}

// namesUnder returns the set of the plans under whose own subject of a topic anything
// was ever stored.
func (b *Bus) namesUnder(ctx context.Context, topic events.Topic) (map[string]bool, error) {
	subjects, err := b.subjects(ctx, streamOf(topic), logPrefix+"*.*."+string(topic))
	plans := map[string]bool{}
	for _, subject := range subjects {
		plan, _ := splitSubject(subject)
		plans[plan] = true
	}
	return plans, err
}
