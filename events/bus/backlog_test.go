package bus_test

import (
	"context"
	"strings"
	"testing"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/testenv"
)

// NATS drops a client for which it holds over 64 MB. Consumers that are created again
// may all have more than that to catch up on.
func TestALargeBacklogDoesNotCostTheConnection(t *testing.T) {
	t.Parallel()
	b := open(t, bus.Config{})
	large := numbered(0, 1)[0]
	large.Data = []byte(`"` + strings.Repeat("x", 900_000) + `"`)
	for range 80 {
		_, err := b.Append(t.Context(), "a", large)
		testenv.Check(t, err)
	}

	var consumers []bus.Consumer
	for _, name := range planNames(6) {
		discard := func(context.Context, *bus.Record) error { return nil }
		consumers = append(consumers, bus.Projection{Name: name, Reads: []events.Topic{events.Facts}, Write: discard})
	}
	start(t, b, consumers...)
	for _, consumer := range consumers {
		testenv.Check(t, b.Await(hangGuard(t), "a", consumer))
	}
	if lost := b.JetStream().Conn().Stats().Reconnects; lost != 0 {
		t.Errorf("the connection was lost %d times", lost)
	}
}
