package bus

import (
	"context"
	"errors"
	"strconv"
	"sync"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

const (
	// ackWait is how long JetStream waits for word of a message before it delivers
	// it again. The messages of a dead process stay unhandled for that long.
	ackWait = 4 * time.Second
	// maxUnacked bounds the messages of one partition that wait in memory.
	maxUnacked = 512
	// deliveryOverhead covers a delivery's subjects, and the headers that NATS adds.
	deliveryOverhead = 16 << 10

	// JetStream pins a partition to one of the clients that pull in pinGroup, and
	// delivers only to that one. The pin lapses pinTTL after the client's last pull.
	// A live client pulls again at least every pullExpiry.
	pinTTL     = 4 * time.Second
	pullExpiry = 2 * time.Second

	// retryPause is how long a subscriber waits after NATS has failed it.
	retryPause = 250 * time.Millisecond
	// drainGrace is how long a subscriber that stops waits to hear from NATS.
	drainGrace = 500 * time.Millisecond

	// The wait before a failed message is tried again doubles from minBackoff up to
	// maxBackoff.
	minBackoff = 20 * time.Millisecond
	maxBackoff = 2 * time.Second
)

// pinGroup names the format, because JetStream refuses a pull in any other group
// than the consumer's. So a process of an older release gets no more messages once
// a newer one has started the same consumer, even if it slept through the upgrade.
var pinGroup = "writer-" + strconv.Itoa(Format)

// delivery is a record that JetStream has handed to this process.
type delivery struct {
	Record
	// epoch grows whenever some of the consumer's messages may have gone
	// elsewhere: to another process, or down a broken connection. A service that
	// sees a new epoch must read the log before it goes on.
	epoch uint64
	msg   jetstream.Msg
}

type deliveryKey struct{}

// deliveryOf returns the delivery behind one of the subscriber's messages.
func deliveryOf(msg *message.Message) *delivery {
	return msg.Context().Value(deliveryKey{}).(*delivery)
}

// subscriber is a Watermill Subscriber on the durable pull consumer of one
// partition. It hands over one message of a plan at a time, while other plans go
// on. It retries a refused message in place, because handing the message back to
// JetStream would change the order.
type subscriber struct {
	bus       *Bus
	partition int
	replicas  *replicas
	stream    jetstream.Stream
	config    jetstream.ConsumerConfig
	out       chan *message.Message
	queues    queues
	// catchesUp is the answer of [Consumer.catchesUp].
	catchesUp bool
	// forget is called when the partition has gone to another replica.
	forget func()

	stop context.CancelFunc
	// running counts the goroutine that Subscribe starts, and workers counts those
	// that run while this replica has the partition.
	running, workers sync.WaitGroup

	// JetStream numbers a consumer's deliveries. nextDelivery is the number that the
	// next one has if none goes elsewhere, and any other number starts a new epoch.
	// Only the goroutine that pulls changes these two.
	nextDelivery, epoch uint64
}

// durableName returns the name of a consumer's JetStream consumer in one partition.
func durableName(consumer string, partition int) string {
	return consumer + "-" + strconv.Itoa(partition)
}

func (b *Bus) newSubscriber(
	ctx context.Context, c Consumer, stream jetstream.Stream, partition int,
) (*subscriber, error) {
	name, topics := c.subscription()
	config := consumerConfig(name, topics, partition)
	if _, err := b.openConsumer(ctx, stream, config, true); err != nil {
		return nil, err
	}
	return &subscriber{
		bus:       b,
		partition: partition,
		stream:    stream,
		config:    config,
		out:       make(chan *message.Message),
		catchesUp: c.catchesUp(),
		stop:      func() {}, // Close may be called without Subscribe
	}, nil
}

// Subscribe implements [message.Subscriber]; it may be called once.
func (s *subscriber) Subscribe(ctx context.Context, _ string) (<-chan *message.Message, error) {
	ctx, s.stop = context.WithCancel(ctx)
	s.running.Go(func() {
		defer close(s.out)
		for s.replicas.awaitGain(ctx, s.partition) {
			session, err := s.bus.awaitSession(ctx)
			if err != nil {
				_ = sleep(ctx, retryPause)
				continue
			}
			s.servePartition(ctx, session)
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

// servePartition works on the partition until it goes to another replica, or the session
// or the context ends. It then finishes the messages in hand, and gives up the pin.
func (s *subscriber) servePartition(ctx context.Context, session *session) {
	whileOurs, release := context.WithCancel(ctx)
	defer context.AfterFunc(session.ctx, release)()
	firstDelivery := s.nextDelivery
	s.workers.Go(func() { s.pull(whileOurs) })
	s.workers.Go(func() { s.keepAlive(whileOurs) })
	s.replicas.awaitLoss(whileOurs, s.partition)
	release()
	s.workers.Wait()
	if ctx.Err() == nil {
		s.forget()
	}
	// The pin comes with the first delivery, so without one there is none to give up.
	if s.nextDelivery != firstDelivery {
		s.unpin(ctx)
	}
}

// unpin lets another replica take the partition at once, even if the context has
// ended. If it fails, the pin lapses after pinTTL.
func (s *subscriber) unpin(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainGrace)
	defer cancel()
	_ = s.stream.UnpinConsumer(ctx, s.config.Durable, pinGroup)
}

// pull queues the consumer's messages until the context ends. After an error, it
// waits a moment and starts again.
func (s *subscriber) pull(ctx context.Context) {
	for ctx.Err() == nil {
		err := s.pullUntilError(ctx)
		if sleep(ctx, retryPause) == nil {
			s.bus.config.Logger.DebugContext(ctx, "pulling again",
				"consumer", s.config.Durable, "error", err)
		}
	}
}

func (s *subscriber) pullUntilError(ctx context.Context) error {
	consumer, err := s.bus.openConsumer(ctx, s.stream, s.config, false)
	if err != nil {
		return err
	}
	// A consumer that was created again numbers its deliveries from the start.
	s.epoch++
	// NATS drops a client for which it holds too many bytes, as it would with a backlog.
	// So one pull takes no more than the largest message may have.
	pullBytes := int(s.bus.conn.MaxPayload()) + deliveryOverhead
	messages, err := consumer.Messages(
		jetstream.PullMaxMessagesWithBytesLimit(maxUnacked, pullBytes),
		jetstream.PullPriorityGroup(pinGroup),
		jetstream.PullExpiry(pullExpiry),
		jetstream.PullHeartbeat(pullExpiry/2))
	if err != nil {
		return err
	}
	defer messages.Stop()

	// When the context ends, the messages that are on their way are still taken, so
	// that they can be handed back. This draining waits for the server, which may be
	// gone, so it is given up after drainGrace.
	untilDrained, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	defer giveUp()
	cancelDrain := context.AfterFunc(ctx, func() {
		messages.Drain()
		_ = sleep(untilDrained, drainGrace)
		giveUp()
	})
	defer cancelDrain()

	for {
		msg, err := messages.Next(jetstream.NextContext(untilDrained))
		if errors.Is(err, jetstream.ErrNoHeartbeat) && !s.isLost(ctx) {
			continue // the client pulls again by itself
		}
		if err != nil {
			return err
		}
		meta, err := msg.Metadata()
		if err != nil {
			return err
		}
		s.enqueue(ctx, s.newDelivery(msg, meta))
	}
}

// isLost reports whether NATS says that it no longer has the consumer. It tells only those
// who are pulling at the moment of the loss. The others just hear nothing more.
func (s *subscriber) isLost(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, drainGrace)
	defer cancel()
	_, err := s.stream.Consumer(ctx, s.config.Durable)
	return errors.Is(err, jetstream.ErrConsumerNotFound)
}

// newDelivery wraps a message, and starts a new epoch if there is a gap before it.
func (s *subscriber) newDelivery(msg jetstream.Msg, meta *jetstream.MsgMetadata) *delivery {
	if meta.Sequence.Consumer != s.nextDelivery {
		s.epoch++
	}
	s.nextDelivery = meta.Sequence.Consumer + 1
	record := s.bus.newRecord(msg.Subject(), meta.Sequence.Stream, meta.Timestamp, msg.Headers(), msg.Data())
	return &delivery{Record: record, epoch: s.epoch, msg: msg}
}

// enqueue adds a delivery to its plan's queue. Each queue has one worker, which
// ends when the queue is empty.
func (s *subscriber) enqueue(ctx context.Context, d *delivery) {
	if d.Topic == generationTopic && d.Plan == role.NoPlan {
		_ = d.msg.Ack() // an incident is the guard's concern
		return
	}
	if !addressable(d.Plan) {
		s.bus.config.Logger.WarnContext(d.lineage.resume(ctx), "message is set aside",
			"sequence", d.Sequence, "error", events.CheckPlanName(d.Plan))
		_ = d.msg.Ack()
		return
	}
	first, redundant := s.queues.add(d)
	acknowledge(redundant)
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

// deliver offers a message to the handler until that succeeds. If the context ends
// first, the message is handed back to JetStream. A lost ack or nak needs no
// remedy, since the message comes again after ackWait.
func (s *subscriber) deliver(ctx context.Context, d *delivery) {
	for backoff := minBackoff; ctx.Err() == nil; backoff = min(2*backoff, maxBackoff) {
		msg := message.NewMessage(strconv.FormatUint(d.Sequence, 10), d.Data)
		msg.SetContext(context.WithValue(ctx, deliveryKey{}, d))
		s.out <- msg
		select {
		case <-msg.Acked():
			_ = d.msg.Ack()
			return
		case <-msg.Nacked():
			if s.catchesUp {
				acknowledge(s.queues.startBackoff(d.Plan))
			}
			_ = sleep(ctx, backoff)
			s.queues.endBackoff(d.Plan)
		}
	}
	_ = d.msg.Nak()
}

// keepAlive keeps telling JetStream that the queued messages are still being
// worked on, so that it does not deliver them again.
func (s *subscriber) keepAlive(ctx context.Context) {
	for sleep(ctx, ackWait/4) == nil {
		for _, d := range s.queues.all() {
			_ = d.msg.InProgress() // it fails for one that has just been acked
		}
	}
}
