package versionstore_test

import (
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"

	"github.com/timefence/timefence/internal/live/versionstore"
	"github.com/timefence/timefence/internal/testenv"
)

// rawClient reaches a Redis as another program would.
func rawClient(t *testing.T, url string) *redis.Client {
	t.Helper()
	options, err := redis.ParseURL(url)
	testenv.Check(t, err)
	client := redis.NewClient(options)
	t.Cleanup(func() { _ = client.Close() })
	return client
}

func TestAValueThatWasNotPutCountsAsLost(t *testing.T) {
	url := testenv.Redis(t)
	store := connect(t, versionstore.RedisConfig{URL: url})
	raw := rawClient(t, url)
	put(t, store, "a", 0, 1, 2)
	put(t, store, "b", 1)
	valueOf := func(plan, cycle string) string { return raw.HGet(t.Context(), store.Key(plan), cycle).Val() }

	for name, value := range map[string]string{
		"an empty object":  `{}`,
		"null":             `null`,
		"nothing":          ``,
		"only the cycle":   `{"cycle":1}`,
		"another cycle's":  valueOf("a", "2"),
		"another plan's":   valueOf("b", "1"),
		"a shorter list":   strings.Replace(valueOf("a", "1"), "[1,2,3]", "[1,2]", 1),
		"a changed figure": strings.Replace(valueOf("a", "1"), "[1,2,3]", "[1,2,4]", 1),
	} {
		t.Run(name, func(t *testing.T) {
			testenv.Check(t, raw.HSet(t.Context(), store.Key("a"), "1", value).Err())
			holds(t, store, "a", 0, 3, 0, 2)
			put(t, store, "a", 1)
			holds(t, store, "a", 0, 3, 0, 1, 2)
		})
	}
}

func TestAKeyOfAnotherTypeIsReplaced(t *testing.T) {
	url := testenv.Redis(t)
	store := connect(t, versionstore.RedisConfig{URL: url})
	raw := rawClient(t, url)
	testenv.Check(t, raw.Set(t.Context(), store.Key("text"), "{}", 0).Err())
	testenv.Check(t, raw.LPush(t.Context(), store.Key("list"), "{}").Err())
	for _, plan := range []string{"text", "list"} {
		holds(t, store, plan, 0, 2)
		put(t, store, plan, 0, 1)
		holds(t, store, plan, 0, 2, 0, 1)
	}
}
