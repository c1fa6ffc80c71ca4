package bus

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"strconv"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/synadia-io/orbit.go/natsext"

	"github.com/timefence/timefence/events"
)

// Last returns a plan's newest record of a topic, or one whose Sequence is 0
// where it has none. The stream's leader answers, so it is never stale.
func (b *Bus) Last(ctx context.Context, plan string, topic events.Topic) (Record, error) {
	request, err := json.Marshal(struct {
		Subject string `json:"last_by_subj"`
	}{b.layout.subject(plan, topic)})
	if err != nil {
		return Record{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	// The client library would ask any replica.
	reply, err := b.conn.RequestWithContext(ctx, jetstream.DefaultAPIPrefix+"STREAM.MSG.GET."+streamOf(topic), request)
	if err != nil {
		return Record{}, unavailable(err)
	}
	var response struct {
		Error   *jetstream.APIError `json:"error"`
		Message struct {
			Subject  string    `json:"subject"`
			Sequence uint64    `json:"seq"`
			Header   []byte    `json:"hdrs"`
			Data     []byte    `json:"data"`
			Time     time.Time `json:"time"`
		} `json:"message"`
	}
	switch err := json.Unmarshal(reply.Data, &response); {
	case err != nil:
		return Record{}, unavailable(err)
	case response.Error == nil:
		stored := &response.Message
		var header nats.Header
		if topic != events.Facts {
			header, _ = nats.DecodeHeadersMsg(stored.Header) // a damaged header only hides the cause
		}
		return b.newRecord(stored.Subject, stored.Sequence, stored.Time, header, stored.Data), nil
	case response.Error.ErrorCode == jetstream.JSErrCodeMessageNotFound:
		return Record{}, nil
	}
	return Record{}, unavailable(response.Error)
}

// Head returns the sequence of a plan's newest derived event.
func (b *Bus) Head(ctx context.Context, plan string) (uint64, error) {
	last, err := b.Last(ctx, plan, events.AllOf("*"))
	return last.Sequence, err
}

// Read yields a plan's records of some topics that stand after a sequence, in
// log order, up to the end that the log has when the reading starts. The topic
// [events.Facts] cannot be mixed with others. An error ends the sequence.
func (b *Bus) Read(ctx context.Context, plan string, after uint64, topics ...events.Topic) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		r, err := b.newReader(ctx, plan, after, topics...)
		for err == nil {
			var record *Record
			if record, err = r.next(ctx); record == nil || !yield(*record, nil) {
				break
			}
		}
		if err != nil {
			yield(Record{}, err)
		}
	}
}

// reader merges one cursor a topic, since NATS reads one subject at a time.
type reader struct {
	bus     *Bus
	end     uint64
	cursors []*cursor
}

type cursor struct {
	stream, subject string
	// after is the last sequence fetched, and newest the topic's last record.
	after  uint64
	newest Record
	page   []Record
	// begun is set once a record has been fetched.
	begun bool
}

func (b *Bus) newReader(ctx context.Context, plan string, after uint64, topics ...events.Topic) (*reader, error) {
	r := &reader{bus: b, end: math.MaxUint64}
	if len(topics) > 1 {
		// All cursors must stop at one place, or a record could be passed over.
		var err error
		if r.end, err = b.Head(ctx, plan); err != nil || r.end <= after {
			return r, err
		}
	}
	for _, topic := range topics {
		newest, err := b.Last(ctx, plan, topic)
		if err != nil {
			return nil, err
		}
		r.cursors = append(r.cursors, &cursor{stream: streamOf(topic), subject: b.layout.subject(plan, topic), after: after, newest: newest})
	}
	return r, nil
}

// peek returns the next record and its cursor, or nil at the end.
func (r *reader) peek(ctx context.Context) (*Record, *cursor, error) {
	var first *cursor
	for _, c := range r.cursors {
		if err := r.bus.fill(ctx, c); err != nil {
			return nil, nil, err
		}
		if len(c.page) > 0 && (first == nil || c.page[0].Sequence < first.page[0].Sequence) {
			first = c
		}
	}
	if first == nil || first.page[0].Sequence > r.end {
		return nil, nil, nil
	}
	return &first.page[0], first, nil
}

