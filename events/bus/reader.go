package bus

import (
	"context"
	"iter"
	"math"

	"github.com/timefence/timefence/events"
)

// reader returns the records of several subjects in log order. NATS reads one subject
// at a time, so the reader has a cursor for each, and merges them.
type reader struct {
	bus *Bus
	// end is the last sequence that may be returned.
	end     uint64
	cursors []*cursor
	// log, if set, is the plan's log that is being read. Other records are passed over.
	log *planLog
}

// merge returns a reader of all that some cursors find.
func (b *Bus) merge(cursors ...*cursor) *reader {
	return &reader{bus: b, end: math.MaxUint64, cursors: cursors}
}

// newReader fixes where a reading of the plan will end. It fetches no page yet.
func (l *planLog) newReader(ctx context.Context, after uint64, topics ...events.Topic) (*reader, error) {
	r := l.bus.merge()
	r.log = l
	if len(topics) > 1 {
		// The cursors find their ends one after another, while the log grows. They
		// must all stop at one place, or a record could be passed over.
		head, err := l.lastStored(ctx, allEvents)
		if err != nil {
			return nil, err
		}
		r.end = max(head.Sequence, l.EventsAfter)
		if r.end <= after {
			return r, nil
		}
	}
	for _, topic := range topics {
		newest, err := l.lastStored(ctx, topic)
		if err != nil {
			return nil, err
		}
		r.cursors = append(r.cursors, l.copyCursor(topic, after), l.ownCursor(topic, after, newest.Sequence))
	}
	return r, nil
}

// copyCursor returns a cursor on the generation's copied records of a topic.
func (l *planLog) copyCursor(topic events.Topic, after uint64) *cursor {
	stream := streamOf(topic)
	copied := l.copied(topic)
	c := &cursor{stream: stream, subject: copySubject(stream, l.ID, topic), fetched: after, end: copied.Last}
	if after == 0 {
		c.promised = copied.Count
	}
	return c
}

// ownCursor returns a cursor on the plan's own subject of a topic.
func (l *planLog) ownCursor(topic events.Topic, after, end uint64) *cursor {
	after = max(after, l.floor(topic))
	return &cursor{stream: streamOf(topic), subject: l.subject(topic), fetched: after, end: end, whole: after == 0}
}

// peek returns the next record, or nil at the end. It also returns the cursor that
// must be advanced to move past that record.
func (r *reader) peek(ctx context.Context) (*Record, *cursor, error) {
	for {
		earliest, err := r.earliest(ctx)
		if err != nil {
			return nil, nil, err
		}
		if earliest == nil || earliest.page[0].Sequence > r.end {
			return nil, nil, nil
		}
		record := &earliest.page[0]
		if r.log == nil {
			return record, earliest, nil
		}
		if r.log.holds(record) {
			return record, earliest, r.log.complete(ctx, record)
		}
		earliest.advance()
	}
}

// earliest returns the cursor whose next record comes first, or nil if all have ended.
func (r *reader) earliest(ctx context.Context) (*cursor, error) {
	var earliest *cursor
	for _, c := range r.cursors {
		if err := r.fill(ctx, c); err != nil {
			return nil, err
		}
		if len(c.page) == 0 {
			continue
		}
		if earliest == nil || c.page[0].Sequence < earliest.page[0].Sequence {
			earliest = c
		}
	}
	return earliest, nil
}

// fill fetches a cursor's next page if it needs one, and fails if records are missing.
func (r *reader) fill(ctx context.Context, c *cursor) error {
	if err := r.bus.fillPage(ctx, c); err != nil || r.log == nil {
		return err
	}
	short, err := r.bus.fellShort(ctx, c)
	if short {
		return r.log.suspect("%s has %d records, and only %d can be read", c.subject, c.promised, c.count)
	}
	return err
}

// fellShort reports whether a cursor has reached its end with fewer records than it
// was promised.
func (b *Bus) fellShort(ctx context.Context, c *cursor) (bool, error) {
	if c.fetched < c.end || c.count >= c.promised {
		return false, nil
	}
	if !c.whole {
		return true, nil
	}
	// The server has also counted any records that came after the reading began.
	newest, err := b.lastMessage(ctx, c.stream, c.subject)
	if err != nil {
		return false, err
	}
	if newest.Sequence > c.end {
		c.promised = 0
	}
	return c.count < c.promised, nil
}

// all yields the remaining records. Nothing follows an error.
func (r *reader) all(ctx context.Context) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		for {
			record, c, err := r.peek(ctx)
			if err != nil {
				yield(Record{}, err)
				return
			}
			if record == nil {
				return
			}
			c.advance()
			if !yield(*record, nil) {
				return
			}
		}
	}
}
