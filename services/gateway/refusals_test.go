package gateway_test

import (
	"io"
	"maps"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/testenv/live"
)

const (
	eventsPath    = "POST /v1/plans/p/events"
	closePath     = "POST /v1/plans/p/close"
	maxEventsBody = 16 << 20
)

// nested returns an order's data, nested so many levels deep.
func nested(depth int) string {
	note := strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1)
	return `{"order_id": "N", "quantity": 1, "note": ` + note + `}`
}

func padded(text string, size int) string { return text + strings.Repeat(" ", size-len(text)) }

func batchOf(n int) string {
	orders := make([]string, n)
	for i := range orders {
		orders[i] = live.Order(strconv.Itoa(i), "", 1)
	}
	return live.Batch(orders...)
}

// event returns an undated event of a type.
func event(kind, data string) string { return live.Event("x", kind, "", data) }

// refusal is a bad request, with the status and a text that its problem document must have.
type refusal struct {
	request, body string
	status        int
	mentions      string
}

// badRequests returns refusals by name. Some spoil a batch that also holds the good event.
func badRequests(good string) map[string]refusal {
	largeData := padded(`{"quantity": 1`, events.MaxDataSize) + "}"
	return map[string]refusal{
		"no such route":    {"GET /v2", "", 404, "openapi.json"},
		"no such method":   {"PATCH /v1/plans/p", "", 405, "openapi.json"},
		"no such order":    {"GET /v1/plans/p/orders/SO-1", "", 404, "SO-1"},
		"no such proposal": {"POST /v1/plans/p/proposals/P-1/approve", "", 404, "P-1"},
		"id not UTF-8":     {"GET /v1/plans/p/orders/%FF", "", 404, "order"},

		"shipment of no order":  {"POST /v1/plans/p/orders/SO-1/ship", "", 404, "SO-1"},
		"shipment of nothing":   {"POST /v1/plans/p/orders/SO-1/ship", `{"quantity": 0}`, 400, "quantity is 0"},
		"shipment on no date":   {"POST /v1/plans/p/orders/SO-1/ship", `{"date": "soon"}`, 400, "date"},
		"priority of no order":  {"POST /v1/plans/p/orders/SO-1/priority", `{"priority": 0}`, 404, "SO-1"},
		"priority in words":     {"POST /v1/plans/p/orders/SO-1/priority", `{"priority": "high"}`, 422, "priority"},
		"reinstating no order":  {"POST /v1/plans/p/orders/SO-1/reinstate", "", 404, "SO-1"},
		"override of no period": {"PUT /v1/plans/p/overrides/May", `{"sales_limit": 0}`, 400, "period"},
		"override of no limit":  {"PUT /v1/plans/p/overrides/2021-05", `{}`, 422, "sales_limit"},
		"negative override":     {"PUT /v1/plans/p/overrides/2021-05", `{"sales_limit": -1}`, 400, "sales_limit"},
		"nothing to withdraw":   {"DELETE /v1/plans/p/overrides/2021-05", "", 404, "2021-05"},

		"mistyped key":       {"PUT /v1/plans/p", live.Plan + "polcy: {}", 400, "policy"},
		"mistyped setting":   {"PUT /v1/plans/p?set=horizon.frozn=1", live.Plan, 400, "frozen"},
		"no plan file":       {"PUT /v1/plans/p", "", 400, "body"},
		"deep plan file":     {"PUT /v1/plans/p", "name: " + strings.Repeat("[", 50_000), 400, "plan"},
		"large plan file":    {"PUT /v1/plans/p", padded(live.Plan, planfile.MaxSize+1), 413, "limit"},
		"import of no files": {"POST /v1/plans/p/import", "date,quantity", 400, "multipart"},

		"limit of 0":        {"GET /v1/plans/p/facts?limit=0", "", 422, "query.limit"},
		"limit too high":    {"GET /v1/plans/p/orders?limit=1001", "", 422, "query.limit"},
		"made-up cursor":    {"GET /v1/plans/p/facts?after=x", "", 400, "after"},
		"unknown status":    {"GET /v1/plans/p/facts?status=lost", "", 422, "rejected"},
		"negative warm-up":  {"GET /v1/plans/p/ledger?warmup=-1", "", 422, "warmup"},
		"promise of no sum": {"GET /v1/plans/p/promise", "", 422, "quantity"},
		"promise of NaN":    {"GET /v1/plans/p/promise?quantity=NaN", "", 400, "quantity"},
		"promise of Inf":    {"GET /v1/plans/p/promise?quantity=Inf", "", 400, "quantity"},
		"promise for never": {"GET /v1/plans/p/promise?quantity=1&due=never", "", 400, "due"},

		"close without JSON": {closePath, "through=2021-01", 400, "body"},
		"close, unknown key": {closePath, `{"through": "2021-01", "forse": true}`, 422, "forse"},
		"close of no period": {closePath, `{"through": "January"}`, 400, "through"},
		"close before start": {closePath, `{"through": "2020-12"}`, 400, "2021-01"},
		"deep close":         {closePath, strings.Repeat("[", 100_000), 400, "body"},
		"large close":        {closePath, padded(`{"through": "2021-01"}`, 1<<20+1), 413, "limit"},

		"no events":          {eventsPath, "", 400, "body"},
		"no JSON":            {eventsPath, "order A", 400, "event 1"},
		"batch cut short":    {eventsPath, "[" + good + ",", 400, "batch"},
		"one is no event":    {eventsPath, live.Batch(good, `{"id": "1"}`), 400, "event 2"},
		"one has a bad type": {eventsPath, live.Batch(good, event("order.invoiced", "{}")), 400, "event 2"},
		"one has bad data":   {eventsPath, live.Batch(good, live.Order("x", "", -1), good), 400, "event 2"},
		"long batch":         {eventsPath, batchOf(events.MaxBatch + 1), 413, "10000"},
		"large body":         {eventsPath, padded(good, maxEventsBody+1), 413, "limit"},
		"large data":         {eventsPath, event("stock.counted", largeData), 400, "limit"},
		"deep data":          {eventsPath, event("order.placed", nested(events.MaxDepth+1)), 400, "nested"},
		"very deep data":     {eventsPath, event("order.placed", nested(100_000)), 400, "event 1"},
	}
}

