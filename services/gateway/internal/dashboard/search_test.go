package dashboard_test

import (
	"net/http"
	"path"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv/live"
)

func TestASearchTriesBothKindsOfSalesLimitAndAppliesTheWinner(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	// The forecast is far too low, so a limit that follows it turns orders away.
	s.Put(t, "p", live.Plan+"search: {cover: [1, 1]}\n"+
		"simulation: {periods: 12, demand: {uniform: [40, 60]}, forecast_error: {uniform: [-40, -30]}}").
		Is(http.StatusCreated)

	own := s.post("/plans/p/whatif", "kind", "optimize", "evaluations", "20", "kinds", "own").next()
	s.await(own, "What the search found").shows(ok, "Sales limit forecast forecast").lacks("Best under")

	both := s.post("/plans/p/whatif", "kind", "optimize", "evaluations", "20", "kinds", "both").next()
	s.await(both, "What the search found").shows(ok, "Best under forecast", "Sales limit forecast capacity forecast",
		"Periods of cover 0 1 1", "capacity won", "no sales limit at all", "Built late", "On-time delivery")
	s.post(both+"/apply").follow().shows(ok, "The settings are saved", "sales_limit: capacity", "cover: 1")
	s.open(both).shows(ok, "The plan has these settings now")

	job := s.Do(t, http.MethodGet, "/v1/plans/p/jobs/"+path.Base(both), "")
	result := live.Decode[struct {
		Result struct {
			Optimum struct {
				Policy engine.Policy `json:"policy"`
			} `json:"optimum"`
		} `json:"result"`
	}](job).Result
	if result.Optimum.Policy.Cover != 1 {
		t.Errorf("the API gives the policy as %+v", result.Optimum.Policy)
	}
}

func TestASearchThatLosesItsTestAdvisesToKeepThePresentSettings(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	// The search must choose a cover whose stock costs more than it saves.
	plan := strings.Replace(live.Plan, "price: 20", "price: 20, holding: 5", 1)
	s.Put(t, "p", plan+"search: {cover: [20, 20]}\nsimulation: {periods: 12, demand: {uniform: [40, 60]}}").
		Is(http.StatusCreated)
	settings := []string{"kind", "optimize", "evaluations", "20", "kinds", "own"}
	job := s.post("/plans/p/whatif", settings...).next()
	s.await(job, "What the search found").
		shows(ok, "Keep your present settings", "not recommended", "Apply anyway").
		lacks("Apply to the plan")
}
