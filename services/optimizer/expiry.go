package optimizer

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
)

const (
	// DefaultKeep is how long a job is kept after it has ended, unless [Jobs.KeepFor]
	// says otherwise.
	DefaultKeep = 30 * day
	// KeepForever lets no job expire.
	KeepForever time.Duration = -1

	day = 24 * time.Hour
)

// KeepFor sets how long jobs are kept after they have ended, including those that have
// ended already. Zero stands for [DefaultKeep]. Call it before any other method.
func (js *Jobs) KeepFor(keep time.Duration) { js.keep = cmp.Or(keep, DefaultKeep) }

// expiry returns when a job expires, or the zero time if it has not ended or never will.
func (js *Jobs) expiry(job *Job) time.Time {
	if js.keep < 0 || !job.Status.Ended() {
		return time.Time{}
	}
	return job.Ended.Add(js.keep)
}

// hasExpired reports whether a job is past its expiry. It may still be stored.
func (js *Jobs) hasExpired(job *Job) bool {
	expiry := js.expiry(job)
	return !expiry.IsZero() && !js.twin.Now().Before(expiry)
}

// mayHaveExpired reports whether a job with an id is old enough to have expired. It
// also returns true for an id that tells no time.
func (js *Jobs) mayHaveExpired(id string) bool {
	submitted, _ := timeOf(id)
	return js.keep > 0 && !js.twin.Now().Before(submitted.Add(js.keep))
}

// notFound returns the error for a job that a plan does not have. An expired job
// leaves no trace, so the time in its id is all that there is to go by.
func (js *Jobs) notFound(plan, id string) error {
	if _, tellsTime := timeOf(id); !tellsTime || !js.mayHaveExpired(id) {
		return fault.NotFound.Errorf("plan %s has no job %.50q", plan, id)
	}
	keep := js.keep.String()
	if js.keep%day == 0 {
		keep = format.Count(int(js.keep/day), "day")
	}
	return fault.NotFound.Errorf(
		"plan %s has no job %.50q: jobs of that age have expired, as each is kept for %s after it ends; run it again",
		plan, id, keep)
}

// RunExpiry frees the storage of expired jobs, at once and then at least hourly, until
// the context ends. A gateway runs it. Several processes may do so side by side.
//
// NATS could not do this by a record's age. A restored job is older than its record, and
// a job may wait in the queue for any time.
func (js *Jobs) RunExpiry(ctx context.Context) {
	if js.keep < 0 {
		return
	}
	rounds := time.NewTicker(min(max(js.keep, time.Second), time.Hour))
	defer rounds.Stop()
	for {
		if err := js.removeExpired(ctx); err != nil && ctx.Err() == nil {
			js.twin.Bus().Logger().WarnContext(ctx, "expired jobs are left for the next round", "error", err)
		}
		select {
		case <-rounds.C:
		case <-ctx.Done():
			return
		}
	}
}

// removeExpired goes through the jobs of all plans once. A record that cannot be read
// does not keep it from the others.
func (js *Jobs) removeExpired(ctx context.Context) error {
	keys, err := js.keys(ctx, "*")
	if err != nil {
		return err
	}
	var problems []error
	for _, jobKey := range keys {
		if _, id, _ := strings.Cut(jobKey, "."); !js.mayHaveExpired(id) {
			continue
		}
		job, revision, err := js.load(ctx, jobKey)
		isMarker := errors.Is(err, errNoJob) && revision > 0
		if isMarker || err == nil && js.hasExpired(job) {
			err = js.remove(ctx, jobKey)
		}
		if errors.Is(err, bus.ErrUnavailable) {
			return err
		}
		if !errors.Is(err, errNoJob) {
			problems = append(problems, err)
		}
	}
	return errors.Join(problems...)
}
