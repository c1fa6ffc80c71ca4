package bus

import (
	"context"
	"fmt"
	"strconv"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
)

// errReplaced says that a plan's log was replaced while it was being used.
var errReplaced = fmt.Errorf("%w: the plan's log has just been replaced; try again", ErrUnavailable)

// planLog is one generation of one plan's log. It never changes, so all that is read
// through it fits together.
type planLog struct {
	bus     *Bus
	session *session
	plan    string
	generation
	// incident is the number of the last [Incident] that was known.
	incident int
}

// logIn returns a plan's log as a session knows it, checked or not.
func (b *Bus) logIn(s *session, plan string) *planLog {
	c := s.catalog.Load()
	return &planLog{bus: b, session: s, plan: plan, generation: c.of(plan).generation, incident: c.incident().Number}
}

// checkedLog returns a plan's log, once the stored data has been checked.
func (b *Bus) checkedLog(ctx context.Context, plan string) (*planLog, error) {
	s, err := b.awaitSession(ctx)
	if err != nil {
		return nil, err
	}
	return b.logIn(s, plan), nil
}

// readableLog is [Bus.checkedLog] for a user's question. It fails if events are lost,
// since the answer could be wrong. Lost facts alone leave the plan's results whole.
func (b *Bus) readableLog(ctx context.Context, plan string) (*planLog, error) {
	log, err := b.checkedLog(ctx, plan)
	if err == nil && log.Damage != nil && log.Damage.EventsLost {
		return nil, log.Damage
	}
	return log, err
}

// freshLog is like [Bus.checkedLog], but asks NATS whether the log has been replaced.
func (b *Bus) freshLog(ctx context.Context, plan string) (*planLog, error) {
	log, err := b.checkedLog(ctx, plan)
	if err != nil {
		return nil, err
	}
	return log.refreshed(ctx)
}

// logAfter returns a plan's log, which is at least as new as a delivered record.
func (b *Bus) logAfter(ctx context.Context, delivered *Record) (*planLog, error) {
	log, err := b.checkedLog(ctx, delivered.Plan)
	if err == nil && (delivered.Topic == generationTopic || log.isFromUnknown(delivered)) {
		return log.refreshed(ctx)
	}
	return log, err
}

// refreshed returns the plan's log as NATS now has it.
func (l *planLog) refreshed(ctx context.Context) (*planLog, error) {
	if err := l.bus.refreshPlan(ctx, l.session.catalog.Load(), l.plan); err != nil {
		return nil, err
	}
	return l.bus.logIn(l.session, l.plan), nil
}

// subject returns the plan's own subject of a topic.
func (l *planLog) subject(topic events.Topic) string { return l.bus.layout.subject(l.plan, topic) }

// holds reports whether a record of the plan belongs to this log.
func (l *planLog) holds(record *Record) bool {
	switch {
	case record.isCopy:
		return true
	case isNews(record.Topic):
		return false
	case record.Topic == events.Facts:
		return record.Sequence > l.FactsAfter
	}
	return l.isTagged(record)
}

// isTagged reports whether an event was published for this generation. A service that
// has not heard of a new generation yet may still publish for the old one. Its first
// write for the new one then fences it off, so each service's stale events come first.
func (l *planLog) isTagged(event *Record) bool {
	return event.Sequence > l.EventsAfter && event.Generation == l.ID
}

// isFromUnknown reports whether an event is of a generation that the catalog lacks.
func (l *planLog) isFromUnknown(event *Record) bool {
	return event.Sequence > l.EventsAfter && !l.session.catalog.Load().knows(event.Generation)
}

// last returns the log's newest record of a topic, as [Bus.Last] does.
func (l *planLog) last(ctx context.Context, topic events.Topic) (Record, error) {
	record, err := l.lastStored(ctx, topic)
	if err != nil {
		return Record{}, err
	}
	// Among all services, a stale event or the news may follow events that count.
	mayHideOthers := topic == allEvents && record.Sequence > l.EventsAfter
	if l.holds(&record) || mayHideOthers {
		return record, nil
	}
	return l.lastCopied(ctx, topic)
}

// lastStored returns the last message under the plan's own subject of a topic, whichever
// generation it belongs to. It fails with errReplaced if that is a later one.
func (l *planLog) lastStored(ctx context.Context, topic events.Topic) (Record, error) {
	subject := l.subject(topic)
	_, wasFilled := l.session.filled.Load(subject)
	record, err := l.bus.lastMessage(ctx, streamOf(topic), subject)
	switch {
	case err != nil:
		return Record{}, err
	case wasFilled && record.Sequence == 0: // that is how NATS answers if the message is damaged
		return Record{}, l.suspect("the last message of %s cannot be read", subject)
	case !wasFilled && record.Sequence != 0:
		l.session.filled.Store(subject, true)
	}
	present := l.bus.logIn(l.session, l.plan)
	if l.isFromUnknown(&record) {
		if present, err = l.refreshed(ctx); err != nil {
			return Record{}, err
		}
	}
	if present.ID != l.ID {
		return Record{}, errReplaced
	}
	if l.isFromUnknown(&record) {
		return Record{}, l.suspect("event %d is of a generation whose entry is lost", record.Sequence)
	}
	return record, nil
}

// lastCopied returns the newest record of a topic in the generation's copy.
func (l *planLog) lastCopied(ctx context.Context, topic events.Topic) (Record, error) {
	sequence := l.copied(topic).Last
	if sequence == 0 {
		return Record{}, nil
	}
	record, err := l.copiedAt(ctx, streamOf(topic), sequence)
	if err != nil {
		return Record{}, err
	}
	return record, l.complete(ctx, &record)
}

// copiedAt returns a message that must be part of the generation's copy.
func (l *planLog) copiedAt(ctx context.Context, stream string, sequence uint64) (Record, error) {
	record, err := l.bus.messageAt(ctx, stream, sequence)
	if err == nil && (!record.isCopy || record.Plan != l.ID) {
		return Record{}, l.suspect("message %d of %s is lost", sequence, stream)
	}
	return record, err
}

// complete gives a copied record its plan's name, and any first parts of its data.
func (l *planLog) complete(ctx context.Context, record *Record) error {
	if !record.isCopy {
		return nil
	}
	record.Plan = l.plan
	record.Generation = l.ID
	if record.parts == "" {
		return nil
	}
	var data []byte
	for _, sequence := range parseSequences(record.parts) {
		part, err := l.copiedAt(ctx, streamOf(record.Topic), sequence)
		if err != nil {
			return err
		}
		data = append(data, part.Data...)
	}
	record.Data = append(data, record.Data...)
	record.parts = ""
	return nil
}

// eventID returns the CloudEvents id of a service's event with a number. A new
// generation numbers on from its copy, so it may use a number that was announced before.
// Its id is added, or consumers would drop the event as a duplicate.
func (l *planLog) eventID(number uint64) string {
	if l.ID == "" {
		return strconv.FormatUint(number, 10)
	}
	return strconv.FormatUint(number, 10) + "." + l.ID
}

// newMessage returns the message that stores an event of this generation.
func (l *planLog) newMessage(topic events.Topic, header nats.Header, data []byte) *nats.Msg {
	if l.ID != "" {
		header.Set(generationHeader, l.ID)
	}
	return &nats.Msg{Subject: l.subject(topic), Header: header, Data: data}
}
