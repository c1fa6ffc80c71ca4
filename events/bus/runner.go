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
	// maxRecoveries bounds the plans that one runner folds from the log at once.
	maxRecoveries = 64
	// drainTimeout is how long Stop waits for the handlers before it cancels them.
	drainTimeout = 10 * time.Second
)

// Runner runs consumers on a bus until it is stopped.
type Runner struct {
	bus *Bus
	// subscribers holds one subscriber for each partition, by the consumer's name.
	subscribers map[string][]*subscriber
	// leave holds a function for each consumer, which tells its other replicas
	// that this one has stopped.
	leave []func()
	// abort ends the context of the handlers.
	abort    context.CancelFunc
	failures chan error

	// recoverySlots is a semaphore with maxRecoveries places.
	recoverySlots chan struct{}
	// saving is the set of the names of the snapshots that are being written.
	saving sync.Map
	// background counts the goroutines of the router and of the snapshots.
	background sync.WaitGroup
}

// Start runs consumers, which share the partitions with their replicas in other
// runners. The context covers only the start; use [Runner.Stop] to end them. The
// error wraps [ErrUnavailable] if NATS does not answer.
func (b *Bus) Start(ctx context.Context, consumers ...Consumer) (*Runner, error) {
	router, err := message.NewRouter(message.RouterConfig{}, watermill.NopLogger{})
	if err != nil {
		return nil, err
	}
	handlerCtx, abort := context.WithCancel(context.WithoutCancel(ctx))
	r := &Runner{
		bus:           b,
		subscribers:   map[string][]*subscriber{},
		abort:         abort,
		failures:      make(chan error, 1),
		recoverySlots: make(chan struct{}, maxRecoveries),
	}
	router.AddMiddleware(r.observe, middleware.Recoverer)
	for _, consumer := range consumers {
		if err := r.add(ctx, handlerCtx, router, consumer); err != nil {
			r.Stop()
			return nil, err
		}
	}
	if len(consumers) == 0 {
		return r, nil
	}
	// Joining comes last, so that the other replicas do not give up partitions to
	// a runner that is slow to start.
	if err := r.joinReplicas(); err != nil {
		r.Stop()
		return nil, err
	}

	stopped := make(chan error, 1)
	r.background.Go(func() { stopped <- router.Run(handlerCtx) })
	select {
	case <-router.Running():
		return r, nil
	case err := <-stopped:
		r.Stop()
		return nil, fmt.Errorf("start the services: %w", err)
	}
}

// add gives the router a subscriber and a handler for each partition of a consumer.
// The handlers run under handlerCtx, and ctx covers only the setting up.
func (r *Runner) add(ctx, handlerCtx context.Context, router *message.Router, consumer Consumer) error {
	b := r.bus
	name, topics := consumer.subscription()
	// The counter starts at 0, so that the first error shows as a rise.
	b.instruments.handlerErrors.Add(ctx, 0, byService(name))
	stream, err := b.js.Stream(ctx, streamOf(topics[0]))
	if err != nil {
		return Unavailable(err)
	}
	replicas := b.newReplicas(name)
	for partition := range b.layout.partitions {
		s, err := b.newSubscriber(ctx, consumer, stream, partition)
		if err != nil {
			return err
		}
		h := consumer.newHandler(r)
		s.replicas = replicas
		s.forget = h.forget
		r.subscribers[name] = append(r.subscribers[name], s)
		router.AddConsumerHandler(durableName(name, partition), name, s, func(msg *message.Message) error {
			d := deliveryOf(msg)
			return h.handle(handlerCtx, &d.Record, d.epoch)
		})
	}
	return nil
}

// joinReplicas announces each of the runner's consumers to its other replicas.
func (r *Runner) joinReplicas() error {
	for _, subscribers := range r.subscribers {
		leave, err := subscribers[0].replicas.join() // a consumer's subscribers share one
		if err != nil {
			return err
		}
		r.leave = append(r.leave, leave)
	}
	return nil
}

// observe is the middleware that times a handler, and reports its failure. After
// any error, the subscriber offers the message again.
func (r *Runner) observe(next message.HandlerFunc) message.HandlerFunc {
	return func(msg *message.Message) ([]*message.Message, error) {
		consumer := message.SubscribeTopicFromCtx(msg.Context())
		d := deliveryOf(msg)
		began := time.Now()
		produced, err := next(msg)
		r.bus.instruments.handlerDuration.Record(msg.Context(), time.Since(began).Seconds(), byService(consumer))
		if err == nil || isRoutine(err) {
			return produced, err
		}
		r.reportFailure(msg.Context(), consumer, d, err)
		return nil, err
	}
}

// isRoutine reports whether a handler's error is part of normal running: another replica
// wrote first, a node of the cluster lags, the log was replaced, or the runner is stopping.
func isRoutine(err error) bool {
	return errors.Is(err, errFenced) || errors.Is(err, errAhead) || errors.Is(err, errReplaced) ||
		errors.Is(err, context.Canceled)
}

// reportFailure counts and logs a handler's error, and offers it to [Runner.Failures].
func (r *Runner) reportFailure(ctx context.Context, consumer string, d *delivery, err error) {
	ctx = d.lineage.resume(ctx)
	r.bus.instruments.handlerErrors.Add(ctx, 1, byService(consumer))
	r.bus.config.Logger.ErrorContext(ctx, "event was not handled; trying again",
		"service", consumer, "plan", d.Plan, "topic", d.Topic, "sequence", d.Sequence, "error", err)
	select {
	case r.failures <- fmt.Errorf("%s: %w", consumer, err):
	default:
	}
}

// Failures returns a channel of the errors that the consumers meet. It holds one
// error, and further ones are dropped until that one is read. The consumers try
// again regardless, but a batch job can use the channel to give up.
func (r *Runner) Failures() <-chan error { return r.failures }

// Behind finds the oldest event that this runner has received and not finished,
// and returns its consumer and its age. The age is 0 if there is no such event.
func (r *Runner) Behind() (consumer string, age time.Duration) {
	for name, subscribers := range r.subscribers {
		for _, s := range subscribers {
			for _, d := range s.queues.all() {
				if waited := time.Since(d.arrived); waited > age {
					consumer, age = name, waited
				}
			}
		}
	}
	return consumer, age
}

// Stop finishes the events that are being handled, and hands the rest back to
// JetStream. After ten seconds it cancels the context of any handler that is
// still at work.
func (r *Runner) Stop() {
	defer r.abort()
	deadline := time.AfterFunc(drainTimeout, r.abort)
	defer deadline.Stop()

	// Closing the router would cancel its handlers. So the subscribers are closed
	// instead, and the router ends by itself once they have drained.
	var draining sync.WaitGroup
	for _, subscribers := range r.subscribers {
		for _, s := range subscribers {
			draining.Go(func() { _ = s.Close() }) // it returns no error
		}
	}
	draining.Wait()
	for _, leave := range r.leave {
		leave()
	}
	r.background.Wait()
}
