package telemetry_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/app/telemetry"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// awaitMetrics returns the first scrape in which a line begins with each text.
func awaitMetrics(t *testing.T, c live.Client, lines ...string) (scrape string) {
	t.Helper()
	missing := lines
	defer func() {
		if len(missing) > 0 {
			t.Logf("%q is not in:\n%s", missing, scrape)
		}
	}()
	testenv.Eventually(t, "/metrics has every line", func() bool {
		scrape = string(c.Get(t, "/metrics").Is(http.StatusOK).Body)
		missing = slices.DeleteFunc(slices.Clone(lines), func(line string) bool {
			return strings.Contains(scrape, "\n"+line)
		})
		return len(missing) == 0
	})
	return scrape
}

func TestMetricsShowAPlanAndAllThatIsNamedElsewhere(t *testing.T) {
	s := live.Start(t, server.Config{Now: func() time.Time { return time.Date(2021, 4, 20, 0, 0, 0, 0, time.UTC) }})
	s.Put(t, "p", live.Plan+"limits: {lost_pct: 2.5}\n").Holds(`{}`)
	s.Send(t, "p", live.Order("a", "2021-01-05", 10), live.Order("b", "2021-02-05", 30)).Holds(`{}`)
	const leftOpen = `timefence_alert_open{kind="period_open",plan="p",severity="warning",subject=""} 1`
	awaitMetrics(t, s.Client, leftOpen)

	s.With("Host", "localhost:1234").Close(t, "p", "2021-03").Is(http.StatusOK)
	testenv.Eventually(t, "the resolved alert has no series", func() bool {
		return !strings.Contains(awaitMetrics(t, s.Client), leftOpen)
	})
	cancellation := live.Event("c", "order.cancelled", "2021-04-02", `{"order_id":"a"}`)
	s.Send(t, "p", cancellation, live.Order("d", "2021-04-03", 5))
	lost := live.Decode[engine.Ledger](s.Get(t, "/v1/plans/p/ledger")).Summary.LostPct
	scrape := awaitMetrics(t, s.Client,
		fmt.Sprintf(`timefence_plan_kpi{kpi="lost_pct",plan="p"} %v`+"\n", float64(lost)),
		`timefence_plan_kpi_limit{kpi="lost_pct",plan="p"} 2.5`,
		`timefence_plan_facts{plan="p",status="duplicate"} 0`,
		`timefence_alert_open{`,
		`timefence_consumer_lag{service="kpi"} 0`,
		`timefence_cycle_latency_seconds_count 3`,
		`http_server_request_duration_seconds_count{http_request_method="POST",http_response_status_code="200",`+
			`http_route="/v1/plans/{plan}/close"} 1`)

	names := regexp.MustCompile(`\b(timefence|http_server|go|process)_[a-z_]+`)
	for _, file := range []string{
		"deploy/prometheus/alerts.yml",
		"deploy/grafana/timefence.json",
		"docs/telemetry.md",
	} {
		named := names.FindAllString(string(testenv.ReadFile(t, testenv.Path(file))), -1)
		if len(named) == 0 {
			t.Errorf("%s names no metric", file)
		}
		for _, name := range named {
			if !regexp.MustCompile(`(?m)^(# TYPE )?` + name + `[ {]`).MatchString(scrape) {
				t.Errorf("%s names %s, which is not served", file, name)
			}
		}
	}
}

func TestAFailingServiceShowsInErrorsAndLag(t *testing.T) {
	s := live.Start(t, server.Config{Redis: "redis://" + testenv.FreeAddress(t)})
	s.Put(t, "p", live.Plan).Holds(`{}`)
	s.Close(t, "p", "2021-01").Is(http.StatusOK)
	failing := regexp.MustCompile(`timefence_handler_errors_total\{service="kpi-history"\} [1-9]`)
	testenv.Eventually(t, "errors are counted", func() bool {
		scrape := awaitMetrics(t, s.Client,
			`timefence_consumer_lag{service="kpi-history"} 1`,
			`timefence_handler_errors_total{service="kpi"} 0`)
		return failing.MatchString(scrape)
	})
}

func TestNoSeriesIsDroppedAmongManyPlans(t *testing.T) {
	const plans = 10_001
	process, err := telemetry.Start(t.Context(), slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	defer process.Close()
	gauge, err := process.Meters().Meter("test").Int64Gauge("stock")
	if err != nil {
		t.Fatal(err)
	}
	for plan := range plans {
		gauge.Record(t.Context(), 1, metric.WithAttributes(attribute.Int("plan", plan)))
	}
	scrape := httptest.NewRecorder()
	process.Handler().ServeHTTP(scrape, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	if got := strings.Count(scrape.Body.String(), "\nstock{plan="); got != plans {
		t.Errorf("%d plans are served, want %d", got, plans)
	}
}

func TestPrometheusTakesTheConfigurationAndPassesTheRules(t *testing.T) {
	for _, args := range []string{"check config --syntax-only prometheus.yml", "test rules alerts_test.yml"} {
		promtool := exec.CommandContext(t.Context(), testenv.Program(t, "promtool"), strings.Fields(args)...)
		promtool.Dir = testenv.Path("deploy", "prometheus")
		if output, err := promtool.CombinedOutput(); err != nil {
			t.Errorf("promtool %s: %v\n%s", args, err, output)
		}
	}
}

func TestMetricsShowWhatShippedAndWhatIsLate(t *testing.T) {
	s := live.Start(t, server.Config{Now: func() time.Time { return time.Date(2021, 2, 2, 0, 0, 0, 0, time.UTC) }})
	s.Put(t, "p", `
calendar: {start: 2021-01}
horizon: {frozen: 0, placing: [1], sales_limit: capacity}
customers: {shipments: reported}
supply: {receipts: reported, opening_stock: 25}
suppliers: [{name: acme, share: 1, lead_time: 2, unit_cost: 1}]
economics: {price: 2, primary_backup: 1, negotiated_backup: 1}`).Holds(`{}`)
	s.Send(t, "p",
		live.Event("1", "order.placed", "2021-01-05", `{"order_id":"a","quantity":40,"due":"2021-01-20"}`),
		live.Event("2", "order.shipped", "2021-01-15", `{"order_id":"a","quantity":30}`),
		live.Event("3", "purchase.placed", "2021-01-05",
			`{"purchase_id":"PO","supplier":"acme","quantity":7,"due":"2021-01-20"}`)).Holds(`{}`)
	s.Close(t, "p", "2021-01").Is(http.StatusOK)
	awaitMetrics(t, s.Client,
		`timefence_plan_backlog{plan="p"} 10`+"\n",
		`timefence_plan_shipped{plan="p"} 30`+"\n",
		`timefence_plan_backup{plan="p"} 5`+"\n",
		`timefence_plan_stock{plan="p"} 0`+"\n",
		`timefence_plan_overdue{plan="p"} 7`+"\n",
		`timefence_plan_kpi{kpi="late_pct",plan="p"} 25`+"\n",
		`timefence_plan_kpi{kpi="on_time_pct",plan="p"} 75`+"\n",
		`timefence_alert_open{kind="backlog",plan="p",severity="warning",subject=""} 1`)
}
