package versionstore_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/live/versionstore"
	"github.com/timefence/timefence/internal/testenv"
)

// Redis holds only writes here, which is the harder case: it still answers a ping.
func TestAHungRedisIsLeftAloneUntilItAnswers(t *testing.T) {
	t.Parallel()
	url := testenv.Redis(t)
	store := connect(t, versionstore.RedisConfig{URL: url})
	raw := rawClient(t, url)
	put(t, store, "a", 0)
	testenv.Check(t, raw.Do(t.Context(), "client", "pause", time.Minute.Milliseconds(), "write").Err())

	// A caller that gives up early says nothing about Redis.
	impatient, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if err := store.Put(impatient, "a", versions(0)...); err == nil {
		t.Fatal("the paused Redis took a write")
	}
	holds(t, store, "a", 0, 1, 0)

	testenv.Check(t, raw.ConfigResetStat(t.Context()).Err())
	putErr := store.Put(t.Context(), "a", versions(0)...)
	_, getErr := store.Get(t.Context(), "a", 0, 1)
	for _, err := range []error{putErr, getErr, store.Ping(t.Context()), store.Forget(t.Context(), "a")} {
		if err == nil || !strings.Contains(err.Error(), "does not answer within 1s") {
			t.Errorf("got %v, want an error that tells of the hang", err)
		}
	}
	if stats := raw.Info(t.Context(), "commandstats").Val(); strings.Contains(stats, "hmget") {
		t.Errorf("the hung Redis was asked again:\n%s", stats)
	}

	testenv.Check(t, raw.ClientUnpause(t.Context()).Err())
	testenv.Eventually(t, "the store is back", func() bool { return store.Ping(t.Context()) == nil })
	holds(t, store, "a", 0, 1, 0)
}
