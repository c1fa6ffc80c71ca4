package gateway_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
	"github.com/timefence/timefence/services/gateway"
	"github.com/timefence/timefence/services/kpi"
)

func TestARenamingThatTheServicesHaveNotFollowedSaysThatItIsDone(t *testing.T) {
	t.Parallel()
	b, err := bus.Open(t.Context(), bus.Config{Dir: t.TempDir()})
	testenv.Check(t, err)
	t.Cleanup(b.Close)
	g, err := gateway.New(gateway.Config{History: kpi.History{Bus: b}})
	testenv.Check(t, err)
	// No service runs, so the wait for them lasts as long as a request may.
	impatient := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), 5*time.Second)
		defer cancel()
		g.ServeHTTP(w, r.WithContext(ctx))
	}))
	t.Cleanup(impatient.Close)
	c := live.Client{URL: impatient.URL}
	count, err := events.NewFact("/erp", "1", time.Now(), &events.StockCounted{Quantity: 5})
	testenv.Check(t, err)
	_, err = b.Append(t.Context(), "p", count)
	testenv.Check(t, err)

	c.Do(t, http.MethodPost, "/v1/plans/p/rename", `{"to": "q"}`).
		Problem(http.StatusServiceUnavailable, "the plan is now called q", "need not be repeated")
	c.Do(t, http.MethodDelete, "/v1/plans/p", "").Problem(http.StatusNotFound)
	c.Do(t, http.MethodDelete, "/v1/plans/q", "").Holds(`{"plan": "q"}`)
}

// awaitSeries waits until /metrics has a series that begins with a text, and returns the
// series of the plan p.
func awaitSeries(t *testing.T, c live.Client, prefix string) (ofPlan []string) {
	t.Helper()
	var scrape string
	testenv.Eventually(t, "/metrics has "+prefix, func() bool {
		scrape = string(c.Get(t, "/metrics").Body)
		return strings.Contains(scrape, "\n"+prefix)
	})
	for line := range strings.Lines(scrape) {
		if strings.Contains(line, `plan="p"`) {
			ofPlan = append(ofPlan, line)
		}
	}
	return ofPlan
}

func TestAnUnreadablePlanHasNoMetricButItsAlert(t *testing.T) {
	t.Parallel()
	fill := func(c live.Client) {
		c.Put(t, "p", live.Plan).Is(http.StatusCreated)
		c.Send(t, "p", live.Order("SO-1", "2021-01-05", 10)).Is(http.StatusAccepted)
		c.Close(t, "p", "2021-01").Is(http.StatusOK)
		c.SendDoomedOrder(t, "p", "2021-02-05")
	}
	c := live.StartDamaged(t, server.Config{}, fill, live.LoseLastFact, live.SpoilEvent("SO-1")).Client
	if series := awaitSeries(t, c, `timefence_alert_open{kind="damage",plan="p"`); len(series) != 1 {
		t.Errorf("the plan has the series %q", series)
	}
	c.Get(t, "/v1/plans/p/status").Problem(http.StatusServiceUnavailable, "timefence repair --name p")

	c.Do(t, http.MethodPost, "/v1/plans/p/repair", "").Holds(`{"messages": 1, "lost": [{"id": "LOST"}]}`)
	awaitSeries(t, c, `timefence_plan_stock{plan="p"}`)
	c.Do(t, http.MethodDelete, "/v1/plans/p", "").Is(http.StatusOK)
	testenv.Eventually(t, "the plan's series end", func() bool {
		return len(awaitSeries(t, c, "timefence_bus_up")) == 0
	})
}