// mistypedYears returns, by name, a refusal for each place in which a request can
// name a year that is far too early or too late.
func mistypedYears() map[string]refusal {
	refusals := map[string]refusal{}
	for _, year := range []string{"2206", "0026"} {
		month := year + "-01"
		day := month + "-05"
		order := `{"order_id": "x", "quantity": 1, "due": "` + day + `"}`
		for place, r := range map[string]refusal{
			"time":     {request: eventsPath, body: live.Order("x", day, 1)},
			"due":      {request: eventsPath, body: event("order.placed", order)},
			"forecast": {request: eventsPath, body: event("forecast.revised", `{"periods": {"`+month+`": 1}}`)},
			"tick":     {request: eventsPath, body: event("period.ticked", `{"period": "`+month+`", "force": true}`)},
			"close":    {request: closePath, body: `{"through": "` + month + `", "force": true}`},
			"shipment": {request: "POST /v1/plans/p/orders/x/ship", body: `{"date": "` + day + `"}`},
			"override": {request: "PUT /v1/plans/p/overrides/" + month, body: `{"sales_limit": 0}`},
			"promise":  {request: "GET /v1/plans/p/promise?quantity=1&due=" + day},
		} {
			r.status = http.StatusBadRequest
			r.mentions = "check the year"
			refusals[place+" in "+year] = r
		}
	}
	return refusals
}

