package bus

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
)

const (
	// ackWait is how long the messages of a dead process stay unhandled.
	ackWait = 4 * time.Second
	// pinTTL is how long a partition stays with a process that has stopped
	// pulling. A live one pulls again after pullExpiry.
	pinTTL, pullExpiry = 4 * time.Second, 2 * time.Second
	pinGroup           = "writer"
	// maxHeld bounds the messages of one partition that wait in memory.
	maxHeld = 512
	// drainGrace is how long a subscriber that stops waits to hear from NATS.
	drainGrace = 500 * time.Millisecond

	firstRetry, lastRetry = 20 * time.Millisecond, 2 * time.Second
)

// delivery is a record that JetStream has handed to this process.
type delivery struct {
	Record
	// epoch grows whenever some of the consumer's messages may have gone
	// elsewhere: to another process, or down a broken connection.
	epoch uint64
	// arrived is when it entered this log, which a restored record did after Stored.
	arrived time.Time
	msg     jetstream.Msg
}

type deliveryKey struct{}

// deliveryOf returns the delivery behind one of the subscriber's messages.
func deliveryOf(msg *message.Message) *delivery {
	return msg.Context().Value(deliveryKey{}).(*delivery)
}

// subscriber is a Watermill Subscriber on one durable pull consumer. It hands
// over one message of a plan at a time, while other plans go on, and retries a
// refused message in place. Handing it back to JetStream would reorder.
type subscriber struct {
	bus       *Bus
	partition int
	replicas  *replicas
	stream    jetstream.Stream
	consumer  jetstream.Consumer
	out       chan *message.Message
	// forget is called when the partition has gone to another replica.
	forget func()

	stop             context.CancelFunc
	running, workers sync.WaitGroup

	queues    queues
	catchesUp bool
	// expected is the number of the next delivery, if none goes elsewhere.
	epoch, expected uint64
}

func durableName(consumer string, partition int) string {
	return consumer + "-" + strconv.Itoa(partition)
}

func (b *Bus) newSubscriber(ctx context.Context, c Consumer, stream jetstream.Stream, partition int) (*subscriber, error) {
	name, topics := c.subscription()
	config := jetstream.ConsumerConfig{
		Durable:        durableName(name, partition),
		AckWait:        ackWait,
		MaxAckPending:  maxHeld,
		PriorityPolicy: jetstream.PriorityPolicyPinned,
		PriorityGroups: []string{pinGroup},
		PinnedTTL:      pinTTL,
	}
	for _, topic := range topics {
		config.FilterSubjects = append(config.FilterSubjects, partitionSubject(partition, "*", topic))
	}
	consumer, err := stream.CreateOrUpdateConsumer(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("create consumer %s: %w", config.Durable, unavailable(err))
	}
	return &subscriber{
		bus: b, partition: partition, stream: stream, consumer: consumer,
		out: make(chan *message.Message), stop: func() {}, catchesUp: c.catchesUp(),
	}, nil
}

// Subscribe implements [message.Subscriber]; it may be called once.
func (s *subscriber) Subscribe(ctx context.Context, _ string) (<-chan *message.Message, error) {
	ctx, s.stop = context.WithCancel(ctx)
	s.running.Go(func() {
		defer close(s.out)
		for s.replicas.await(ctx, s.partition, true) {
			s.hold(ctx)
		}
	})
	return s.out, nil
}

// Close implements [message.Subscriber]. It waits for the messages that are
// being handled, and hands the others back.
func (s *subscriber) Close() error {
	s.stop()
	s.running.Wait()
	return nil
}

// hold works on the partition while it is this replica's, and then frees it.
func (s *subscriber) hold(ctx context.Context) {
	held, release := context.WithCancel(ctx)
	before := s.expected
	s.workers.Go(func() { s.pull(held) })
	s.workers.Go(func() { s.keepAlive(held) })
	s.replicas.await(ctx, s.partition, false)
	release()
	s.workers.Wait()
	if ctx.Err() == nil {
		s.forget()
	}
	if s.expected != before { // the pin comes with the first delivery
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainGrace)
		defer cancel()
		_ = s.stream.UnpinConsumer(ctx, s.consumer.CachedInfo().Name, pinGroup) // or else it lapses
	}
}

