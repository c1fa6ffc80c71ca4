package bus_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/nats-io/nkeys"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// says fails the test unless there is an error that holds each of some texts.
func says(t *testing.T, err error, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
	}
}

func storedIDs(t *testing.T, b *bus.Bus, plan string) []int {
	t.Helper()
	return factIDs(t, collect(t, b.Read(t.Context(), plan, 0, events.Facts))...)
}

func TestTheFactLimitFollowsTheConfig(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	stored := 0
	for _, step := range []struct {
		name  string
		limit int64
		takes bool
	}{
		{"none at first", 0, true},
		{"set below what is stored", 1 << 10, false},
		{"left alone", 0, false},
		{"raised", 1 << 20, true},
		{"lowered", 2 << 10, false},
		{"lifted", bus.NoFactLimit, true},
		{"left lifted", 0, true},
	} {
		b := open(t, bus.Config{Dir: dir, MaxFactBytes: step.limit})
		same(t, step.name, storedIDs(t, b, "a"), upTo(stored))
		room := b.CheckRoom(t.Context(), 0, 0)
		_, err := b.Append(t.Context(), "a", numbered(stored, stored+100)...)
		if step.takes {
			testenv.Check(t, room)
			testenv.Check(t, err)
			stored += 100
		} else {
			says(t, room, "The log of facts is full", "--max-facts-mib")
			says(t, err, "The log of facts is full", "--max-facts-mib")
			matchesOnly(t, step.name, err, bus.ErrUnavailable)
		}
		b.Close()
	}
}

func TestLoweringTheLimitWhileFactsArriveDropsNone(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	b := server.open(t)
	// Under this policy, NATS would meet the limit by dropping the oldest facts.
	js := server.client(t)
	config := factLog(t, js).CachedInfo().Config
	config.Discard = jetstream.DiscardOld
	_, err := js.UpdateStream(t.Context(), config)
	testenv.Check(t, err)

	plans := planNames(20)
	acknowledged := sendUntilRefused(t, b, plans, func(total *atomic.Int64) {
		testenv.Eventually(t, "some facts are stored", func() bool { return total.Load() > 200 })
		open(t, bus.Config{URL: server.URL(), MaxFactBytes: 1 << 10})
	})
	for i, plan := range plans {
		same(t, plan, storedIDs(t, b, plan), upTo(acknowledged[i]))
	}
}

func TestALogIsFullWhileItRefusesALargeWrite(t *testing.T) {
	t.Parallel()
	b := open(t, bus.Config{MaxFactBytes: 64 << 10})
	_, err := b.Append(t.Context(), "a", numbered(0, 1000)...)
	says(t, err, "The log of facts is full")
	says(t, b.CheckRoom(t.Context(), 0, 0), "The log of facts is full")
	send(t, b, "a", 0, 1)
	testenv.Check(t, b.CheckRoom(t.Context(), 0, 0))
}

func TestCheckRoomNamesWhatIsShort(t *testing.T) {
	t.Parallel()
	server := live.StartNATS(t, "", live.Account("max_file: 100M, max_bytes_required: true"))
	b := open(t, bus.Config{URL: server.URL})
	testenv.Check(t, b.CheckRoom(t.Context(), 15<<20, 40<<20))
	says(t, b.CheckRoom(t.Context(), 30<<20, 0), "The log of facts has room for", "30.0 MiB are needed")
	says(t, b.CheckRoom(t.Context(), 0, 60<<20), "The log of events has room for", "TIMEFENCE_EVENTS")
	says(t, b.CheckRoom(t.Context(), 50<<20, 50<<20), "account's storage has room for", "100.0 MiB are needed")

	// The process that embeds NATS knows the disk, and tells the others.
	embedding := open(t, bus.Config{Listener: &bus.Listener{Address: live.AnyPort}})
	for _, b := range []*bus.Bus{embedding, open(t, bus.Config{URL: embedding.ListenerURL()})} {
		testenv.Check(t, b.CheckRoom(t.Context(), 1<<20, 1<<20))
		err := b.CheckRoom(t.Context(), 1<<55, 0)
		says(t, err, "The disk that holds --data has room for")
		matchesOnly(t, "CheckRoom", err, bus.ErrUnavailable)
	}
}

