package gateway_test

import (
	"cmp"
	"net/url"
	"slices"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
	"github.com/timefence/timefence/services/optimizer"
)

// step is one request of the tour, and the response that it must get.
type step struct {
	// route is the operation's id. In its path, plan names the plan (p by default),
	// and id fills every other parameter.
	route, plan, id    string
	query, media, body string

	status int
	// want is JSON that the response must hold, if it is set.
	want string
}

// lastJob, as a step's id, stands for the newest job. The step waits for it to end.
const lastJob = "the last job"

// TestEveryRoute takes one plan on a tour of the whole API, and checks each response
// against the OpenAPI document. Each step builds on those before it.
func TestEveryRoute(t *testing.T) {
	t.Parallel()
	c := live.Start(t, server.Config{}).Client
	document := readAPI(t)
	covered := map[string]bool{}
	tour := slices.Concat(setUpSteps(), firstPeriodSteps(), jobSteps(), historySteps(), plannerSteps(), undoSteps())
	for _, step := range tour {
		t.Run(step.route, func(t *testing.T) {
			r := document.routes[step.route]
			covered[r.ID] = true
			caller := c
			if step.media != "" {
				caller = c.With("Content-Type", step.media)
			}
			if step.id == lastJob {
				step.id = awaitLastJob(t, c)
			}
			path := r.at(cmp.Or(step.plan, "p"), step.id) + "?" + step.query
			answer := caller.Do(t, r.method, path, step.body).Is(step.status)
			document.validate(t, r, answer)
			if step.want != "" {
				testenv.MatchJSON(t, answer.Body, []byte(step.want))
			}
			expectDocumented(t, r, step.query)
		})
	}
	expectAll(t, document, covered)
	c.Get(t, "/openapi.json").Holds(`{"openapi": "3.1.0"}`)
}

// awaitLastJob returns the id of the plan's newest job, once that has ended.
func awaitLastJob(t *testing.T, c live.Client) (id string) {
	t.Helper()
	testenv.Eventually(t, "the job ends", func() bool {
		job := live.Decode[twin.Page[optimizer.Job]](c.Get(t, "/v1/plans/p/jobs")).Items[0]
		id = job.ID
		return job.Status.Ended()
	})
	return id
}

// expectDocumented fails if a query has a parameter that the route does not declare.
func expectDocumented(t *testing.T, r route, rawQuery string) {
	t.Helper()
	query, err := url.ParseQuery(rawQuery)
	testenv.Check(t, err)
	for _, parameter := range r.Parameters {
		if parameter.In == "query" {
			query.Del(parameter.Name)
		}
	}
	if len(query) > 0 {
		t.Errorf("the document lacks the parameters %v", query)
	}
}

// setUpSteps probe the empty server, create the plan and change its settings.
func setUpSteps() []step {
	return []step{
		{route: "health", status: 200, want: `{"status": "ok"}`},
		{route: "ready", status: 200, want: `{"status": "ok"}`},
		{route: "metrics", status: 200},
		{route: "listPlans", status: 200, want: `{"items": []}`},
		{route: "getPlan", status: 404, want: `{"title": "Not Found"}`},
		{
			route: "putPlan", media: "application/yaml", body: live.Plan,
			status: 201, want: `{"version": 1, "changes": []}`,
		},
		{route: "putPlan", media: "application/yaml", body: live.Plan, status: 200, want: `{"version": 1}`},
		{route: "getLedger", status: 200, want: `{"ledger": []}`},
		{
			route: "putPlan", query: "set=economics.price=25&set=horizon.placing=[0.25,0.75]", body: live.Plan,
			status: 200, want: `{"version": 2}`,
		},
		{route: "getPlan", status: 200, want: `{"economics": {"price": 25}, "horizon": {"placing": [0.25, 0.75]}}`},
		{route: "listSettings", status: 200, want: `{"items": [{"version": 1}, {"version": 2}]}`},
	}
}

