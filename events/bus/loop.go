package bus

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"go.opentelemetry.io/otel/trace"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

// errAhead says that an input was delivered before it could be read in the log.
var errAhead = errors.New("the log does not show the input yet")

// errSetAside says that a plan is damaged, and must not be folded.
var errSetAside = errors.New("the plan waits for its repair")

// loop runs one service over the plans of one partition.
//
// Three rules make each input take effect exactly once:
//
//   - A plan's state knows the last input that it folded, so a redelivered input
//     is skipped.
//   - The state knows the last event that it published, and each write names that
//     event. The server refuses the write if another process has written since.
//   - After any error the state is dropped, to be folded again from the log.
type loop struct {
	runner  *Runner
	bus     *Bus
	service Service
	tracer  trace.Tracer

	mu sync.Mutex
	// plans holds the states that no handler is working on.
	plans map[string]*planState
}

// handle folds one input, and returns once the events that answer it are stored.
// It runs for several plans at once, but never twice at once for one plan.
func (l *loop) handle(ctx context.Context, input *Record, epoch uint64) error {
	p := l.checkOut(input.Plan)
	log, err := l.bus.logAfter(ctx, input)
	if err != nil {
		return err
	}
	if p == nil || p.epoch != epoch || p.log.ID != log.ID || log.Damage != nil {
		p, err = l.catchUp(ctx, input, p)
		if errors.Is(err, errSetAside) {
			return nil // the repair will be news, and the service then reads the whole log
		}
		if err != nil {
			return err
		}
		p.epoch = epoch
		// In a cluster, a consumer can be ahead of the leader that was just read.
		// Folding this input now could pass over the one before it.
		if p.awaits(input) {
			return errAhead
		}
	}
	if p.awaits(input) {
		began := time.Now()
		if err := p.applyInput(input); err != nil {
			return err
		}
		if err := l.decide(ctx, p, input, began, true); err != nil {
			return err
		}
	}
	l.saveIfDue(ctx, p)
	l.checkIn(p)
	return nil
}

// checkOut removes a plan's state while it is worked on, so that an error or a
// panic cannot leave half a change behind. It returns nil if the state is not in
// memory.
func (l *loop) checkOut(plan string) *planState {
	l.mu.Lock()
	p := l.plans[plan]
	delete(l.plans, plan)
	l.mu.Unlock()
	if p != nil && p.cancelSave != nil {
		p.cancelSave()
		p.cancelSave = nil
	}
	return p
}

// checkIn puts a plan's state back, once an input has been handled in full.
func (l *loop) checkIn(p *planState) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.plans[p.log.plan] = p
}

// forget drops the states of all plans.
func (l *loop) forget() {
	l.mu.Lock()
	defer l.mu.Unlock()
	clear(l.plans)
}

// decide publishes the events that an input calls for, within a span that starts
// at began. An input that is not new has been handled before, and gets a span
// only if that left work undone.
func (l *loop) decide(ctx context.Context, p *planState, input *Record, began time.Time, isNew bool) (err error) {
	first := p.State.Next()
	if first == nil && !isNew {
		return nil
	}
	ctx, span := startProcessSpan(ctx, l.tracer, input, began)
	defer func() { endSpan(span, err) }()
	return l.publish(ctx, p, input, first)
}

// publish stores an event, and all further ones that the state calls for. A long
// answer takes several writes. If it is cut short, recovery completes it.
func (l *loop) publish(ctx context.Context, p *planState, cause *Record, payload events.Payload) error {
	for payload != nil {
		g := &group{fence: p.log.subject(events.AllOf(l.service.Name)), expected: p.fence}
		var closedPeriods []string
		size := 0
		for payload != nil && size < maxGroupBytes && len(g.messages) < maxBatchMessages {
			milestone := role.MilestoneOf(payload)
			message, err := l.encode(ctx, p, cause, payload, milestone)
			if err != nil {
				return err
			}
			g.messages = append(g.messages, message)
			size += len(message.Data)
			if milestone.Stage == role.Closed {
				closedPeriods = append(closedPeriods, milestone.Period)
			}
			payload = p.State.Next()
		}

		published, err := l.bus.eventWriter.write(ctx, g)
		if err != nil {
			return err
		}
		p.Published = published
		p.fence = published
		for _, period := range closedPeriods {
			l.bus.reportClosedCycle(ctx, cause, period)
		}
	}
	return nil
}

// encode returns the message for a plan's next event, and counts the event in the
// plan's state.
func (l *loop) encode(
	ctx context.Context, p *planState, cause *Record, payload events.Payload, milestone role.Milestone,
) (*nats.Msg, error) {
	topic := payload.Topic()
	p.Count++
	data, err := events.Encode(p.log.plan, p.log.eventID(p.Count), cause.Stored, payload)
	if err != nil {
		return nil, fmt.Errorf("encode %s: %w", topic, err)
	}
	p.tailBytes += len(data) + recordOverhead

	header := l.lineageOf(ctx, p, milestone, cause).header(topic)
	header.Set(causeHeader, strconv.FormatUint(cause.Sequence, 10))
	if len(p.Read) > 0 {
		header.Set(readHeader, formatSequences(slices.Sorted(maps.Values(p.Read))))
	}
	return p.log.newMessage(topic, header, data), nil
}
