package bus

import (
	"context"
	"slices"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

// Fold is one service's state for one plan. It must be deterministic, and must
// survive a round trip through JSON, which is how snapshots are kept. A snapshot
// is taken only between inputs, once all the events that answer them are stored.
//
// For each input the loop calls Apply, and then Next until it returns nil. In
// recovery, the events that the log already holds in answer to an input are
// passed to Apply in place of those calls of Next. So what was published is
// read, and never decided again.
type Fold interface {
	// Apply takes in an input, or one of the service's own recorded events.
	Apply(events.Payload)
	// Next returns the next event that the state calls for, or nil if there is
	// none. The fold must already have applied the event to itself. The loop is
	// done with the event before it calls again.
	Next() events.Payload
}

// Service is a [Fold] with its place on the bus.
type Service struct {
	// Name begins the topic of each event that the service publishes.
	Name string
	// Reads lists the topics of its inputs: either [events.Facts] alone, or one or
	// more derived topics.
	Reads []events.Topic
	// New returns the state of a plan that has no events yet.
	New func(plan string) Fold
	// Snapshot is the version of the state's JSON. A snapshot of any other
	// version is passed over, and the state is folded from the log.
	Snapshot int
}

// Projection copies events to somewhere outside the bus.
type Projection struct {
	// Name must differ from that of every other consumer. In traces, a projection
	// named "kpi-history" counts as part of the service kpi.
	Name string
	// Reads lists the topics of its records, as for a [Service].
	Reads []events.Topic
	// Write gets each record at least once, and not always in order, so it must be
	// idempotent. It is called again until it succeeds. Once 512 records of a
	// partition wait for it, even if all belong to one plan, it gets no others of
	// that partition. It does not get the records that a new generation of a plan's log
	// has copied. To hear of those, read [events.LogChange] too.
	Write func(context.Context, *Record) error
}

// Consumer is a [Service] or a [Projection]. Each has its own durable JetStream
// consumer in each partition.
type Consumer interface {
	subscription() (name string, topics []events.Topic)
	// catchesUp reports whether the consumer reads the log after a failure. If so,
	// handling any one record of a plan covers all that the log then holds for it.
	catchesUp() bool
	// newHandler returns the handler for one partition.
	newHandler(*Runner) handler
}

// handler does a consumer's work in one partition.
type handler struct {
	// handle takes a plan's records one at a time; see [delivery] for the epoch.
	handle func(ctx context.Context, record *Record, epoch uint64) error
	// forget frees all that the handler keeps of the partition's plans. It is
	// called only while no record is being handled.
	forget func()
}

// A service also reads the news that a plan's log has been replaced, so that it takes up
// the new log at once.
func (s Service) subscription() (string, []events.Topic) {
	news := role.ChangeTopic
	if s.readsFacts() {
		news = generationTopic
	}
	return s.Name, append(slices.Clip(s.Reads), news)
}

func (s Service) readsFacts() bool { return slices.Contains(s.Reads, events.Facts) }

// isNews reports whether the messages under a plan's own subject of a topic say that
// its log has changed. They are no part of that log.
func isNews(topic events.Topic) bool { return topic == generationTopic || topic == role.ChangeTopic }

func (Service) catchesUp() bool { return true }

func (s Service) newHandler(r *Runner) handler {
	l := &loop{runner: r, bus: r.bus, service: s, tracer: r.bus.tracer(s.Name), plans: map[string]*planState{}}
	return handler{handle: l.handle, forget: l.forget}
}

func (p Projection) subscription() (string, []events.Topic) { return p.Name, p.Reads }

func (Projection) catchesUp() bool { return false }

func (p Projection) newHandler(r *Runner) handler {
	tracer := r.bus.tracer(p.Name)
	handle := func(ctx context.Context, record *Record, _ uint64) (err error) {
		log, err := r.bus.logAfter(ctx, record)
		if err != nil {
			return err
		}
		if !log.holds(record) && !isNews(record.Topic) {
			return nil
		}
		ctx, span := startProcessSpan(ctx, tracer, record, time.Now())
		defer func() { endSpan(span, err) }()
		return p.Write(ctx, record)
	}
	return handler{handle: handle, forget: func() {}}
}
