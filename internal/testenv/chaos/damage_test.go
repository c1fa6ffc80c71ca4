//go:build linux

package chaos_test

import (
	"bytes"
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/live/monitor"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

var damageCases = flag.Int("damage", 0, "how many cases of damage to stored files to run (default: 120)")

// Each case harms one file in a copy of a data folder, and starts a server on it. It must
// end in the undisturbed results, or in a report of damage.
func TestDamagedFiles(t *testing.T) {
	cases := *damageCases
	if cases == 0 {
		testenv.Long(t)
		cases = 120
	}
	program := testenv.Build(t)
	history := newHistory(t, *seed)
	folders := history.store(t, program)

	var mu sync.Mutex
	outcomes := map[outcome]int{}
	t.Run("case", func(t *testing.T) {
		for i := range cases {
			t.Run(fmt.Sprint(i), func(t *testing.T) {
				t.Parallel()
				random := rand.New(rand.NewPCG(*seed, uint64(i)))
				folder := folders[i%len(folders)]
				data := t.TempDir()
				testenv.Check(t, os.CopyFS(data, os.DirFS(folder.path)))
				harm := harmOneFile(t, random, data)
				t.Logf("%s: %s", folder.name, harm)
				result := history.judge(t, startLoneServer(t, program, data))
				t.Log(result)
				mu.Lock()
				defer mu.Unlock()
				outcomes[result]++
			})
		}
	})
	t.Logf("outcomes: %v", outcomes)
	// This shows that the cases reach all that they are meant to test.
	if cases >= 100 && (outcomes[unharmed] == 0 || outcomes[rebuilt] == 0 || outcomes[reported] == 0) {
		t.Errorf("the outcomes are %v; want some of each kind", outcomes)
	}
}

// outcome is how a case has ended.
type outcome string

const (
	unharmed outcome = "nothing is lost"
	rebuilt  outcome = "lost events are rebuilt"
	reported outcome = "lost facts are reported"
)

// harmOneFile truncates, flips or deletes one of the files under a folder, and says which.
// Two times in three, it takes a file that holds facts or events.
func harmOneFile(t *testing.T, random *rand.Rand, folder string) string {
	var all, logs []string
	testenv.Check(t, fs.WalkDir(os.DirFS(folder), "jetstream", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		all = append(all, path)
		isLog := strings.Contains(path, "/TIMEFENCE_FACTS/") || strings.Contains(path, "/TIMEFENCE_EVENTS/")
		if isLog && filepath.Ext(path) == ".blk" {
			logs = append(logs, path)
		}
		return nil
	}))
	choices := logs
	if random.IntN(3) == 0 {
		choices = all
	}
	name := choices[random.IntN(len(choices))]
	path := filepath.Join(folder, name)
	content := testenv.ReadFile(t, path)
	name = name[strings.Index(name, "streams/")+len("streams/"):]

	switch kind := random.IntN(8); {
	case kind == 0 || len(content) == 0:
		testenv.Check(t, os.Remove(path))
		return "deleted " + name
	case kind <= 3:
		limit := []int{500, 20_000, len(content)}[kind-1]
		cut := 1 + random.IntN(min(limit, len(content)))
		testenv.Check(t, os.Truncate(path, int64(len(content)-cut)))
		return fmt.Sprintf("cut %d of %d bytes off %s", cut, len(content), name)
	default:
		at := random.IntN(len(content))
		content[at] ^= 1 << random.IntN(8)
		testenv.Check(t, os.WriteFile(path, content, 0o600))
		return fmt.Sprintf("flipped a bit of byte %d of %d in %s", at, len(content), name)
	}
}

// judge checks all that a server says of the history's plans, and that they go on.
func (h *history) judge(t *testing.T, s *loneServer) outcome {
	var readiness live.Answer
	testenv.Eventually(t, "the server is ready, or reports damage", func() bool {
		readiness = s.Get(t, "/readyz")
		return readiness.Status == http.StatusOK || bytes.Contains(readiness.Body, []byte("timefence repair"))
	})
	if readiness.Status != http.StatusOK {
		h.judgeReport(t, s, string(readiness.Body))
		return reported
	}

	for _, plan := range h.plans {
		plan.expectUndisturbed(t, s)
	}
	s.Get(t, "/readyz").Is(http.StatusOK)
	if !strings.Contains(s.log.String(), "stored messages are lost") {
		return unharmed
	}
	awaitDamageAlert(t, s, "", events.Warning)
	return rebuilt
}

// judgeReport checks a server that says that facts are lost, and then repairs it.
func (h *history) judgeReport(t *testing.T, s *loneServer, report string) {
	planUnknown := strings.Contains(report, "nothing shows for which plans")
	if planUnknown {
		awaitDamageAlert(t, s, "", events.Critical)
	}
	var damaged []string
	for _, plan := range h.plans {
		verification := getWithRetries(t, s.URL, plan.path("/verification"))
		isNamed := strings.Contains(report, "plan "+plan.name+" has lost")
		switch v := live.Decode[twin.Verification](verification); {
		case (isNamed || planUnknown) && (v.Equal || v.Damage == ""):
			t.Errorf("%s is verified as %s, though the server says: %s", plan.name, verification.Body, report)
		case isNamed:
			damaged = append(damaged, plan.name)
			s.Send(t, plan.name, live.Order("new", "", 1)).Problem(http.StatusServiceUnavailable, "timefence repair")
			awaitDamageAlert(t, s, plan.name, events.Critical)
		case !planUnknown:
			plan.expectUndisturbed(t, s)
		}
	}
	if len(damaged) == 0 && !planUnknown {
		t.Fatalf("the report names no plan: %s", report)
	}

	for _, plan := range damaged {
		s.Do(t, http.MethodPost, "/v1/plans/"+plan+"/repair", "{}").Is(http.StatusOK)
	}
	s.Do(t, http.MethodPost, "/v1/repair", "{}").Is(http.StatusOK)
	s.Get(t, "/readyz").Is(http.StatusOK)
	for _, plan := range h.plans {
		if planUnknown || slices.Contains(damaged, plan.name) {
			plan.expectToGoOn(t, s)
		}
	}
}

// awaitDamageAlert waits for an alert on damage to a plan, or to no one plan for "".
func awaitDamageAlert(t *testing.T, s *loneServer, plan string, severity events.Severity) {
	isWanted := func(alert monitor.Open) bool {
		return alert.Plan == plan && alert.Kind == events.AlertDamage && alert.Severity == severity
	}
	testenv.Eventually(t, fmt.Sprintf("a %s alert on damage opens for %q", severity, plan), func() bool {
		return slices.ContainsFunc(live.Decode[twin.Page[monitor.Open]](s.Get(t, "/v1/alerts")).Items, isWanted)
	})
}
