package bus_test

import (
	"errors"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/testenv"
)

// factLog returns the stream of facts, as it is now.
func factLog(t *testing.T, js jetstream.JetStream) jetstream.Stream {
	t.Helper()
	stream, err := js.Stream(t.Context(), "TIMEFENCE_FACTS")
	testenv.Check(t, err)
	return stream
}

func setFormat(t *testing.T, js jetstream.JetStream, format int) {
	t.Helper()
	config := factLog(t, js).CachedInfo().Config
	config.Metadata["timefence.format"] = strconv.Itoa(format)
	_, err := js.UpdateStream(t.Context(), config)
	testenv.Check(t, err)
}

func hasFormat(t *testing.T, js jetstream.JetStream, want int) {
	t.Helper()
	got := factLog(t, js).CachedInfo().Config.Metadata["timefence.format"]
	if got != strconv.Itoa(want) {
		t.Fatalf("the logs have format %s, want %d", got, want)
	}
}

// firstPinGroup is the group in which the services of format 1 pull.
const firstPinGroup = "writer"

// firstIntake creates intake's consumer of partition 0 as format 1 has it.
func firstIntake(t *testing.T, js jetstream.JetStream) jetstream.Consumer {
	t.Helper()
	consumer, err := factLog(t, js).CreateConsumer(t.Context(), jetstream.ConsumerConfig{
		Durable:        "intake-0",
		FilterSubjects: []string{"timefence.log.0.*.facts"},
		PriorityPolicy: jetstream.PriorityPolicyPinned,
		PriorityGroups: []string{firstPinGroup},
		PinnedTTL:      4 * time.Second,
	})
	testenv.Check(t, err)
	return consumer
}

func TestProcessesThatStartTogetherRaiseOlderLogs(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	before := open(t, bus.Config{URL: server.URL(), MaxFactBytes: 1 << 20})
	send(t, before, "a", 0, 3)
	js := server.client(t)
	setFormat(t, js, 1)

	var opening sync.WaitGroup
	for range 4 {
		opening.Go(func() {
			b, err := bus.Open(t.Context(), bus.Config{URL: server.URL(), MaxFactBytes: 2 << 20})
			if err != nil {
				t.Error(err)
				return
			}
			b.Close()
		})
	}
	opening.Wait()
	hasFormat(t, js, bus.Format)

	after := server.open(t)
	limit := factLog(t, js).CachedInfo().Config.MaxBytes
	if after.ID() != before.ID() || limit != 2<<20 {
		t.Errorf("the logs have the id %q and the limit %d, want %q and 2 MiB", after.ID(), limit, before.ID())
	}
	start(t, after, new(tally).service())
	countedOnce(t, after, "a", 3)
}

func TestStoredConsumersOfAnOlderFormatWorkOnAfterARestart(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	server.open(t)
	js := server.client(t)
	setFormat(t, js, 1)
	firstIntake(t, js)
	server.Stop()
	server.start(t)

	b := server.open(t)
	start(t, b, new(tally).service())
	send(t, b, "a", 0, 3)
	countedOnce(t, b, "a", 3)
}

func TestLogsAreNotRaisedWhileAnOlderReleaseRuns(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	server.open(t)
	js := server.client(t)
	setFormat(t, js, 1)
	consumer := firstIntake(t, js)
	pulling, err := consumer.Consume(func(jetstream.Msg) {}, jetstream.PullPriorityGroup(firstPinGroup))
	testenv.Check(t, err)
	defer pulling.Stop()
	testenv.Eventually(t, "the older intake pulls", func() bool {
		info, err := consumer.Info(t.Context())
		return err == nil && info.NumWaiting > 0
	})

	_, err = bus.Open(t.Context(), bus.Config{URL: server.URL()})
	if err == nil || !strings.Contains(err.Error(), "an older release still runs intake") {
		t.Fatalf("got %v, want a refusal that names intake", err)
	}
	hasFormat(t, js, 1)

	pulling.Stop()
	server.open(t)
	hasFormat(t, js, bus.Format)
}

func TestAnOlderProcessThatWakesAfterTheUpgradeGetsNothing(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	server.open(t)
	js := server.client(t)
	setFormat(t, js, 1)
	asleep := firstIntake(t, js)

	b := server.open(t)
	start(t, b, new(tally).service()).Stop()
	send(t, b, "a", 0, 3)

	batch, err := asleep.Fetch(1, jetstream.FetchPriorityGroup(firstPinGroup))
	testenv.Check(t, err)
	for message := range batch.Messages() {
		t.Errorf("the older process got %s", message.Data())
	}
	if batch.Error() == nil {
		t.Error("the older process's pull was not refused")
	}
	start(t, b, new(tally).service())
	countedOnce(t, b, "a", 3)
}

func TestPingFailsOnceANewerReleaseHasRaisedTheLogs(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	b := server.open(t)
	testenv.Check(t, b.Ping(t.Context()))
	setFormat(t, server.client(t), bus.Format+1)
	err := b.Ping(t.Context())
	if !errors.Is(err, bus.ErrUnavailable) || !strings.Contains(err.Error(), "run a newer one") {
		t.Errorf("got %v, want the advice to run a newer release", err)
	}
}