// firstPeriodSteps feed the plan, close its first period and answer its proposal.
func firstPeriodSteps() []step {
	purchase := `{"purchase_id": "PO", "supplier": "acme", "quantity": 3, "due": "2021-03-01"}`
	events := live.Batch(
		live.Event("f", "forecast.revised", "", `{"periods": {"2021-03": 40, "2021-04": 40}}`),
		live.Order("A", "2021-01-05", 100),
		live.Order("B", "2021-02-05", 20),
		live.Event("x", "order.cancelled", "", `{"order_id": "none"}`),
		live.Event("po", "purchase.placed", "2021-01-06", purchase),
	)
	const proposal = "2021-01-acme"
	return []step{
		{
			route: "sendEvents", query: "wait=true", body: events,
			status: 202, want: `{"stored": 5, "facts": [{"status": "accepted"}, {"status": "accepted"},
				{"status": "waiting"}, {"status": "rejected"}, {"status": "accepted"}]}`,
		},
		{
			route: "import", query: "column=date=Day&skip_invalid=true", media: formMedia, body: ordersForm,
			status: 200, want: `{"new": 1}`,
		},
		{
			route: "importSplit", query: "split_by=order_id&column=date=Day&skip_invalid=true&dry_run=true",
			media: formMedia, body: ordersForm,
			status: 200, want: `{"plans": [], "left_out": ["C"]}`,
		},
		{
			route: "listFacts", query: "status=waiting",
			status: 200, want: `{"items": [{"id": "B", "period": "2021-02"}]}`,
		},
		{route: "getPreview", status: 200, want: `{"current": true, "row": {"arrived": 105}}`},
		{
			route: "promise", query: "quantity=4&due=2021-09-01",
			status: 200, want: `{"quantity": 4, "complete": "2021-09"}`,
		},
		{route: "close", body: `{"through": 1}`, status: 422, want: `{"errors": [{"location": "body.through"}]}`},
		{
			route: "close", body: `{"through": "2021-01"}`,
			status: 200, want: `{"closed": 1, "ledger": [{"arrived": 105}]}`,
		},
		{
			route: "listProposals", query: "status=open",
			status: 200, want: `{"items": [{"proposal_id": "` + proposal + `"}]}`,
		},
		{route: "approveProposal", id: proposal, status: 200, want: `{"status": "approved"}`},
		{
			route: "approveProposal", id: proposal, body: `{"quantity": 7}`,
			status: 200, want: `{"status": "approved", "approved": 7}`,
		},
		{
			route: "listPurchases", query: "status=open",
			status: 200, want: `{"items": [{"purchase_id": "PO"}, {"quantity": 7}]}`,
		},
		{route: "rejectProposal", id: proposal, status: 200, want: `{"status": "rejected"}`},
		{route: "listOrders", query: "search=c", status: 200, want: `{"items": [{"order_id": "C"}]}`},
		{route: "getOrder", id: "A", status: 200, want: `{"order_id": "A", "ordered": 100}`},
		{route: "getStatus", status: 200, want: `{"open": "2021-02", "closed_through": "2021-01", "on_order": 3}`},
		{route: "listPlans", status: 200, want: `{"items": [{"plan": "p"}]}`},
		{route: "getLedger", query: "warmup=5", status: 200, want: `{"ledger": [{"period": "2021-01"}]}`},
		{route: "verify", status: 200, want: `{"equal": true, "cycles": 1}`},
	}
}