func (r *reader) next(ctx context.Context) (*Record, error) {
	record, c, err := r.peek(ctx)
	if record != nil {
		c.page = c.page[1:]
	}
	return record, err
}

// fill fetches the cursor's next page. Any replica may answer, so one that has
// less than the leader announced is asked again, and so is one that is silent:
// requests still go to a node that was cut off, until its peers miss its pings.
func (b *Bus) fill(ctx context.Context, c *cursor) error {
	if len(c.page) > 0 || c.after >= c.newest.Sequence {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	patience := requestTimeout
	if b.conn.ConnectedClusterName() != "" {
		patience /= 10
	}
	for {
		try, cancel := context.WithTimeout(ctx, patience)
		err := b.fetch(try, c)
		silent := try.Err() != nil
		cancel()
		switch {
		case len(c.page) > 0 && (err == nil || silent):
			return nil
		case silent:
			patience += patience / 2
		case err != nil:
			return unavailable(err)
		}
		if err := pause(ctx, 10*time.Millisecond); err != nil {
			return unavailable(err)
		}
	}
}

const (
	pageRecords = 256
	pageBytes   = 2 << 20
)

// pageRequest asks for the next record of a subject, or for a batch of them.
type pageRequest struct {
	From     uint64 `json:"seq"`
	Subject  string `json:"next_by_subj"`
	Batch    int    `json:"batch,omitzero"`
	MaxBytes int    `json:"max_bytes,omitzero"`
}

// fetch asks for the first record alone. Most reads find only one, and for a
// batch NATS counts what is left, by scanning other plans' messages too.
func (b *Bus) fetch(ctx context.Context, c *cursor) error {
	subject, wanted := jetstream.DefaultAPIPrefix+"DIRECT.GET."+c.stream, pageRequest{From: c.after + 1, Subject: c.subject}
	if c.begun {
		wanted.Batch, wanted.MaxBytes = pageRecords, pageBytes
	}
	request, err := json.Marshal(wanted)
	if err != nil {
		return err
	}
	if !c.begun {
		reply, err := b.conn.RequestWithContext(ctx, subject, request)
		if err != nil || endsPage(reply) {
			return err
		}
		return b.take(c, reply)
	}
	replies, err := natsext.RequestMany(ctx, b.conn, subject, request, natsext.RequestManySentinel(endsPage))
	if err != nil {
		return err
	}
	for reply, err := range replies {
		if err == nil {
			err = b.take(c, reply)
		}
		if err != nil || c.after >= c.newest.Sequence {
			return err
		}
	}
	return nil
}

// endsPage reports whether a reply is a status, and no record.
func endsPage(reply *nats.Msg) bool {
	return reply.Header.Get("Status") != "" && reply.Header.Get(jetstream.StreamHeader) == ""
}

// take adds a reply to the cursor's page, unless it lies past the end.
func (b *Bus) take(c *cursor, reply *nats.Msg) error {
	record, err := b.directRecord(reply)
	if err == nil && record.Sequence <= c.newest.Sequence {
		c.page, c.after, c.begun = append(c.page, record), record.Sequence, true
	}
	return err
}

// directRecord takes the last value of each header. The server appends its own
// to the sender's, and a fact that another stream republished has the same
// names among those; jetstreamext.GetBatch would take the sender's.
func (b *Bus) directRecord(reply *nats.Msg) (Record, error) {
	header := func(name string) string {
		values := reply.Header.Values(name)
		if len(values) == 0 {
			return ""
		}
		return values[len(values)-1]
	}
	sequence, sequenceErr := strconv.ParseUint(header(jetstream.SequenceHeader), 10, 64)
	stored, timeErr := time.Parse(time.RFC3339Nano, header(jetstream.TimeStampHeaer))
	if err := errors.Join(sequenceErr, timeErr); err != nil {
		return Record{}, fmt.Errorf("read a stored message: %w", err)
	}
	return b.newRecord(header(jetstream.SubjectHeader), sequence, stored, reply.Header, reply.Data), nil
}
