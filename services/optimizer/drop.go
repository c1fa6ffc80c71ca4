package optimizer

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
)

// Drop removes all of a plan's jobs, whether they wait, run or have ended. A worker
// gives such a job up within a second. The plan need not exist, and repeating the call
// changes nothing.
func (js *Jobs) Drop(ctx context.Context, plan string) error {
	if err := events.CheckPlanName(plan); err != nil {
		return fault.Invalid.Wrap(err)
	}
	// A worker saves a job only over the revision that it has read, so it cannot bring
	// a removed record back.
	if err := js.remove(ctx, key(plan, "*")); err != nil {
		return err
	}
	return js.dequeue(ctx, plan)
}

// Move gives a plan's ended jobs to the plan with another name, and drops its other
// jobs. Neither plan need exist. Repeating the call changes nothing, except that it
// finishes a move that has failed halfway.
func (js *Jobs) Move(ctx context.Context, from, to string) error {
	if err := cmp.Or(events.CheckPlanName(from), events.CheckPlanName(to)); err != nil {
		return fault.Invalid.Wrap(err)
	}
	if from == to {
		return nil
	}
	for job, err := range js.Ended(ctx, from) {
		if err != nil {
			return err
		}
		job.Plan = to
		if err := js.Keep(ctx, job); err != nil {
			return err
		}
	}
	return js.Drop(ctx, from)
}

// dequeue takes a plan's jobs off the queue. Workers would discard them too, but until
// then they would count towards [MaxQueued].
func (js *Jobs) dequeue(ctx context.Context, plan string) error {
	queue, err := js.findStream(ctx, queueStream)
	if queue == nil {
		return err
	}
	for next := uint64(1); ; {
		// With a subject, this gives the first message at or after the sequence.
		msg, err := queue.GetMsg(ctx, next, jetstream.WithGetMsgSubject(queueSubject))
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return nil
		}
		if err != nil {
			return bus.Unavailable(err)
		}
		if strings.HasPrefix(string(msg.Data), key(plan, "")) {
			if err := deleteMessage(ctx, queue, msg.Sequence); err != nil {
				return err
			}
		}
		next = msg.Sequence + 1
	}
}

// deleteMessage removes a message from the queue, unless a worker's ack has just done so.
func deleteMessage(ctx context.Context, queue jetstream.Stream, sequence uint64) error {
	err := queue.DeleteMsg(ctx, sequence)
	if err == nil {
		return nil
	}
	if _, getErr := queue.GetMsg(ctx, sequence); errors.Is(getErr, jetstream.ErrMsgNotFound) {
		return nil
	}
	return bus.Unavailable(err)
}
