package backup_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/live/backup"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
	"github.com/timefence/timefence/services/optimizer"
)

func takeBackup(t *testing.T, s *live.Server) string {
	t.Helper()
	return string(s.Get(t, "/v1/backup").Is(http.StatusOK).Body)
}

func restore(t *testing.T, s *live.Server, file string) live.Answer {
	t.Helper()
	return restoreWith(t, s, "", file)
}

func unpacked(t *testing.T, file string) string {
	t.Helper()
	reader, err := gzip.NewReader(strings.NewReader(file))
	testenv.Check(t, err)
	text, err := io.ReadAll(reader)
	testenv.Check(t, err)
	return string(text)
}

// edited returns a backup whose text has one passage replaced.
func edited(t *testing.T, file, passage, replacement string) string {
	t.Helper()
	text := []byte(unpacked(t, file))
	if passage == "" || !bytes.Contains(text, []byte(passage)) {
		t.Fatalf("the backup lacks %q", passage)
	}
	var result bytes.Buffer
	packed := gzip.NewWriter(&result)
	if _, err := packed.Write(bytes.ReplaceAll(text, []byte(passage), []byte(replacement))); err != nil {
		t.Fatal(err)
	}
	if err := packed.Close(); err != nil {
		t.Fatal(err)
	}
	return result.String()
}

func TestRestoredPlansAnswerAlikeAndGoOn(t *testing.T) {
	t.Parallel()
	const name = "two-suppliers"
	old := live.Start(t, server.Config{})
	events := live.CaseEvents(t, name)
	old.Put(t, name, string(testenv.ReadFile(t, testenv.Case(name, "plan.yaml")))).Is(http.StatusCreated)
	old.Put(t, "other", live.Plan).Is(http.StatusCreated)
	old.Send(t, name, events...).Is(http.StatusAccepted)
	old.Close(t, name, "2022-06").Is(http.StatusOK)
	const jobs = "/v1/plans/" + name + "/jobs"
	old.Do(t, http.MethodPost, jobs, `{"kind": "whatif", "set": ["horizon.frozen=4"]}`).Is(http.StatusAccepted)
	testenv.Eventually(t, "the job is done", func() bool {
		return bytes.Contains(old.Get(t, jobs).Body, []byte(`"done"`))
	})

	// A plan of its own gives the new server other sequences than the old.
	fresh := live.Start(t, server.Config{})
	fresh.Put(t, "own", live.Plan).Is(http.StatusCreated)
	fresh.Close(t, "own", "2021-03").Is(http.StatusOK)
	restore(t, fresh, takeBackup(t, old)).Holds(`{"plans": ["other", "two-suppliers"], "messages": 4, "jobs": 1}`)

	for _, path := range []string{
		"", "/ledger", "/settings", "/facts", "/orders", "/proposals", "/purchases", "/versions", "/jobs",
	} {
		path = "/v1/plans/" + name + path + "?limit=1000"
		fresh.Get(t, path).Holds(string(old.Get(t, path).Is(http.StatusOK).Restorable()))
	}
	fresh.Send(t, name, events...).Is(http.StatusAccepted)
	fresh.Close(t, name, "2023-12").Holds(`{"closed": 18}`)
	fresh.Get(t, "/v1/plans/"+name+"/ledger").Holds(string(testenv.ReadFile(t, testenv.Case(name, "expected.json"))))
	fresh.Get(t, "/v1/plans/"+name+"/status").Holds(fmt.Sprintf(`{"facts": {"duplicate": %d}}`, len(events)))
	fresh.Get(t, "/v1/plans/"+name+"/verification").Holds(`{"equal": true, "cycles": 36}`)
}

func TestARestoreDoesNotRecomputeAClosedCycle(t *testing.T) {
	t.Parallel()
	old := live.Start(t, server.Config{})
	fresh := live.Start(t, server.Config{})
	old.Put(t, "p", live.Plan).Is(http.StatusCreated)
	old.Send(t, "p", live.Order("A", "2021-01-05", 123)).Is(http.StatusAccepted)
	old.Close(t, "p", "2021-01").Is(http.StatusOK)

	// As if an earlier engine had come to another figure.
	restore(t, fresh, edited(t, takeBackup(t, old), `"arrived":123`, `"arrived":321`)).Is(http.StatusOK)
	fresh.Close(t, "p", "2021-02").Is(http.StatusOK)
	fresh.Get(t, "/v1/plans/p/ledger").Holds(`{"ledger": [{"arrived": 321}, {"arrived": 0}]}`)
}

func TestABackupOfABusyPlanHoldsAllThatWasAcknowledged(t *testing.T) {
	t.Parallel()
	old := live.Start(t, server.Config{})
	old.Put(t, "p", live.Plan).Is(http.StatusCreated)
	for month := 1; month <= 3; month++ {
		period := fmt.Sprintf("2021-%02d", month)
		old.Send(t, "p", live.Order(period, period+"-05", 10)).Is(http.StatusAccepted)
		var sending sync.WaitGroup
		sending.Go(func() {
			old.Send(t, "p", live.Event("tick"+period, "period.ticked", "", `{"period": "`+period+`"}`))
		})
		file := takeBackup(t, old)
		sending.Wait()

		fresh := live.Start(t, server.Config{})
		restore(t, fresh, file).Is(http.StatusOK)
		fresh.Close(t, "p", period).Is(http.StatusOK)
		old.Close(t, "p", period).Is(http.StatusOK)
		fresh.Get(t, "/v1/plans/p/ledger").Holds(string(old.Get(t, "/v1/plans/p/ledger").Body))
		fresh.Get(t, "/v1/plans/p/verification").Holds(fmt.Sprintf(`{"equal": true, "cycles": %d}`, month))
		fresh.Stop()
	}
}

func TestARefusedRestoreChangesNothing(t *testing.T) {
	t.Parallel()
	old := live.Start(t, server.Config{})
	fresh := live.Start(t, server.Config{})
	for _, plan := range []string{"a", "b"} {
		old.Put(t, plan, live.Plan).Is(http.StatusCreated)
	}
	fresh.Put(t, "b", live.Plan).Is(http.StatusCreated)
	file := takeBackup(t, old)
	restore(t, fresh, file).Problem(http.StatusConflict, "already has the plan b")

	flipped := []byte(file)
	flipped[len(flipped)-6] ^= 1
	for want, bad := range map[string]string{
		"no file that":           "date,quantity\n",
		"cut short, in entry":    edited(t, file, `{"kind":"end"}`+"\n\n", ""),
		"cut short":              file[:len(file)-4],
		"checksum":               string(flipped),
		"more follows the end":   file + file,
		"run a newer one":        edited(t, file, formatMember(bus.Format), formatMember(bus.Format+1)),
		"cannot name a plan":     edited(t, file, `"kind":"plan","plan":"b"`, `"kind":"plan","plan":"b.>"`),
		"does not know its kind": edited(t, file, `"topic":"facts"`, `"topic":"x.>"`),
	} {
		restore(t, fresh, bad).Problem(http.StatusBadRequest, want)
		if _, err := backup.Check(strings.NewReader(bad), optimizer.CheckExport); err == nil {
			t.Errorf("Check passes a file that should give %q", want)
		}
	}
	if plans := live.Decode[twin.Page[twin.Status]](fresh.Get(t, "/v1/plans")).Items; len(plans) != 1 {
		t.Errorf("the server has %d plans, want only its own", len(plans))
	}
}

// formatMember returns how a backup's header gives a format.
func formatMember(format int) string { return fmt.Sprintf(`"format":%d`, format) }
