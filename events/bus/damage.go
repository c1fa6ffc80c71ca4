package bus

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
	"github.com/timefence/timefence/internal/base/fault"
)

// ErrDamaged says that stored messages are lost. The error that wraps it says which, and
// what to do. Test for it with [errors.Is].
var ErrDamaged = errors.New("the stored data is damaged")

// maxListedFacts bounds the lost facts that a [DamageError] names.
const maxListedFacts = 100

// DamageError says what is lost of one plan's log. It wraps [ErrDamaged].
type DamageError struct {
	Plan  string    `json:"plan"`
	Found time.Time `json:"found"`
	// Messages counts the lost messages of facts. One may hold many facts.
	Messages int `json:"messages"`
	// Facts counts the facts that those are known to have held, by the verdicts on them.
	// Lost names the first 100 of them.
	Facts int        `json:"facts"`
	Lost  []LostFact `json:"lost"`
	// Since is when the first of them was received, if that is known.
	Since time.Time `json:"since,omitzero"`
	// ChangeLost says that the record of a restore, a reopening or the like is lost.
	ChangeLost bool `json:"change_lost,omitzero"`
	// EventsLost says that derived events are lost, so the plan cannot be read either.
	EventsLost bool `json:"events_lost"`

	// Incident is the number of the [Incident] that found the damage, and NewMessages
	// counts those of Messages whose loss was not known before it.
	Incident    int `json:"incident"`
	NewMessages int `json:"new_messages"`
	// KeepBefore is the sequence before which the plan's events are sound.
	KeepBefore uint64 `json:"keep_before,string"`
}

// LostFact names a fact by the attributes of its CloudEvent.
type LostFact struct {
	Source string `json:"source"`
	ID     string `json:"id"`
	Type   string `json:"type"`
}

// NeedsRepair reports whether facts are lost. If not, the bus mends the plan by itself.
func (d *DamageError) NeedsRepair() bool { return d.Messages > 0 }

// Is makes the damage match [ErrDamaged].
func (*DamageError) Is(target error) bool { return target == ErrDamaged }

// Error says what is missing, and what to do.
func (d *DamageError) Error() string {
	if !d.NeedsRepair() {
		return fmt.Sprintf("plan %s has lost events, and is being rebuilt from its facts; try again shortly", d.Plan)
	}
	if d.ChangeLost {
		return fmt.Sprintf("plan %[1]s has lost %[2]s, and takes no writes; delete the plan and restore it from a "+
			"backup, or run 'timefence repair --name %[1]s' to go on as if that change had not been made",
			d.Plan, d.What())
	}
	return fmt.Sprintf("plan %[1]s has lost %[2]s, and takes no writes; either run 'timefence repair --name %[1]s' "+
		"and send what is lost again, or delete the plan and restore it from a backup", d.Plan, d.What())
}

// What names the lost facts, as the object of "has lost".
func (d *DamageError) What() string {
	if d.ChangeLost {
		return "the record of its last restore, reopening, renaming or deletion"
	}
	what := counted(d.Messages, "stored message")
	if len(d.Lost) == 0 {
		return what + " of facts"
	}
	const listed = 3
	var names []string
	for _, fact := range d.Lost[:min(listed, len(d.Lost))] {
		names = append(names, fmt.Sprintf("%s %.60q", strings.TrimPrefix(fact.Type, "timefence."), fact.ID))
	}
	if d.Facts > listed {
		names = append(names, "…")
	}
	return fmt.Sprintf("%s with %s (%s), received from %s on",
		what, counted(d.Facts, "fact"), strings.Join(names, ", "), d.Since.Format(time.RFC3339))
}

// counted writes a number with a noun, which takes an s unless the number is 1.
func counted(number int, noun string) string {
	if number == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(number) + " " + noun + "s"
}

// Writable returns nil if a plan takes facts. The error wraps [ErrDamaged] if it is
// damaged, and otherwise [ErrUnavailable].
func (b *Bus) Writable(ctx context.Context, plan string) error {
	log, err := b.checkedLog(ctx, plan)
	if err == nil && log.Damage != nil {
		return log.Damage
	}
	return err
}

// newDamage describes an audit's findings.
func newDamage(plan string, f *findings) *DamageError {
	d := &DamageError{
		Plan:       plan,
		Found:      time.Now().UTC(),
		Messages:   f.lostFacts,
		ChangeLost: f.entryLost,
		EventsLost: f.eventsLost || f.entryLost,
		KeepBefore: f.brokenAt,
	}
	if f.entryLost {
		d.Messages++
	}
	if d.KeepBefore == 0 {
		d.KeepBefore = wholeLog
	}
	for i := range f.answers {
		answer := &f.answers[i]
		stamp, _ := readStamp(answer) // the chain has read it before
		payload, _ := answer.Payload()
		for _, fact := range role.FactsAnswered(payload, stamp.caused) {
			d.Facts++
			if len(d.Lost) < maxListedFacts {
				d.Lost = append(d.Lost, LostFact{Source: fact.Source, ID: fact.ID, Type: string(fact.Type)})
			}
		}
		if i == 0 {
			d.Since = stamp.caused
		}
	}
	return d
}

