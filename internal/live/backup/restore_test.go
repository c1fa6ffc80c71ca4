package backup_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/live/backup"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
	"github.com/timefence/timefence/internal/testenv/planner"
	"github.com/timefence/timefence/services"
	"github.com/timefence/timefence/services/optimizer"
)

// startWithPlans starts a server whose plans each have an order, and three closed months.
func startWithPlans(t *testing.T, config server.Config, plans ...string) *live.Server {
	s := live.Start(t, config)
	for _, plan := range plans {
		s.Put(t, plan, live.Plan).Is(http.StatusCreated)
		s.Send(t, plan, live.Order("order-of-"+plan, "2021-01-05", 10)).Is(http.StatusAccepted)
		s.Close(t, plan, "2021-03").Is(http.StatusOK)
	}
	return s
}

func ledgerOf(t *testing.T, s *live.Server, plan string) string {
	return string(s.Get(t, "/v1/plans/"+plan+"/ledger").Is(http.StatusOK).Body)
}

func restoreWith(t *testing.T, s *live.Server, query, file string) live.Answer {
	t.Helper()
	return s.With("Content-Type", "application/gzip").Do(t, http.MethodPost, "/v1/restore?"+query, file)
}

func TestTheLargestMessageThatNATSTakesIsRestored(t *testing.T) {
	t.Parallel()
	old := startWithPlans(t, server.Config{NATSListen: live.AnyPort}, "p")
	conn, err := nats.Connect(old.NATSURL)
	testenv.Check(t, err)
	defer conn.Close()
	for _, size := range []int{1_048_486, int(conn.MaxPayload())} {
		noise := make([]byte, size)
		_, _ = rand.Read(noise) // it never fails
		order := live.Order(fmt.Sprint(size), "2021-04-05", 7)
		padded := order + strings.Repeat(" ", size-len(order))
		for _, message := range [][]byte{noise, []byte(padded)} {
			_, err := conn.Request(events.FactsSubject("p"), message, time.Minute)
			testenv.Check(t, err)
		}
	}
	old.Close(t, "p", "2021-04").Holds(`{"ledger": [{"arrived": 14}]}`)

	// The second restore shows that the first has kept the messages whole.
	for range 2 {
		fresh := live.Start(t, server.Config{})
		restore(t, fresh, takeBackup(t, old)).Is(http.StatusOK)
		fresh.Get(t, "/v1/plans/p/ledger").Holds(ledgerOf(t, old, "p"))
		fresh.Get(t, "/v1/plans/p/verification").Holds(`{"equal": true, "cycles": 4}`)
		old = fresh
	}
}

func TestABackupAfterAFlippedBitCanBeRestored(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	old := startWithPlans(t, server.Config{Data: data}, "events-hit", "facts-hit", "spared")
	want := ledgerOf(t, old, "spared")
	old.Stop()
	testenv.FlipBitIn(t, testenv.LogFile(data, "TIMEFENCE_EVENTS"), "order-of-events-hit")
	testenv.FlipBitIn(t, testenv.LogFile(data, "TIMEFENCE_FACTS"), "order-of-facts-hit")

	old = live.Start(t, server.Config{Data: data})
	testenv.Eventually(t, "the damage is known", func() bool {
		return bytes.Contains(old.Get(t, "/readyz").Body, []byte("plan facts-hit has lost"))
	})
	file := takeBackup(t, old)
	fresh := live.Start(t, server.Config{})
	restoreWith(t, fresh, "plan=facts-hit", file).Problem(http.StatusBadRequest, "use an older one")
	restore(t, fresh, file).Holds(`{"plans": ["events-hit", "spared"], "left_out": [{"plan": "facts-hit"}]}`)
	fresh.Get(t, "/v1/plans/events-hit/ledger").Holds(want)
	fresh.Get(t, "/v1/plans/spared/ledger").Holds(want)
}

