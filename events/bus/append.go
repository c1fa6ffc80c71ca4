package bus

import (
	"context"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
	"github.com/timefence/timefence/internal/base/fault"
)

// A message of facts stays within these limits, unless one fact alone is larger.
const (
	maxMessageBytes = 256 << 10
	maxMessageFacts = 1000
)

// Append adds facts to a plan's log, in order, and returns the sequence of the
// message that holds the last. It does not judge them; intake does that later.
//
// Without an error, all the facts are stored. After an error the first few may
// be, and sending them all again is safe. Trying again may succeed if the error
// wraps [ErrUnavailable]. It cannot if the error wraps [ErrInvalid], for a bad plan
// name or a fact that is not JSON, or [ErrTooLarge], for a fact over NATS's limit.
// An error that wraps [ErrDamaged] lasts until the plan is repaired.
func (b *Bus) Append(ctx context.Context, plan string, facts ...events.Fact) (sequence uint64, err error) {
	if err := events.CheckPlanName(plan); err != nil {
		return 0, fault.Invalid.Wrap(err)
	}
	b.replacing.RLock()
	defer b.replacing.RUnlock()
	if err := b.Writable(ctx, plan); err != nil {
		return 0, err
	}
	ctx, span := b.startSendSpan(ctx, plan, facts)
	defer func() { endSpan(span, err) }()
	sender := lineage{}.within(ctx)

	for rest := facts; len(rest) > 0; {
		body, count, err := encodeFacts(rest)
		if err != nil {
			return 0, err
		}
		message := &nats.Msg{Subject: events.FactsSubject(plan), Header: sender.header(events.Facts), Data: body}
		g := &group{messages: []*nats.Msg{message}, factCount: count, neverMerge: holdsTick(rest[:count])}
		sequence, err = b.factWriter.write(ctx, g)
		if err != nil {
			return 0, err
		}
		rest = rest[count:]
	}
	// Only a tick that is sent by itself is logged. An import holds too many.
	if len(facts) == 1 && role.IsTick(facts[0]) {
		b.config.Logger.InfoContext(ctx, "tick stored", "plan", plan, "sequence", sequence)
	}
	return sequence, nil
}

func holdsTick(facts []events.Fact) bool { return slices.ContainsFunc(facts, role.IsTick) }

// encodeFacts writes as many of the facts as fit one message, as a JSON array. It
// needs at least one fact, and always takes the first.
func encodeFacts(facts []events.Fact) (body []byte, count int, err error) {
	separator := byte('[')
	for count < min(len(facts), maxMessageFacts) {
		// A fact is encoded in an array, as it will be read. One that is nested too
		// deeply for that would make the whole message unreadable.
		array, err := json.Marshal(facts[count : count+1])
		if err != nil {
			return nil, 0, fault.Invalid.Errorf("encode fact %.80q: %w", facts[count].ID, err)
		}
		if count > 0 && len(body)+len(array) > maxMessageBytes {
			break
		}
		withoutBrackets := array[1 : len(array)-1]
		body = append(body, separator)
		body = append(body, withoutBrackets...)
		separator = ','
		count++
	}
	return append(body, ']'), count, nil
}

// mergeFacts joins the waiting messages of each plan, so that many senders of
// single facts share one write to disk, and one pass through each service. Each
// group must hold one message.
//
// A merged message keeps only the first sender's trace context. So a message with
// a tick, whose trace follows a whole cycle, is never merged.
func mergeFacts(groups []*group) []*group {
	var merged []*group
	// Only a plan's latest message can take more facts, or their order would change.
	latest := map[string]*group{}
	for _, g := range groups {
		subject := g.messages[0].Subject
		if into := latest[subject]; into != nil && canMerge(into, g) {
			mergeInto(into, g)
			continue
		}
		latest[subject] = g
		merged = append(merged, g)
	}
	return merged
}

func canMerge(a, b *group) bool {
	if a.neverMerge || b.neverMerge {
		return false
	}
	return a.factCount+b.factCount <= maxMessageFacts && a.size()+b.size() <= maxMessageBytes
}

// mergeInto adds one group's facts and waiters to those of another.
func mergeInto(into, from *group) {
	// The arrays [a] and [b] become [a,b].
	message := into.messages[0]
	message.Data[len(message.Data)-1] = ','
	message.Data = append(message.Data, from.messages[0].Data[1:]...)

	into.factCount += from.factCount
	into.waiters = slices.Concat(into.waiters, from.waiters)
}
