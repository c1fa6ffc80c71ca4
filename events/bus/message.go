package bus

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// messageRequest asks JetStream for the last message of a subject, or for one sequence.
// With NextOf, it asks for that subject's first message from the sequence on.
type messageRequest struct {
	Subject  string `json:"last_by_subj,omitzero"`
	Sequence uint64 `json:"seq,omitzero"`
	NextOf   string `json:"next_by_subj,omitzero"`
}

// messageResponse is JetStream's answer to a messageRequest.
type messageResponse struct {
	Error   *jetstream.APIError `json:"error"`
	Message struct {
		Subject  string    `json:"subject"`
		Sequence uint64    `json:"seq"`
		Header   []byte    `json:"hdrs"`
		Data     []byte    `json:"data"`
		Time     time.Time `json:"time"`
	} `json:"message"`
}

// lastMessage returns the last message of a subject, as [Bus.getMessage] does.
func (b *Bus) lastMessage(ctx context.Context, stream, subject string) (Record, error) {
	return b.getMessage(ctx, stream, messageRequest{Subject: subject})
}

// messageAt returns the message of a sequence, as [Bus.getMessage] does.
func (b *Bus) messageAt(ctx context.Context, stream string, sequence uint64) (Record, error) {
	return b.getMessage(ctx, stream, messageRequest{Sequence: sequence})
}

// getMessage asks the stream's leader for one message. The record's Sequence is 0 if
// there is no such message, and also if it fails its checksum.
func (b *Bus) getMessage(ctx context.Context, stream string, wanted messageRequest) (Record, error) {
	request, err := json.Marshal(wanted)
	if err != nil {
		return Record{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	// The request is made by hand, since the client library would ask any replica.
	reply, err := b.conn.RequestWithContext(ctx, jetstream.DefaultAPIPrefix+"STREAM.MSG.GET."+stream, request)
	if err != nil {
		return Record{}, Unavailable(err)
	}
	var response messageResponse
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
	if len(stored.Header) > 0 {
		header, _ = nats.DecodeHeadersMsg(stored.Header) // a fact's sender may have made it malformed
	}
	return b.newRecord(stored.Subject, stored.Sequence, stored.Time, header, stored.Data), nil
}

// streamInfo returns a stream's settings and state, as its leader has them.
func (b *Bus) streamInfo(ctx context.Context, name string) (*jetstream.StreamInfo, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	stream, err := b.js.Stream(ctx, name)
	if err != nil {
		return nil, Unavailable(err)
	}
	return stream.CachedInfo(), nil
}

// subjects returns those of a stream's subjects that match a filter.
func (b *Bus) subjects(ctx context.Context, name, filter string) ([]string, error) {
	stream, err := b.js.Stream(ctx, name)
	if err != nil {
		return nil, Unavailable(err)
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(filter))
	if err != nil {
		return nil, Unavailable(err)
	}
	return slices.Collect(maps.Keys(info.State.Subjects)), nil
}
