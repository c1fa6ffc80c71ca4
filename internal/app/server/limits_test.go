package server_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// awaitText waits until the answer to a GET holds a text, or no longer does.
func awaitText(t *testing.T, s *live.Server, path, text string, present bool) {
	t.Helper()
	testenv.Eventually(t, fmt.Sprintf("%s has %q: %v", path, text, present), func() bool {
		return strings.Contains(string(s.Get(t, path).Body), text) == present
	})
}

// sendUntilRefused sends orders to the plan p, and returns the refusal and how many were
// accepted before it.
func sendUntilRefused(t *testing.T, s *live.Server) (refusal live.Answer, accepted int) {
	t.Helper()
	const batch = 500
	for ; accepted < 500_000; accepted += batch {
		if answer := s.Send(t, "p", orders(accepted, batch, "2021-01-15")...); answer.Status != http.StatusAccepted {
			return answer, accepted
		}
	}
	t.Fatal("no write is refused")
	return live.Answer{}, 0
}

// goesOn checks that the server is ready again, and has booked each accepted order once.
func goesOn(t *testing.T, s *live.Server, accepted int) {
	t.Helper()
	awaitText(t, s, "/readyz", `"status":"ok"`, true)
	s.Send(t, "p", live.Order("afterwards", "2021-01-15", 1)).Is(http.StatusAccepted)
	// The plan's settings are a fact too.
	awaitText(t, s, "/v1/plans/p/status", fmt.Sprintf(`"accepted":%d,`, accepted+2), true)
	awaitText(t, s, "/v1/alerts", "_full", false)
	s.Close(t, "p", "2021-01").Is(http.StatusOK)
	s.Get(t, "/v1/plans/p/verification").Holds(`{"equal": true, "cycles": 1}`)
}

func jetStreamAt(t *testing.T, url string) jetstream.JetStream {
	t.Helper()
	js, err := jetstream.New(connect(t, url))
	testenv.Check(t, err)
	return js
}

func setMaxBytes(t *testing.T, js jetstream.JetStream, name string, limit func(stored int64) int64) {
	t.Helper()
	stream, err := js.Stream(t.Context(), name)
	testenv.Check(t, err)
	config := stream.CachedInfo().Config
	config.MaxBytes = limit(int64(stream.CachedInfo().State.Bytes))
	_, err = js.UpdateStream(t.Context(), config)
	testenv.Check(t, err)
}

func TestALogThatFillsUpWarnsAndThenIsNotReady(t *testing.T) {
	t.Parallel()
	s := live.Start(t, server.Config{NATSListen: live.AnyPort})
	js := jetStreamAt(t, s.NATSURL)
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	s.Send(t, "p", orders(0, 100, "2021-01-15")...).Is(http.StatusAccepted)

	setMaxBytes(t, js, "TIMEFENCE_FACTS", func(stored int64) int64 { return stored * 100 / 85 })
	awaitText(t, s, "/v1/alerts", "The log of facts is 85% full", true)
	awaitText(t, s, "/", "The log of facts is 85% full", true)
	awaitText(t, s, "/metrics", `{kind="storage",plan="_system",severity="warning",subject="facts"} 1`, true)
	s.Get(t, "/readyz").Is(http.StatusOK)

	setMaxBytes(t, js, "TIMEFENCE_FACTS", func(int64) int64 { return 1000 })
	s.Get(t, "/readyz").Problem(http.StatusServiceUnavailable, "The log of facts is full", "--max-facts-mib")
	awaitText(t, s, "/metrics", `{kind="storage",plan="_system",severity="critical",subject="facts_full"} 1`, true)
	awaitText(t, s, "/metrics", `timefence_storage_limit_bytes{place="facts"} 1000`, true)
	awaitText(t, s, "/metrics", `timefence_storage_used_bytes{place="disk"}`, true)

	setMaxBytes(t, js, "TIMEFENCE_FACTS", func(int64) int64 { return -1 })
	goesOn(t, s, 100)
}

