package bus_test

import (
	"fmt"
	"net"
	"testing"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/testenv"
)

// These tests store what is odd but whole. None of it may be taken for damage, or keep the
// stored data from being checked.

// publishRaw publishes an empty fact for a plan, with headers that no client library writes.
func (o *outside) publishRaw(t *testing.T, plan, headers string) {
	t.Helper()
	conn, err := net.Dial("tcp", o.config.Listener.Address)
	testenv.Check(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	_, err = fmt.Fprintf(conn, "CONNECT {\"headers\":true,\"verbose\":false}\r\nHPUB %s %d %[2]d\r\n%s\r\n",
		events.FactsSubject(plan), len(headers), headers)
	testenv.Check(t, err)
}

func TestHeadersThatMisleadTheClientHoldUpNoCheck(t *testing.T) {
	t.Parallel()
	for name, headers := range map[string]string{
		"malformed":     "NATS/1.0\r\nno colon\r\n\r\n",
		"no responders": "NATS/1.0\r\nStatus: 503\r\n\r\n",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := newOutside(t)
			b := server.open(t)
			send(t, b, "odd", 0, 2)
			server.publishRaw(t, "odd", headers)
			testenv.Eventually(t, "the message is stored", func() bool {
				last, err := b.Last(t.Context(), "odd", events.Facts)
				return err == nil && last.Sequence == 3
			})
			send(t, b, "odd", 2, 4)
			b.Close()

			server.restartWith(t, func(string) {})
			b = server.open(t)
			testenv.Check(t, b.Audit(t.Context(), "odd"))
			testenv.Eventually(t, "the bus is sound", func() bool { return b.Sound() == nil })
			if read := collect(t, b.Read(t.Context(), "odd", 0, events.Facts)); len(read) != 5 {
				t.Errorf("read %d messages, want 5", len(read))
			}
		})
	}
}

func TestACopyFromAClockThatIsAheadIsNoLostTail(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	b := server.open(t)
	send(t, b, "a", 0, 3)
	change := bus.Change{Kind: events.Deleted, At: time.Now().Add(time.Hour)}
	testenv.Check(t, b.Delete(t.Context(), "a", change))
	b.Close() // the mark now ends at the copied event

	alerts := []byte(`{}`)
	_, err := server.client(t).Publish(t.Context(), "timefence.log.0.b."+string(events.MonitorAlerts), alerts)
	testenv.Check(t, err)
	if incident := server.open(t).Incident(); incident.Number != 0 {
		t.Errorf("the bus reports %+v", incident)
	}
}

func TestAnyServiceMayAnswerFacts(t *testing.T) {
	t.Parallel()
	b := open(t, bus.Config{})
	service := answering("kpi", events.Facts, func() []events.Payload {
		return []events.Payload{new(events.CycleMeasured)}
	})
	start(t, b, service)
	send(t, b, "a", 0, 3)
	testenv.Check(t, b.Await(hangGuard(t), "a", service))
	testenv.Check(t, b.Audit(t.Context(), "a"))
}
