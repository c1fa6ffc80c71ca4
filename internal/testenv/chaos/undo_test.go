//go:build linux

package chaos_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// killCases is how often each test below kills a server.
const killCases = 12

// killDuring sends a request, kills the server within about the time that such a request
// takes, and returns a new server on the same folder.
func (s *loneServer) killDuring(t *testing.T, random *rand.Rand, r request, takes time.Duration) *loneServer {
	answered := make(chan struct{})
	go func() {
		defer close(answered)
		r.send(t.Context(), s.URL)
	}()
	time.Sleep(time.Duration(random.Int64N(int64(takes + takes/4))))
	s.kill()
	<-answered
	return startLoneServer(t, s.command[0], s.data)
}

// timed makes a request, and returns how long it has taken.
func (s *loneServer) timed(t *testing.T, r request) time.Duration {
	began := time.Now()
	s.Do(t, r.method, r.path, r.body).Holds(`{}`)
	return time.Since(began)
}

func TestClosingTooFarAndReopeningWithAKillEqualsClosingInOrder(t *testing.T) {
	testenv.Long(t)
	program := testenv.Build(t)
	history := newHistory(t, *seed)
	random := rand.New(rand.NewPCG(*seed, 0))
	var takes time.Duration
	outcomes := map[bool]int{}
	for i := range killCases + 1 {
		plan := history.plans[i%len(history.plans)]
		s := startLoneServer(t, program, t.TempDir())
		// These days follow one that is closed by itself, so each is the open period.
		day := []int{1, 4, 5, 8, 9}[random.IntN(5)]
		plan.send(t, s.Client, 0, day)
		tooFar := dateOf(day + 1 + random.IntN(40))
		s.Close(t, plan.name, tooFar).Is(http.StatusOK)

		reopen := request{http.MethodPost, plan.path("/reopen"), fmt.Sprintf(`{"from": %q}`, dateOf(day))}
		if i == 0 {
			takes = s.timed(t, reopen)
		} else {
			s = s.killDuring(t, random, reopen, takes)
			status := live.Decode[twin.Status](getWithRetries(t, s.URL, plan.path("/status")))
			outcomes[status.Open == dateOf(day)]++
			if status.Open != dateOf(day) && status.ClosedThrough != tooFar {
				t.Fatalf("the plan is half reopened: %+v", status)
			}
			s.timed(t, reopen)
		}
		plan.send(t, s.Client, day, storedDays)
		plan.expectUndisturbed(t, s)
		s.Get(t, plan.path("/reopenings")).Holds(`{"items": [{"through": "` + tooFar + `"}]}`)
		s.kill()
	}
	t.Logf("%d kills came before the reopening took effect, and %d after", outcomes[false], outcomes[true])
}

func TestARestoreWithAKillAddsAllPlansOrNone(t *testing.T) {
	testenv.Long(t)
	program := testenv.Build(t)
	history := newHistory(t, *seed)
	random := rand.New(rand.NewPCG(*seed, 0))
	old := startLoneServer(t, program, t.TempDir())
	for _, plan := range history.plans {
		plan.send(t, old.Client, 0, storedDays)
	}
	restore := request{http.MethodPost, "/v1/restore", string(old.Get(t, "/v1/backup").Is(http.StatusOK).Body)}
	takes := startLoneServer(t, program, t.TempDir()).timed(t, restore)

	outcomes := map[int]int{}
	for range killCases {
		s := startLoneServer(t, program, t.TempDir()).killDuring(t, random, restore, takes)
		restored := len(live.Decode[twin.Page[twin.Status]](getWithRetries(t, s.URL, "/v1/plans")).Items)
		outcomes[restored]++
		switch restored {
		case 0:
			s.timed(t, restore)
		case len(history.plans):
		default:
			t.Fatalf("%d of %d plans are restored", restored, len(history.plans))
		}
		for _, plan := range history.plans {
			plan.expectUndisturbed(t, s)
		}
		s.kill()
	}
	t.Logf("the kills left this many plans, this often: %v", outcomes)
}
