//go:build linux

package chaos_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"syscall"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// storedDays is the number of periods that each plan of a history has closed.
const storedDays = 12

// history is what some plans are sent, with the results on an undisturbed server.
type history struct{ plans []*planHistory }

type planHistory struct {
	name string
	// days holds the requests of the stored days, and of one more.
	days [][]request
	// stored and next are the results after the stored days, and after the one more.
	stored, next results
}

// results holds the bodies of the answers to resultPaths.
type results [][]byte

// The ledger has only totals. The orders show whose units wait, and which have shipped.
var resultPaths = []string{"/ledger", "/nervousness", "/export?table=orders&format=csv"}

// newHistory makes a plan of each variant.
func newHistory(t *testing.T, seed uint64) *history {
	h := new(history)
	undisturbed := live.Start(t, server.Config{})
	defer undisturbed.Stop()
	for i, v := range variants {
		plan := &planHistory{name: fmt.Sprintf("plan-%d", i)}
		random := rand.New(rand.NewPCG(seed, uint64(i)))
		for day := range storedDays + 1 {
			requests := v.requestsOfDay(random, plan.name, day)
			// Some closes cover several periods, in which the services run ahead of each other.
			if day%4 == 1 || day%4 == 2 {
				requests = requests[:len(requests)-1]
			}
			plan.days = append(plan.days, requests)
		}
		plan.send(t, undisturbed.Client, 0, storedDays)
		plan.stored = plan.read(t, undisturbed.URL)
		plan.send(t, undisturbed.Client, storedDays, storedDays+1)
		plan.next = plan.read(t, undisturbed.URL)
		h.plans = append(h.plans, plan)
	}
	return h
}

func (p *planHistory) path(rest string) string { return "/v1/plans/" + p.name + rest }

// send makes the requests of the days from … to−1.
func (p *planHistory) send(t *testing.T, c live.Client, from, to int) {
	t.Helper()
	for _, requests := range p.days[from:to] {
		for _, r := range requests {
			c.With("Content-Type", r.contentType()).Do(t, r.method, r.path, r.body).Holds(`{}`)
		}
	}
}

func (p *planHistory) read(t *testing.T, serverURL string) results {
	var bodies results
	for _, path := range resultPaths {
		bodies = append(bodies, getWithRetries(t, serverURL, p.path(path)).Body)
	}
	return bodies
}

func (p *planHistory) expect(t *testing.T, s *loneServer, when string, want results) {
	t.Helper()
	for i, got := range p.read(t, s.URL) {
		if !bytes.Equal(got, want[i]) {
			t.Fatalf("%s %s differs from the undisturbed one %s", p.name, resultPaths[i], when)
		}
	}
}

// expectUndisturbed expects the plan to stand as it was stored, and to go on as if nothing
// had happened.
func (p *planHistory) expectUndisturbed(t *testing.T, s *loneServer) {
	t.Helper()
	p.expect(t, s, "at the start", p.stored)
	p.send(t, s.Client, storedDays, storedDays+1)
	p.expect(t, s, "a day later", p.next)
	p.expectVerified(t, s)
}

// expectToGoOn expects a repaired plan to take all its requests again, and the next day's.
// Its results may differ, since the lost facts now come after others.
func (p *planHistory) expectToGoOn(t *testing.T, s *loneServer) {
	t.Helper()
	p.send(t, s.Client, 0, storedDays+1)
	p.expectVerified(t, s)
}

func (p *planHistory) expectVerified(t *testing.T, s *loneServer) {
	t.Helper()
	getWithRetries(t, s.URL, p.path("/verification")).Holds(fmt.Sprintf(`{"equal": true, "cycles": %d}`, storedDays+1))
}

// storedFolder is a data folder that holds a history's stored days.
type storedFolder struct{ name, path string }

// store returns three folders: one of a server that was stopped, one of a server that was
// killed as soon as it had answered, and one whose plans were restored half way.
func (h *history) store(t *testing.T, program string) []storedFolder {
	sendDays := func(s *loneServer, from, to int) {
		for day := from; day < to; day++ {
			for _, plan := range h.plans {
				plan.send(t, s.Client, day, day+1)
			}
		}
	}
	stopped := storedFolder{"stopped", t.TempDir()}
	s := startLoneServer(t, program, stopped.path)
	sendDays(s, 0, storedDays/2)
	backup := s.Get(t, "/v1/backup").Is(http.StatusOK).Body
	sendDays(s, storedDays/2, storedDays)
	s.stop(syscall.SIGTERM)

	killed := storedFolder{"killed", t.TempDir()}
	s = startLoneServer(t, program, killed.path)
	sendDays(s, 0, storedDays)
	s.kill()

	restored := storedFolder{"restored", t.TempDir()}
	s = startLoneServer(t, program, restored.path)
	s.With("Content-Type", "application/gzip").Do(t, http.MethodPost, "/v1/restore", string(backup)).Is(http.StatusOK)
	sendDays(s, storedDays/2, storedDays)
	s.stop(syscall.SIGTERM)
	return []storedFolder{stopped, killed, restored}
}

// loneServer is a process that runs every service, and embeds NATS.
type loneServer struct {
	*process
	live.Client
	data string
}

var servingAt = regexp.MustCompile(`msg=serving .*?(http://[\d.:]+)`)

func startLoneServer(t *testing.T, program, data string) *loneServer {
	s := &loneServer{data: data}
	s.process = startProcess(t, "server", program, "serve", "--data", data, "--listen", live.AnyPort)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("the server's log:\n%.4000s", s.log.String())
		}
	})
	testenv.Eventually(t, "the server serves", func() bool {
		found := servingAt.FindStringSubmatch(s.log.String())
		if found != nil {
			s.URL = found[1]
		}
		return found != nil
	})
	return s
}
