package cli_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// largestPlan returns a plan in the form in which it is stored, and of just the size
// that a plan file may have.
func largestPlan(t *testing.T, sets ...string) string {
	t.Helper()
	plan, err := planfile.Parse("plan", []byte(trucksPlan),
		append(sets, "files.purchases.where=[{column: Plant, values: [x]}]")...)
	testenv.Check(t, err)
	values := &plan.Files.Purchases.Where[0].Values
	for {
		stored, err := json.Marshal(&plan)
		testenv.Check(t, err)
		switch room := planfile.MaxSize - len(stored); {
		case room == 0:
			return string(stored)
		case room < 900:
			(*values)[0] += strings.Repeat("x", room)
		default:
			for range max(1, room/900) {
				*values = append(*values, fmt.Sprintf("p%0800d", len(*values)))
			}
		}
	}
}

// postForm sends one of the dashboard's forms. The caller checks its effect through the API.
func postForm(t *testing.T, s *live.Server, path string, form url.Values) {
	t.Helper()
	s.With("Content-Type", "application/x-www-form-urlencoded").Do(t, http.MethodPost, path, form.Encode())
}

func TestThePlanFileLimitHoldsByEveryWayIn(t *testing.T) {
	t.Parallel()
	s := live.Start(t, server.Config{NATSListen: live.AnyPort})
	c := terminal{t, &server.Server{URL: s.URL}}
	plan := largestPlan(t)
	event := live.Event("settings", "plan.configured", "", plan)
	file := writeFile(t, "plan.yaml", plan)

	s.Put(t, "put", plan).Is(http.StatusCreated)
	s.Send(t, "http", event).Is(http.StatusAccepted)
	conn, err := nats.Connect(s.NATSURL)
	testenv.Check(t, err)
	defer conn.Close()
	_, err = conn.Request(events.FactsSubject("nats"), []byte(event), time.Minute)
	testenv.Check(t, err)
	c.exits(0, "import --name import --plan", file)
	s.Put(t, "page", trucksPlan).Is(http.StatusCreated)
	postForm(t, s, "/plans/page/settings", url.Values{"base": {"1"}, "file": {plan}})

	for _, name := range []string{"put", "http", "nats", "import", "page"} {
		s.Send(t, name, live.Order("A", "2024-01-05", 3)).Is(http.StatusAccepted)
		s.Close(t, name, "2024-02").Holds(`{"closed": 2}`)
		s.Get(t, "/v1/plans/"+name).Holds(plan)
		s.Get(t, "/v1/plans/"+name+"/verification").Holds(`{"equal": true, "cycles": 2}`)
	}

	orders := writeFile(t, "orders.csv", "date,quantity\n2024-01-05,3\n")
	if o := runWith(t, nil, "replay", "--plan", file, "--orders", orders); o.status != 0 {
		t.Errorf("replay: %s", o.stderr)
	}

	// A browser sends each line end as two bytes, which must not count against the file.
	commented := trucksPlan + strings.Repeat("# notes\n", (planfile.MaxSize-len(trucksPlan))/8)
	typed := strings.ReplaceAll(commented, "\n", "\r\n")
	postForm(t, s, "/plans/page/settings", url.Values{"base": {"2"}, "file": {typed}})
	s.Get(t, "/v1/plans/page/settings").Holds(`{"items": [{}, {}, {"version": 3}]}`)
}

func TestSettingsThatOutgrowTheirFileAreRefusedUpFront(t *testing.T) {
	t.Parallel()
	s := live.Start(t, server.Config{})
	c := terminal{t, &server.Server{URL: s.URL}}
	var values []string
	for i := range 600 {
		values = append(values, fmt.Sprintf("p%0500d", i))
	}
	aliased := trucksPlan + "files: {purchases: {where: [{column: a, values: &all [" + strings.Join(values, ",") +
		"]}, {column: b, values: *all}]}}"
	const reason = "as JSON, with aliases and defaults written out"
	s.Put(t, "p", aliased).Problem(http.StatusBadRequest, reason, "512 KiB")
	c.refuses("import --name p --plan "+writeFile(t, "plan.yaml", aliased), reason)

	longHorizon := largestPlan(t, "horizon.frozen=250")
	s.Put(t, "p", longHorizon).Problem(http.StatusBadRequest, "256 KiB", "250 periods")
	s.Send(t, "p", live.Event("1", "plan.configured", "", longHorizon)).Problem(http.StatusBadRequest, "256 KiB")
	s.Get(t, "/v1/plans/p").Problem(http.StatusNotFound)
}

// The first version under new settings carries them. Here it also has a cut for each of
// 249 periods, and an order and a forecast of many digits for each day of 20 years.
func TestTheLargestSettingsFitTheLargestVersion(t *testing.T) {
	t.Parallel()
	s := live.Start(t, server.Config{})
	daily := []string{"calendar={period: day, start: 2024-01-01}", "units=null"}
	s.Put(t, "p", largestPlan(t, append(daily, "horizon.frozen=1")...)).Is(http.StatusCreated)
	s.Close(t, "p", "2024-01-01").Is(http.StatusOK)
	for year := range 20 {
		var facts, forecast []string
		for n := range 365 {
			day := time.Date(2024+year, time.January, 3+n, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
			order := fmt.Sprintf(`{"order_id": %q, "due": %[1]q, "quantity": %v}`, day, 1000/7.0+float64(n)/3)
			facts = append(facts, live.Event(day, "order.placed", "", order))
			forecast = append(forecast, fmt.Sprintf(`%q: %v`, day, 100/7.0+float64(n)/3))
		}
		periods := `{"periods": {` + strings.Join(forecast, ",") + `}}`
		facts = append(facts, live.Event(fmt.Sprint(year), "forecast.revised", "", periods))
		s.Send(t, "p", facts...).Is(http.StatusAccepted)
	}
	s.Put(t, "p", largestPlan(t, append(daily, "horizon.frozen=249")...)).Is(http.StatusOK)
	s.Close(t, "p", "2024-01-03").Holds(`{"closed": 2}`)
	s.Get(t, "/v1/plans/p/status").Holds(`{"facts": {"rejected": 0}}`)
}
