package bus

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

// Incident is the record of one check that has found stored messages to be lost.
type Incident struct {
	// Number is higher for each incident than for the one before. It is 0 if there has
	// been none.
	Number int       `json:"number"`
	Found  time.Time `json:"found"`
	Facts  Loss      `json:"facts"`
	Events Loss      `json:"events"`
	// Unexplained counts the lost messages of facts whose plans are not known, in this and
	// earlier incidents, until [Bus.AcceptLoss].
	Unexplained uint64 `json:"unexplained,omitzero"`
	// LastKept is when the last fact before the lost ones was stored, if that is known.
	LastKept time.Time `json:"last_kept,omitzero"`
	// Accepted says that an operator has taken note of the incident.
	Accepted bool `json:"accepted,omitzero"`
}

// Loss says what one log has lost.
type Loss struct {
	// New counts the messages whose loss this incident has found.
	New uint64 `json:"new"`
	// Missing counts all the sequences that could then not be read, and Gaps those of them
	// that NATS itself knew to be missing. A later check compares with these.
	Missing uint64 `json:"missing"`
	Gaps    uint64 `json:"gaps"`
}

// Err returns an error that wraps [ErrDamaged] if facts of unknown plans are lost, and
// otherwise nil.
func (i Incident) Err() error {
	if i.Unexplained == 0 {
		return nil
	}
	since := "since the last backup"
	if !i.LastKept.IsZero() {
		since = "since " + i.LastKept.Format(time.RFC3339)
	}
	return fmt.Errorf("%w: the log of facts has lost %s, and nothing shows for which plans; "+
		"send all facts %s again, which counts none twice, and then run 'timefence repair'",
		ErrDamaged, counted(int(i.Unexplained), "message"), since)
}

// Incident returns the last incident, without asking NATS.
func (b *Bus) Incident() Incident { return b.session.Load().catalog.Load().incident() }

func (c *catalog) incident() Incident { return c.of(role.NoPlan).lastIncident() }

func (g generation) lastIncident() Incident {
	if g.Incident == nil {
		return Incident{}
	}
	return *g.Incident
}

// AcceptLoss records that an operator has taken note of the last incident, and has sent
// again what could be. Every error wraps [ErrUnavailable].
func (b *Bus) AcceptLoss(ctx context.Context) error {
	log, err := b.freshLog(ctx, role.NoPlan)
	if err != nil || log.Incident == nil || log.Incident.Accepted {
		return err
	}
	accepted := *log.Incident
	accepted.Unexplained = 0
	accepted.Accepted = true
	_, err = log.amend(ctx, func(g *generation) { g.Incident = &accepted })
	return err
}

// investigate reads all stored messages, and compares the logs with a mark. If anything
// is lost, or if it is told to, it audits every plan. It records and mends what it finds,
// and then ends the session.
func (b *Bus) investigate(s *session, m *mark, auditAll bool) error {
	ctx := s.ctx
	last := s.catalog.Load().incident()
	incident, eventGaps, err := b.measureLoss(ctx, last, m)
	if err != nil {
		return err
	}
	lost := incident.Facts.New > 0 || incident.Events.New > 0
	if lost || auditAll {
		b.setDoubt(errChecking)
		anyDamaged, err := b.auditAll(s, eventGaps, incident)
		if err != nil {
			return err
		}
		lost = lost || anyDamaged
	}
	// NATS learns of a damaged message's gap later than a scan does.
	moreGaps := incident.Facts.Gaps > last.Facts.Gaps || incident.Events.Gaps > last.Events.Gaps
	if !lost && moreGaps {
		known := last
		known.Facts.Gaps, known.Events.Gaps = incident.Facts.Gaps, incident.Events.Gaps
		incident = &known
	}
	if lost || moreGaps {
		if err := b.recordIncident(s, last, incident); err != nil {
			return err
		}
	}
	if lost {
		b.logIncident(ctx, incident)
	}
	return b.conclude(s, m, lost)
}

// recordIncident stores the incident that follows the last one. It fails with errReplaced
// if another process has recorded or accepted one meanwhile.
func (b *Bus) recordIncident(s *session, last Incident, next *Incident) error {
	system := b.logIn(s, role.NoPlan)
	if system.lastIncident() != last {
		return errReplaced
	}
	_, err := system.amend(s.ctx, func(g *generation) { g.Incident = next })
	return err
}

// conclude ends an investigation with a new mark.
func (b *Bus) conclude(s *session, old *mark, lost bool) error {
	// Without a mark, nothing says that the events behind the snapshots are still there.
	if old.Scanned.IsZero() {
		if err := b.dropSnapshots(s.ctx); err != nil {
			return err
		}
	}
	s.marking.Lock()
	defer s.marking.Unlock()
	logs, err := b.readLogs(s.ctx)
	if err != nil {
		return err
	}
	m := old.follower(s)
	m.Facts, m.Events = endOf(logs.facts), endOf(logs.events)
	m.Scanned, m.Server = time.Now(), b.serverRun()
	if err := b.saveMark(s.ctx, s, m); err != nil {
		// A full disk must not keep the plans from being read.
		b.config.Logger.Warn("the mark was not saved", "error", err)
	}
	if lost {
		b.endSession(s)
	} else {
		b.setDoubt(nil)
	}
	return nil
}

