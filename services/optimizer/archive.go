package optimizer

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/internal/base/fault"
)

// defaultMaxMessage is the size of the largest message that a NATS takes by default.
// A backup must fit that, whichever NATS it comes from.
const defaultMaxMessage = 1 << 20

// Ended yields a plan's jobs that have ended, with their results, oldest first.
func (js *Jobs) Ended(ctx context.Context, plan string) iter.Seq2[*Job, error] {
	return func(yield func(*Job, error) bool) {
		keys, err := js.keys(ctx, plan)
		if err != nil {
			yield(nil, err)
			return
		}
		for _, jobKey := range keys {
			job, _, err := js.load(ctx, jobKey)
			if errors.Is(err, errNoJob) {
				continue
			}
			if err == nil && !job.Status.Ended() {
				continue
			}
			if !yield(job, err) {
				return
			}
		}
	}
}

// Keep stores a job that ended on another server, as a restore does. If its plan has a
// job with that id already, that one stays, and it is no error.
func (js *Jobs) Keep(ctx context.Context, job *Job) error {
	if err := checkKey(job.Plan, job.ID); err != nil {
		return fault.Invalid.Wrap(err)
	}
	for {
		_, revision, err := js.load(ctx, key(job.Plan, job.ID))
		if !errors.Is(err, errNoJob) {
			return err
		}
		if _, err := js.save(ctx, job, revision); !errors.Is(err, errChanged) {
			return err
		}
	}
}

// Export yields what [Jobs.Ended] does, as the JSON documents that a backup holds. A job
// whose result is too large for a default NATS goes without it, and says so.
func (js *Jobs) Export(ctx context.Context, plan string) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		for job, err := range js.Ended(ctx, plan) {
			if err != nil {
				yield(nil, err)
				return
			}
			if !yield(encodeExport(*job)) {
				return
			}
		}
	}
}

func encodeExport(job Job) ([]byte, error) {
	document, err := encodeRecord(job, defaultMaxMessage)
	if !errors.Is(err, fault.ErrTooLarge) {
		return document, err
	}
	job.Status = Failed
	job.Result = nil
	job.Error = "its result was too large for the backup from which it was restored; run it again"
	return encodeRecord(job, defaultMaxMessage)
}

// Import stores a job for a plan, from a document that [Jobs.Export] gave for that plan
// or for another. Repeating it changes nothing.
func (js *Jobs) Import(ctx context.Context, plan string, document []byte) error {
	job, err := decodeExport(document)
	if err != nil {
		return fault.Invalid.Wrap(err)
	}
	job.Plan = plan
	return js.Keep(ctx, job)
}

// CheckExport reports why [Jobs.Import] would refuse a document, if it would. It also
// refuses a job of another plan than the given one.
func CheckExport(plan string, document []byte) error {
	job, err := decodeExport(document)
	if err != nil {
		return err
	}
	if job.Plan != plan {
		return errors.New("it is a job of another plan")
	}
	return nil
}

// decodeExport returns the job in a document, if a default NATS can store it.
func decodeExport(document []byte) (*Job, error) {
	job := new(Job)
	if err := json.Unmarshal(document, job); err != nil {
		return nil, err
	}
	if err := checkKey(job.Plan, job.ID); err != nil {
		return nil, err
	}
	// No queue holds such a job, so it would neither run nor expire.
	if !job.Status.Ended() {
		return nil, fmt.Errorf("job %s is %s, but a backup holds only jobs that have ended", job.ID, job.Status)
	}
	if _, err := encodeRecord(*job, defaultMaxMessage); err != nil {
		return nil, fmt.Errorf("job %s: %w", job.ID, err)
	}
	return job, nil
}
