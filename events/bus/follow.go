package bus

import (
	"context"
	"errors"
	"iter"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
)

// Follow is like [Bus.Read] for one derived topic, but does not stop at the end of
// the log. It waits for new records until the context ends, and then yields the
// context's error. An error in reading ends it too. So does the replacement of the
// plan's log, after which the sequences are others; that error wraps [ErrUnavailable].
func (b *Bus) Follow(ctx context.Context, plan string, after uint64, topic events.Topic) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		announced := make(chan struct{}, 1)
		stop, err := b.Watch(plan, topic, func(string, events.Topic) {
			select {
			case announced <- struct{}{}:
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
		generation := b.Standing(plan).Generation
		for {
			if b.Standing(plan).Generation != generation {
				yield(Record{}, errReplaced)
				return
			}
			for record, err := range b.Read(ctx, plan, after, topic) {
				if err == nil && record.Generation != generation {
					err = errReplaced
				}
				if !yield(record, err) || err != nil {
					return
				}
				after = record.Sequence
			}
			select {
			case <-announced:
			case <-poll.C:
			case <-ctx.Done():
				yield(Record{}, ctx.Err())
				return
			}
		}
	}
}

// Watch calls notify when a derived event has been stored, until stop is
// called. The plan may be "*", for all plans. A call is only a hint to read the
// log, since no call is made for what is stored while the connection is down.
// Every error wraps [ErrUnavailable].
func (b *Bus) Watch(
	plan string, topic events.Topic, notify func(plan string, topic events.Topic),
) (stop func(), err error) {
	subscription, err := b.conn.Subscribe(topic.Subject(plan), func(msg *nats.Msg) {
		if subject := msg.Header.Get(jetstream.SubjectHeader); strings.HasPrefix(subject, logPrefix) {
			notify(splitSubject(subject))
		}
	})
	if err != nil {
		return nil, Unavailable(err)
	}
	return func() { _ = subscription.Unsubscribe() }, nil // it fails only on a closed connection
}

// Await returns once a consumer has handled all that the log now holds for it
// about a plan, and has stored its own events in turn.
//
// It watches the acknowledgements of the whole partition. So it also waits for the
// earlier inputs of the other plans there, even if one of them keeps failing.
// [Bus.Follow] depends on no other plan.
//
// The error is the context's, or wraps [ErrUnavailable] if NATS does not answer.
func (b *Bus) Await(ctx context.Context, plan string, c Consumer) error {
	name, topics := c.subscription()
	log, err := b.checkedLog(ctx, plan)
	if err != nil {
		return err
	}
	newest, err := log.newestFor(ctx, topics)
	if err != nil || newest == 0 {
		return err
	}
	durable := durableName(name, b.layout.partition(plan))
	for wait := 200 * time.Microsecond; ; wait = min(2*wait, 25*time.Millisecond) {
		consumer, err := b.js.Consumer(ctx, streamOf(topics[0]), durable)
		if err != nil && !errors.Is(err, jetstream.ErrConsumerNotFound) { // a lost one is created again
			return Unavailable(err)
		}
		if err == nil && b.progress(consumer.CachedInfo()) >= newest {
			return nil
		}
		if err := sleep(ctx, wait); err != nil {
			return err
		}
	}
}

// newestFor returns the sequence of the last message that a consumer of some topics is
// sent about the plan. Copied records are not sent, but the news of the copy is.
func (l *planLog) newestFor(ctx context.Context, topics []events.Topic) (uint64, error) {
	var newest uint64
	for _, topic := range topics {
		if l.ID == "" && isNews(topic) {
			continue
		}
		last, err := l.bus.lastMessage(ctx, streamOf(topic), l.subject(topic))
		if err != nil {
			return 0, err
		}
		newest = max(newest, last.Sequence)
	}
	return newest, nil
}
