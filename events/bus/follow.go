package bus

import (
	"context"
	"iter"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
)

// Follow is [Bus.Read] for one derived topic, and without an end: it waits for
// new records until the context ends, and then yields its error.
func (b *Bus) Follow(ctx context.Context, plan string, after uint64, topic events.Topic) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		news := make(chan struct{}, 1)
		stop, err := b.Watch(plan, topic, func(string, events.Topic) {
			select {
			case news <- struct{}{}:
			default:
			}
		})
		if err != nil {
			yield(Record{}, err)
			return
		}
		defer stop()
		// An announcement can be lost, so the log is also read at intervals.
		poll := time.NewTicker(500 * time.Millisecond)
		defer poll.Stop()
		for {
			for record, err := range b.Read(ctx, plan, after, topic) {
				if !yield(record, err) || err != nil {
					return
				}
				after = record.Sequence
			}
			select {
			case <-news:
			case <-poll.C:
			case <-ctx.Done():
				yield(Record{}, ctx.Err())
				return
			}
		}
	}
}

// Watch calls notify when a derived event has been stored, until stop is
// called. The plan may be "*". It is a hint to read the log: calls are lost
// while the connection is.
func (b *Bus) Watch(plan string, topic events.Topic, notify func(plan string, topic events.Topic)) (stop func(), err error) {
	subscription, err := b.conn.Subscribe(topic.Subject(plan), func(msg *nats.Msg) {
		if subject := msg.Header.Get(jetstream.SubjectHeader); strings.HasPrefix(subject, logPrefix) {
			notify(splitSubject(subject))
		}
	})
	if err != nil {
		return nil, unavailable(err)
	}
	return func() { _ = subscription.Unsubscribe() }, nil // it fails only on a closed connection
}

// Await returns once a consumer has handled all that the log now holds for it
// about a plan, and has stored its own events in turn. It goes by the
// partition's acks, so it also waits for the earlier inputs of other plans
// there, even of one that keeps failing; [Bus.Follow] does not.
func (b *Bus) Await(ctx context.Context, plan string, c Consumer) error {
	name, topics := c.subscription()
	var newest uint64
	for _, topic := range topics {
		last, err := b.Last(ctx, plan, topic)
		if err != nil {
			return err
		}
		newest = max(newest, last.Sequence)
	}
	for wait := 200 * time.Microsecond; newest > 0; wait = min(2*wait, 25*time.Millisecond) {
		consumer, err := b.js.Consumer(ctx, streamOf(topics[0]), durableName(name, b.layout.partition(plan)))
		if err != nil {
			return unavailable(err)
		}
		if consumer.CachedInfo().AckFloor.Stream >= newest {
			break
		}
		if err := pause(ctx, wait); err != nil {
			return err
		}
	}
	return nil
}