// tieredNATS starts a server whose one account has limits for each number of replicas.
// Only an account that an operator has signed can have those.
func tieredNATS(t *testing.T, tiers jwt.JetStreamTieredLimits) bus.Config {
	t.Helper()
	must := func(text string, err error) string {
		testenv.Check(t, err)
		return text
	}
	newKey := func(kind nkeys.PrefixByte) (nkeys.KeyPair, string) {
		key, err := nkeys.CreatePair(kind)
		testenv.Check(t, err)
		return key, must(key.PublicKey())
	}
	operator, operatorID := newKey(nkeys.PrefixByteOperator)
	_, systemID := newKey(nkeys.PrefixByteAccount)
	account, accountID := newKey(nkeys.PrefixByteAccount)
	user, userID := newKey(nkeys.PrefixByteUser)

	claims := jwt.NewAccountClaims(accountID)
	claims.Limits.JetStreamTieredLimits = tiers
	server := live.StartNATS(t, "", fmt.Sprintf(
		"operator: %q\nsystem_account: %q\nresolver: MEMORY\nresolver_preload: {%s: %q, %s: %q}",
		must(jwt.NewOperatorClaims(operatorID).Encode(operator)), systemID,
		systemID, must(jwt.NewAccountClaims(systemID).Encode(operator)),
		accountID, must(claims.Encode(operator))))
	seed, err := user.Seed()
	testenv.Check(t, err)
	credentials := nats.UserJWTAndSeed(must(jwt.NewUserClaims(userID).Encode(account)), string(seed))
	// NATS loads the account for its first client, and gives no JetStream to one that comes meanwhile.
	first, err := nats.Connect(server.URL, credentials)
	testenv.Check(t, err)
	first.Close()
	return bus.Config{URL: server.URL, Options: []nats.Option{credentials}}
}

func TestAccountsThatRequireMaxBytes(t *testing.T) {
	t.Parallel()
	limited := func(jetstream, limits string) bus.Config {
		return bus.Config{URL: live.StartNATS(t, jetstream, live.Account("max_bytes_required: true, "+limits)).URL}
	}
	for name, config := range map[string]bus.Config{
		"with a total":       limited("", "max_file: 64M"),
		"without a total":    limited("", "max_streams: 5"),
		"on a small server":  limited("max_file_store: 200M", "max_streams: 5"),
		"with small streams": limited("", "max_file: 1G, disk_max_stream_bytes: 2M"),
		"with tiers": tieredNATS(t, jwt.JetStreamTieredLimits{
			"R1": {DiskStorage: 64 << 20, Streams: 5, Consumer: 5, MaxBytesRequired: true},
			"R3": {DiskStorage: 1 << 20, Streams: 1, Consumer: 1},
		}),
	} {
		t.Run(name, func(t *testing.T) {
			// Processes that start together must agree on the sizes.
			var opening sync.WaitGroup
			for range 3 {
				opening.Go(func() {
					b, err := bus.Open(t.Context(), bus.Config{URL: config.URL, Options: config.Options, Partitions: 1})
					if err != nil {
						t.Error(err)
						return
					}
					b.Close()
				})
			}
			opening.Wait()

			for _, limit := range []int64{1 << 20, bus.NoFactLimit} {
				config.MaxFactBytes = limit
				b := open(t, config)
				if got := factLog(t, b.JetStream()).CachedInfo().Config.MaxBytes; (got > 1<<20) != (limit < 0) {
					t.Errorf("asked for the limit %d, and got %d", limit, got)
				}
			}
			b := open(t, config)
			_, err := b.EnsureStream(t.Context(), jetstream.StreamConfig{Name: "TIMEFENCE_JOBS"})
			testenv.Check(t, err)
			_, err = b.EnsureBucket(t.Context(), jetstream.KeyValueConfig{Bucket: "TIMEFENCE_RESULTS"})
			testenv.Check(t, err)
			start(t, b, new(tally).service())
			send(t, b, "a", 0, 3)
			countedOnce(t, b, "a", 3)
			testenv.Check(t, b.CheckRoom(t.Context(), 1<<20, 1<<20))
		})
	}
}

