package optimizer

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
)

const (
	// A bucket is a stream, in which each key is a subject.
	recordStream = "KV_" + jobBucket
	recordPrefix = "$KV." + jobBucket + "."

	// readTimeout bounds the wait for the bucket's leader.
	readTimeout = 5 * time.Second
	// headerRoom is the part of a NATS message that is kept for its headers.
	headerRoom = 1 << 10
)

var (
	// errNoJob says that the bucket's leader has no such job.
	errNoJob = errors.New("there is no such job")
	// errChanged says that someone else has changed a job since it was read.
	errChanged = errors.New("the job has changed meanwhile")
)

// load returns a stored job and its revision. If there is none, the error is errNoJob.
// The revision is then 0, or that of the marker which the removal of the key has left.
func (js *Jobs) load(ctx context.Context, jobKey string) (*Job, uint64, error) {
	if plan, id, _ := strings.Cut(jobKey, "."); checkKey(plan, id) != nil {
		return nil, 0, errNoJob
	}
	if err := js.open(ctx); err != nil {
		return nil, 0, err
	}
	value, revision, err := js.askLeader(ctx, jobKey)
	if err != nil {
		return nil, 0, bus.Unavailable(err)
	}
	if len(value) == 0 {
		return nil, revision, errNoJob
	}
	job := new(Job)
	if err := json.Unmarshal(value, job); err != nil {
		return nil, 0, fmt.Errorf("job %s: %w", jobKey, err)
	}
	return job, revision, nil
}

// askLeader returns a key's value, which is empty if there is none. The request is made
// by hand, since the client library would ask any replica. One that lags would deny a
// new job, or show an ended one as running.
func (js *Jobs) askLeader(ctx context.Context, jobKey string) (value []byte, revision uint64, err error) {
	request, err := json.Marshal(struct {
		Subject string `json:"last_by_subj"`
	}{recordPrefix + jobKey})
	if err != nil {
		return nil, 0, err
	}
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	const subject = jetstream.DefaultAPIPrefix + "STREAM.MSG.GET." + recordStream
	reply, err := js.twin.Bus().JetStream().Conn().RequestWithContext(ctx, subject, request)
	if err != nil {
		return nil, 0, err
	}
	var response struct {
		Error   *jetstream.APIError `json:"error"`
		Message struct {
			Sequence uint64 `json:"seq"`
			Data     []byte `json:"data"`
		} `json:"message"`
	}
	if err := json.Unmarshal(reply.Data, &response); err != nil {
		return nil, 0, err
	}
	if response.Error != nil && response.Error.ErrorCode != jetstream.JSErrCodeMessageNotFound {
		return nil, 0, response.Error
	}
	return response.Message.Data, response.Message.Sequence, nil
}

// save stores a job, and returns its new revision. It fails with errChanged unless
// the stored job still has the given revision, which is 0 for a new job.
func (js *Jobs) save(ctx context.Context, job *Job, revision uint64) (uint64, error) {
	value, err := encodeRecord(*job, js.twin.Bus().JetStream().Conn().MaxPayload())
	if err != nil {
		return revision, err
	}
	saved, err := js.records.Update(ctx, key(job.Plan, job.ID), value, revision)
	switch {
	case bus.IsFenced(err):
		return revision, errChanged
	case err != nil:
		return revision, bus.Unavailable(err)
	}
	return saved, nil
}

// encodeRecord returns a job as the bucket holds it. It fails if that does not fit a
// NATS message of the given size.
func encodeRecord(job Job, maxMessage int64) ([]byte, error) {
	job.Expires = time.Time{} // It follows from the reader's setting.
	value, err := json.Marshal(&job, json.Deterministic(true))
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	// The plan's name is paid for from the headers' room, so a job that fits under one
	// name fits under any.
	limit := maxMessage - headerRoom + int64(len(job.Plan))
	if int64(len(value)) > limit {
		return nil, fault.TooLarge.Errorf("the job's record has %d bytes, and the limit is %d", len(value), limit)
	}
	return value, nil
}

// keys returns the keys of a plan's jobs, oldest first. The plan "*" stands for all.
func (js *Jobs) keys(ctx context.Context, plan string) ([]string, error) {
	stream, err := js.findStream(ctx, recordStream)
	if stream == nil {
		return nil, err
	}
	// The bucket's own listing makes a consumer each time, which takes far longer.
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(recordPrefix+key(plan, "*")))
	if err != nil {
		return nil, bus.Unavailable(err)
	}
	keys := slices.Sorted(maps.Keys(info.State.Subjects))
	for i, subject := range keys {
		keys[i] = strings.TrimPrefix(subject, recordPrefix)
	}
	return keys, nil
}

// remove frees the records of the keys that match a pattern. It purges the stream,
// since the bucket's own Delete and Purge each leave a marker for good.
func (js *Jobs) remove(ctx context.Context, pattern string) error {
	stream, err := js.findStream(ctx, recordStream)
	if stream == nil {
		return err
	}
	return bus.Unavailable(stream.Purge(ctx, jetstream.WithPurgeSubject(recordPrefix+pattern)))
}

// findStream returns a stream. It returns nil, and no error, if no job has created it yet.
func (js *Jobs) findStream(ctx context.Context, name string) (jetstream.Stream, error) {
	stream, err := js.twin.Bus().JetStream().Stream(ctx, name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, nil
	}
	return stream, bus.Unavailable(err)
}
