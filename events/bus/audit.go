package bus

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

// findings is what an audit has found in one plan's log.
type findings struct {
	Chain
	// answers holds the events that answer lost facts, and lostFacts counts the messages
	// that are known to be lost.
	answers   []Record
	lostFacts int
	// entryLost says that the plan has events of a generation whose entry is lost.
	entryLost bool

	// factBytes and eventBytes are about the room that a copy of the log would take.
	factBytes, eventBytes int64

	// newest holds the sequence of the last record that was read of each topic.
	newest map[events.Topic]uint64
	// lastVague is the sequence of the last event that does not say which events it rests
	// on, as copies and the first release's do not.
	lastVague uint64
}

func (f *findings) factsLost() bool { return f.lostFacts > 0 || f.entryLost }

func (f *findings) sound() bool { return !f.factsLost() && !f.eventsLost }

// Audit reads a plan's whole log, and returns an error that wraps [ErrDamaged] if records
// are lost. The bus then checks all its stored data, and rebuilds what it can. Any other
// error wraps [ErrUnavailable].
func (b *Bus) Audit(ctx context.Context, plan string) error {
	log, err := b.freshLog(ctx, plan)
	if err != nil {
		return err
	}
	_, err = log.auditSound(ctx)
	return err
}

// auditSound audits the log, and fails as [Bus.Audit] does unless it is sound.
func (l *planLog) auditSound(ctx context.Context) (*findings, error) {
	if l.Damage != nil {
		return nil, l.Damage
	}
	found, err := l.auditTwice(ctx, nil)
	if err != nil || found.sound() {
		return found, err
	}
	return nil, l.suspect("stored messages are lost")
}

// auditTwice audits the log, and does so again if that finds anything. In a cluster, one
// reading may be thrown off by a node that is catching up.
func (l *planLog) auditTwice(ctx context.Context, eventGaps []uint64) (*findings, error) {
	found, err := l.audit(ctx, eventGaps)
	if err != nil || found.sound() {
		return found, err
	}
	return l.audit(ctx, eventGaps)
}

// audit reads the whole log, and finds what is missing from it. If the caller knows where
// the gaps in the log of events begin, it passes those.
func (l *planLog) audit(ctx context.Context, eventGaps []uint64) (*findings, error) {
	f := &findings{newest: map[events.Topic]uint64{}}
	// The end of the events is fixed first, so that each has its cause among the facts.
	derived, err := l.newSalvager(ctx, 0, allEvents)
	if err != nil {
		return nil, err
	}
	facts, err := l.newSalvager(ctx, 0, events.Facts)
	if err != nil {
		return nil, err
	}
	for _, s := range []*salvager{facts, derived} {
		for record, err := range s.all(ctx) {
			if err != nil {
				return nil, err
			}
			f.add(&record)
		}
	}

	f.lostFacts = max(f.lostFacts, facts.missing)
	if derived.missing > 0 {
		f.loseEvent(wholeLog)
	}
	if err := l.checkEnds(ctx, f); err != nil {
		return nil, err
	}
	f.allowFor(eventGaps)

	present, err := l.refreshed(ctx)
	if err != nil {
		return nil, err
	}
	if present.ID != l.ID {
		return nil, errReplaced
	}
	f.entryLost = derived.fromUnknown
	return f, nil
}

func (f *findings) add(record *Record) {
	f.newest[record.Topic] = record.Sequence
	if record.Topic == events.Facts {
		f.factBytes += record.CopySize()
	} else {
		f.eventBytes += record.CopySize()
	}
	if _, lacksFact := errors.AsType[lostFactError](f.Add(record)); lacksFact {
		if n := len(f.answers); n == 0 || f.answers[n-1].Cause != record.Cause {
			f.lostFacts++
		}
		f.answers = append(f.answers, *record)
	}
	if record.Cause != 0 && record.read == "" && !role.AnswersFacts(record.Topic) {
		f.lastVague = record.Sequence
	}
}

// checkEnds finds the subjects whose last message is damaged. NATS would say that they
// have none, and so hide all their records.
func (l *planLog) checkEnds(ctx context.Context, f *findings) error {
	for topic, newest := range f.newest {
		if newest <= l.floor(topic) {
			continue
		}
		patterns := []events.Topic{topic}
		if topic != events.Facts {
			patterns = append(patterns, events.AllOf(topic.Service()))
		}
		for _, pattern := range patterns {
			last, err := l.bus.lastMessage(ctx, streamOf(topic), l.subject(pattern))
			switch {
			case err != nil:
				return err
			case last.Sequence >= newest:
			case topic == events.Facts:
				f.lostFacts = max(f.lostFacts, 1)
			default:
				f.loseEvent(wholeLog)
			}
		}
	}
	return nil
}

// allowFor takes the worst case for events that do not say what they rest on. A gap before
// such an event may have held the last event of another service, of which no trace is left.
func (f *findings) allowFor(eventGaps []uint64) {
	earliestEnd := uint64(wholeLog)
	for _, last := range f.last {
		earliestEnd = min(earliestEnd, last.sequence)
	}
	i, _ := slices.BinarySearch(eventGaps, earliestEnd)
	if i < len(eventGaps) && eventGaps[i] < f.lastVague {
		f.loseEvent(eventGaps[i])
	}
}

// salvager reads what is left of a log that may be damaged. Where a reader would fail, it
// goes on, and counts what it misses.
type salvager struct {
	log    *planLog
	reader *reader
	// missing counts the records that should be there, and cannot be read. It and
	// fromUnknown are complete when the reading has ended.
	missing int
	// fromUnknown says that there are events of a generation that the catalog lacks.
	fromUnknown bool
}

func (l *planLog) newSalvager(ctx context.Context, after uint64, topic events.Topic) (*salvager, error) {
	newest, err := l.bus.lastMessage(ctx, streamOf(topic), l.subject(topic))
	if err != nil {
		return nil, err
	}
	own := l.ownCursor(topic, after, newest.Sequence)
	own.lookPastDamage()
	copied := l.copyCursor(topic, after)
	if copied.end > 0 {
		last, err := l.bus.messageAt(ctx, copied.stream, copied.end)
		if err != nil {
			return nil, err
		}
		copied.mayEndEarly = last.Plan != l.ID
	}
	return &salvager{log: l, reader: l.bus.merge(copied, own)}, nil
}

// all yields the records that can be read. Nothing follows an error.
func (s *salvager) all(ctx context.Context) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		for record, err := range s.reader.all(ctx) {
			if err == nil && !s.log.holds(&record) {
				s.fromUnknown = s.fromUnknown || s.log.isFromUnknown(&record)
				continue
			}
			if err == nil {
				err = s.log.complete(ctx, &record)
			}
			if errors.Is(err, ErrDamaged) {
				s.missing++
				continue
			}
			if !yield(record, err) || err != nil {
				return
			}
		}
		if err := s.countMissing(ctx); err != nil {
			yield(Record{}, err)
		}
	}
}

func (s *salvager) countMissing(ctx context.Context) error {
	for _, c := range s.reader.cursors {
		short, err := s.log.bus.fellShort(ctx, c)
		if err != nil {
			return err
		}
		if short {
			s.missing += c.promised - c.count
		}
	}
	return nil
}

// salvage yields what is left of the log's records of a topic after a sequence.
func (l *planLog) salvage(ctx context.Context, after uint64, topic events.Topic) iter.Seq2[Record, error] {
	s, err := l.newSalvager(ctx, after, topic)
	if err != nil {
		return func(yield func(Record, error) bool) { yield(Record{}, err) }
	}
	return s.all(ctx)
}
