package bus

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// connect opens the connection to NATS, after starting the embedded server if the
// config has no URL. After an error, [Bus.Close] releases what was started.
func (b *Bus) connect() (err error) {
	options := b.clientOptions()
	if b.config.URL == "" {
		b.server, err = startUnguardedServer(b.config)
		if err != nil {
			return err
		}
		options = append(options, b.server.inProcessOptions()...)
	}
	if err := checkURLs(b.config.URL); err != nil {
		return err
	}
	options = append(options, b.config.Options...)
	b.conn, err = nats.Connect(b.config.URL, options...)
	if err != nil {
		return fmt.Errorf("connect to NATS: %w", err)
	}
	b.js, err = jetstream.New(b.conn, jetstream.WithDefaultTimeout(requestTimeout))
	return err
}

// clientOptions make a connection that notices a lost server within seconds, and
// never stops trying to get it back.
func (b *Bus) clientOptions() []nats.Option {
	return []nats.Option{
		nats.Name("timefence"),
		nats.MaxReconnects(-1),
		// A server that refuses our credentials for a while must not end the retries.
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(250 * time.Millisecond),
		// Without a buffer, a write to a lost server fails at once. With one, it
		// could be sent later, after its caller was told that it had failed.
		nats.ReconnectBufSize(-1),
		// Each read of a page allocates a queue for the replies, which by default
		// takes 512 KiB.
		nats.SyncQueueLen(2 * pageRecords),
		nats.PingInterval(2 * time.Second),
		nats.MaxPingsOutstanding(3),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			b.config.Logger.Warn("NATS reported an error", "error", err)
		}),
	}
}

var errMalformedURL = errors.New(
	"the NATS URL is malformed; write it like nats://user:password@host:4222, with special characters escaped")

// checkURLs refuses a mistyped URL before the NATS client sees it. The client's
// own error message would repeat the URL, and the password in it.
func checkURLs(list string) error {
	for address := range strings.SplitSeq(list, ",") {
		address = strings.TrimSpace(address)
		if !strings.Contains(address, "://") {
			address = "nats://" + address
		}
		parsed, err := url.Parse(address)
		if err != nil {
			return errMalformedURL
		}
		// An @ after the host means that a password was cut short at a /, ? or #.
		if strings.Contains(parsed.Path+parsed.RawQuery+parsed.Fragment, "@") {
			return errMalformedURL
		}
	}
	return nil
}