func TestRefusalsAreProblemsAndStoreNothing(t *testing.T) {
	t.Parallel()
	c := started(t)
	good := live.Order("good", "2021-01-05", 1)
	refusals := badRequests(good)
	maps.Copy(refusals, mistypedYears())
	for name, r := range refusals {
		t.Run(name, func(t *testing.T) {
			method, path, _ := strings.Cut(r.request, " ")
			answer := c.With("Expect", "100-continue").Do(t, method, path, r.body).Problem(r.status, r.mentions)
			if len(answer.Body) > 2000 {
				t.Errorf("the answer has %d bytes: %.300s", len(answer.Body), answer.Body)
			}
		})
	}
	// A MultiReader hides the body's size, so the request has no Content-Length.
	unannounced := io.MultiReader(strings.NewReader(padded(good, maxEventsBody+1)))
	c.Stream(t, http.MethodPost, "/v1/plans/p/events", unannounced).Problem(http.StatusRequestEntityTooLarge)
	c.Get(t, "/v1/plans/p/status").Holds(`{"open": "2021-01", "current": true,
		"facts": {"accepted": 1, "duplicate": 0, "waiting": 0, "rejected": 0}}`)
}

func TestRequestsAtTheLimitsPass(t *testing.T) {
	t.Parallel()
	c := started(t)
	c.Send(t, "p", padded(batchOf(events.MaxBatch), maxEventsBody)).Holds(`{"stored": 10000}`)
	c.Send(t, "p", live.Event("deep", "order.placed", "", nested(events.MaxDepth))).Is(http.StatusAccepted)
	c.Close(t, "p", "2021-01").Holds(`{"ledger": [{"arrived": 10001}]}`)
	c.Put(t, "p?set=calendar.timezone=Asia/Tokyo", live.Plan).Problem(http.StatusConflict, "calendar")
}

// TestOnlyAPlansOwnNameReachesIt tries every route under /v1/plans/{plan}.
func TestOnlyAPlansOwnNameReachesIt(t *testing.T) {
	t.Parallel()
	c := started(t)
	bodies := map[string]string{
		"putPlan":         live.Plan,
		"sendEvents":      live.Order("A", "", 1),
		"close":           `{"through": "2021-01"}`,
		"import":          ordersForm,
		"reportVersions":  versionsTable,
		"prioritizeOrder": `{"priority": 0}`,
		"putOverride":     `{"sales_limit": 0}`,
		"submitJob":       `{"kind": "whatif"}`,
		"reopen":          `{"from": "2021-01"}`,
		"renamePlan":      `{"to": "q"}`,
	}
	badNames := []string{
		"a.b", "p.facts", "*", "%3E", "%2E%2E", "p%2F", "%2E%2E%2Fp", "p%20q", "p%0D%0A", "p%00", "p:q", "%C3%A9", "-p",
		strings.Repeat("p", 65),
	}
	const query = "?quantity=1&column=date=Day&skip_invalid=true"
	for _, r := range readAPI(t).routes {
		if !strings.Contains(r.path, "{plan}") {
			continue
		}
		t.Run(r.ID, func(t *testing.T) {
			caller := c
			if r.ID == "import" {
				caller = c.With("Content-Type", formMedia)
			}
			call := func(name string) live.Answer {
				return caller.Do(t, r.method, r.at(name, "1")+query, bodies[r.ID])
			}
			for _, name := range badNames {
				call(name).Problem(http.StatusBadRequest, "cannot name a plan")
			}
			call("%2F").Problem(http.StatusNotFound)
			switch r.ID {
			case "import": // the path is then /v1/import, which names no plan
				call("..").Problem(http.StatusUnprocessableEntity)
			case "repairPlan": // nor does /v1/repair
				call("..").Holds(`{"damaged": []}`)
			default:
				call("..").Problem(http.StatusNotFound)
			}
			if r.ID != "putPlan" && r.ID != "reportVersions" { // these two would create the plan
				call("P").Problem(http.StatusNotFound, "there is no plan")
			}
		})
	}
	c.Get(t, "/v1/plans").Holds(`{"items": [{"plan": "p", "facts": {"accepted": 1, "waiting": 0, "rejected": 0}}]}`)
}
