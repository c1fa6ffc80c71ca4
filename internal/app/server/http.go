package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/timefence/timefence/services/gateway"
)

// drainTime is how long Close lets requests finish.
const drainTime = 10 * time.Second

// startHTTP serves HTTP, if the config has an address for it.
func (s *Server) startHTTP(ctx context.Context) error {
	if s.config.Listen == "" {
		return nil
	}
	g, err := s.startGateway()
	if err != nil {
		return err
	}
	listener, err := s.listen(ctx)
	if err != nil {
		return err
	}
	s.serve(listener, g)
	return nil
}

// startGateway returns the handler of all requests. In a process that does not run
// the gateway service, that handler answers only the probes and /metrics.
func (s *Server) startGateway() (*gateway.Gateway, error) {
	c := &s.config
	g, err := gateway.New(gateway.Config{
		History:    s.History,
		Tokens:     c.Tokens,
		Ready:      s.ready,
		Metrics:    s.telemetry.Handler(),
		ProbesOnly: !c.ServesAPI(),
		KeepJobs:   c.KeepJobs,
		Now:        c.Now,
	})
	if err != nil {
		return nil, err
	}
	if !c.ServesAPI() {
		return g, nil
	}

	stopMeasuring, err := g.Measure(s.telemetry.Meters())
	if err != nil {
		return nil, err
	}
	s.onClose(stopMeasuring)
	s.runInBackground("the monitor", g.Run)
	return g, nil
}

// listen opens the HTTP port, with TLS if the config has a certificate, and sets s.URL.
func (s *Server) listen(ctx context.Context) (net.Listener, error) {
	serverTLS, err := s.config.serverTLS()
	if err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", s.config.Listen)
	if err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	if serverTLS == nil {
		s.URL = "http://" + listener.Addr().String()
		return listener, nil
	}
	s.URL = "https://" + listener.Addr().String()
	return tls.NewListener(listener, serverTLS), nil
}

// serve answers requests in the background until the server closes.
func (s *Server) serve(listener net.Listener, g *gateway.Gateway) {
	web := &http.Server{
		Handler:           g.Observed(s.telemetry.Tracers(gatewayName), s.telemetry.Meters()),
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(s.config.Logger.Handler(), slog.LevelWarn),
	}
	web.RegisterOnShutdown(g.EndStreams)
	s.runInBackground("the HTTP server", func(context.Context) error {
		if err := web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			return err
		}
		return nil
	})
	// This is registered after the job, so Close shuts HTTP down before it waits for Serve.
	s.onClose(func() {
		ctx, cancel := context.WithTimeout(context.Background(), drainTime)
		defer cancel()
		if err := web.Shutdown(ctx); err != nil {
			_ = web.Close() // Cut off the requests that did not finish in time.
		}
	})
}
