package optimizer

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/kpi"
)

const (
	// The queue holds only each job's key. The job itself, with its progress and
	// its result, is a record in the bucket.
	queueStream  = "TIMEFENCE_JOBS"
	queueSubject = "timefence.jobs"
	jobBucket    = "TIMEFENCE_RESULTS"

	// MaxQueued bounds the jobs that wait or run, over all plans.
	MaxQueued = 100
)

// Jobs is the queue, and the record of every job. It is safe for concurrent use.
type Jobs struct {
	twin *twin.Twin
	// keep is how long a job outlives its end. It is negative if jobs never expire.
	keep time.Duration

	opening sync.Mutex
	queue   jetstream.Stream
	records jetstream.KeyValue
}

// Open returns the jobs on a history's bus. Now tells the time at which jobs are
// submitted and end; nil means [time.Now]. Nothing is created on the bus until the
// first job is asked for, and there is nothing to close.
func Open(history kpi.History, now func() time.Time) *Jobs {
	if now == nil {
		now = time.Now
	}
	return New(twin.New(history, now))
}

// New is [Open] for the gateway, which shares its cache of the plans with the
// jobs. Other modules cannot make its argument, and call Open.
func New(t *twin.Twin) *Jobs { return &Jobs{twin: t, keep: DefaultKeep} }

// open finds or creates the queue and the bucket when they are first needed.
func (js *Jobs) open(ctx context.Context) (err error) {
	js.opening.Lock()
	defer js.opening.Unlock()
	if js.queue == nil {
		js.queue, err = js.twin.Bus().EnsureStream(ctx, jetstream.StreamConfig{
			Name: queueStream, Subjects: []string{queueSubject}, Retention: jetstream.WorkQueuePolicy,
			MaxMsgs: MaxQueued, Discard: jetstream.DiscardNew,
		})
	}
	if err == nil && js.records == nil {
		js.records, err = js.twin.Bus().EnsureBucket(ctx, jetstream.KeyValueConfig{Bucket: jobBucket})
	}
	return err
}

// enqueue stores a new job's record, and puts its key on the queue.
func (js *Jobs) enqueue(ctx context.Context, job *Job) error {
	if err := js.open(ctx); err != nil {
		return err
	}
	if _, err := js.save(ctx, job, 0); err != nil {
		return err
	}
	jobKey := key(job.Plan, job.ID)
	if _, err := js.twin.Bus().JetStream().Publish(ctx, queueSubject, []byte(jobKey)); err != nil {
		// If this fails too, the job shows as queued until it is cancelled.
		_ = js.remove(ctx, jobKey)
		return fmt.Errorf("the queue, which holds up to %d jobs, did not take this one: %w",
			MaxQueued, bus.Unavailable(err))
	}
	return nil
}

// prepare reads the plan's log up to the job's mark, and checks the request against it.
func (js *Jobs) prepare(ctx context.Context, job *Job) (*analysis.Job, error) {
	plan, err := js.twin.Plan(job.Plan)
	if err != nil {
		return nil, err
	}
	subject, err := plan.Subject(ctx, job.Mark, job.Request.Demand)
	if err != nil {
		return nil, err
	}
	return analysis.NewJob(job.Request, subject)
}
