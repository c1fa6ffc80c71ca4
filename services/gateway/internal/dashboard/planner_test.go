package dashboard_test

import (
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv/live"
)

// withLostOrder makes the plan p, whose capacity is 40. Its January has frozen March, which
// kept SO-1's 30 and 10 of SO-2's 25, and lost the other 15.
func (s site) withLostOrder() site {
	s.Put(s.t, "p?set=horizon.sales_limit=capacity&set=economics.max_capacity=40", live.Plan).Is(http.StatusCreated)
	s.Send(s.t, "p", dueOrder("SO-1", 30, "2021-03-20"), dueOrder("SO-2", 25, "2021-03-20")).Is(http.StatusAccepted)
	s.Close(s.t, "p", "2021-01").Is(ok)
	return s
}

func TestReinstatingAndPrioritizing(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{Tokens: tokens}).as("plan").withLostOrder()
	kept := s.open("/plans/p/order?id=SO-1").shows(ok, "Set the priority")
	kept.lacks("Reinstate")
	kept.lacks("Report a shipment")
	s.post("/plans/p/order/reinstate", "id", "SO-1").shows(http.StatusConflict, "has lost nothing")

	s.open("/plans/p/order?id=SO-2").shows(ok, "Reinstate 15")
	s.post("/plans/p/order/reinstate", "id", "SO-2", "reason", "they will wait").follow().
		shows(ok, "15 that were lost are booked again in April, by planner: they will wait", "Lost 0").
		lacks("Reinstate")
	s.post("/plans/p/order/priority", "id", "SO-2", "priority", "high").shows(refused, `"high" is not a whole number`)
	s.post("/plans/p/order/priority", "id", "SO-2", "priority", "0", "reason", "key account").follow().
		shows(ok, "priority set to 0, by planner: key account")
	s.open("/plans/p/period?period=2021-03").
		shows(ok, "SO-2 Harbor Marine 2021-01-10 10 On the book Priority 0 SO-1")

	s.Close(t, "p", "2021-02").Is(ok)
	s.open("/plans/p/waterfall?version=2021-02&period=2021-04").shows(ok, "Planner overridden limits")
}

func TestAPeriodSaysWhatSetItsLimit(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withLostOrder()
	period := func(label string) page { return s.open("/plans/p/period?period=" + label) }
	period("2021-01").shows(ok, "Closed", "frozen from the start").lacks("Override the limit")
	period("2021-03").shows(ok, "Frozen", "Orders 40", "The sales limit was 40: the maximum capacity",
		"It froze at the close of 2021-01: 0 delayed, 0 rescued, 15 lost")
	period("2021-04").shows(ok, "Flexible", "would today be 40: the maximum capacity", "No order has a part")
	period("2030-01").shows(ok, "Free", "not known yet", "Override the limit")
	period("2020-12").shows(http.StatusNotFound, "starts in 2021-01")
	period("soon").shows(refused, "soon")

	s.Put(t, "p", live.Plan).Is(ok)
	period("2021-04").shows(ok, "the forecast of 27.5, plus the flexibility")
	s.Put(t, "p?set=horizon.min_sales_limit=35", live.Plan).Is(ok)
	period("2021-04").shows(ok, "would today be 35: the lowest that the settings allow")
}

func TestOverridingALimit(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{Tokens: tokens}).as("plan").withLostOrder()
	override := func(period, limit string) page {
		return s.post("/plans/p/period", "period", period, "limit", limit, "reason", "press is down")
	}
	override("2021-01", "5").shows(http.StatusConflict, "2021-01 is closed")
	override("2021-03", "-5").shows(refused, `Limit: "-5" is not a number`)
	override("", "5").shows(refused, "names no period")
	override("2021-03", "25").follow().shows(ok,
		"The override is set", "Override 25", "Limited to 25 by planner", "press is down",
		"15 over the limit. What is not built becomes backlog")
	override("2021-06", "0").follow().shows(ok, "Override 0")
	s.open("/plans/p").shows(ok, "2021-03 25 40 press is down planner,", "2021-06 0 0 press is down")

	s.post("/plans/p/period", "period", "2021-06", "withdraw", "on").follow().
		shows(ok, "The override is withdrawn", "Sales limit 40").lacks("Withdraw it")
	s.Close(t, "p", "2021-03").Is(ok)
	s.open("/plans/p").shows(ok, "Backlog since 2021-03", "press is down").lacks("Overrides in force")
}

// withSimulatedPurchase makes the plan p, which simulates its receipts and has 60 on order.
func (s site) withSimulatedPurchase() site {
	s.Put(s.t, "p?set=supply.receipts=simulated", live.Plan).Is(http.StatusCreated)
	s.Send(s.t, "p", live.Order("SO-1", "2021-01-10", 40)).Is(http.StatusAccepted)
	s.Close(s.t, "p", "2021-01").Is(ok)
	return s
}

