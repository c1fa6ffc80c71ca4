package optimizer

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/analysis"
)

const (
	// A worker reports at every heartbeat. One that is silent for ackWait is taken
	// for dead, and its job goes to another.
	heartbeat = 250 * time.Millisecond
	ackWait   = 5 * time.Second
	// maxAttempts keeps a job that kills its workers from killing them all.
	maxAttempts = 3
	// MaxRunTime ends a job that takes far longer than its size suggested.
	MaxRunTime = 30 * time.Minute
)

// Work runs one job at a time until the context ends. A job that is running then
// goes back to the queue. On a machine with several cores, a job leaves one to the
// planning services.
func (js *Jobs) Work(ctx context.Context) error {
	for ctx.Err() == nil {
		if err := js.takeJobs(ctx); ctx.Err() == nil {
			js.twin.Bus().Logger().Debug("looking for jobs again", "error", err)
		}
		select {
		case <-time.After(time.Second):
		case <-ctx.Done():
		}
	}
	return nil
}

// takeJobs works through the queue until the context ends, or the bus fails.
func (js *Jobs) takeJobs(ctx context.Context) error {
	if err := js.open(ctx); err != nil {
		return err
	}
	consumer, err := js.queue.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{Durable: Name, AckWait: ackWait})
	if err != nil {
		return err
	}
	for ctx.Err() == nil {
		if err := js.takeJob(ctx, consumer); err != nil {
			return err
		}
	}
	return nil
}

// takeJob waits a while for a job, and runs it. An empty queue is no error.
func (js *Jobs) takeJob(ctx context.Context, consumer jetstream.Consumer) error {
	waiting, cancel := context.WithTimeout(ctx, ackWait)
	defer cancel()
	msg, err := consumer.Next(jetstream.FetchContext(waiting))
	switch {
	case err == nil:
		return js.attempt(ctx, msg)
	case waiting.Err() != nil, errors.Is(err, nats.ErrTimeout):
		return nil
	}
	return err
}

// attempt works on one message of the queue. Unless it acks that, the job comes again.
func (js *Jobs) attempt(ctx context.Context, msg jetstream.Msg) error {
	job, revision, err := js.load(ctx, string(msg.Data()))
	switch {
	case errors.Is(err, errNoJob):
		return msg.Ack() // the job was dropped, or the message names none
	case err != nil:
		return err
	case job.Status.Ended():
		return msg.Ack() // it was cancelled, or only the ack was lost
	}
	r := run{Jobs: js, msg: msg, job: job, revision: revision}
	if job.Attempts >= maxAttempts {
		return r.end(ctx, nil, fmt.Errorf("%d workers died while they ran it", job.Attempts))
	}
	job.Status = Running
	job.Progress = 0
	job.Attempts++

	var result *analysis.Result
	err = r.report(ctx)
	if err == nil {
		result, err = r.compute(ctx)
	}
	switch {
	case errors.Is(err, errChanged):
		// The job was cancelled or dropped, or another worker has it. The message comes
		// again, and whoever gets it reads from the record which it was.
		return nil
	case ctx.Err() != nil || errors.Is(err, bus.ErrUnavailable):
		return r.handBack(ctx)
	}
	return r.end(ctx, result, err)
}