// auditAndMend is [Bus.auditAndMend] for one generation of the plan's log.
func (l *planLog) auditAndMend(ctx context.Context, eventGaps []uint64, incident int) (*DamageError, error) {
	if l.Damage != nil && l.Damage.Incident == incident {
		return l.Damage, nil // another process has found it
	}
	found, err := l.auditTwice(ctx, eventGaps)
	if err != nil {
		return nil, err
	}
	if found.sound() {
		return nil, l.unblockFences(ctx)
	}
	damage := newDamage(l.plan, found)
	damage.Incident = incident
	damage.NewMessages = damage.Messages
	if before := l.Damage; before != nil {
		damage.NewMessages -= min(damage.Messages, before.Messages)
		damage.KeepBefore = min(damage.KeepBefore, before.KeepBefore)
	}
	damaged, err := l.amend(ctx, func(g *generation) { g.Damage = damage })
	if err != nil {
		return nil, err
	}
	if damage.NeedsRepair() {
		l.bus.config.Logger.ErrorContext(ctx, "facts are lost", "plan", l.plan, "error", damage)
		return damage, nil
	}
	damaged.rebuild(ctx)
	return damage, nil
}

// rebuildAll rebuilds the plans that have lost only events, and still wait for that.
func (b *Bus) rebuildAll(s *session) {
	for _, plan := range append(s.catalog.Load().names(), role.NoPlan) {
		log := b.logIn(s, plan)
		if d := log.Damage; d != nil && !d.NeedsRepair() && time.Since(d.Found) > rebuildRetry {
			log.rebuild(s.ctx)
		}
	}
}

// rebuild mends a plan that has lost only events. A failure is only logged: the plan stays
// damaged, which holds up no other, and the guard tries again.
func (l *planLog) rebuild(ctx context.Context) {
	change := Change{Kind: role.Rebuilt, At: time.Now(), Reason: "stored events were lost"}
	if err := l.mend(ctx, change, l.Held); err != nil {
		l.bus.config.Logger.ErrorContext(ctx, "lost events cannot be rebuilt yet", "plan", l.plan, "error", err)
		return
	}
	l.bus.config.Logger.WarnContext(ctx, "events were lost, and are rebuilt from the facts", "plan", l.plan)
}

// Repair lets a damaged plan go on without the facts that it has lost, and holds its
// clock. The services decide again all that followed the first of them. Repair returns
// the damage that it has ended. The error wraps [ErrConflict] if there is none, and
// otherwise [ErrUnavailable].
func (b *Bus) Repair(ctx context.Context, plan string, change Change) (*DamageError, error) {
	log, err := b.freshLog(ctx, plan)
	if err != nil {
		return nil, err
	}
	if log.Damage == nil {
		return nil, fault.Conflict.Errorf("plan %s is not damaged, so there is nothing to repair", plan)
	}
	return log.Damage, log.mend(ctx, change, log.Held || log.Damage.NeedsRepair())
}

// mend replaces a damaged log by a copy of its facts, and of the events that are sound.
func (l *planLog) mend(ctx context.Context, change Change, hold bool) error {
	// More may have been lost, or published, since the damage was recorded.
	found, err := l.audit(ctx, nil)
	if err != nil {
		return err
	}
	now := newDamage(l.plan, found)
	if now.NeedsRepair() && change.Kind == role.Rebuilt {
		now.Incident = l.Damage.Incident
		_, err := l.amend(ctx, func(g *generation) { g.Damage = now })
		return errors.Join(err, now)
	}
	if err := l.bus.CheckRoom(ctx, found.factBytes, found.eventBytes); err != nil {
		return err
	}
	keepBefore := min(l.Damage.KeepBefore, now.KeepBefore)
	if err := l.unblockFences(ctx); err != nil {
		return err
	}
	c, err := l.newCopier(ctx)
	if err != nil {
		return err
	}
	if c.replaces.Revision != l.Revision {
		return errReplaced
	}
	c.next.Held = hold
	isSound := func(record *Record) (bool, error) { return record.Cause == 0 || record.Sequence < keepBefore, nil }
	m := &move{from: c, to: c, read: l.salvage, edit: isSound}
	return m.run(ctx, change)
}

// unblockFences stores an empty message after each service's last one, if that is damaged.
// NATS fails every fence on a message that it cannot read, so the service could never
// write for the plan again. The message belongs to no generation, and nothing reads it.
func (l *planLog) unblockFences(ctx context.Context) error {
	subjects, err := l.bus.subjects(ctx, eventStream, l.subject(allEvents))
	if err != nil {
		return err
	}
	checked := map[string]bool{}
	for _, subject := range subjects {
		_, topic := splitSubject(subject)
		service := topic.Service()
		if checked[service] {
			continue
		}
		checked[service] = true
		last, err := l.bus.lastMessage(ctx, eventStream, l.subject(events.AllOf(service)))
		if err != nil {
			return err
		}
		if last.Sequence != 0 {
			continue
		}
		filler := &nats.Msg{Subject: l.subject(events.Topic(service + ".filler")), Header: nats.Header{}}
		filler.Header.Set(generationHeader, noGeneration)
		if _, err := l.bus.eventWriter.write(ctx, &group{messages: []*nats.Msg{filler}}); err != nil {
			return err
		}
	}
	return nil
}
