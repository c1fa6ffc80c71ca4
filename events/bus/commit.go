package bus

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go"
	"github.com/synadia-io/orbit.go/jetstreamext"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
	"github.com/timefence/timefence/internal/base/fault"
)

// factsAndEntries matches both of a plan's own subjects in the log of facts.
const factsAndEntries events.Topic = "*"

// Change says why a plan's log is replaced. It is [events.LogChanged].
type Change = role.Change

// Commit makes some copies the logs of their plans, and holds the plans' clocks. The
// change says who did so, and why. Up to 1,000 plans change in one atomic write, if
// NATS allows a batch of that size.
//
// The error is one of [Copier.Add], or wraps [ErrConflict] if one of the names has been
// sent a fact since its copy began.
func (b *Bus) Commit(ctx context.Context, change Change, copiers ...*Copier) error {
	for _, c := range copiers {
		c.next.Held = true
		if err := c.finish(ctx, change); err != nil {
			return err
		}
	}
	for batch := range slices.Chunk(copiers, maxBatchMessages) {
		err := b.commit(ctx, batch...)
		if errors.Is(err, errFenced) {
			return fault.Conflict.Errorf("one of the names was sent facts meanwhile, and is no longer free")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// finish ends a copy's events with the one that says why the copy was made.
func (c *Copier) finish(ctx context.Context, change Change) error {
	change.At = change.At.UTC()
	change.Replaces = c.replaces.ID
	data, err := events.Encode(c.replaces.plan, c.next.ID, change.At, &change)
	if err != nil {
		return fault.Invalid.Wrap(err)
	}
	if err := c.Add(ctx, Record{Topic: role.ChangeTopic, Stored: change.At, Data: data}); err != nil {
		return err
	}
	return c.flush(ctx)
}

// commit stores the entries of finished copies. It fails with errFenced if one of the
// plans has a fact or an entry that its copier has not seen.
func (b *Bus) commit(ctx context.Context, copiers ...*Copier) error {
	var groups []*group
	for _, c := range copiers {
		c.next.FactsAfter = max(c.lastSeen, c.next.copied(events.Facts).Last)
		c.next.EventsAfter = c.next.copied(allEvents).Last
		g, err := c.replaces.entry(c.next)
		if err != nil {
			return err
		}
		g.fence = c.replaces.subject(factsAndEntries)
		g.expected = c.lastSeen
		groups = append(groups, g)
	}
	// A caller who hangs up now must not leave this process unaware of the outcome.
	ctx = context.WithoutCancel(ctx)
	if err := b.writeTogether(ctx, groups); err != nil {
		return err
	}
	for _, c := range copiers {
		if _, err := c.replaces.refreshed(ctx); err != nil {
			return err
		}
	}
	return nil
}

// writeTogether stores groups of one message each, as one atomic batch. Where NATS does
// not allow that, it stores them one after another.
func (b *Bus) writeTogether(ctx context.Context, groups []*group) error {
	if len(groups) > 1 {
		var messages []*nats.Msg
		for _, g := range groups {
			message := &nats.Msg{Subject: g.messages[0].Subject, Header: nats.Header{}, Data: g.messages[0].Data}
			g.setFence(message, g.expected)
			messages = append(messages, message)
		}
		_, err := jetstreamext.PublishMsgBatch(ctx, b.js, messages)
		if IsFenced(err) {
			return errFenced
		}
		if !hasCode(err, batchRefusals...) && !hasCode(err, jetstreamext.JSErrCodeBatchPublishExceedsLimit) {
			return Unavailable(err)
		}
	}
	w := &writer{js: b.js}
	for _, g := range groups {
		if _, err := w.write(ctx, g); err != nil {
			return err
		}
	}
	return nil
}

// entry returns the write that stores the plan's next entry.
func (l *planLog) entry(next generation) (*group, error) {
	data, err := json.Marshal(&next, json.Deterministic(true))
	if err != nil {
		return nil, fmt.Errorf("encode the generation of %s: %w", l.plan, err)
	}
	message := &nats.Msg{Subject: l.subject(generationTopic), Header: nats.Header{}, Data: data}
	return &group{messages: []*nats.Msg{message}}, nil
}

// amend stores an entry that keeps the plan's log, and changes what is known of it. It
// fails with errReplaced if another entry came first.
func (l *planLog) amend(ctx context.Context, change func(*generation)) (*planLog, error) {
	next := l.generation
	next.Revision++
	change(&next)
	g, err := l.entry(next)
	if err != nil {
		return nil, err
	}
	// The write has no fence, since NATS fails every fence on a damaged last message.
	sequence, err := (&writer{js: l.bus.js}).write(ctx, g)
	if err != nil {
		return nil, err
	}
	amended, err := l.refreshed(ctx)
	if err == nil && l.session.catalog.Load().of(l.plan).sequence != sequence {
		return nil, errReplaced
	}
	return amended, err
}

// Release lets clocks close a plan's periods again, and reports whether they were held.
// The error wraps [ErrUnavailable] or [ErrDamaged].
func (b *Bus) Release(ctx context.Context, plan string) (wasHeld bool, err error) {
	log, err := b.freshLog(ctx, plan)
	switch {
	case err != nil:
		return false, err
	case log.Damage != nil:
		return false, log.Damage
	case !log.Held:
		return false, nil
	}
	_, err = log.amend(ctx, func(g *generation) { g.Held = false })
	return err == nil, err
}
