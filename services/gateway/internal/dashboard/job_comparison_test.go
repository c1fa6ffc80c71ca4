package dashboard_test

import (
	"net/http"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv/live"
)

func TestAComparisonHasAnActualColumnOnlyWithShipments(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	s.Send(t, "p", live.Event("1", "order.placed", "2020-12-10", `{"order_id":"A","quantity":40,"due":"2021-01-20"}`)).
		Is(http.StatusAccepted)
	s.Close(t, "p", "2021-01").Is(http.StatusOK)
	withoutBackup := func() page {
		return s.await(s.post("/plans/p/whatif", "set", "supply.max_backup=0").next(), "Replayed from")
	}
	withoutBackup().
		shows(ok, "On-time delivery falls from 100.00% to 0.00%.", "Backlog units 0.0 40.0 +40.0").
		shows(ok, "% of the quantity due").
		lacks("Actual")

	s.Send(t, "p", live.Event("2", "order.shipped", "2021-01-25", `{"order_id":"A","quantity":30}`)).
		Is(http.StatusAccepted)
	s.Close(t, "p", "2021-02").Is(http.StatusOK)
	withoutBackup().shows(ok,
		"Measure Actual As it is", "On-time delivery 75.00% 100.00% 0.00%", "Instability units – ",
		"builds 100.0% of what was shipped in the same month",
		"more punctual than your shipments", "add the shock “A supplier is late”").lacks("--shock")
}
