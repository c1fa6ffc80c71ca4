package gateway

import (
	"context"
	"crypto/tls"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/versionstore"
	"github.com/timefence/timefence/services/kpi"
)

// RedisStore is a [kpi.Store] in Redis.
type RedisStore interface {
	kpi.Store
	// Ping reports why Redis does not answer, if it does not.
	Ping(ctx context.Context) error
	// Close ends the connections. Nothing is buffered, so nothing is lost.
	Close() error
}

// OpenRedis returns a store for the versions of a bus's plans, under the same keys
// as `timefence serve --redis` uses. It connects on first use. The URL may name
// Sentinels, as that flag's may. If clientTLS is not nil, it replaces the defaults of
// a URL that asks for TLS.
//
// For a malformed URL, the error wraps [bus.ErrInvalid].
func OpenRedis(b *bus.Bus, url string, clientTLS *tls.Config) (RedisStore, error) {
	store, err := versionstore.NewRedis(versionstore.RedisConfig{URL: url, TLS: clientTLS, Log: b.ID()})
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	return store, nil
}
