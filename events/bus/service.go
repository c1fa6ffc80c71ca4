package bus

import (
	"context"
	"time"

	"github.com/timefence/timefence/events"
)

// Fold is one service's state for one plan. It must be deterministic, and must
// survive a round trip through JSON, which is how snapshots are kept.
//
// For each input the loop calls Apply, and then Next until it returns nil. In
// recovery, the events that the log already holds in answer to an input are
// passed to Apply in place of those calls of Next. So what was published is
// read, and never decided again.
type Fold interface {
	// Apply takes in an input, or one of the service's own recorded events.
	Apply(events.Payload)
	// Next returns the next event that the state calls for, already applied,
	// or nil. The loop is done with the event before it calls again.
	Next() events.Payload
}

// Service is a [Fold] with its place on the bus. Its events go to topics that
// begin with its name.
type Service struct {
	Name  string
	Reads []events.Topic
	// New returns the state of a plan that has no events yet.
	New func(plan string) Fold
	// Snapshot is the version of the state's JSON. A snapshot of any other
	// version is passed over, and the state is folded from the log.
	Snapshot int
}

// Projection copies events to somewhere outside the bus. Write gets each record
// at least once, and not always in order, so it must be idempotent. It is
// called again until it succeeds. Once 512 records of a partition wait for it,
// even of one plan, it gets no others of that partition.
type Projection struct {
	Name  string
	Reads []events.Topic
	Write func(context.Context, *Record) error
}

// Consumer is a [Service] or a [Projection]. Each has its own durable consumer
// in each partition.
type Consumer interface {
	subscription() (name string, topics []events.Topic)
	// catchesUp reports whether, after a failure, handling any one record of a
	// plan covers all that the log then holds for it.
	catchesUp() bool
	// newHandler returns the handler for one partition.
	newHandler(*Runner) handler
}

type handler struct {
	// handle takes a plan's records one at a time; see [delivery] for the epoch.
	handle func(ctx context.Context, record *Record, epoch uint64) error
	// forget frees what it keeps of the partition's plans, while none is handled.
	forget func()
}

func (s Service) subscription() (string, []events.Topic)    { return s.Name, s.Reads }
func (p Projection) subscription() (string, []events.Topic) { return p.Name, p.Reads }

func (Service) catchesUp() bool    { return true }
func (Projection) catchesUp() bool { return false }

func (s Service) newHandler(r *Runner) handler {
	l := &loop{runner: r, bus: r.bus, service: s, tracer: r.bus.tracer(s.Name), plans: map[string]*planState{}}
	return handler{handle: l.handle, forget: l.forget}
}

func (p Projection) newHandler(r *Runner) handler {
	tracer := r.bus.tracer(p.Name)
	return handler{forget: func() {}, handle: func(ctx context.Context, record *Record, _ uint64) (err error) {
		ctx, span := startProcess(ctx, tracer, record, time.Now())
		defer func() { endSpan(span, err) }()
		return p.Write(ctx, record)
	}}
}