func TestGoingLiveSaysWhatWasDropped(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withSimulatedPurchase()
	s.open("/plans/p/supply").shows(ok, "Ordered 60", "simulated 60").lacks("Drop the")
	s.post("/plans/p/supply/drop").shows(http.StatusConflict, "still simulates")
	s.post("/plans/p/settings", "supply.receipts", "reported", "was.supply.receipts", "simulated").follow().
		shows(ok, "The settings are saved", "Dropped 1 simulated purchase, for 60 in all")
	s.open("/plans/p/supply").shows(ok, "Nothing is on order").lacks("Drop the")
	s.open("/plans/p/settings?done=saved&dropped=call+me&dropped.quantity=1").lacks("Dropped")
}

func TestSupplyOffersToDropWhatGoingLiveLeft(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{Tokens: tokens}).as("plan").withSimulatedPurchase()
	// The sender's own drop repeats the id of the order, and so is ignored as a duplicate.
	settings := strings.ReplaceAll(string(s.Get(t, "/v1/plans/p").Body), `"simulated"`, `"reported"`)
	s.Send(t, "p",
		live.Event("live", "plan.configured", "", settings), live.Event("SO-1", "simulated.dropped", "", "{}"),
	).Is(http.StatusAccepted)
	s.open("/plans/p").shows(ok, "Drop 1 simulated purchase from before going live")
	s.as("read").open("/plans/p/supply").shows(ok, "Still on order: 1 simulated purchase").lacks("Drop the")
	s.open("/plans/p/supply").shows(ok, "Drop the simulated purchases")
	s.post("/plans/p/supply/drop").follow().
		shows(ok, "Dropped 1 simulated purchase, for 60 in all", "Nothing is on order").lacks("Still on order")
}

func TestLimitsBacklogAndShipmentsHaveSettingFields(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	var fields []string
	for key, value := range map[string]string{
		"horizon.sales_limit": "capacity", "horizon.min_sales_limit": "5", "economics.max_capacity": "90",
		"customers.patience": "unlimited", "policy.cover": "1.5", "supply.max_backup": "0", "economics.late": "2",
		"customers.shipments": "reported", "limits.late_pct": "4",
	} {
		fields = append(fields, key, value)
	}
	job := s.post("/plans/p/whatif", fields...).next()
	s.await(job, "Apply to the plan").shows(ok, "customers.patience", "policy.cover", "supply.max_backup")

	s.post("/plans/p/settings", fields...).follow().shows(ok, "The settings are saved")
	s.Get(t, "/v1/plans/p").Holds(`{
		"horizon": {"sales_limit": "capacity", "min_sales_limit": 5}, "policy": {"cover": 1.5},
		"customers": {"patience": "unlimited", "shipments": "reported"}, "supply": {"max_backup": 0},
		"economics": {"late": 2, "max_capacity": 90}, "limits": {"late_pct": 4}}`)
	s.post("/plans/p/settings", "supply.max_backup", "-1").shows(refused, "supply.max_backup")
	s.post("/plans/p/settings", "supply.max_backup", "", "was.supply.max_backup", "0").follow().lacks("max_backup: 0")

	// Each way of giving the patience comes back in its field as it was typed.
	patienceField := regexp.MustCompile(`name="customers.patience" value="([^"]*)"`)
	for _, patience := range []string{"{1: 20, 3: 14}", "7", "unlimited"} {
		body := s.post("/plans/p/settings", "customers.patience", patience).follow().Body
		if shown := html.UnescapeString(string(patienceField.FindSubmatch(body)[1])); shown != patience {
			t.Errorf("the patience %s is shown as %s", patience, shown)
		}
	}
}

func TestTheNeedShowsRescuedUnitsAndCover(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	s.Put(t, "p?set=customers.accept_negotiation=1&set=policy.cover=1", live.Plan).Is(http.StatusCreated)
	s.Send(t, "p",
		live.Event("f", "forecast.revised", "2021-01-05", `{"periods": {"2021-03": 10, "2021-04": 20}}`),
		dueOrder("SO-1", 30, "2021-03-20"),
	).Is(http.StatusAccepted)
	// The cover is the mean forecast of February to April. February has the moving average of 30.
	const sum = "Frozen demand 30 Rescued, so supplied by backup − 20 Expected demand after the fence + 20 " +
		"Safety stock, 0.0% of that + 0 Cover + 20 In stock − 0 On order − 0 Needed 50"
	s.open("/plans/p/close").shows(ok, sum, "50 would be proposed from acme")
	s.Close(t, "p", "2021-01").Is(ok)
	s.open("/plans/p/supply").shows(ok, sum)
}
