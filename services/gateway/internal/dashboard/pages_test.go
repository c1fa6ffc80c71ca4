package dashboard_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/show/terms"
	"github.com/timefence/timefence/internal/testenv/live"
)

func TestEmptyAndMissingPages(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	s.await("/", "No plan yet")
	s.open("/plans/p").shows(http.StatusNotFound, `there is no plan "p"`)
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	emptyTexts := map[string]string{
		"/plans/p":           "Load the order history",
		"/plans/p/waterfall": "No version yet",
		"/plans/p/supply":    "Nothing is on order",
		"/plans/p/orders":    "No order is booked yet",
		"/plans/p/whatif":    "There is none yet",
		"/plans/p/data":      "No fact has been rejected",
		"/plans/p/settings":  "1 Created",
		"/plans/p/close":     "If 2021-01 closed now",
		"/plans/p/period":    "No order has a part in 2021-01",
		"/plans/p/manage":    "No close has been withdrawn",
		"/plans/p/reopen":    "2021-01 is open already",
		"/plans/p/repair":    "Nothing to repair",
	}
	for _, path := range planPages {
		text, listed := emptyTexts[path]
		if !listed {
			t.Errorf("emptyTexts does not say what %s shows for an empty plan", path)
		}
		s.open(path).shows(ok, text)
	}
	for _, path := range []string{"/plans/p/nothing", "/plans/p/order?id=SO-9", "/plans/p/whatif/1"} {
		s.open(path).shows(http.StatusNotFound, "Not found")
	}
	s.open("/plans/p/orders?after=x").shows(refused, "is not a cursor; pass the previous page")
}

func TestPlansThatNeedAttentionComeFirst(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	s.Put(t, "a?set=calendar.start=2040-01&set=name=Axles", live.Plan).Is(http.StatusCreated)
	s.await("/", "Axles")
	text := s.await("/", "Critical 1 proposal").text()
	if strings.Index(text, "Critical 1") > strings.Index(text, "Axles") {
		t.Errorf("the plan without alerts comes first: %s", text)
	}
	s.open("/?search=axl").shows(ok, "Axles").lacks("1 proposal")
	s.open("/plans/p").
		shows(ok, "On the book 100", "Answer 1 purchase proposal", "Arrange backup supply", terms.Churn.Meaning).
		lacks(terms.Placeholders)
	s.Put(t, "p?set=economics.placeholders=true&set=limits.instability=1", live.Plan).Is(ok)
	s.open("/plans/p").shows(ok, terms.Placeholders, "Instability Over 1.00")
}

func TestACellLeadsToItsCausesAndOrders(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	// April had half of SO-1, and gains half of SO-2.
	s.open("/plans/p/waterfall?show=booked").shows(ok, "0 20 50 ▲30 30")
	s.open("/plans/p/waterfall?version=2021-02&period=2021-04").
		shows(ok, "went from 40 to 50", "exceed the forecast +10", "SO-2 booked 30 in April").lacks("SO-1")
	s.open("/plans/p/waterfall?version=2021-02&period=2030-01").shows(http.StatusNotFound, "does not hold")
	s.open("/plans/p/waterfall?from=2020-01").shows(http.StatusNotFound, "no version")

	s.Close(t, "p", "2022-02").Is(ok)
	s.open("/plans/p/waterfall").
		shows(ok, "Earlier", "From 2022-01 to 2022-02", "Forecast error by periods ahead", "Purchase swing").
		lacks("Later")
	s.open("/plans/p/waterfall?through=2021-04&from=2021-03&to=2021-01").
		shows(ok, "Later", "From 2021-01 to 2021-03").lacks("Earlier")
}

func TestAnsweringAProposal(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	answer := func(answer, quantity string) page {
		return s.post("/plans/p/supply", "proposal", "2021-02-acme", "answer", answer, "quantity", quantity)
	}
	s.open("/plans/p/supply").shows(ok, "To answer", "Frozen demand 70", "Lapsed")
	answer("approve", "many").shows(refused, `"many" is not a number`, "To answer")
	answer("approve", "1200").follow().shows(ok, "Approved 1,200", "acme 2021-02-acme 1,200 2021-05")
	answer("approve", "80").follow().shows(ok, "Approved 80")
	answer("reject", "").follow().shows(ok, "Rejected", "Nothing is on order")
}

func TestLateAndCrossingPurchasesAreMarked(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	purchase := func(id, day, due string) string {
		data := `{"purchase_id": "` + id + `", "supplier": "acme", "quantity": 5, "due": "` + due + `"}`
		return live.Event(id, "purchase.placed", day, data)
	}
	s.Send(t, "p",
		purchase("late", "2021-01-05", "2021-02-01"),
		purchase("slow", "2021-02-05", "2021-09-01"),
		purchase("quick", "2021-03-05", "2021-06-01"),
		purchase("with-it", "2021-03-05", "2021-08-01"),
	).Is(http.StatusAccepted)
	s.Close(t, "p", "2021-03").Is(ok)
	s.open("/plans/p/supply").shows(ok,
		"late 5 2021-02 2 months late placed",
		"slow 5 2021-09 Crossing overtaken by quick",
		"quick 5 2021-06 placed",
		"with-it 5 2021-08 placed")
}

