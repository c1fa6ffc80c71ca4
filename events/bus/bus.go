package bus

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// requestTimeout bounds each round trip to NATS.
const requestTimeout = 5 * time.Second

// Bus is a connection to the logs. Its methods are safe for concurrent use.
type Bus struct {
	config Config
	// server is the embedded server, or nil if NATS runs outside this process.
	server    *Server
	conn      *nats.Conn
	js        jetstream.JetStream
	layout    layout
	snapshots jetstream.ObjectStore

	factWriter, eventWriter *writer
	factGate, eventGate     *gate
	instruments             instruments
	stopFailover            func()

	session atomic.Pointer[session]
	guard   guard
	// replacing keeps this process's facts out while a generation is being committed.
	replacing sync.RWMutex
}

// Open connects to NATS, or starts it, and creates the logs if they are new. The
// context covers only the opening. Open refuses logs that have a newer [Format].
// It raises older ones for good, and refuses to while an older release works on them.
// Its error wraps [ErrUnavailable] if NATS takes the connection, but JetStream
// then fails to answer.
func Open(ctx context.Context, config Config) (*Bus, error) {
	config = config.withDefaults()
	instruments, err := newInstruments(config.Meters)
	if err != nil {
		return nil, err
	}
	untilClosed, stopFailover := context.WithCancel(context.WithoutCancel(ctx))
	b := &Bus{config: config, instruments: instruments, stopFailover: stopFailover}
	if err := b.connect(); err != nil {
		b.Close()
		return nil, err
	}
	if err := b.provision(ctx); err != nil {
		b.Close()
		return nil, err
	}
	b.factGate, b.eventGate = &gate{bus: b, log: factSpace}, &gate{bus: b, log: eventSpace}
	b.factWriter = &writer{js: b.js, gate: b.factGate, merge: mergeFacts, compress: config.Scratch}
	b.eventWriter = &writer{js: b.js, gate: b.eventGate, compress: config.Scratch}
	go b.failOver(untilClosed)
	if err := b.startGuard(ctx); err != nil {
		b.Close()
		return nil, err
	}
	// This comes last: on a full disk, it would keep the streams from being changed.
	if err := b.guardDisk(); err != nil {
		b.Close()
		return nil, err
	}
	return b, nil
}

// Close disconnects, and stops the embedded server. Stop every [Runner] first.
func (b *Bus) Close() {
	b.stopFailover()
	b.stopGuard()
	if b.conn != nil {
		if b.conn.IsConnected() {
			_ = b.conn.FlushTimeout(time.Second) // a lost ack only causes a redelivery
		}
		b.conn.Close()
	}
	if b.server != nil {
		b.server.Stop()
	}
}

// ID returns the random id that the logs got when they were created. It lets the
// projections of several buses share one store.
func (b *Bus) ID() string { return b.layout.id }

// ListenerURL returns the address of the embedded server's port, or "" if there
// is no such port.
func (b *Bus) ListenerURL() string {
	if b.server == nil || b.config.Listener == nil {
		return ""
	}
	return b.server.URL()
}

// Logger returns the logger that the bus was opened with.
func (b *Bus) Logger() *slog.Logger { return b.config.Logger }

// Ping returns nil if both logs answer, and otherwise an error that wraps
// [ErrUnavailable]. It also fails once a newer release has raised their [Format].
// [Bus.Sound] says whether what they hold is whole.
func (b *Bus) Ping(ctx context.Context) error {
	facts, err := b.js.Stream(ctx, factStream)
	if err != nil {
		return Unavailable(err)
	}
	if _, err := readLayout(facts.CachedInfo().Config.Metadata); err != nil {
		return Unavailable(err)
	}
	_, err = b.js.Stream(ctx, eventStream)
	return Unavailable(err)
}

// sleep waits for a while. If the context ends first, it returns the context's error.
func sleep(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
