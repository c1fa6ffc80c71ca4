package gateway

import (
	"context"
	"errors"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/live/monitor"
)

// Measure registers gauges for each plan's figures, the open alerts, the storage and
// the services' lag. The error is the provider's, if it refuses a gauge.
//
// Call stop before the bus closes, or a last export would say that NATS is down.
func (g *Gateway) Measure(provider metric.MeterProvider) (stop func(), err error) {
	meter := provider.Meter("github.com/timefence/timefence/services/gateway")
	gauges, gaugesErr := newGauges(meter)
	collect := func(ctx context.Context, o metric.Observer) error {
		g.collectMetrics(ctx, o, gauges)
		return nil
	}
	registration, err := meter.RegisterCallback(collect, gauges.all...)
	stop = func() {
		_ = registration.Unregister() // never fails in OpenTelemetry's SDK
	}
	return stop, errors.Join(gaugesErr, err)
}

// gaugeSet holds the gateway's gauges. They keep no values, but are observed afresh
// at each collection. So a series, such as an alert's, ends when its cause does.
type gaugeSet struct {
	kpi, limit, churn                 metric.Float64ObservableGauge
	stock, onOrder, proposals         metric.Float64ObservableGauge
	backlog, backup, shipped, overdue metric.Float64ObservableGauge
	facts, alert                      metric.Float64ObservableGauge
	lag, busUp                        metric.Float64ObservableGauge
	storageUsed, storageLimit         metric.Float64ObservableGauge

	// all lists the gauges above.
	all []metric.Observable
}

// newGauges returns the gauges even if the meter reports an error for some of them.
func newGauges(meter metric.Meter) (*gaugeSet, error) {
	s := new(gaugeSet)
	var errs []error
	add := func(name, description string) metric.Float64ObservableGauge {
		gauge, err := meter.Float64ObservableGauge(name, metric.WithDescription(description))
		s.all = append(s.all, gauge)
		errs = append(errs, err)
		return gauge
	}
	s.kpi = add("timefence.plan.kpi", "A KPI over the plan's monitor window.")
	s.limit = add("timefence.plan.kpi.limit", "The plan's limit on a KPI.")
	s.churn = add("timefence.plan.churn", "The share of the plan that its latest version moved.")
	s.stock = add("timefence.plan.stock", "Units in stock.")
	s.onOrder = add("timefence.plan.on_order", "Units ordered from suppliers and not yet received.")
	s.overdue = add("timefence.plan.overdue", "Units on order that projections leave out as overdue.")
	s.backlog = add("timefence.plan.backlog", "Units that closed periods have left unbuilt or unshipped.")
	s.backup = add("timefence.plan.backup", "Units that the last closed period took from backup supply.")
	s.shipped = add("timefence.plan.shipped", "Units reported as shipped in the last closed period.")
	s.proposals = add("timefence.plan.open_proposals", "Purchase proposals that wait for an answer.")
	s.facts = add("timefence.plan.facts", "The plan's facts, by status.")
	s.alert = add("timefence.alert.open", "1 for each open alert.")
	s.lag = add("timefence.consumer.lag", "Events that a service has not finished.")
	s.busUp = add("timefence.bus.up", "1 if NATS answers, else 0.")
	s.storageUsed = add("timefence.storage.used_bytes", "Bytes used in a place that can fill up.")
	s.storageLimit = add("timefence.storage.limit_bytes", "Bytes at which that place counts as full.")
	return s, errors.Join(errs...)
}

// collectMetrics observes every gauge once.
func (g *Gateway) collectMetrics(ctx context.Context, o metric.Observer, gauges *gaugeSet) {
	for _, entry := range g.board.Entries() {
		gauges.observePlan(o, entry)
	}
	gauges.observeAlerts(o, events.System, g.board.SystemAlerts())

	lags, err := g.lagByService(ctx, probeTimeout)
	if err != nil {
		// The collection must not fail: the other metrics matter most when NATS is down.
		o.ObserveFloat64(gauges.busUp, 0)
		return
	}
	o.ObserveFloat64(gauges.busUp, 1)
	for service, pending := range lags {
		o.ObserveFloat64(gauges.lag, float64(pending), metric.WithAttributes(attribute.String("service", service)))
	}
	g.observeStorage(ctx, o, gauges)
}

