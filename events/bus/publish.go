package bus

import (
	"context"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
)

// Publish stores an event that no fold makes, if the plan's last event of that
// topic still has a sequence. It returns the new one. Of several processes that
// have seen the same, one succeeds.
func (b *Bus) Publish(ctx context.Context, plan string, after uint64, at time.Time, payload events.Payload) (uint64, error) {
	data, err := events.Encode(plan, strconv.FormatUint(after, 10), at, payload)
	if err != nil {
		return 0, err
	}
	subject := b.layout.subject(plan, payload.Topic())
	return b.eventWriter.write(ctx, &group{messages: []*nats.Msg{{Subject: subject, Header: nats.Header{}, Data: data}}, fence: subject, expected: after})
}