func TestOpenNamesShortQuotasAndCreatesNothing(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		limits    string
		factLimit int64
		want      []string
	}{
		{"max_streams: 4", 0, []string{"has 0 of 4 streams", "max_streams to 5"}},
		{"max_consumers: 15", 0, []string{"TIMEFENCE_FACTS needs 16 consumers", "max_consumers to 16", "--partitions"}},
		{"max_file: 1MB", 0, []string{"1.0 MiB of file storage", "16.0 MiB"}},
		{"max_streams: 1, max_consumers: 1, max_file: 0", 0, []string{"max_streams", "max_consumers", "max_file"}},
		{"max_file: 32MB", 64 << 20, []string{"--max-facts-mib asks for 64.0 MiB", "only 32.0 MiB"}},
		{"disk_max_stream_bytes: 1MB", 2 << 20, []string{"--max-facts-mib", "allows a stream 1.0 MiB"}},
	} {
		server := live.StartNATS(t, "", live.Account(c.limits))
		consumers := []bus.Consumer{new(tally).service()}
		_, err := bus.Open(t.Context(), bus.Config{URL: server.URL, Consumers: consumers, MaxFactBytes: c.factLimit})
		says(t, err, c.want...)

		conn, err := nats.Connect(server.URL)
		testenv.Check(t, err)
		t.Cleanup(conn.Close)
		js, err := jetstream.New(conn)
		testenv.Check(t, err)
		account, err := js.AccountInfo(t.Context())
		testenv.Check(t, err)
		if account.Streams != 0 {
			t.Errorf("%s: %d streams were created", c.limits, account.Streams)
		}
	}

	_, err := bus.Open(t.Context(), tieredNATS(t, jwt.JetStreamTieredLimits{"R3": {DiskStorage: 1 << 30}}))
	says(t, err, "no tier R1", "--replicas")

	// This limit is not announced, so it shows only when the consumers are created.
	server := live.StartNATS(t, "limits {default_max_consumers: 1}", "")
	_, err = open(t, bus.Config{URL: server.URL, Partitions: 2}).Start(t.Context(), new(tally).service())
	says(t, err, "default_max_consumers")
}

func TestServersWithSmallBatchesAndFewUnackedMessages(t *testing.T) {
	t.Parallel()
	for _, limits := range []string{
		"batch {max_msgs: 1}",
		"batch {max_msgs: 20}",
		"batch {max_msgs: 100, max_inflight_per_stream: 1}",
		"batch {max_inflight_total: 1}",
		"max_ack_pending: 2",
	} {
		t.Run(limits, func(t *testing.T) {
			b := open(t, bus.Config{URL: live.StartNATS(t, "limits {"+limits+"}", "").URL})
			// The facts come from many plans at once, and each message has a long answer.
			plans := planNames(30)
			var senders sync.WaitGroup
			for _, plan := range plans {
				senders.Go(func() {
					for facts := range slices.Chunk(numbered(0, 300), 150) {
						if _, err := b.Append(t.Context(), plan, facts...); err != nil {
							t.Error(err)
						}
					}
				})
			}
			senders.Wait()
			runner := start(t, b, new(tally).service())
			for _, plan := range plans {
				countedOnce(t, b, plan, 300)
			}
			select {
			case err := <-runner.Failures():
				t.Errorf("a write failed: %v", err)
			default:
			}
		})
	}
}
