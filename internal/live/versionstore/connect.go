package versionstore

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
)

// ErrRedisURL is the error of a URL that cannot be read. It does not repeat the
// URL, which may hold a password.
var ErrRedisURL = errors.New("the Redis URL is malformed; write it like redis://user:password@host:6379/0, " +
	"or like redis+sentinel://host:26379?addr=host2:26379&master_name=NAME; begin with rediss for TLS")

const (
	// sentinelSuffix ends the scheme of a URL that names Sentinels, and not Redis itself.
	sentinelSuffix = "+sentinel"
	sentinelPort   = "26379"

	// defaultTimeLimit bounds each call, unless the URL has a read_timeout.
	defaultTimeLimit = time.Second
)

// UsesTLS reports whether a Redis URL asks for TLS.
func UsesTLS(redisURL string) bool {
	scheme, _, _ := strings.Cut(strings.ToLower(redisURL), "://")
	return strings.TrimSuffix(scheme, sentinelSuffix) == "rediss"
}

// newClient returns a client for the config's URL, and a name for its Redis that has no
// password in it. The client's ReadTimeout is the time limit of a call.
func newClient(config RedisConfig) (client *redis.Client, name string, err error) {
	parsed, err := url.Parse(config.URL)
	if err != nil {
		return nil, "", ErrRedisURL
	}
	// The Redis client would drop a parameter that it cannot read, such as a password.
	if _, err := url.ParseQuery(parsed.RawQuery); err != nil {
		return nil, "", ErrRedisURL
	}
	if strings.HasSuffix(parsed.Scheme, sentinelSuffix) {
		return newSentinelClient(parsed, config.TLS)
	}
	return newDirectClient(config.URL, config.TLS)
}

func newDirectClient(redisURL string, ownTLS *tls.Config) (client *redis.Client, name string, err error) {
	options, err := redis.ParseURL(redisURL)
	if err != nil {
		return nil, "", ErrRedisURL
	}
	options.TLSConfig = chooseTLS(options.TLSConfig, ownTLS)
	// Callers try again or fall back to the log, so failing fast serves them best.
	options.ReadTimeout = timeLimit(options.ReadTimeout)
	options.ContextTimeoutEnabled = true
	options.MaxRetries = 1
	options.DialerRetries = 1
	return redis.NewClient(options), "the Redis at " + options.Addr, nil
}

// newSentinelClient returns a client that asks the Sentinels where the master is, and
// follows it after a failover. It changes the URL.
func newSentinelClient(sentinels *url.URL, ownTLS *tls.Config) (client *redis.Client, name string, err error) {
	sentinels.Scheme = strings.TrimSuffix(sentinels.Scheme, sentinelSuffix)
	if sentinels.Hostname() == "" || strings.Contains(sentinels.Host, ",") {
		return nil, "", ErrRedisURL
	}
	if sentinels.Port() == "" {
		sentinels.Host = net.JoinHostPort(sentinels.Hostname(), sentinelPort)
	}
	options, err := redis.ParseFailoverURL(sentinels.String())
	if err != nil || options.MasterName == "" {
		return nil, "", ErrRedisURL
	}
	if options.ReplicaOnly || options.RouteByLatency || options.RouteRandomly {
		return nil, "", fmt.Errorf("%w; replicas are not used, so leave out replica_only and route_*", ErrRedisURL)
	}
	options.TLSConfig = chooseTLS(options.TLSConfig, ownTLS)
	options.ReadTimeout = timeLimit(options.ReadTimeout)
	options.ContextTimeoutEnabled = true
	options.MaxRetries = 1
	options.DialerRetries = 1
	// DialTimeout covers asking the Sentinels and reaching the master together. If a hung
	// Sentinel could use all of it up, the client would keep asking that one.
	options.Dialer = redis.NewDialer(&redis.Options{DialTimeout: options.ReadTimeout, TLSConfig: options.TLSConfig})
	options.DialTimeout = 10 * options.ReadTimeout
	name = fmt.Sprintf("the Redis %q of the Sentinels at %s",
		options.MasterName, strings.Join(options.SentinelAddrs, ", "))
	return redis.NewFailoverClient(options), name, nil
}

// chooseTLS returns nil if the URL asks for no TLS. Otherwise it returns the caller's own
// settings, or if those are nil, the URL's.
func chooseTLS(fromURL, own *tls.Config) *tls.Config {
	if fromURL == nil {
		return nil
	}
	chosen := fromURL
	if own != nil {
		chosen = own.Clone()
	}
	// With Sentinel there are several hosts. Without a name here, each one's
	// certificate is checked against the address at which it was reached.
	chosen.ServerName = ""
	return chosen
}

func timeLimit(fromURL time.Duration) time.Duration {
	if fromURL > 0 {
		return fromURL
	}
	return defaultTimeLimit
}