// pull queues the consumer's messages until the context ends.
func (s *subscriber) pull(ctx context.Context) {
	for ctx.Err() == nil {
		err := s.consume(ctx, func(msg jetstream.Msg, meta *jetstream.MsgMetadata) {
			if meta.Sequence.Consumer != s.expected {
				s.epoch++
			}
			s.expected = meta.Sequence.Consumer + 1
			record := s.bus.newRecord(msg.Subject(), meta.Sequence.Stream, meta.Timestamp, msg.Headers(), msg.Data())
			s.enqueue(ctx, &delivery{Record: record, epoch: s.epoch, arrived: meta.Timestamp, msg: msg})
		})
		if pause(ctx, 250*time.Millisecond) == nil {
			s.bus.config.Logger.DebugContext(ctx, "pulling again", "consumer", s.consumer.CachedInfo().Name, "error", err)
		}
	}
}

func (s *subscriber) consume(ctx context.Context, take func(jetstream.Msg, *jetstream.MsgMetadata)) error {
	messages, err := s.consumer.Messages(jetstream.PullPriorityGroup(pinGroup), jetstream.PullExpiry(pullExpiry), jetstream.PullHeartbeat(pullExpiry/2))
	if err != nil {
		return err
	}
	defer messages.Stop()
	// Draining lets the messages on their way be handed back, but it waits for
	// the server, which may be gone.
	draining, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	defer giveUp()
	defer context.AfterFunc(ctx, func() {
		messages.Drain()
		_ = pause(draining, drainGrace)
		giveUp()
	})()
	for {
		msg, err := messages.Next(jetstream.NextContext(draining))
		if errors.Is(err, jetstream.ErrNoHeartbeat) {
			continue // the client pulls again by itself
		} else if err != nil {
			return err
		}
		meta, err := msg.Metadata()
		if err != nil {
			return err
		}
		take(msg, meta)
	}
}

func (s *subscriber) enqueue(ctx context.Context, d *delivery) {
	if !addressable(d.Plan) {
		s.bus.config.Logger.WarnContext(d.lineage.resume(ctx), "message is set aside", "sequence", d.Sequence, "error", events.CheckPlanName(d.Plan))
		_ = d.msg.Ack()
		return
	}
	first, spare := s.queues.add(d)
	acknowledge(spare)
	if first {
		s.workers.Go(func() {
			for next := d; next != nil; next = s.queues.advance(d.Plan) {
				s.deliver(ctx, next)
			}
		})
	}
}

func acknowledge(deliveries []*delivery) {
	for _, d := range deliveries {
		_ = d.msg.Ack()
	}
}

// deliver offers a message until it is taken. A lost ack or nak needs no
// remedy: the message comes again after ackWait.
func (s *subscriber) deliver(ctx context.Context, d *delivery) {
	for wait := firstRetry; ctx.Err() == nil; wait = min(2*wait, lastRetry) {
		msg := message.NewMessage(strconv.FormatUint(d.Sequence, 10), d.Data)
		msg.SetContext(context.WithValue(ctx, deliveryKey{}, d))
		s.out <- msg
		select {
		case <-msg.Acked():
			_ = d.msg.Ack()
			return
		case <-msg.Nacked():
			if s.catchesUp {
				acknowledge(s.queues.rest(d.Plan))
			}
			_ = pause(ctx, wait)
			s.queues.wake(d.Plan)
		}
	}
	_ = d.msg.Nak()
}

// keepAlive tells JetStream that the waiting messages are still in hand.
func (s *subscriber) keepAlive(ctx context.Context) {
	for pause(ctx, ackWait/4) == nil {
		for _, d := range s.queues.all() {
			_ = d.msg.InProgress() // it fails for one that has just been acked
		}
	}
}
