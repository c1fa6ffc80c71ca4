package versionstore_test

import (
	"context"
	"reflect"
	"strconv"
	"sync"
	"testing"

	"github.com/alicebob/miniredis/v2"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/live/versionstore"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/services/kpi"
)

func TestMemory(t *testing.T) { testStore(t, new(kpi.MemoryStore)) }

func TestMiniredis(t *testing.T) {
	testStore(t, connect(t, versionstore.RedisConfig{URL: "redis://" + miniredis.RunT(t).Addr()}))
}

func TestRedisServer(t *testing.T) {
	testStore(t, connect(t, versionstore.RedisConfig{URL: testenv.Redis(t)}))
}

func connect(t *testing.T, config versionstore.RedisConfig) *versionstore.Redis {
	t.Helper()
	store, err := versionstore.NewRedis(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	return store
}

// versions returns one for each cycle, with figures that need all their digits.
func versions(cycles ...engine.Period) []kpi.Version {
	var all []kpi.Version
	for _, t := range cycles {
		all = append(all, kpi.Version{
			Cycle:    t,
			Name:     "period " + strconv.Itoa(int(t)),
			Frozen:   2,
			Periods:  []string{"a", "b", "c"},
			Expected: []float64{1, 2, 3},
			Plan:     []float64{float64(t) / 3, 0, 1e12 + 0.5},
			Forecast: []float64{5e-324, float64(t), 0.1},
		})
	}
	return all
}

func put(t *testing.T, store kpi.Store, plan string, cycles ...engine.Period) {
	t.Helper()
	if err := store.Put(t.Context(), plan, versions(cycles...)...); err != nil {
		t.Error(err)
	}
}

// holds checks that a store has just the given cycles among those from … to−1.
func holds(t *testing.T, store kpi.Store, plan string, from, to engine.Period, cycles ...engine.Period) {
	t.Helper()
	got, err := store.Get(t.Context(), plan, from, to)
	if want := versions(cycles...); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s from %d to %d: got %v, %v; want %v", plan, from, to, got, err, want)
	}
}

// forgetfulStore is what both stores offer.
type forgetfulStore interface {
	kpi.Store
	Forget(ctx context.Context, plan string) error
}

// testStore is the contract of [kpi.Store], and of Forget.
func testStore(t *testing.T, store forgetfulStore) {
	t.Run("forgetting a plan, even twice, empties it alone", func(t *testing.T) {
		testenv.Check(t, store.Forget(t.Context(), "gone"))
		put(t, store, "gone", 0, 1)
		put(t, store, "gone-not", 0)
		testenv.Check(t, store.Forget(t.Context(), "gone"))
		holds(t, store, "gone", 0, 5)
		holds(t, store, "gone-not", 0, 5, 0)
		put(t, store, "gone", 1)
		holds(t, store, "gone", 0, 5, 1)
	})
	t.Run("a long history comes back whole", func(t *testing.T) {
		var cycles []engine.Period
		for cycle := range engine.Period(450) {
			cycles = append(cycles, cycle)
		}
		put(t, store, "long", cycles...)
		holds(t, store, "long", 7, 500, cycles[7:]...)
	})
	t.Run("an unknown plan is empty", func(t *testing.T) {
		holds(t, store, "unknown", 0, 5)
	})
	t.Run("versions come in order of cycle, without the missing", func(t *testing.T) {
		put(t, store, "order", 10, 2)
		put(t, store, "order", 9, 0)
		holds(t, store, "order", 0, 20, 0, 2, 9, 10)
	})
	t.Run("a range has its start and not its end", func(t *testing.T) {
		put(t, store, "range", 0, 1, 2, 3)
		holds(t, store, "range", 1, 3, 1, 2)
		holds(t, store, "range", -2, 1, 0)
		holds(t, store, "range", 2, 2)
		holds(t, store, "range", 3, 1)
	})
	t.Run("putting again, or nothing, changes nothing", func(t *testing.T) {
		put(t, store, "again", 0, 1)
		put(t, store, "again", 1, 1)
		put(t, store, "again")
		holds(t, store, "again", 0, 5, 0, 1)
	})
	t.Run("plans are kept apart", func(t *testing.T) {
		put(t, store, "a", 0)
		put(t, store, "A", 1)
		holds(t, store, "a", 0, 5, 0)
		holds(t, store, "A", 0, 5, 1)
	})
	t.Run("concurrent writers lose nothing", func(t *testing.T) {
		var cycles []engine.Period
		var writers sync.WaitGroup
		for cycle := range engine.Period(40) {
			cycles = append(cycles, cycle)
			writers.Go(func() {
				put(t, store, "busy", cycle)
				holds(t, store, "busy", cycle, cycle+1, cycle)
			})
		}
		writers.Wait()
		holds(t, store, "busy", 0, 40, cycles...)
	})
}
