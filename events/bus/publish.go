package bus

import (
	"context"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

// Publish stores an event that no fold makes, and returns its sequence.
//
// The caller passes as after the sequence of the plan's last event of the same
// topic, or 0 if there is none. Publish fails if the topic has a newer event by
// now. So if several processes have read the same last event, only one succeeds.
// Other errors of the write wrap [ErrUnavailable] or [ErrTooLarge].
func (b *Bus) Publish(
	ctx context.Context, plan string, after uint64, at time.Time, payload events.Payload,
) (uint64, error) {
	log, err := b.checkedLog(ctx, plan)
	if err != nil {
		return 0, err
	}
	data, err := events.Encode(plan, log.eventID(after), at, payload)
	if err != nil {
		return 0, err
	}
	return log.publish(ctx, payload.Topic(), after, data)
}

// publish stores an encoded event, unless its topic has one that is newer than after.
func (l *planLog) publish(ctx context.Context, topic events.Topic, after uint64, data []byte) (uint64, error) {
	message := l.newMessage(topic, nats.Header{}, data)
	g := &group{messages: []*nats.Msg{message}, fence: message.Subject, expected: after}
	if l.ID == "" || after > l.EventsAfter {
		return l.bus.eventWriter.write(ctx, g)
	}

	// This is the generation's first event of the topic. The server knows nothing of
	// generations, so the fence must name what an earlier one has left.
	ofService := events.AllOf(topic.Service())
	left, err := l.lastStored(ctx, ofService)
	if err != nil {
		return 0, err
	}
	newest, err := l.lastStored(ctx, topic)
	if err != nil {
		return 0, err
	}
	if l.isTagged(&newest) {
		return 0, errFenced
	}
	g.fence = l.subject(ofService)
	g.expected = left.Sequence
	return l.bus.eventWriter.write(ctx, g)
}

// announce tells the services and outside consumers of the generation, unless that has
// been done. The event is the last one of the generation's copy, published again.
func (l *planLog) announce(ctx context.Context) error {
	if l.ID == "" {
		return nil
	}
	announced, err := l.lastStored(ctx, role.ChangeTopic)
	if err != nil || l.isTagged(&announced) {
		return err
	}
	change, err := l.lastCopied(ctx, role.ChangeTopic)
	if err != nil {
		return err
	}
	_, err = l.publish(ctx, role.ChangeTopic, 0, change.Data)
	return err
}