// jobSteps run an optimization and a what-if, and apply the what-if.
func jobSteps() []step {
	return []step{
		{
			route:  "submitJob",
			body:   `{"kind": "optimize", "demand": "resampled", "evaluations": 9, "sweep": "frozen", "values": [1]}`,
			status: 202, want: `{"status": "queued"}`,
		},
		{
			route: "getJob", id: lastJob,
			status: 200, want: `{"status": "done", "result": {"optimum": {"curve": [{"value": 1}]}}}`,
		},
		{
			route: "submitJob", body: `{"kind": "whatif", "set": ["economics.price=30"]}`,
			status: 202, want: `{"status": "queued"}`,
		},
		{
			route: "getJob", id: lastJob,
			status: 200, want: `{"status": "done", "result": {"whatif": {"from": "2021-01"}}}`,
		},
		{route: "cancelJob", id: lastJob, status: 200, want: `{"status": "done"}`},
		{route: "applyJob", id: lastJob, status: 200, want: `{"version": 3}`},
		{
			route:  "listJobs",
			status: 200, want: `{"items": [{"request": {"kind": "whatif"}}, {"request": {"kind": "optimize"}}]}`,
		},
	}
}

// historySteps close a second period, and then read, export and back up the history.
func historySteps() []step {
	return []step{
		{route: "close", body: `{"through": "2021-02"}`, status: 200, want: `{"closed": 1}`},
		{
			route:  "listVersions",
			status: 200, want: `{"items": [{"version": "2021-01", "churn": null}, {"version": "2021-02"}]}`,
		},
		{route: "getVersion", id: "2021-02", status: 200, want: `{"version": "2021-02", "causes": {}}`},
		{route: "listMovements", id: "2021-02", status: 200, want: `{"items": []}`},
		{
			route: "compareVersions", query: "from=2021-02&to=2021-01",
			status: 200, want: `{"from": "2021-01", "to": "2021-02"}`,
		},
		{
			route: "getNervousness", query: "window=1",
			status: 200, want: `{"versions": [{"version": "2021-02"}], "purchases": [{"supplier": "acme"}]}`,
		},
		{route: "getOutlook", query: "past=1", status: 200},
		{route: "export", status: 200},
		{route: "export", query: "table=orders&format=csv", status: 200},
		{route: "export", query: "format=csv", status: 400, want: `{"title": "Bad Request"}`},
		{route: "reportVersions", media: "text/csv", body: versionsTable, status: 409, want: `{"title": "Conflict"}`},
		{
			route: "reportVersions", plan: "mrp", query: "frozen=2&limit=instability=3",
			media: "text/csv", body: versionsTable,
			status: 200, want: `{"facts": {"accepted": 2}}`,
		},
		{route: "getNervousness", plan: "mrp", status: 200, want: `{"mean": {"churn": 0.5}}`},
		{route: "export", plan: "mrp", status: 200},
		{route: "backup", status: 200},
		{route: "restore", media: "application/gzip", body: "no backup", status: 400, want: `{"title": "Bad Request"}`},
		{route: "listAlerts", query: "plan=none", status: 200, want: `{"items": []}`},
	}
}

