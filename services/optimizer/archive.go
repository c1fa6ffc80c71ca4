package optimizer

import (
	"context"
	"errors"
	"iter"

	"github.com/nats-io/nats.go/jetstream"
)

// Ended yields a plan's jobs that have ended, with their results, oldest first.
func (js *Jobs) Ended(ctx context.Context, plan string) iter.Seq2[*Job, error] {
	return func(yield func(*Job, error) bool) {
		keys, err := js.keys(ctx, plan)
		if err != nil {
			yield(nil, err)
		}
		for _, k := range keys {
			job, _, err := js.load(ctx, k)
			if errors.Is(err, jetstream.ErrKeyNotFound) {
				continue
			}
			if (err != nil || job.Status.Ended()) && !yield(job, err) {
				return
			}
		}
	}
}

// Keep stores a job that ended elsewhere.
func (js *Jobs) Keep(ctx context.Context, job *Job) error {
	err := js.open(ctx)
	if err == nil {
		_, err = js.save(ctx, job, 0)
	}
	return err
}
