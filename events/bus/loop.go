package bus

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
)

// errAhead says that an input was delivered before it could be read in the log.
var errAhead = errors.New("the log does not show the input yet")

// loop runs one service over the plans of one partition.
//
// An input takes effect exactly once because a plan's state knows the last
// input that it folded and the last event that it published. A redelivered
// input is at or before the first. A stale writer is refused by the server,
// which checks the second. And after any error the state is dropped, to be
// folded again from the log.
type loop struct {
	runner  *Runner
	bus     *Bus
	service Service

	mu    sync.Mutex
	plans map[string]*planState
}

// planState is a fold and its place in the logs.
type planState struct {
	name string
	snapshot
	// epoch is that of the deliveries from which the fold has missed none.
	epoch uint64
	// unsaved and saved are the bytes folded since the last snapshot, and its size.
	unsaved, saved int
	// reclaim, if set, takes the state back from a snapshot that is waiting for it.
	reclaim func()
}

func (l *loop) handle(ctx context.Context, input *Record, epoch uint64) error {
	p := l.checkOut(input.Plan)
	if p == nil || p.epoch != epoch {
		var err error
		if p, err = l.recover(ctx, input.Plan, p); err != nil {
			return err
		}
		p.epoch = epoch
		// In a cluster, a consumer can be ahead of the leader that was just read.
		// Folding this input now could pass over the one before it.
		if input.Sequence > p.Consumed {
			return errAhead
		}
	}
	if input.Sequence > p.Consumed {
		if err := p.consume(input); err != nil {
			return err
		}
		if err := l.publish(ctx, p, input); err != nil {
			return err
		}
	}
	l.saveIfDue(ctx, p)
	l.checkIn(p)
	return nil
}

// checkOut removes a plan's state while it is worked on, so that an error or a
// panic cannot leave half a change behind.
func (l *loop) checkOut(plan string) *planState {
	l.mu.Lock()
	p := l.plans[plan]
	delete(l.plans, plan)
	l.mu.Unlock()
	if p != nil && p.reclaim != nil {
		p.reclaim()
		p.reclaim = nil
	}
	return p
}

func (l *loop) checkIn(p *planState) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.plans[p.name] = p
}

// recover brings a plan to the end of the log, from its state in memory or else
// from its snapshot. That covers inputs which went to a process that died, and
// which would otherwise come again out of order.
func (l *loop) recover(ctx context.Context, plan string, p *planState) (*planState, error) {
	select {
	case l.runner.recoveries <- struct{}{}:
		defer func() { <-l.runner.recoveries }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if p == nil {
		p = l.restore(ctx, plan)
	}
	// The outputs' end is fixed first, so that each has its cause among the inputs.
	outputs, err := l.bus.newReader(ctx, plan, p.Published, events.AllOf(l.service.Name))
	if err != nil {
		return nil, err
	}
	for input, err := range l.bus.Read(ctx, plan, p.Consumed, l.service.Reads...) {
		if err == nil {
			err = l.refold(ctx, p, &input, outputs)
		}
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

// refold applies an input and the events on record for it. Only where the
// record ends does the service decide anything.
func (l *loop) refold(ctx context.Context, p *planState, input *Record, outputs *reader) error {
	if err := p.consume(input); err != nil {
		return err
	}
	for {
		output, cursor, err := outputs.peek(ctx)
		switch {
		case err != nil:
			return err
		case output == nil:
			return l.publish(ctx, p, input)
		case output.Cause > input.Sequence:
			return nil
		}
		cursor.page = cursor.page[1:]
		if err := p.recall(output); err != nil {
			return err
		}
	}
}

func (p *planState) consume(input *Record) error {
	p.Consumed = input.Sequence
	return p.apply(input)
}

func (p *planState) recall(output *Record) error {
	p.Published = output.Sequence
	p.Count++
	return p.apply(output)
}

func (p *planState) apply(record *Record) error {
	payload, err := record.Payload()
	if err != nil {
		return err
	}
	p.State.Apply(payload)
	p.unsaved += len(record.Data) + recordOverhead
	return nil
}

// publish stores all the events that the state calls for.
func (l *loop) publish(ctx context.Context, p *planState, cause *Record) error {
	for {
		g := &group{fence: l.bus.layout.subject(p.name, events.AllOf(l.service.Name)), expected: p.Published}
		for size := 0; size < maxBatchBytes/2 && len(g.messages) < maxBatchMessages; {
			payload := p.State.Next()
			if payload == nil {
				break
			}
			p.Count++
			data, err := events.Encode(p.name, strconv.FormatUint(p.Count, 10), cause.Stored, payload)
			if err != nil {
				return fmt.Errorf("encode %s: %w", payload.Topic(), err)
			}
			g.messages = append(g.messages, &nats.Msg{
				Subject: l.bus.layout.subject(p.name, payload.Topic()),
				Header:  nats.Header{causeHeader: {strconv.FormatUint(cause.Sequence, 10)}},
				Data:    data,
			})
			size += len(data)
			p.unsaved += len(data) + recordOverhead
		}
		if len(g.messages) == 0 {
			return nil
		}
		var err error
		if p.Published, err = l.bus.eventWriter.write(ctx, g); err != nil {
			return err
		}
	}
}
