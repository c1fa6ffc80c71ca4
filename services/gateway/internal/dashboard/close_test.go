package dashboard_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv/live"
)

func TestTheClosePageWarnsOfGoingPastTheLastOrder(t *testing.T) {
	t.Parallel()
	inApril := func() time.Time { return time.Date(2021, time.April, 15, 0, 0, 0, 0, time.UTC) }
	s := start(t, server.Config{Now: inApril})
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	s.open("/plans/p/close").shows(ok, "The plan has no order yet")
	s.Send(t, "p", live.Order("A", "2021-02-03", 5)).Is(http.StatusAccepted)
	s.open("/plans/p/close").shows(ok, "2021-01 2021-02 2021-03 (past the last order)",
		"Closing through 2021-03 goes 1 month past the last order, of 2021-02")
	s.Send(t, "p", live.Order("B", "2021-03-03", 5)).Is(http.StatusAccepted)
	s.open("/plans/p/close").shows(ok, "2021-03").lacks("last order")
}
