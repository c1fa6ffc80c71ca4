package bus

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
	"github.com/timefence/timefence/internal/base/fault"
)

// Copier writes one plan's records from another log into these. The records get new
// sequences, and keep their times and causes. So the services read what was decided, as
// after a restart, and decide none of it again.
//
// Nothing reads the records, and none is announced, until [Copier.Close] or [Bus.Commit]
// makes them the plan's log. So a copy that fails can simply be dropped, and begun again. The
// room that it has taken is not freed, so call [Bus.CheckRoom] first.
//
// A Copier is not safe for concurrent use.
type Copier struct {
	// replaces is the log whose place the copy is to take, and next is the copy's generation.
	replaces *planLog
	next     generation
	// lastSeen is the sequence of the plan's last fact or entry that the copier knows of.
	// The commit fails if another has come since.
	lastSeen uint64
	// writer is the copier's own, since the bus's writer of facts would merge messages.
	writer *writer
	// err is the first error, after which the copy cannot be committed.
	err error

	// factSequences and eventSequences map the sequences in the other log to the
	// sequences in this one.
	factSequences, eventSequences map[uint64]uint64
	// batch holds the records that are not written yet. All belong in one stream.
	batch      []Record
	batchBytes int
}

// Copy begins the copy of a plan. It fails if no plan can have the name, with
// [ErrConflict] if the name has facts here already, or with [ErrUnavailable].
func (b *Bus) Copy(ctx context.Context, plan string) (*Copier, error) {
	if err := events.CheckPlanName(plan); err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	log, err := b.checkedLog(ctx, plan)
	if err != nil {
		return nil, err
	}
	c, err := log.newCopier(ctx)
	if err != nil {
		return nil, err
	}
	if c.replaces.Damage != nil {
		return nil, errTaken(plan)
	}
	last, err := c.replaces.last(ctx, events.Facts)
	if err != nil {
		return nil, err
	}
	if last.Sequence != 0 {
		return nil, errTaken(plan)
	}
	return c, nil
}

func errTaken(plan string) error { return fault.Conflict.Errorf("there already is a plan %s", plan) }

// newCopier begins a copy that is to replace whichever log the plan has by now.
func (l *planLog) newCopier(ctx context.Context) (*Copier, error) {
	// The end is noted first, so that the commit notices all that is not read below.
	last, err := l.bus.lastMessage(ctx, factStream, l.subject(factsAndEntries))
	if err != nil {
		return nil, err
	}
	present, err := l.refreshed(ctx)
	if err != nil {
		return nil, err
	}
	return &Copier{
		replaces: present,
		next: generation{
			Revision: present.Revision + 1,
			ID:       newID(),
			Copied:   map[events.Topic]extent{},
			Incident: present.Incident,
		},
		lastSeen:       last.Sequence,
		writer:         &writer{js: l.bus.js},
		factSequences:  map[uint64]uint64{},
		eventSequences: map[uint64]uint64{},
	}, nil
}

// CopySize returns about how many bytes a copy of the record takes in NATS.
func (r *Record) CopySize() int64 {
	const subjectAndHeaders = 200
	return int64(len(r.Data)) + subjectAndHeaders
}

// Add takes the plan's next record. The facts must come in log order, and so must the
// derived events, each after its cause. A record may have any size.
//
// Records are written in batches, so an error may concern an earlier record. It
// wraps [ErrUnavailable], or says that an event's cause is missing.
func (c *Copier) Add(ctx context.Context, record Record) error {
	if !c.fitsBatch(&record) {
		if err := c.flush(ctx); err != nil {
			return err
		}
	}
	c.batch = append(c.batch, record)
	c.batchBytes += len(record.Data)
	return c.err
}

// fitsBatch reports whether a record can be written together with those that wait.
func (c *Copier) fitsBatch(record *Record) bool {
	if len(c.batch) == 0 {
		return true
	}
	first := &c.batch[0]
	full := len(c.batch) == maxBatchMessages || c.batchBytes > maxGroupBytes
	sameLog := streamOf(record.Topic) == streamOf(first.Topic)
	// An event must name the new sequence of its cause, which is known only once
	// the cause is stored.
	causedByEvent := record.Topic != events.Facts && !role.AnswersFacts(record.Topic)
	causeInBatch := causedByEvent && record.Cause >= first.Sequence
	return !full && sameLog && !causeInBatch
}

// flush writes the batch. After an error, it does nothing but return that.
func (c *Copier) flush(ctx context.Context) error {
	if c.err == nil && len(c.batch) > 0 {
		c.err = c.writeBatch(ctx)
	}
	c.batch = c.batch[:0]
	c.batchBytes = 0
	return c.err
}

// writeBatch writes the records that wait, and notes their new sequences.
func (c *Copier) writeBatch(ctx context.Context) error {
	g := new(group)
	for i := range c.batch {
		message, err := c.message(ctx, &c.batch[i])
		if err != nil {
			return err
		}
		g.messages = append(g.messages, message)
	}
	if _, err := c.writer.write(ctx, g); err != nil {
		return err
	}
	for i, sequence := range g.sequences {
		record := &c.batch[i]
		if record.Topic == events.Facts {
			c.factSequences[record.Sequence] = sequence
		} else {
			c.eventSequences[record.Sequence] = sequence
		}
		c.next.Copied[record.Topic] = extent{Count: c.next.Copied[record.Topic].Count + 1, Last: sequence}
	}
	return nil
}

// message returns the message that stores a record in the copy.
func (c *Copier) message(ctx context.Context, record *Record) (*nats.Msg, error) {
	stream := streamOf(record.Topic)
	message := &nats.Msg{
		Subject: copySubject(stream, c.next.ID, record.Topic),
		Header:  nats.Header{storedHeader: {record.Stored.UTC().Format(time.RFC3339Nano)}},
		Data:    record.Data,
	}
	if record.Cause != 0 {
		newSequences := c.eventSequences
		if role.AnswersFacts(record.Topic) {
			newSequences = c.factSequences
		}
		cause, known := newSequences[record.Cause]
		if !known {
			return nil, fmt.Errorf("plan %s: event %d lacks its cause, %d",
				c.replaces.plan, record.Sequence, record.Cause)
		}
		message.Header.Set(causeHeader, strconv.FormatUint(cause, 10))
	}
	return message, c.split(ctx, stream, message)
}

// split stores the start of a message's data apart, if all of it would not fit. A
// sender's message may fill NATS's limit, which leaves no room for a copy's headers. And
// the server that a backup comes from may have had a higher limit.
func (c *Copier) split(ctx context.Context, stream string, message *nats.Msg) error {
	limit := int(c.replaces.bus.conn.MaxPayload()) - headerRoom
	parts := new(group)
	for len(message.Data) > limit {
		part := &nats.Msg{Subject: copySubject(stream, c.next.ID, partTopic), Header: nats.Header{}}
		part.Data, message.Data = message.Data[:limit], message.Data[limit:]
		parts.messages = append(parts.messages, part)
	}
	if len(parts.messages) == 0 {
		return nil
	}
	if _, err := c.writer.write(ctx, parts); err != nil {
		return err
	}
	message.Header.Set(partsHeader, formatSequences(parts.sequences))
	return nil
}

// Close makes the copy the plan's log, as a restore. Its errors are those of [Bus.Commit].
func (c *Copier) Close(ctx context.Context) error {
	return c.replaces.bus.Commit(ctx, Change{Kind: role.Restored, At: time.Now()}, c)
}
