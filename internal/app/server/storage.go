package server

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/versionstore"
	"github.com/timefence/timefence/services"
	"github.com/timefence/timefence/services/gateway"
	"github.com/timefence/timefence/services/kpi"
)

// openBus connects to the outside NATS if the config names one, and embeds a NATS
// server if not.
func (s *Server) openBus(ctx context.Context) error {
	c := &s.config
	busConfig := bus.Config{
		URL:          c.NATS,
		Replicas:     c.Replicas,
		Partitions:   c.Partitions,
		MaxFactBytes: c.MaxFactBytes,
		Consumers:    services.Consumers(kpi.History{}, nil),
		Logger:       c.Logger,
		Tracers:      s.telemetry.Tracers,
		Meters:       s.telemetry.Meters(),
	}
	configure := s.configureEmbeddedNATS
	if c.NATS != "" {
		configure = s.configureOutsideNATS
	}
	if err := configure(&busConfig); err != nil {
		return err
	}

	b, err := bus.Open(ctx, busConfig)
	if err != nil {
		return err
	}
	s.onClose(b.Close)
	s.addReadyCheck(func(ctx context.Context) error { return checkBus(ctx, b) })
	s.addReadyCheck(func(context.Context) error { return b.Sound() })
	s.History.Bus = b
	s.NATSURL = b.ListenerURL()
	return nil
}

// checkBus fails if the logs do not answer, or have no room for new facts.
func checkBus(ctx context.Context, b *bus.Bus) error {
	if err := b.Ping(ctx); err != nil {
		return err
	}
	return b.CheckRoom(ctx, 0, 0)
}

// configureEmbeddedNATS gives the embedded server its folder, and its port if the
// config asks for one.
func (s *Server) configureEmbeddedNATS(busConfig *bus.Config) error {
	c := &s.config
	if err := s.lockDataFolder(); err != nil {
		return err
	}
	busConfig.Dir = c.Data
	if c.NATSListen == "" {
		return nil
	}
	serverTLS, err := c.serverTLS()
	if err != nil {
		return err
	}
	busConfig.Listener = &bus.Listener{Address: c.NATSListen, Token: c.NATSToken, TLS: serverTLS}
	return nil
}

// lockDataFolder creates the data folder if it is missing, and keeps other servers
// out of it until this one closes.
func (s *Server) lockDataFolder() error {
	folder := s.config.Data
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return fault.Invalid.Errorf("--data: %w", err)
	}
	lock := flock.New(filepath.Join(folder, "lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return fmt.Errorf("lock %s: %w", folder, err)
	}
	if !locked {
		return fmt.Errorf("another server is using %s; stop it, or give this one its own --data", folder)
	}
	s.onClose(func() { _ = lock.Close() }) // The lock ends with the process in any case.
	return nil
}

// configureOutsideNATS adds the credentials and certificates with which to connect.
func (s *Server) configureOutsideNATS(busConfig *bus.Config) error {
	c := &s.config
	if c.NATSCredentials != "" {
		busConfig.Options = append(busConfig.Options, nats.UserCredentials(c.NATSCredentials))
	}
	if c.NATSToken != "" {
		busConfig.Options = append(busConfig.Options, nats.Token(c.NATSToken))
	}

	// A NATS client that is given certificates insists on TLS. If Redis uses TLS, the
	// certificates may be meant for Redis alone. NATS then gets them only if its own
	// URL asks for TLS too.
	redisUsesTLS := versionstore.UsesTLS(c.Redis)
	natsAsksForTLS := strings.HasPrefix(c.NATS, "tls://") || strings.HasPrefix(c.NATS, "wss://")
	if redisUsesTLS && !natsAsksForTLS {
		return nil
	}
	clientTLS, err := c.clientTLS()
	if err != nil {
		return err
	}
	if clientTLS != nil {
		busConfig.Options = append(busConfig.Options, nats.Secure(clientTLS))
	}
	return nil
}

// openHistory opens the store of plan versions: Redis if the config names one, and
// the process's memory if not.
func (s *Server) openHistory(context.Context) error {
	c := &s.config
	if c.Redis == "" {
		s.History.Store = new(kpi.MemoryStore)
		return nil
	}
	clientTLS, err := c.clientTLS()
	if err != nil {
		return err
	}
	redis, err := gateway.OpenRedis(s.History.Bus, c.Redis, clientTLS)
	if err != nil {
		return err
	}
	s.onClose(func() { _ = redis.Close() }) // The client buffers no writes, so none can be lost.
	s.addReadyCheck(redis.Ping)
	s.History.Store = redis
	return nil
}