func TestAFullLogOfEventsShowsAnAlertThatItCannotStore(t *testing.T) {
	t.Parallel()
	s := live.Start(t, server.Config{NATSListen: live.AnyPort})
	js := jetStreamAt(t, s.NATSURL)
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	setMaxBytes(t, js, "TIMEFENCE_EVENTS", func(int64) int64 { return 1 })

	refusal, accepted := sendUntilRefused(t, s)
	refusal.Problem(http.StatusServiceUnavailable, "The log of events is full", "TIMEFENCE_EVENTS")
	s.Get(t, "/readyz").Problem(http.StatusServiceUnavailable, "The log of events is full")
	awaitText(t, s, "/v1/alerts", "The log of events is full", true)

	setMaxBytes(t, js, "TIMEFENCE_EVENTS", func(int64) int64 { return -1 })
	goesOn(t, s, accepted)
}

func TestAFullAccountOrServerIsNamedAndGoesOnWithRoom(t *testing.T) {
	t.Parallel()
	type config struct{ jetstream, rest string }
	for _, c := range []struct {
		small, large config
		want         []string
	}{
		{config{rest: live.Account("max_file: 16MB")}, config{rest: live.Account("max_file: 1GB")},
			[]string{"The NATS account's storage is full", "max_file"}},
		{config{jetstream: "max_file_store: 2MB"}, config{jetstream: "max_file_store: 1GB"},
			[]string{"The NATS server's storage seems to be full", "max_file_store"}},
	} {
		t.Run(c.want[1], func(t *testing.T) {
			outside := live.StartNATS(t, c.small.jetstream, c.small.rest)
			s := live.Start(t, server.Config{NATS: outside.URL, Partitions: 1})
			s.Put(t, "p", live.Plan).Is(http.StatusCreated)
			refusal, accepted := sendUntilRefused(t, s)
			refusal.Problem(http.StatusServiceUnavailable, c.want...)
			s.Get(t, "/readyz").Problem(http.StatusServiceUnavailable, c.want...)
			awaitText(t, s, "/v1/alerts", c.want[0], true)

			outside.Reload(c.large.jetstream, c.large.rest)
			s.Send(t, "p", orders(accepted, 500, "2021-01-15")...).Is(http.StatusAccepted)
			goesOn(t, s, accepted+500)
		})
	}
}

// These are the quotas that docs/deployment.md asks for.
func TestTheDocumentedQuotasAreEnoughAndNeeded(t *testing.T) {
	t.Parallel()
	const limits = "max_bytes_required: true, max_file: 16MB, max_ack_pending: 10, max_streams: %d, max_consumers: %d"
	outside := live.StartNATS(t, "limits {batch {max_msgs: 20}}", live.Account(fmt.Sprintf(limits, 4, 79)))
	config := server.Config{NATS: outside.URL, Listen: live.AnyPort}
	_, err := server.Start(t.Context(), config)
	for _, want := range []string{"max_streams to 5", "max_consumers to 80"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("got %v, want %q", err, want)
		}
	}

	outside.Reload("limits {batch {max_msgs: 20}}", live.Account(fmt.Sprintf(limits, 5, 80)))
	live.Start(t, config).Stop()
	s := live.Start(t, config) // The consumers that exist by now must not count twice.
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	goesOn(t, s, 0)

	// Each stream gets its share by name, so the bus must know the optimizer's names.
	js := jetStreamAt(t, outside.URL)
	want := []string{
		"KV_TIMEFENCE_RESULTS", "OBJ_TIMEFENCE_SNAPSHOTS", "TIMEFENCE_EVENTS", "TIMEFENCE_FACTS", "TIMEFENCE_JOBS",
	}
	testenv.Eventually(t, "all streams exist", func() bool {
		var names []string
		for name := range js.StreamNames(t.Context()).Name() {
			names = append(names, name)
		}
		slices.Sort(names)
		return slices.Equal(names, want)
	})
}