// The first release wrote such files from a damaged log.
func TestTheCheckRefusesWhatARestoreCouldNotCopy(t *testing.T) {
	t.Parallel()
	file := takeBackup(t, startWithPlans(t, server.Config{}, "a", "b"))
	text := unpacked(t, file)
	without := func(topic events.Topic) string {
		entry := regexp.MustCompile(`\{"kind":"record","time":"[^"]*","topic":"` + string(topic) + `".*\n.*\n`)
		return edited(t, file, entry.FindString(text), "")
	}
	fresh := live.Start(t, server.Config{})
	for want, bad := range map[string]string{
		"of the facts, which is missing": without(events.Facts),
		"lacks its cause":                without(events.IntakeDemand),
		"kpi's event number 2":           without(events.KPICycle),
		"decode kpi.cycle":               edited(t, file, `"arrived":10,`, `"arrived":{},`),
	} {
		restore(t, fresh, bad).Problem(http.StatusBadRequest, "plan a", want)
		if _, err := backup.Check(strings.NewReader(bad), optimizer.CheckExport); err == nil {
			t.Errorf("Check passes a file that should give %q", want)
		}
	}
	restoreWith(t, fresh, "plan=b", without(events.Facts)).Holds(`{"plans": ["b"]}`)
}

func TestOnePlanIsRestoredBesideItself(t *testing.T) {
	t.Parallel()
	s := startWithPlans(t, server.Config{}, "a", "b")
	file := takeBackup(t, s)
	then := ledgerOf(t, s, "a")
	s.Close(t, "a", "2021-06").Is(http.StatusOK)

	restoreWith(t, s, "as=copy", file).Problem(http.StatusBadRequest, "exactly one plan")
	restoreWith(t, s, "plan=c", file).Problem(http.StatusBadRequest, "has no plan")
	restoreWith(t, s, "plan=a&as=x.y", file).Problem(http.StatusBadRequest, "cannot name a plan")
	restoreWith(t, s, "plan=a&as=b", file).Problem(http.StatusConflict, "already has the plan b")
	restoreWith(t, s, "plan=a&as=copy", file).Holds(`{"plans": ["copy"], "messages": 3}`)
	s.Get(t, "/v1/plans/copy/ledger").Holds(then)
	s.Close(t, "copy", "2021-06").Is(http.StatusOK)
	s.Get(t, "/v1/plans/copy/ledger").Holds(ledgerOf(t, s, "a"))
}

func TestARestoreThatFindsNoRoomWritesNothing(t *testing.T) {
	t.Parallel()
	old := startWithPlans(t, server.Config{}, "a", "b")
	old.Send(t, "b", live.CaseEvents(t, "two-suppliers")...).Is(http.StatusAccepted)
	file := takeBackup(t, old)

	data := t.TempDir()
	small := live.Start(t, server.Config{Data: data, MaxFactBytes: 8 << 10})
	restore(t, small, file).Problem(http.StatusServiceUnavailable, "nothing was restored", "--max-facts-mib")
	small.Get(t, "/v1/plans").Holds(`{"items": []}`)
	small.Stop()
	restore(t, live.Start(t, server.Config{Data: data, MaxFactBytes: 8 << 20}), file).Holds(`{"plans": ["a", "b"]}`)
}

// failingJobs refuses to store the jobs of one plan.
type failingJobs struct {
	backup.Jobs
	plan string
}

func (f failingJobs) Import(ctx context.Context, plan string, document []byte) error {
	if plan == f.plan {
		return errors.New("NATS went away")
	}
	return f.Jobs.Import(ctx, plan, document)
}

