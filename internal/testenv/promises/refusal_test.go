package promises_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// The first release would misread today's data, so it must never get to work on any.
func TestTheFirstReleaseKeepsOffNewerData(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	first := testenv.BuildFrom(t, checkOut(t, firstRelease))
	refusal := fmt.Sprintf("has format %d, but this release reads up to 1; run a newer one", bus.Format)

	t.Run("it refuses a folder and a backup", func(t *testing.T) {
		data := t.TempDir()
		today := live.Start(t, server.Config{Data: data})
		today.Put(t, "p", live.Plan).Is(http.StatusCreated)
		backup := filepath.Join(t.TempDir(), "plans.backup")
		testenv.Check(t, os.WriteFile(backup, today.Get(t, "/v1/backup").Is(http.StatusOK).Body, 0o600))
		today.Stop()

		failsWith(t, "the stored data "+refusal, first, "serve", "--data", data, "--listen", live.AnyPort)
		failsWith(t, "the backup "+refusal, first, "restore", backup, "--dry-run")
	})

	t.Run("its logs are raised only once it has stopped", func(t *testing.T) {
		nats := live.NATS(t, t.TempDir(), bus.Listener{Address: live.AnyPort}).URL()
		address := testenv.FreeAddress(t)
		old := exec.CommandContext(t.Context(), first, "serve", "--nats", nats, "--listen", address)
		testenv.Check(t, old.Start())
		t.Cleanup(func() { _ = old.Wait() }) // the end of the test's context has killed it
		client := live.Client{URL: "http://" + address}
		testenv.Eventually(t, "the first release is ready", func() bool {
			return exec.CommandContext(t.Context(), first, "ready", "--server", client.URL).Run() == nil
		})
		client.Put(t, "p", live.Plan).Is(http.StatusCreated)
		client.Send(t, "p", live.Order("A", "2021-01-10", 40)).Is(http.StatusAccepted)

		early, err := server.Start(t.Context(), server.Config{NATS: nats, Listen: live.AnyPort})
		if err == nil {
			early.Close()
		}
		if err == nil || !strings.Contains(err.Error(), "an older release still runs") {
			t.Fatalf("got %v, want a refusal to start beside the first release", err)
		}
		client.Close(t, "p", "2021-01").Is(http.StatusOK)
		testenv.Check(t, old.Process.Kill())

		today := live.Start(t, server.Config{NATS: nats})
		today.Put(t, "p?set=customers.shipments=reported", live.Plan).Is(http.StatusOK)
		shipment := live.Event("shipped", "order.shipped", "2021-02-03", `{"order_id": "A", "quantity": 15}`)
		today.Send(t, "p", shipment).Is(http.StatusAccepted)
		today.Close(t, "p", "2021-02").Holds(`{"ledger": [{"production": 15}]}`)
		today.Get(t, "/v1/plans/p/verification").Holds(`{"equal": true, "cycles": 2}`)
		failsWith(t, "the stored data "+refusal, first, "serve", "--nats", nats, "--services", "intake")
	})
}

// failsWith runs a program, which must fail with a message. One that serves instead
// is killed after a minute.
func failsWith(t *testing.T, message, program string, args ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	output, err := exec.CommandContext(ctx, program, args...).CombinedOutput()
	if err == nil || !strings.Contains(string(output), message) {
		t.Errorf("%v: got %v and %q, want a failure with %q", args, err, output, message)
	}
}
