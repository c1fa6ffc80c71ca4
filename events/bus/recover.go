package bus

import (
	"context"
	"time"

	"github.com/timefence/timefence/events"
)

// catchUp brings a plan to the end of the log. It starts from the state p, or from
// the plan's snapshot if p is nil.
//
// It reads past the delivered input too. That covers inputs which went to a
// process that died, and which would otherwise come again out of order.
func (l *loop) catchUp(ctx context.Context, delivered *Record, p *planState) (*planState, error) {
	select {
	case l.runner.recoverySlots <- struct{}{}:
		defer func() { <-l.runner.recoverySlots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	log, err := l.bus.freshLog(ctx, delivered.Plan)
	if err != nil {
		return nil, err
	}
	if log.Damage != nil {
		return nil, errSetAside
	}
	// The other services wait for events, and no fact may come to set them off.
	if l.service.readsFacts() {
		if err := log.announce(ctx); err != nil {
			return nil, err
		}
	}
	if p == nil || p.log.ID != log.ID {
		p = l.restore(ctx, log)
	}
	p.log = log
	return p, l.refoldAll(ctx, p, delivered)
}

// refoldAll folds all of a plan's inputs and outputs that its state has not had yet.
func (l *loop) refoldAll(ctx context.Context, p *planState, delivered *Record) error {
	// The end of the outputs is fixed before that of the inputs, so that each
	// output has its cause among the inputs.
	own := events.AllOf(l.service.Name)
	newest, err := p.log.lastStored(ctx, own)
	if err != nil {
		return err
	}
	p.fence = newest.Sequence
	outputs := l.bus.merge(p.log.copyCursor(own, p.Published), p.log.ownCursor(own, p.Published, newest.Sequence))
	outputs.log = p.log
	inputs, err := p.log.newReader(ctx, p.Consumed, l.service.Reads...)
	if err != nil {
		return err
	}

	for input, err := range inputs.all(ctx) {
		if err != nil {
			return err
		}
		isNew := input.Sequence >= delivered.Sequence
		if err := l.refold(ctx, p, &input, outputs, isNew); err != nil {
			return err
		}
	}
	left, _, err := outputs.peek(ctx)
	if left != nil {
		return p.log.suspect("event %d lacks its cause, %d", left.Sequence, left.Cause)
	}
	return err
}

// refold applies an input, and then the recorded outputs that answer it. The
// service decides anything only where the record of outputs ends.
func (l *loop) refold(ctx context.Context, p *planState, input *Record, outputs *reader, isNew bool) error {
	began := time.Now()
	if err := p.applyInput(input); err != nil {
		return err
	}
	for {
		output, cursor, err := outputs.peek(ctx)
		switch {
		case err != nil:
			return err
		case output == nil:
			// The record ends here, so the answer may be missing or cut short.
			return l.decide(ctx, p, input, began, isNew)
		case output.Cause > input.Sequence:
			// A later input has been answered, so this one's answer is complete.
			return nil
		}
		cursor.advance()
		isNew = false
		if err := p.applyOutput(output, input); err != nil {
			return err
		}
	}
}
