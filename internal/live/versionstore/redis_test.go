package versionstore_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/alicebob/miniredis/v2"

	"github.com/timefence/timefence/internal/live/versionstore"
	"github.com/timefence/timefence/internal/testenv"
)

func TestLogsShareARedis(t *testing.T) {
	url := "redis://" + miniredis.RunT(t).Addr()
	live := connect(t, versionstore.RedisConfig{URL: url, Log: "live"})
	replay := connect(t, versionstore.RedisConfig{URL: url, Log: "replay"})
	put(t, live, "a", 0)
	put(t, replay, "a", 1)
	holds(t, live, "a", 0, 2, 0)
	holds(t, replay, "a", 0, 2, 1)
}

func TestExpiryRunsFromTheLastWrite(t *testing.T) {
	server := miniredis.RunT(t)
	store := connect(t, versionstore.RedisConfig{URL: "redis://" + server.Addr(), Expiry: time.Hour})
	put(t, store, "a", 0)
	server.FastForward(40 * time.Minute)
	put(t, store, "a", 1)
	server.FastForward(40 * time.Minute)
	holds(t, store, "a", 0, 2, 0, 1)
	server.FastForward(40 * time.Minute)
	holds(t, store, "a", 0, 2)
}

func TestUnreadableValueCountsAsLost(t *testing.T) {
	server := miniredis.RunT(t)
	store := connect(t, versionstore.RedisConfig{URL: "redis://" + server.Addr()})
	put(t, store, "a", 0, 1, 2)
	server.HSet(store.Key("a"), "1", `{"cycle":1,"plan":[`)
	holds(t, store, "a", 0, 3, 0, 2)
	put(t, store, "a", 1)
	holds(t, store, "a", 0, 3, 0, 1, 2)
}

func TestMalformedURLIsNotRepeated(t *testing.T) {
	for _, url := range []string{
		"",
		"127.0.0.1:1",
		"http://:secret@127.0.0.1:1",
		"redis://:secret%zz@127.0.0.1:1",
		"redis://:secret@127.0.0.1:1/x",
		"redis+sentinel://:secret@127.0.0.1:1",
		"redis+sentinel://:secret@?master_name=m",
		"redis+sentinel://:secret@127.0.0.1:1,127.0.0.1:2?master_name=m",
		"redis+sentinel://127.0.0.1:1?master_name=m&password=secret%zz",
		"redis+sentinel://127.0.0.1:1?master_name=m&addr=secret",
		"redis+sentinel://:secret@127.0.0.1:1?master_name=m&route_randomly=true",
		"redis+sentinel://:secret@127.0.0.1:1?master_name=m&replica_only=true",
		"http+sentinel://:secret@127.0.0.1:1?master_name=m",
	} {
		_, err := versionstore.NewRedis(versionstore.RedisConfig{URL: url})
		if !errors.Is(err, versionstore.ErrRedisURL) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: got %v", url, err)
		}
	}
}

func TestStoreOutlivesItsServer(t *testing.T) {
	address := testenv.FreeAddress(t)
	kill := testenv.RedisAt(t, address, "--requirepass", "secret")
	store := connect(t, versionstore.RedisConfig{URL: "redis://:secret@" + address})
	put(t, store, "a", 0)

	kill()
	_, getErr := store.Get(t.Context(), "a", 0, 1)
	for _, err := range []error{getErr, store.Put(t.Context(), "a", versions(1)...), store.Ping(t.Context())} {
		if err == nil || !strings.Contains(err.Error(), address) || strings.Contains(err.Error(), "secret") {
			t.Errorf("got %v, want an error with the address and no password", err)
		}
	}

	testenv.RedisAt(t, address, "--requirepass", "secret")
	testenv.Eventually(t, "the store is back", func() bool { return store.Ping(t.Context()) == nil })
	put(t, store, "a", 2)
	holds(t, store, "a", 0, 3, 2)
}
