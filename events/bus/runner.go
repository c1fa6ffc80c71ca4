package bus

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/ThreeDotsLabs/watermill"
	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/ThreeDotsLabs/watermill/message/router/middleware"
)

const (
	// maxRecoveries bounds the plans that one process folds from the log at once.
	maxRecoveries = 64
	// drainTimeout is how long Stop waits for the work in hand.
	drainTimeout = 10 * time.Second
)

// Runner runs consumers on a bus until it is stopped.
type Runner struct {
	bus         *Bus
	subscribers map[string][]*subscriber
	// leave tells each consumer's other replicas that this one has stopped.
	leave []func()
	// abort ends the context of the handlers.
	abort    context.CancelFunc
	failures chan error

	recoveries chan struct{}
	saving     sync.Map
	background sync.WaitGroup
}

// Start runs consumers, which share the partitions with their replicas in other
// runners. The context covers only the start.
func (b *Bus) Start(ctx context.Context, consumers ...Consumer) (*Runner, error) {
	router, err := message.NewRouter(message.RouterConfig{}, watermill.NopLogger{})
	if err != nil {
		return nil, err
	}
	work, abort := context.WithCancel(context.WithoutCancel(ctx))
	r := &Runner{
		bus: b, subscribers: map[string][]*subscriber{}, abort: abort,
		failures: make(chan error, 1), recoveries: make(chan struct{}, maxRecoveries),
	}
	router.AddMiddleware(r.report, middleware.Recoverer)
	for _, consumer := range consumers {
		if err := r.add(ctx, work, router, consumer); err != nil {
			r.Stop()
			return nil, err
		}
	}
	if len(consumers) == 0 {
		return r, nil
	}
	// Joining comes last, so that the others give up nothing to a slow start.
	for _, sources := range r.subscribers {
		leave, err := sources[0].replicas.join()
		if err != nil {
			r.Stop()
			return nil, err
		}
		r.leave = append(r.leave, leave)
	}

	stopped := make(chan error, 1)
	r.background.Go(func() { stopped <- router.Run(work) })
	select {
	case <-router.Running():
		return r, nil
	case err := <-stopped:
		r.Stop()
		return nil, fmt.Errorf("start the services: %w", err)
	}
}

// add gives the router a handler of a consumer for each partition.
func (r *Runner) add(ctx, work context.Context, router *message.Router, consumer Consumer) error {
	b := r.bus
	name, topics := consumer.subscription()
	b.instruments.failures.Add(ctx, 0, byService(name)) // so that the first error shows as a rise
	stream, err := b.js.Stream(ctx, streamOf(topics[0]))
	if err != nil {
		return unavailable(err)
	}
	replicas := b.newReplicas(name)
	for partition := range b.layout.partitions {
		source, err := b.newSubscriber(ctx, consumer, stream, partition)
		if err != nil {
			return err
		}
		h := consumer.newHandler(r)
		source.replicas, source.forget = replicas, h.forget
		r.subscribers[name] = append(r.subscribers[name], source)
		router.AddConsumerHandler(durableName(name, partition), name, source, func(msg *message.Message) error {
			d := deliveryOf(msg)
			return h.handle(work, &d.Record, d.epoch)
		})
	}
	return nil
}

// report times a handler, and logs its error. The subscriber then offers the
// message again.
func (r *Runner) report(next message.HandlerFunc) message.HandlerFunc {
	return func(msg *message.Message) ([]*message.Message, error) {
		consumer, d, began := message.SubscribeTopicFromCtx(msg.Context()), deliveryOf(msg), time.Now()
		produced, err := next(msg)
		r.bus.instruments.handling.Record(msg.Context(), time.Since(began).Seconds(), byService(consumer))
		if err == nil || errors.Is(err, errFenced) || errors.Is(err, errAhead) || errors.Is(err, context.Canceled) {
			return produced, err
		}
		ctx := d.lineage.resume(msg.Context())
		r.bus.instruments.failures.Add(ctx, 1, byService(consumer))
		r.bus.config.Logger.ErrorContext(ctx, "event was not handled; trying again",
			"service", consumer, "plan", d.Plan, "topic", d.Topic, "sequence", d.Sequence, "error", err)
		select {
		case r.failures <- fmt.Errorf("%s: %w", consumer, err):
		default:
		}
		return nil, err
	}
}

// Failures carries errors that the consumers met, as far as it is read. They
// try again regardless; a batch job can use it to give up.
func (r *Runner) Failures() <-chan error { return r.failures }

// Behind returns the consumer whose unfinished event is the oldest in this
// runner's hands, and that event's age, which is 0 where there is none.
func (r *Runner) Behind() (consumer string, age time.Duration) {
	for name, sources := range r.subscribers {
		for _, source := range sources {
			for _, d := range source.queues.all() {
				if waited := time.Since(d.arrived); waited > age {
					consumer, age = name, waited
				}
			}
		}
	}
	return consumer, age
}

// Stop finishes the events in hand, and hands the rest back to JetStream.
func (r *Runner) Stop() {
	defer r.abort()
	defer time.AfterFunc(drainTimeout, r.abort).Stop()

	// The router would cancel its handlers, so the subscribers drain first. It
	// then closes by itself.
	var draining sync.WaitGroup
	for _, sources := range r.subscribers {
		for _, source := range sources {
			draining.Go(func() { _ = source.Close() }) // it returns no error
		}
	}
	draining.Wait()
	for _, leave := range r.leave {
		leave()
	}
	r.background.Wait()
}
