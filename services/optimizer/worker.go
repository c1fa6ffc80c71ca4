package optimizer

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync/atomic"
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
	// MaxRunTime ends a job that takes far longer than its size foretold.
	MaxRunTime = 30 * time.Minute
)

// Work runs one job at a time until the context ends, and then hands the job in
// hand back. It leaves a core to the planning services, if there are several.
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

func (js *Jobs) takeJobs(ctx context.Context) error {
	if err := js.open(ctx); err != nil {
		return err
	}
	consumer, err := js.queue.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{Durable: Name, AckWait: ackWait})
	for err == nil && ctx.Err() == nil {
		waiting, cancel := context.WithTimeout(ctx, ackWait)
		var msg jetstream.Msg
		msg, err = consumer.Next(jetstream.FetchContext(waiting))
		if idle := waiting.Err() != nil || errors.Is(err, nats.ErrTimeout); err == nil {
			err = js.attempt(ctx, msg)
		} else if idle {
			err = nil
		}
		cancel()
	}
	return err
}

// attempt works on one message. Where it does not ack, the job comes again.
func (js *Jobs) attempt(ctx context.Context, msg jetstream.Msg) error {
	job, revision, err := js.load(ctx, string(msg.Data()))
	switch {
	case errors.Is(err, jetstream.ErrKeyNotFound), errors.Is(err, jetstream.ErrInvalidKey), err == nil && job.Status.Ended():
		return msg.Ack()
	case err != nil:
		return err
	}
	r := run{Jobs: js, msg: msg, job: job, revision: revision}
	if job.Attempts >= maxAttempts {
		return r.end(ctx, nil, fmt.Errorf("%d workers died while they ran it", job.Attempts))
	}
	job.Status, job.Progress = Running, 0
	job.Attempts++

	var result *analysis.Result
	if err = r.report(ctx); err == nil {
		result, err = r.compute(ctx)
	}
	switch {
	case errors.Is(err, errMoved):
		// It is cancelled, or with another worker. Whoever gets it next can tell.
		return nil
	case ctx.Err() != nil || errors.Is(err, bus.ErrUnavailable):
		return r.handBack(ctx)
	}
	return r.end(ctx, result, err)
}

// run is one worker's attempt at a job.
type run struct {
	*Jobs
	msg      jetstream.Msg
	job      *Job
	revision uint64
}

// report saves the job, which fails with errMoved once it is no longer ours.
func (r *run) report(ctx context.Context) (err error) {
	_ = r.msg.InProgress() // if it is lost, the next heartbeat makes up for it
	r.revision, err = r.save(ctx, r.job, r.revision)
	return err
}

// compute answers the job, and reports its progress meanwhile.
func (r *run) compute(ctx context.Context) (*analysis.Result, error) {
	work, cancel := context.WithTimeout(ctx, MaxRunTime)
	defer cancel()
	var (
		progress atomic.Uint64
		result   *analysis.Result
		finished = make(chan error, 1)
	)
	go func(job Job) {
		prepared, err := r.prepare(work, &job)
		if err == nil {
			prepared.Workers = max(1, runtime.GOMAXPROCS(0)-1)
			prepared.Progress = func(done, total int) { progress.Store(math.Float64bits(float64(done) / float64(total))) }
			result, err = prepared.Run(work)
		}
		finished <- err
	}(*r.job)

	beats := time.NewTicker(heartbeat)
	defer beats.Stop()
	for {
		select {
		case err := <-finished:
			if errors.Is(work.Err(), context.DeadlineExceeded) {
				err = fmt.Errorf("it ran for more than %v", MaxRunTime)
			}
			return result, err
		case <-beats.C:
			r.job.Progress = math.Float64frombits(progress.Load())
			if err := r.report(ctx); errors.Is(err, errMoved) {
				cancel()
				return nil, errors.Join(err, <-finished)
			}
		}
	}
}

func (r *run) end(ctx context.Context, result *analysis.Result, failure error) error {
	r.job.Status, r.job.Progress, r.job.Result, r.job.Ended = Done, 1, result, r.twin.Now().UTC()
	if failure != nil {
		r.job.Status, r.job.Result, r.job.Error = Failed, nil, failure.Error()
	}
	switch err := r.report(ctx); {
	case err == nil:
		return r.msg.Ack()
	case failure == nil && !errors.Is(err, errMoved) && !errors.Is(err, bus.ErrUnavailable):
		return r.end(ctx, nil, err)
	default:
		return err
	}
}

// handBack returns the job to the queue without counting the attempt.
func (r *run) handBack(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	// A report that the end of the context cut short may have been stored.
	if stored, revision, err := r.load(ctx, key(r.job.Plan, r.job.ID)); err == nil && stored.Status == Running && stored.Attempts == r.job.Attempts {
		r.revision = revision
	}
	r.job.Status, r.job.Progress = Queued, 0
	r.job.Attempts--
	return errors.Join(r.report(ctx), r.msg.Nak())
}