func TestOrdersAndPromises(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	text := s.open("/plans/p/orders").shows(ok, "2 orders").text()
	if strings.Index(text, "SO-2") > strings.Index(text, "SO-1") {
		t.Errorf("the newest order is not first: %s", text)
	}
	s.open("/plans/p/orders?search=so-1").shows(ok, "SO-1 2021-01-10 40 0 40 2021-04").lacks("SO-2")
	s.open("/plans/p/order?id=SO-1").shows(ok, "booked 20 in March, 20 in April", "2021-03 frozen 20")
	s.open("/plans/p/orders?quantity=5&due=2021-08-15").shows(ok, "5 can be built in 2021-08")
	s.open("/plans/p/orders?quantity=5&due=soon").shows(ok, `"soon" is not a date`)
}

func TestClosingNeedsAConfirmation(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	s.post("/plans/p/close", "through", "2021-03").
		shows(refused, "nothing was closed", "2021-03 is open", "1 proposal without an answer will lapse")
	for range 2 {
		s.post("/plans/p/close", "through", "2021-03", "confirm", "on").follow().shows(ok, "2021-04 is open")
	}
	s.Put(t, "q?set=calendar.start=2040-01", live.Plan).Is(http.StatusCreated)
	s.post("/plans/q/close", "through", "2040-01", "confirm", "on").
		shows(http.StatusConflict, "runs until 2040-01-31")
	s.post("/plans/q/close", "through", "2040-01", "confirm", "on", "force", "on").follow().
		shows(ok, "2040-02 is open")
}

func TestSettingsUndoNoOnesChange(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	s.Put(t, "p?set=horizon.frozen=4", live.Plan).Is(ok)
	// The form was opened before that change, and its frozen horizon is left as it was.
	s.post("/plans/p/settings",
		"horizon.frozen", "2", "was.horizon.frozen", "2",
		"policy.flexibility.alpha", "0.2", "was.policy.flexibility.alpha", "0",
		"limits.lost_pct", "3", "was.limits.lost_pct", "",
	).follow().shows(ok, "The settings are saved")
	s.Get(t, "/v1/plans/p").
		Holds(`{"horizon": {"frozen": 4}, "policy": {"flexibility": {"alpha": 0.2}}, "limits": {"lost_pct": 3}}`)
	s.post("/plans/p/settings", "limits.lost_pct", "", "was.limits.lost_pct", "3").follow().lacks("lost_pct: 3")
	s.post("/plans/p/settings", "horizon.frozen", "1.5", "was.horizon.frozen", "4").
		shows(refused, "horizon.frozen").lacks("--set")

	s.post("/plans/p/settings", "base", "4", "file", live.Plan+"colour: red").
		shows(refused, "Plan file:8", "colour: red")
	stale := s.post("/plans/p/settings", "base", "1", "file", live.Plan).
		shows(http.StatusConflict, "have changed since")
	base := regexp.MustCompile(`name="base" value="(\d+)"`).FindSubmatch(stale.Body)[1]
	s.post("/plans/p/settings", "base", string(base), "file", strings.ReplaceAll(live.Plan, "\n", "\r\n")).follow().
		shows(ok, "horizon.frozen 4 → 2")
}

func TestSearchesAndSimulations(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	s.Put(t, "p", live.Plan+"simulation: {periods: 12, demand: {uniform: [40, 60]}}").Is(http.StatusCreated)
	s.post("/plans/p/whatif").shows(refused, "nothing to compare")
	s.post("/plans/p/whatif", "kind", "optimize", "frozen", "2, x").shows(refused, `"x" is not a whole number`)

	search := s.post("/plans/p/whatif", "kind", "optimize", "evaluations", "20", "sweep", "frozen").next()
	s.await(search, "What the search found").
		shows(ok, "Best profit by frozen horizon", "Share of acme 100.0% 100.0%", "Applying this would change")
	s.post(search+"/apply").follow().shows(ok, "The settings are saved")
	s.open(search).shows(ok, "The plan has these settings now").lacks("Apply to the plan")

	simulation := live.Decode[job](s.Do(t, http.MethodPost, "/v1/plans/p/jobs", `{"kind": "simulate"}`))
	s.await("/plans/p/whatif/"+simulation.ID, "50 replications on sampled demand").lacks("Apply")

	long := s.post("/plans/p/whatif", "set", "simulation.periods=5000\nsimulation.replications=100000").next()
	s.open(long).shows(ok, "Cancel the run")
	s.post(long+"/cancel").follow().shows(ok, "The run was cancelled")
}