// observeStorage observes each place that can fill up, and whose size is known.
func (g *Gateway) observeStorage(ctx context.Context, o metric.Observer, gauges *gaugeSet) {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	spaces, _ := g.twin.Bus().Spaces(ctx) // without NATS, these series are left out
	for _, space := range spaces {
		if space.Used == 0 && space.Limit == 0 {
			continue
		}
		place := metric.WithAttributes(attribute.String("place", space.Name))
		o.ObserveFloat64(gauges.storageUsed, float64(space.Used), place)
		o.ObserveFloat64(gauges.storageLimit, float64(space.Limit), place)
	}
}

// observePlan observes one plan's figures and alerts. An undefined figure has no series.
func (s *gaugeSet) observePlan(o metric.Observer, entry *monitor.Entry) {
	if entry.Unreadable() {
		s.observeAlerts(o, entry.Plan, entry.Alerts) // zeros would pass for real figures
		return
	}
	plan := attribute.String("plan", entry.Plan)
	observe := func(gauge metric.Float64Observable, figure engine.Figure, labels ...attribute.KeyValue) {
		if figure.Defined() {
			o.ObserveFloat64(gauge, float64(figure), metric.WithAttributes(append(labels, plan)...))
		}
	}

	const kpiKey = attribute.Key("kpi")
	for _, kpi := range engine.KPIs() {
		observe(s.kpi, *entry.Recent.Figure(kpi), kpiKey.String(string(kpi)))
	}
	observe(s.kpi, entry.Recent.Churn, kpiKey.String("churn"))
	observe(s.kpi, entry.Recent.WeightedChurn, kpiKey.String("weighted_churn"))
	for _, kpi := range engine.LimitedKPIs() {
		observe(s.limit, entry.Limits.On(kpi), kpiKey.String(string(kpi)))
	}
	if len(entry.Churn) > 0 {
		observe(s.churn, entry.Churn[len(entry.Churn)-1])
	}

	// Nothing is known of the supply of a plan that another system makes.
	if !entry.Outside {
		observe(s.stock, engine.Figure(entry.Stock))
		observe(s.onOrder, engine.Figure(entry.OnOrder))
		observe(s.proposals, engine.Figure(entry.OpenProposals))
		observe(s.overdue, engine.Figure(entry.Overdue))
		observe(s.backlog, engine.Figure(entry.Backlog))
	}
	if row := entry.LastRow; row != nil {
		observe(s.backup, engine.Figure(row.PrimaryBackup))
		observe(s.shipped, engine.Figure(row.Shipped))
	}

	const statusKey = attribute.Key("status")
	observe(s.facts, engine.Figure(entry.Facts.Accepted), statusKey.String("accepted"))
	observe(s.facts, engine.Figure(entry.Facts.Duplicate), statusKey.String("duplicate"))
	observe(s.facts, engine.Figure(entry.Facts.Waiting), statusKey.String("waiting"))
	observe(s.facts, engine.Figure(entry.Facts.Rejected), statusKey.String("rejected"))

	s.observeAlerts(o, entry.Plan, entry.Alerts)
}

func (s *gaugeSet) observeAlerts(o metric.Observer, plan string, alerts []events.Alert) {
	for _, alert := range alerts {
		o.ObserveFloat64(s.alert, 1, metric.WithAttributes(
			attribute.String("plan", plan),
			attribute.String("kind", string(alert.Kind)),
			attribute.String("subject", alert.Subject),
			attribute.String("severity", string(alert.Severity)),
		))
	}
}
