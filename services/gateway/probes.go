package gateway

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/timefence/timefence/internal/live/access"
)

// probeTimeout bounds the work of a readiness probe, and the wait for NATS in a
// collection of metrics.
const probeTimeout = 2 * time.Second

// addProbes adds the routes for operators, which a process serves even if it has
// no API.
func (g *Gateway) addProbes() {
	handle(g, operation{
		id:      "health",
		method:  http.MethodGet,
		path:    "/healthz",
		summary: "Check that the process is alive",
		details: "This liveness probe succeeds as long as the process serves HTTP. It needs no token.",
	}, getHealth)

	handle(g, operation{
		id:      "ready",
		method:  http.MethodGet,
		path:    "/readyz",
		summary: "Check that the process is ready to serve requests",
		details: "This readiness probe fails with 503, and names the cause, if NATS or Redis does not answer, if " +
			"the storage is full, or if a service in this process is too far behind. It needs no token.",
		timeout: probeTimeout,
	}, g.getReadiness)

	handle(g, operation{
		id:       "metrics",
		method:   http.MethodGet,
		path:     "/metrics",
		role:     access.Read,
		summary:  "Get metrics in Prometheus's text format",
		produces: content{"text/plain": {Schema: &huma.Schema{Type: huma.TypeString}}},
	}, g.getMetrics)
}

// health is the response of a process that is alive.
type health struct {
	Status string `json:"status" enum:"ok"`
}

func getHealth(context.Context, *struct{}) (*jsonResponse[health], error) {
	return okResponse(health{Status: "ok"}), nil
}

// Readiness is the response to GET /readyz of a process that can serve.
type Readiness struct {
	Status string            `json:"status" enum:"ok"`
	Lag    map[string]uint64 `json:"lag,omitempty" doc:"Number of events that each service has yet to process, whichever process runs it. Omitted if NATS does not report it in time, or if this process serves only probes and metrics."`
}

func (g *Gateway) getReadiness(ctx context.Context, _ *struct{}) (*jsonResponse[Readiness], error) {
	if err := g.config.Ready(ctx); err != nil {
		return nil, huma.Error503ServiceUnavailable(err.Error())
	}
	readiness := Readiness{Status: "ok"}
	if !g.config.ProbesOnly {
		// The lag is only for information, so failing to get it does not fail the
		// probe: a gateway can store facts while a service elsewhere is down.
		readiness.Lag, _ = g.lagByService(ctx, probeTimeout/4)
	}
	return okResponse(readiness), nil
}

// lagByService returns how many events each service has yet to process, summed over
// its partitions.
func (g *Gateway) lagByService(ctx context.Context, timeout time.Duration) (map[string]uint64, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	lags, err := g.twin.Bus().Lags(ctx)
	if err != nil {
		return nil, err
	}
	pending := map[string]uint64{}
	for _, lag := range lags {
		pending[lag.Consumer] += lag.Pending
	}
	return pending, nil
}

// getMetrics hands the request to the configured handler. Going through huma gives
// the route its check of the role, and its place in the OpenAPI document.
func (g *Gateway) getMetrics(context.Context, *struct{}) (*huma.StreamResponse, error) {
	serve := func(ctx huma.Context) {
		r, w := humago.Unwrap(ctx)
		g.config.Metrics.ServeHTTP(w, r)
	}
	return &huma.StreamResponse{Body: serve}, nil
}
