package bus

import (
	"context"
	"strings"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"
	"go.opentelemetry.io/otel/trace/noop"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

const (
	instrumentationScope = "github.com/timefence/timefence/events/bus"

	planKey = attribute.Key("timefence.plan")
)

var natsSystem = attribute.String("messaging.system", "nats")

// tracer returns the tracer of a consumer. Its service is the part of its name
// before any dash, so a projection named "kpi-history" is part of kpi.
func (b *Bus) tracer(consumer string) trace.Tracer {
	if b.config.Tracers == nil {
		return noop.Tracer{}
	}
	service, _, _ := strings.Cut(consumer, "-")
	return b.config.Tracers(service).Tracer(instrumentationScope)
}

// startSendSpan starts the span of facts on their way to the log. The span belongs
// to the caller's service. A tick that is sent outside any trace comes from no
// request, so it starts a trace of its own under the service "clock".
func (b *Bus) startSendSpan(ctx context.Context, plan string, facts []events.Fact) (context.Context, trace.Span) {
	caller := trace.SpanFromContext(ctx)
	tracer := caller.TracerProvider().Tracer(instrumentationScope)
	if !caller.SpanContext().IsValid() && holdsTick(facts) {
		tracer = b.tracer("clock")
	}
	count := attribute.Int("messaging.batch.message_count", len(facts))
	return tracer.Start(ctx, "send facts",
		trace.WithSpanKind(trace.SpanKindProducer),
		trace.WithAttributes(natsSystem, planKey.String(plan), count))
}

// startProcessSpan starts the span of a consumer's work on a record, in the
// record's trace.
func startProcessSpan(
	ctx context.Context, tracer trace.Tracer, record *Record, began time.Time,
) (context.Context, trace.Span) {
	sequence := attribute.Int64("timefence.sequence", int64(record.Sequence))
	return tracer.Start(record.lineage.resume(ctx), "process "+string(record.Topic),
		trace.WithSpanKind(trace.SpanKindConsumer),
		trace.WithTimestamp(began),
		trace.WithAttributes(natsSystem, planKey.String(record.Plan), sequence))
}

func endSpan(span trace.Span, err error) {
	if err != nil {
		span.SetStatus(codes.Error, err.Error())
	}
	span.End()
}

// lineageOf returns the lineage of an event that is decided within the context's
// span. As a rule, an event continues the trace of its cause.
//
// The exception is an event that resumes a cycle which had to wait. It goes back
// to that cycle's own trace, through a span that links the two traces.
func (l *loop) lineageOf(ctx context.Context, p *planState, milestone role.Milestone, cause *Record) lineage {
	own, found := p.queued.take(milestone)
	if !found || own == cause.lineage {
		return cause.lineage.within(ctx)
	}
	ctx, span := l.tracer.Start(own.resume(ctx), "resume cycle",
		trace.WithLinks(trace.LinkFromContext(ctx)),
		trace.WithAttributes(planKey.String(p.log.plan)))
	defer span.End()
	return own.within(ctx)
}