func (b *Bus) dropSnapshots(ctx context.Context) error {
	stream, err := b.js.Stream(ctx, snapshotStream)
	if err != nil {
		return Unavailable(err)
	}
	return Unavailable(stream.Purge(ctx))
}

// measureLoss scans both logs, and returns the incident that would follow the last one.
// It also returns where the gaps in the log of events begin.
func (b *Bus) measureLoss(ctx context.Context, last Incident, m *mark) (*Incident, []uint64, error) {
	// The mark knows of an incident whose own record has been lost since.
	next := &Incident{Number: max(last.Number, m.Incident) + 1, Found: time.Now().UTC(), Unexplained: last.Unexplained}
	if m.Incident < last.Number {
		m = new(mark) // that incident has accounted for all that this mark could show
	}
	facts, err := b.measureLog(ctx, factStream, m.Facts, last.Facts)
	if err != nil {
		return nil, nil, err
	}
	derived, err := b.measureLog(ctx, eventStream, m.Events, last.Events)
	if err != nil {
		return nil, nil, err
	}
	next.Facts, next.Events = facts.Loss, derived.Loss
	if facts.New > 0 && facts.lastKept > 0 {
		kept, err := b.messageAt(ctx, factStream, facts.lastKept)
		if err != nil {
			return nil, nil, err
		}
		next.LastKept = kept.Stored
	}
	// What was lost before has not been sent again either, so the earlier time counts.
	if last.Unexplained > 0 && (facts.New == 0 || last.LastKept.Before(next.LastKept)) {
		next.LastKept = last.LastKept
	}
	return next, derived.gaps, nil
}

// logLoss is a [Loss], with the places of what is lost.
type logLoss struct {
	Loss
	gaps []uint64
	// lastKept is the sequence before the first lost one.
	lastKept uint64
}

// measureLog scans one log, which has once reached a place, and has had a known loss.
func (b *Bus) measureLog(ctx context.Context, stream string, reached place, known Loss) (logLoss, error) {
	info, err := b.streamInfo(ctx, stream)
	if err != nil {
		return logLoss{}, err
	}
	found, err := b.scanStream(ctx, info)
	if err != nil {
		return logLoss{}, err
	}
	// Reading a damaged file can make NATS cut it short, so its state is asked for again.
	after, err := b.streamInfo(ctx, stream)
	if err != nil {
		return logLoss{}, err
	}
	if after.State.LastSeq < info.State.LastSeq {
		return b.measureLog(ctx, stream, endOf(info), known)
	}
	tail, err := b.lostTail(ctx, after, reached)
	if err != nil {
		return logLoss{}, err
	}

	loss := logLoss{Loss: Loss{Missing: found.missing, Gaps: gapsIn(after)}, gaps: found.gaps}
	loss.New = tail + found.missing - min(found.missing, known.Missing)
	loss.lastKept = reached.Sequence - tail
	if len(found.gaps) > 0 {
		loss.lastKept = found.gaps[0] - 1
	}
	return loss, nil
}

// auditAll audits every plan, records the damage that it finds, and rebuilds what it can.
// It adds the lost facts that no plan accounts for to an incident.
func (b *Bus) auditAll(s *session, eventGaps []uint64, incident *Incident) (anyDamaged bool, err error) {
	plans, err := b.allNames(s)
	if err != nil {
		return false, err
	}
	var explained uint64
	for _, plan := range plans {
		damage, err := b.auditAndMend(s, plan, eventGaps, incident.Number)
		if err != nil {
			return false, fmt.Errorf("audit plan %s: %w", plan, err)
		}
		if damage != nil && damage.Incident == incident.Number {
			anyDamaged = true
			explained += uint64(damage.NewMessages)
		}
	}
	incident.Unexplained += incident.Facts.New - min(incident.Facts.New, explained)
	return anyDamaged, nil
}

// allNames returns the sorted names of all plans of which anything is stored.
func (b *Bus) allNames(s *session) ([]string, error) {
	names, err := b.namesUnder(s.ctx, events.Facts)
	if err != nil {
		return nil, err
	}
	withEvents, err := b.namesUnder(s.ctx, allEvents)
	if err != nil {
		return nil, err
	}
	maps.Copy(names, withEvents)
	for _, plan := range s.catalog.Load().names() {
		names[plan] = true
	}
	maps.DeleteFunc(names, func(name string, _ bool) bool { return !addressable(name) })
	return slices.Sorted(maps.Keys(names)), nil
}

// auditAndMend audits one plan, and returns its damage, if it has any. If only events are
// lost, it also rebuilds them.
func (b *Bus) auditAndMend(s *session, plan string, eventGaps []uint64, incident int) (*DamageError, error) {
	for {
		damage, err := b.logIn(s, plan).auditAndMend(s.ctx, eventGaps, incident)
		if !errors.Is(err, errReplaced) {
			return damage, err
		}
	}
}

func (b *Bus) logIncident(ctx context.Context, incident *Incident) {
	b.config.Logger.ErrorContext(ctx, "stored messages are lost; lost events are decided again from the facts",
		"facts", incident.Facts.New, "events", incident.Events.New)
	if err := incident.Err(); err != nil {
		b.config.Logger.ErrorContext(ctx, "facts of unknown plans are lost", "error", err)
	}
}
