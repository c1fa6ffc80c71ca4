package bus

import (
	"context"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
)

// lastRequest asks JetStream for the last message of a subject.
type lastRequest struct {
	Subject string `json:"last_by_subj"`
}

// lastResponse is JetStream's answer to a lastRequest.
type lastResponse struct {
	Error   *jetstream.APIError `json:"error"`
	Message struct {
		Subject  string    `json:"subject"`
		Sequence uint64    `json:"seq"`
		Header   []byte    `json:"hdrs"`
		Data     []byte    `json:"data"`
		Time     time.Time `json:"time"`
	} `json:"message"`
}

// Last returns a plan's newest record of a topic. If there is none, the record's
// Sequence is 0. The stream's leader answers, so the record is never stale. The
// error wraps [ErrUnavailable] if NATS does not answer.
func (b *Bus) Last(ctx context.Context, plan string, topic events.Topic) (Record, error) {
	request, err := json.Marshal(lastRequest{Subject: b.layout.subject(plan, topic)})
	if err != nil {
		return Record{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	// The request is made by hand, since the client library would ask any replica.
	reply, err := b.conn.RequestWithContext(ctx, jetstream.DefaultAPIPrefix+"STREAM.MSG.GET."+streamOf(topic), request)
	if err != nil {
		return Record{}, Unavailable(err)
	}
	var response lastResponse
	if err := json.Unmarshal(reply.Data, &response); err != nil {
		return Record{}, Unavailable(err)
	}
	if response.Error != nil {
		if response.Error.ErrorCode == jetstream.JSErrCodeMessageNotFound {
			return Record{}, nil
		}
		return Record{}, Unavailable(response.Error)
	}
	stored := &response.Message
	var header nats.Header
	if topic != events.Facts {
		header, _ = nats.DecodeHeadersMsg(stored.Header) // a damaged header only hides the cause
	}
	return b.newRecord(stored.Subject, stored.Sequence, stored.Time, header, stored.Data), nil
}

// Head returns the sequence of a plan's newest derived event, or 0 if it has none.
// It fails where [Bus.Last] does.
func (b *Bus) Head(ctx context.Context, plan string) (uint64, error) {
	last, err := b.Last(ctx, plan, events.AllOf("*"))
	return last.Sequence, err
}

// Read yields, in log order, a plan's records of some topics whose sequences are
// greater than after. It stops at the end that the log had when the reading began.
// Each record comes once. The topic [events.Facts] cannot be mixed with others.
//
// Nothing follows an error. It wraps [ErrUnavailable] if NATS does not answer.
func (b *Bus) Read(ctx context.Context, plan string, after uint64, topics ...events.Topic) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		r, err := b.newReader(ctx, plan, after, topics...)
		if err != nil {
			yield(Record{}, err)
			return
		}
		for {
			record, err := r.next(ctx)
			if err != nil {
				yield(Record{}, err)
				return
			}
			if record == nil || !yield(*record, nil) {
				return
			}
		}
	}
}

// Plans returns the sorted names of the plans that have an event of a topic. Every
// error wraps [ErrUnavailable].
func (b *Bus) Plans(ctx context.Context, topic events.Topic) ([]string, error) {
	stream, err := b.js.Stream(ctx, streamOf(topic))
	if err != nil {
		return nil, Unavailable(err)
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(logPrefix+"*.*."+string(topic)))
	if err != nil {
		return nil, Unavailable(err)
	}
	plans := map[string]bool{}
	for subject := range info.State.Subjects {
		plan, _ := splitSubject(subject)
		plans[plan] = true
	}
	return slices.Sorted(maps.Keys(plans)), nil
}
