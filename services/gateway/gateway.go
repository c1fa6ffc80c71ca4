// Package gateway is Timefence's HTTP API and dashboard. It turns requests into
// facts, and answers from what the other services publish.
//
// A program that embeds it serves the [Gateway] as an [http.Handler], and runs
// [Gateway.Run] and [Gateway.RunClock] beside it. examples/embed is such a program.
package gateway

import (
	"cmp"
	"context"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/monitor"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/dashboard"
	"github.com/timefence/timefence/services/kpi"
	"github.com/timefence/timefence/services/optimizer"
)

// Config says what a gateway serves, and to whom. Only History.Bus is required.
type Config struct {
	// History is the bus and the store of plan versions. For the store, use a
	// [kpi.MemoryStore], which is the default, [OpenRedis], or a [kpi.Store] of your own.
	History kpi.History
	// Tokens lists role:name:secret entries, separated by commas or line ends.
	// Without any, everyone who reaches the gateway may change every plan, so it must
	// then listen only on a loopback address.
	Tokens string
	// Ready answers /readyz with the reason why the process cannot serve, or nil.
	// The default checks that NATS answers, and that the stored data is sound.
	Ready func(context.Context) error
	// Metrics serves /metrics. By default that answers 404.
	Metrics http.Handler
	// ProbesOnly leaves out all routes but health, readiness and metrics. It is for
	// a process that runs only other services.
	ProbesOnly bool
	// KeepJobs is how long a job and its result are kept after it has ended. The default
	// is [optimizer.DefaultKeep]; [optimizer.KeepForever] turns expiry off.
	KeepJobs time.Duration
	// Now tells the time. The default is [time.Now].
	Now func() time.Time
}

func (c Config) withDefaults() Config {
	if c.History.Store == nil {
		c.History.Store = new(kpi.MemoryStore)
	}
	if c.Ready == nil {
		b := c.History.Bus
		c.Ready = func(ctx context.Context) error { return cmp.Or(b.Ping(ctx), b.Sound()) }
	}
	if c.Metrics == nil {
		c.Metrics = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			writeProblem(w, http.StatusNotFound, "this server has no metrics")
		})
	}
	if c.Now == nil {
		c.Now = time.Now
	}
	return c
}

// Gateway is an [http.Handler].
type Gateway struct {
	config   Config
	guard    access.Guard
	twin     *twin.Twin
	jobs     *optimizer.Jobs
	importer *importer.Importer
	board    *monitor.Board
	pages    *dashboard.Dashboard
	mux      *http.ServeMux
	api      huma.API
}

// New returns a gateway. It fails only if a token is malformed, with an error that
// wraps bus.ErrInvalid.
func New(config Config) (*Gateway, error) {
	tokens, err := access.ParseTokens(config.Tokens)
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	config = config.withDefaults()
	plans := twin.New(config.History, config.Now)
	g := &Gateway{
		config:   config,
		guard:    access.Guard{Tokens: tokens},
		twin:     plans,
		jobs:     optimizer.New(plans),
		importer: importer.New(plans),
		board:    monitor.NewBoard(plans),
		mux:      http.NewServeMux(),
	}
	g.jobs.KeepFor(config.KeepJobs)
	g.pages = dashboard.New(dashboard.Config{
		Twin: plans, Importer: g.importer, Board: g.board, Jobs: g.jobs,
		Guard: g.guard, StatusOf: statusOf, MaxUpload: maxUpload,
	})
	g.api = humago.New(g.mux, apiConfig())
	g.addProbes()
	if !config.ProbesOnly {
		g.addPlans()
		g.addCycles()
		g.addEvents()
		g.addImport()
		g.addOrders()
		g.addOrderChanges()
		g.addOverrides()
		g.addSupply()
		g.addJobs()
		g.addVersions()
		g.addMonitor()
		g.addExport()
		g.pages.Mount(g.mux)
		g.addBackup()
		g.addUndo()
		g.addRepair()
	}
	refineSchemas(g.api.OpenAPI())
	return g, nil
}

// Run watches the plans until the context ends. It raises alerts, keeps the
// dashboard's list of all plans up to date, and removes the jobs that have expired.
func (g *Gateway) Run(ctx context.Context) error {
	var expiry sync.WaitGroup
	defer expiry.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	expiry.Go(func() { g.jobs.RunExpiry(ctx) })
	return g.board.Run(ctx)
}

// RunClock closes the periods of the plans that have `close: auto`, until the
// context ends. Several clocks on one bus do no harm.
func (g *Gateway) RunClock(ctx context.Context) error { return g.twin.RunClock(ctx) }

// EndStreams ends the dashboard's streams of events, which would hold up a shutdown.
// Pass it to [http.Server.RegisterOnShutdown].
func (g *Gateway) EndStreams() { g.pages.EndStreams() }

// OpenAPI returns the description of every route, as YAML.
func (g *Gateway) OpenAPI() ([]byte, error) { return g.api.OpenAPI().YAML() }

// ServeHTTP identifies the caller, and passes the request to its route.
func (g *Gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	caller, err := g.guard.Admit(r)
	if err != nil {
		writeProblem(w, http.StatusForbidden, err.Error())
		return
	}
	if handler, pattern := g.mux.Handler(r); pattern == "" {
		// No route matches. The mux knows whether that is a 404 or a 405.
		handler.ServeHTTP(&unrouted{ResponseWriter: w}, r)
		return
	}
	// The API takes no URL-encoded form, but curl -d labels any body as one.
	labelledAsForm := r.Header.Get("Content-Type") == "application/x-www-form-urlencoded"
	if labelledAsForm && strings.HasPrefix(r.URL.Path, "/v1/") {
		r = r.Clone(r.Context())
		r.Header.Set("Content-Type", "application/json")
	}
	g.mux.ServeHTTP(w, r.WithContext(access.WithCaller(r.Context(), caller)))
}
