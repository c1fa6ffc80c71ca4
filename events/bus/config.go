package bus

import (
	"cmp"
	"log/slog"

	"github.com/nats-io/nats.go"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"
)

// Config says which NATS to use, and how. Either URL or Dir must be set.
type Config struct {
	// URL names outside NATS servers, separated by commas. Without it, a server
	// is embedded.
	URL string
	// Options add credentials or TLS to the connection.
	Options []nats.Option

	// Dir is where the embedded server keeps its data.
	Dir string
	// Listener opens a port on the embedded server, which otherwise has none.
	Listener *Listener
	// Scratch marks a bus that only this program reads, and that will be thrown
	// away. It syncs no write, saves no snapshot, and compresses large messages.
	Scratch bool

	// Partitions is the number of partitions, which is fixed when the logs are
	// first created. The default is 16, or 4 on an embedded server.
	Partitions int
	// Replicas is the number of NATS nodes that keep a copy of each stream. It
	// applies when a stream is first created. The default is 1.
	Replicas int
	// MaxFactBytes limits the size of the log of facts, for every process on the bus.
	// A log that is over its limit keeps its facts, and refuses new ones. The default
	// leaves the limit as it is, and a new log has none. [NoFactLimit] lifts it.
	MaxFactBytes int64
	// Consumers lists what will run on the bus, in this process or another. It starts
	// nothing: [Open] only checks that NATS allows that many consumers.
	Consumers []Consumer

	// SnapshotAfter is how many bytes of events a service folds for a plan
	// before a snapshot is due. The default is 4 MiB.
	SnapshotAfter int
	// Logger receives the bus's log lines. The default discards them.
	Logger *slog.Logger
	// Tracers, if set, returns the provider of a service's spans.
	Tracers func(service string) trace.TracerProvider
	// Meters, if set, receives the handlers' times and errors, and cycle latency.
	Meters metric.MeterProvider
}

// A service can keep at most one replica busy for each partition. But NATS syncs
// the state of each busy consumer ten times a second, so a single machine does
// better with few partitions.
const (
	embeddedPartitions = 4
	outsidePartitions  = 16
)

func (c Config) withDefaults() Config {
	partitions := outsidePartitions
	if c.URL == "" {
		partitions = embeddedPartitions
	}
	c.Partitions = cmp.Or(c.Partitions, partitions)
	c.Replicas = cmp.Or(c.Replicas, 1)
	c.SnapshotAfter = cmp.Or(c.SnapshotAfter, 4<<20)
	c.Logger = cmp.Or(c.Logger, slog.New(slog.DiscardHandler))
	return c
}