// plannerSteps take a second plan live, and give a planner's word on its orders and periods.
func plannerSteps() []step {
	const simulated = "set=supply.receipts=simulated&set=customers.patience=0&set=customers.accept_negotiation=0"
	order := live.Event("A", "order.placed", "2021-01-05",
		`{"order_id": "A", "quantity": 30, "due": "2021-03-10", "customer": "Harbor"}`)
	steps := []step{
		{route: "putPlan", query: simulated, body: live.Plan, status: 201},
		{route: "sendEvents", body: order, status: 202},
		{
			route: "putOverride", id: "2021-03", body: `{"sales_limit": 20, "reason": "audit"}`,
			status: 200, want: `{"items": [{"period": "2021-03", "sales_limit": 20, "booked": 30, "reason": "audit"}]}`,
		},
		{route: "close", body: `{"through": "2021-01"}`, status: 200, want: `{"ledger": [{"lost": 10}]}`},
		{route: "listOverrides", status: 200, want: `{"items": [{"booked": 20, "frozen": true}]}`},
		{route: "withdrawOverride", id: "2021-03", query: "reason=passed", status: 200, want: `{"items": []}`},
		{
			route: "reinstateOrder", id: "A", body: `{"reason": "they will wait"}`,
			status: 200, want: `{"lost": 0, "on_book": 30, "customer": "Harbor"}`,
		},
		{route: "prioritizeOrder", id: "A", body: `{"priority": 0}`, status: 200, want: `{"priority": 0}`},
		{route: "dropSimulated", status: 409, want: `{"title": "Conflict"}`},
		{
			route: "putPlan", query: "set=customers.shipments=reported", body: live.Plan,
			status: 200, want: `{"version": 2, "dropped": {"purchases": 1}}`,
		},
		{route: "listPurchases", query: "status=dropped", status: 200, want: `{"items": [{"open": 0}]}`},
		{route: "dropSimulated", status: 200, want: `{"purchases": 0, "quantity": 0}`},
		{
			route: "shipOrder", id: "A", body: `{"quantity": 8, "date": "2021-02-20"}`,
			status: 200, want: `{"shipped": 8, "on_book": 22}`,
		},
		{route: "close", body: `{"through": "2021-03"}`, status: 200},
		{route: "getStatus", status: 200, want: `{"current": true, "backlog": 12, "backlog_since": "2021-03"}`},
		{
			route: "listOrders", query: "late=true&flagged=false",
			status: 200, want: `{"items": [{"backlog": 12, "late": {"since": "2021-03", "cause": "not_shipped"}}]}`,
		},
		{route: "shipOrder", id: "A", status: 200, want: `{"shipped": 30, "on_book": 0}`},
		{route: "shipOrder", id: "A", status: 200, want: `{"shipped": 30, "notes": ["nothing was left to ship"]}`},
	}
	for i := range steps {
		steps[i].plan = "second"
	}
	return steps
}

// undoSteps reopen the first plan, and then rename and delete both kinds of plan.
func undoSteps() []step {
	const withdrawn = `{"from": "2021-02", "through": "2021-02", "withdrawn": 1, "ledger": [{"arrived": 20}]}`
	return []step{
		{route: "reopen", body: `{"from": "2021-02", "dry_run": true}`, status: 200, want: withdrawn},
		{route: "listReopenings", status: 200, want: `{"items": []}`},
		{route: "reopen", body: `{"from": "2021-04"}`, status: 409, want: `{"title": "Conflict"}`},
		{route: "reopen", body: `{"from": "spring"}`, status: 400, want: `{"title": "Bad Request"}`},
		{route: "reopen", body: `{"from": "2021-02", "reason": "too early"}`, status: 200, want: withdrawn},
		{route: "reopen", body: `{"from": "2021-02"}`, status: 200, want: `{"withdrawn": 0}`},
		{route: "listReopenings", status: 200, want: `{"items": [{"reason": "too early", "withdrawn": 1}]}`},
		{route: "releaseClock", status: 200, want: `{"plan": "p", "was_held": false, "due": 0}`},
		{route: "repairPlan", status: 409, want: `{"title": "Conflict"}`},
		{route: "acceptLoss", status: 200, want: `{"messages": 0, "events": 0, "damaged": []}`},
		{route: "renamePlan", body: `{"to": "second"}`, status: 409, want: `{"title": "Conflict"}`},
		{route: "renamePlan", body: `{"to": "no name"}`, status: 400, want: `{"title": "Bad Request"}`},
		{route: "renamePlan", body: `{"to": "q"}`, status: 200, want: `{"from": "p", "to": "q"}`},
		{route: "getStatus", plan: "q", status: 200, want: `{"open": "2021-02"}`},
		{route: "deletePlan", status: 404, want: `{"title": "Not Found"}`},
		{route: "deletePlan", plan: "q", query: "reason=done", status: 200, want: `{"plan": "q"}`},
		{route: "renamePlan", plan: "mrp", body: `{"to": "erp"}`, status: 200, want: `{"to": "erp"}`},
		{route: "getNervousness", plan: "erp", status: 200, want: `{"mean": {"churn": 0.5}}`},
		{route: "deletePlan", plan: "erp", status: 200, want: `{"plan": "erp"}`},
		{route: "listPlans", status: 200, want: `{"items": [{"plan": "second"}]}`},
	}
}