func TestARestoreThatFailsLeavesNothingAndCanBeRunAgain(t *testing.T) {
	t.Parallel()
	old := startWithPlans(t, server.Config{}, "a", "b")
	for _, jobs := range []string{"/v1/plans/a/jobs", "/v1/plans/b/jobs"} {
		old.Do(t, http.MethodPost, jobs, `{"kind": "whatif", "set": ["horizon.frozen=4"]}`).Is(http.StatusAccepted)
		testenv.Eventually(t, "the job is done", func() bool {
			return bytes.Contains(old.Get(t, jobs).Body, []byte(`"done"`))
		})
	}
	file := takeBackup(t, old)

	plans := planner.PrivateTwin(t, time.Now, services.Planning())
	jobs := optimizer.New(plans)
	store := backup.Store{Twin: plans, Jobs: failingJobs{jobs, "b"}, CheckJob: optimizer.CheckExport}
	_, err := store.Restore(t.Context(), strings.NewReader(file), backup.Choice{}, "")
	if err == nil || !strings.Contains(err.Error(), "nothing was restored") {
		t.Fatalf("the restore gives %v", err)
	}
	names, err := plans.Names(t.Context())
	testenv.Check(t, err)
	planner.SameList(t, names)
	for job, err := range jobs.Ended(t.Context(), "a") {
		testenv.Check(t, err)
		t.Errorf("the job %+v is left behind", job)
	}

	store.Jobs = jobs
	contents, err := store.Restore(t.Context(), strings.NewReader(file), backup.Choice{}, "")
	testenv.Check(t, err)
	planner.Has(t, contents, `"plans":["a","b"],"jobs":2`)
}

// Where NATS allows no batch, the plans appear one by one, and that can be cut short.
func TestARestoreAddsThePlansThatAnEarlierTryHasNot(t *testing.T) {
	t.Parallel()
	file := takeBackup(t, startWithPlans(t, server.Config{}, "a", "b", "c"))
	fresh := live.Start(t, server.Config{NATS: live.StartNATS(t, "limits { batch { max_msgs: 1 } }", "").URL})
	restoreWith(t, fresh, "plan=a", file).Is(http.StatusOK)
	restore(t, fresh, file).Holds(`{"plans": ["a", "b", "c"]}`)
	fresh.Get(t, "/v1/plans/c/verification").Holds(`{"equal": true, "cycles": 3}`)
	restore(t, fresh, file).Problem(http.StatusConflict, "already has the plan a")
}

func TestARestoreHoldsTheClockUntilItIsReleased(t *testing.T) {
	t.Parallel()
	at := func(month time.Month) func() time.Time {
		return func() time.Time { return time.Date(2021, month, 15, 0, 0, 0, 0, time.UTC) }
	}
	awaitOpen := func(s *live.Server, plan, period string) {
		testenv.Eventually(t, plan+" reaches "+period, func() bool {
			return bytes.Contains(s.Get(t, "/v1/plans/"+plan+"/status").Body, []byte(`"open":"`+period+`"`))
		})
	}
	automatic := strings.Replace(live.Plan, "timezone: UTC", "timezone: UTC, close: auto", 1)
	old := live.Start(t, server.Config{Now: at(time.March)})
	old.Put(t, "p", automatic).Is(http.StatusCreated)
	awaitOpen(old, "p", "2021-03")

	config := server.Config{Data: t.TempDir(), Now: at(time.June)}
	fresh := live.Start(t, config)
	restore(t, fresh, takeBackup(t, old)).Holds(`{"clock_held": ["p"]}`)
	fresh.Stop()
	fresh = live.Start(t, config)
	// By the time that the clock has served two other plans, it has had its chance.
	for _, other := range []string{"q", "r"} {
		fresh.Put(t, other, automatic).Is(http.StatusCreated)
		awaitOpen(fresh, other, "2021-06")
	}
	fresh.Get(t, "/v1/plans/p/status").Holds(`{"open": "2021-03", "clock_held": true}`)
	testenv.Eventually(t, "an alert says so", func() bool {
		return bytes.Contains(fresh.Get(t, "/v1/alerts?plan=p").Body, []byte(`"kind":"clock_held"`))
	})

	fresh.Send(t, "p", live.Order("missed", "2021-04-05", 9)).Is(http.StatusAccepted)
	fresh.Do(t, http.MethodPost, "/v1/plans/p/release", "{}").Holds(`{"was_held": true, "due": 3}`)
	awaitOpen(fresh, "p", "2021-06")
	fresh.Get(t, "/v1/plans/p/ledger").Holds(`{"ledger": [{}, {}, {}, {"arrived": 9}, {}]}`)
}
