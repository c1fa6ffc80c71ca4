package bus

import (
	"context"

	"github.com/nats-io/nats.go/jetstream"
)

// scan is what a reading of all of a stream's messages has found.
type scan struct {
	// missing counts the sequences whose messages cannot be read.
	missing uint64
	// gaps holds the first sequence of each run of those, in order.
	gaps []uint64
	// next is the sequence after the last that was looked at.
	next uint64
	// inGap says that the last sequence was missing.
	inGap bool
}

// scanStream reads every message of a stream. NATS compares a message with its checksum
// only when it is read, so nothing less finds a flipped bit.
func (b *Bus) scanStream(ctx context.Context, stream *jetstream.StreamInfo) (*scan, error) {
	name := stream.Config.Name
	s := &scan{next: max(1, stream.State.FirstSeq)}
	if s.next > 1 {
		s.missing = s.next - 1
		s.gaps = []uint64{1}
	}
	for end := stream.State.LastSeq; s.next <= end; {
		c := &cursor{stream: name, subject: ">", fetched: s.next - 1, end: end, whole: true, mayEndEarly: true}
		for record, err := range b.merge(c).all(ctx) {
			if err != nil {
				return nil, err
			}
			if err := b.confirm(ctx, name, s, record.Sequence-1); err != nil {
				return nil, err
			}
			s.note(isWhole(name, &record))
		}
		// A damaged file may end the reading early, and still have messages after it.
		if err := b.confirm(ctx, name, s, min(s.next, end)); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// confirm asks the stream's leader for each message that a scan has passed over, up to
// and including a sequence. In a cluster, the replica that was read may just be behind.
func (b *Bus) confirm(ctx context.Context, stream string, s *scan, through uint64) error {
	for s.next <= through {
		message, err := b.messageAt(ctx, stream, s.next)
		if err != nil {
			return err
		}
		s.note(isWhole(stream, &message))
	}
	return nil
}

// isWhole reports whether a stream has given a message as it was stored. In one without
// headers, such as a sender's fact, NATS's checksum misses a wrong length of the subject.
// The subject then ends too early or too late, and no plan's log has the message.
func isWhole(stream string, message *Record) bool {
	if stream == factStream {
		return streamOf(message.Topic) == factStream || message.Topic == partTopic
	}
	return message.Sequence != 0
}

// note takes in whether the next message can be read.
func (s *scan) note(readable bool) {
	if !readable {
		s.missing++
		if !s.inGap {
			s.gaps = append(s.gaps, s.next)
		}
	}
	s.inGap = !readable
	s.next++
}
