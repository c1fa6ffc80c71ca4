// Package versionstore keeps plan versions in Redis, for the KPI service. A process
// without Redis uses [kpi.MemoryStore]; one contract test holds for both.
package versionstore

import (
	"context"
	"crypto/tls"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/services/kpi"
)

// RedisConfig says which Redis to use, and how.
type RedisConfig struct {
	// URL begins with redis://, or with rediss:// for TLS. With redis+sentinel:// or
	// rediss+sentinel://, it names Sentinels, in the form of [redis.ParseFailoverURL].
	URL string
	// TLS, if set, replaces the defaults of a URL that asks for TLS.
	TLS *tls.Config
	// Log is the id of the log whose versions are stored. It is part of each
	// key, so that replays and servers can share a Redis.
	Log string
	// Expiry, if set, is how long a plan's versions outlive their last write.
	Expiry time.Duration
}

// versionsPerCall keeps each call short, so that a long history is not taken for a hang.
const versionsPerCall = 200

// Redis is a [kpi.Store] that keeps each plan in one hash, whose fields are
// cycle numbers and whose values are versions as JSON.
type Redis struct {
	client *redis.Client
	config RedisConfig
	// name says which Redis this is, in errors.
	name string
	// hung is set while Redis does not answer; see [Redis.call].
	hung atomic.Bool
}

// NewRedis prepares a client, which connects when it is first used. So it does not
// fail if Redis is down. The error wraps [ErrRedisURL] if the URL cannot be read.
func NewRedis(config RedisConfig) (*Redis, error) {
	client, name, err := newClient(config)
	if err != nil {
		return nil, err
	}
	if err := traceCommands(client); err != nil {
		return nil, errors.Join(err, client.Close())
	}
	return &Redis{client: client, config: config, name: name}, nil
}

// Key returns the key of a plan's hash.
func (r *Redis) Key(plan string) string {
	return "timefence:" + r.config.Log + ":" + plan + ":versions"
}

// Put implements [kpi.Store]. If the plan's key holds anything but a hash, it is
// replaced. Put is not atomic: after an error, some of the versions may be stored.
func (r *Redis) Put(ctx context.Context, plan string, versions ...kpi.Version) error {
	for some := range slices.Chunk(versions, versionsPerCall) {
		err := r.put(ctx, r.Key(plan), some)
		if isWrongType(err) {
			if err := r.Forget(ctx, plan); err != nil {
				return err
			}
			err = r.put(ctx, r.Key(plan), some)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// put stores versions in one call.
func (r *Redis) put(ctx context.Context, key string, versions []kpi.Version) error {
	batch := r.client.Pipeline()
	for i := range versions {
		value, err := encodeValue(key, &versions[i])
		if err != nil {
			return err
		}
		batch.HSet(ctx, key, field(versions[i].Cycle), value)
	}
	if r.config.Expiry > 0 {
		batch.Expire(ctx, key, r.config.Expiry)
	}
	return r.call(ctx, func(ctx context.Context) error {
		_, err := batch.Exec(ctx)
		return err
	})
}

// Get implements [kpi.Store]. Whatever is not exactly as Put stored it counts as lost.
func (r *Redis) Get(ctx context.Context, plan string, from, to engine.Period) ([]kpi.Version, error) {
	var versions []kpi.Version
	for start := from; start < to; start += versionsPerCall {
		some, err := r.get(ctx, r.Key(plan), start, min(to, start+versionsPerCall))
		if isWrongType(err) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		versions = append(versions, some...)
	}
	return versions, nil
}

// get reads the versions of the cycles from … to−1 in one call.
func (r *Redis) get(ctx context.Context, key string, from, to engine.Period) ([]kpi.Version, error) {
	var fields []string
	for cycle := from; cycle < to; cycle++ {
		fields = append(fields, field(cycle))
	}
	var reply *redis.SliceCmd
	err := r.call(ctx, func(ctx context.Context) error {
		reply = r.client.HMGet(ctx, key, fields...)
		return reply.Err()
	})
	if err != nil {
		return nil, err
	}
	var versions []kpi.Version
	for i, value := range reply.Val() {
		text, _ := value.(string) // A missing field comes as nil, and gives no text.
		if version, sound := decodeValue(key, from+engine.Period(i), []byte(text)); sound {
			versions = append(versions, version)
		}
	}
	return versions, nil
}

// Forget removes all that is stored for a plan. It is no error if there is nothing.
func (r *Redis) Forget(ctx context.Context, plan string) error {
	return r.call(ctx, func(ctx context.Context) error { return r.client.Del(ctx, r.Key(plan)).Err() })
}

// Ping returns an error if Redis does not answer.
func (r *Redis) Ping(ctx context.Context) error {
	return r.call(ctx, func(ctx context.Context) error { return r.client.Ping(ctx).Err() })
}

// Close drops the connections.
func (r *Redis) Close() error { return r.client.Close() }

// isWrongType reports whether a command failed because its key holds no hash.
func isWrongType(err error) bool { return redis.HasErrorPrefix(err, "WRONGTYPE") }
