package bus

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
)

// maxCommitTries bounds how often a commit is tried again because facts keep coming.
const maxCommitTries = 100

// Edit is given each record of a plan's log, first the facts and then the events, and
// then any facts that have come meanwhile. It may change the record, and reports whether
// to keep it. Of each service it must keep the first events, with all that caused them.
// The services decide the rest again.
type Edit func(*Record) (keep bool, err error)

// Rewrite replaces a plan's log by an edited copy, and holds the plan's clock. Nothing
// changes unless it succeeds, and no fact that is sent meanwhile is lost. The old log
// stays in the streams, where nothing reads it.
//
// The caller passes the standing under which it has prepared the edit. The error wraps
// [ErrUnavailable] if the log has been replaced since, and [ErrDamaged] if it is damaged.
func (b *Bus) Rewrite(ctx context.Context, plan string, seen Standing, change Change, edit Edit) error {
	c, err := b.soundCopier(ctx, plan)
	if err != nil {
		return err
	}
	if !seen.SameLog(b.Standing(plan)) {
		return errReplaced
	}
	c.next.Held = true
	m := &move{from: c, to: c, read: c.replaces.read, edit: edit}
	return m.run(ctx, change)
}

// Rename moves a plan's log to a name that is free, and frees the old name. Its errors
// are those of [Bus.Rewrite] and [Bus.Copy].
func (b *Bus) Rename(ctx context.Context, change Change) error {
	from, err := b.soundCopier(ctx, change.OldName)
	if err != nil {
		return err
	}
	to, err := b.Copy(ctx, change.NewName)
	if err != nil {
		return err
	}
	to.next.Held = from.replaces.Held
	m := &move{from: from, to: to, read: from.replaces.read, edit: func(*Record) (bool, error) { return true, nil }}
	return m.run(ctx, change)
}

// Delete gives a plan an empty log, even if it is damaged. That frees its name, but no
// disk space. Every error wraps [ErrUnavailable].
func (b *Bus) Delete(ctx context.Context, plan string, change Change) error {
	log, err := b.checkedLog(ctx, plan)
	if err != nil {
		return err
	}
	if err := log.unblockFences(ctx); err != nil {
		return err
	}
	c, err := log.newCopier(ctx)
	if err != nil {
		return err
	}
	nothing := func(context.Context, uint64, events.Topic) iter.Seq2[Record, error] {
		return func(func(Record, error) bool) {}
	}
	m := &move{from: c, to: c, read: nothing}
	return m.run(ctx, change)
}

// soundCopier begins a copy to replace a plan's log, if there is room for one. It first
// audits that log, since a copy would hide the signs of any damage.
func (b *Bus) soundCopier(ctx context.Context, plan string) (*Copier, error) {
	log, err := b.freshLog(ctx, plan)
	if err != nil {
		return nil, err
	}
	found, err := log.auditSound(ctx)
	if err != nil {
		return nil, err
	}
	if err := b.CheckRoom(ctx, found.factBytes, found.eventBytes); err != nil {
		return nil, err
	}
	return log.newCopier(ctx)
}

// read yields the log's records of a topic that stand after a sequence.
func (l *planLog) read(ctx context.Context, after uint64, topic events.Topic) iter.Seq2[Record, error] {
	r, err := l.newReader(ctx, after, topic)
	if err != nil {
		return func(yield func(Record, error) bool) { yield(Record{}, err) }
	}
	return r.all(ctx)
}

// move copies a plan that is in use, and commits the copy.
type move struct {
	// from replaces the log that is read, and to gets its records. They differ only if
	// the plan gets another name, in which case from stays empty.
	from, to *Copier
	read     func(ctx context.Context, after uint64, topic events.Topic) iter.Seq2[Record, error]
	edit     Edit
	// lastFact is the sequence of the last fact that has been read.
	lastFact uint64
}

func (m *move) run(ctx context.Context, change Change) error {
	// The end of the events is fixed before the facts are read, so that the copy holds
	// the cause of every event.
	derived := m.read(ctx, 0, allEvents)
	if err := m.copy(ctx, m.read(ctx, 0, events.Facts)); err != nil {
		return err
	}
	if err := m.copy(ctx, derived); err != nil {
		return err
	}
	// The new name comes first. If NATS allows no batch, and the process dies between the
	// two writes, the plan then has both names and not neither.
	copiers := []*Copier{m.to}
	if m.from != m.to {
		copiers = append(copiers, m.from)
	}
	for _, c := range copiers {
		if err := c.finish(ctx, change); err != nil {
			return err
		}
	}
	return m.commit(ctx, copiers)
}

func (m *move) copy(ctx context.Context, records iter.Seq2[Record, error]) error {
	for record, err := range records {
		if err != nil {
			return err
		}
		if record.Topic == events.Facts {
			m.lastFact = record.Sequence
		}
		keep, err := m.edit(&record)
		if err == nil && keep {
			err = m.to.Add(ctx, record)
		}
		if err != nil {
			return err
		}
	}
	return m.to.flush(ctx)
}

// commit commits the copies at a moment when they hold every fact.
func (m *move) commit(ctx context.Context, copiers []*Copier) error {
	log := m.from.replaces
	log.bus.replacing.Lock()
	defer log.bus.replacing.Unlock()
	for range maxCommitTries {
		if err := m.copyNewFacts(ctx); err != nil {
			return err
		}
		if err := log.bus.commit(ctx, copiers...); !errors.Is(err, errFenced) {
			return err
		}
		if m.to != m.from && m.to.isOvertaken(ctx) {
			return errTaken(m.to.replaces.plan)
		}
	}
	return fault.Conflict.Errorf("plan %s is being sent facts without a pause; stop its senders, and try again",
		log.plan)
}

// copyNewFacts copies the facts that have come since the last were read.
func (m *move) copyNewFacts(ctx context.Context) error {
	log := m.from.replaces
	last, err := log.bus.lastMessage(ctx, factStream, log.subject(factsAndEntries))
	if err != nil {
		return err
	}
	present, err := log.refreshed(ctx)
	if err != nil {
		return err
	}
	if present.Revision != log.Revision {
		return fmt.Errorf("plan %s was changed by someone else meanwhile: %w", log.plan, errReplaced)
	}
	m.from.lastSeen = last.Sequence
	return m.copy(ctx, m.read(ctx, m.lastFact, events.Facts))
}

// isOvertaken reports whether the plan is known to have a fact or an entry that the
// copier has not seen.
func (c *Copier) isOvertaken(ctx context.Context) bool {
	last, err := c.replaces.bus.lastMessage(ctx, factStream, c.replaces.subject(factsAndEntries))
	return err == nil && last.Sequence != c.lastSeen
}
