package dashboard_test

import (
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

func TestReopening(t *testing.T) {
	t.Parallel()
	const reason = `"'><marquee>&lt;`
	s := start(t, server.Config{Tokens: tokens}).as("plan").withPlan()
	s.Do(t, http.MethodPost, "/v1/plans/p/proposals/2021-02-acme/approve", `{"quantity": 9}`).Is(ok)
	s.open("/plans/p/reopen?from=2021-01").
		shows(ok, "2 closes would be withdrawn", "2021-01 40", "2021-02 60", "2021-02-acme acme 2021-05 9").
		lacks("The clock would be held")
	s.open("/plans/p/reopen?from=2021-09").shows(http.StatusConflict, "has not been closed")

	reopen := func(fields ...string) page {
		return s.post("/plans/p/reopen", append(fields, "from", "2021-02", "reason", reason)...)
	}
	unticked := reopen("through", "2021-02").shows(refused, "tick the box")
	s.Close(t, "p", "2021-03").Is(ok)
	reopen("through", "2021-02", "confirm", "on").shows(http.StatusConflict, "meanwhile", "2 closes would be")
	s.Get(t, "/v1/plans/p/status").Holds(`{"open": "2021-04"}`)

	reopen("through", "2021-03", "confirm", "on").follow().shows(ok, "The closes are withdrawn", "2021-02 is open")
	kept := s.as("read").open("/plans/p/manage").
		shows(ok, "Withdrawn: 2021-02 to 2021-03 By planner", reason, "2021-02 60", "stayed on order", "2021-02-acme")
	for _, p := range []page{unticked, kept} {
		if strings.Contains(string(p.Body), "<marquee") {
			t.Errorf("the reason is not shown as text:\n%s", p.Body)
		}
	}
}

func TestRenamingAndDeleting(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	s.upload("/new", "kind", "outside", "name", "mrp", "versions:v.csv", "version,period,quantity\na,1,5").next()
	s.post("/plans/p/rename", "to", "mrp").shows(http.StatusConflict, "there already is a plan mrp")
	s.post("/plans/p/rename", "to", "../x").shows(refused, "That did not work")

	for _, name := range []string{"p", "mrp"} {
		renamed := "/plans/" + name + "-2"
		s.post("/plans/"+name+"/rename", "to", name+"-2").follow().shows(ok, "must now switch", "Type "+name+"-2")
		s.open("/plans/" + name).Is(http.StatusNotFound)
		s.post(renamed+"/delete", "confirm", name).shows(refused, "nothing was deleted")
		s.await("/", name+"-2")
		s.post(renamed+"/delete", "confirm", name+"-2").follow().shows(ok, "The plan is deleted")
		s.open(renamed).Is(http.StatusNotFound)
	}
	s.await("/", "No plan yet")
}

// inApril is a time at which the first three months of [live.Plan] have ended.
func inApril() time.Time { return time.Date(2021, time.April, 20, 0, 0, 0, 0, time.UTC) }

// withHeldClock makes the plan p, lets its clock close three months, and reopens two.
func (s site) withHeldClock() site {
	s.Put(s.t, "p?set=calendar.close=auto", live.Plan).Is(http.StatusCreated)
	s.await("/plans/p", "2021-04 is open")
	s.open("/plans/p/reopen?from=2021-02").shows(ok, "The clock would be held")
	s.Do(s.t, http.MethodPost, "/v1/plans/p/reopen", `{"from": "2021-02"}`).Is(ok)
	return s
}

func TestAHeldClockIsReleasedWhereItIsShown(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{Tokens: tokens, Now: inApril}).as("plan").withHeldClock()
	s.await("/", "Needs attention Clock held").lacks("timefence release")
	for _, path := range planPages {
		s.open(path).shows(ok, "The clock is held", "it closes 2 months", "Release the clock")
	}
	s.as("feed").open("/plans/p").shows(ok, "The clock is held").lacks("Release the clock")
	s.post("/plans/p/release").follow().shows(ok, "The clock runs again").lacks("is held")
	s.await("/plans/p", "2021-04 is open")
}

// startDamaged starts a server whose plan p has the last fact, and suffers the harm.
// Its plan "sound" loses nothing.
func startDamaged(t *testing.T, config server.Config, harms ...live.Harm) site {
	fill := func(c live.Client) {
		s := site{c, t}.as("plan")
		s.Put(t, "sound", live.Plan).Is(http.StatusCreated)
		s.withPlan().SendDoomedOrder(t, "p", "2021-03-05")
	}
	return siteOf(t, live.StartDamaged(t, config, fill, harms...)).as("plan")
}

func TestADamagedPlanCanBeReadAndRepaired(t *testing.T) {
	t.Parallel()
	s := startDamaged(t, server.Config{Tokens: tokens}, live.LoseLastFact)
	s.await("/", "Critical Damaged").shows(ok, "p · 2021-03 is open")
	s.open("/plans/p").shows(ok, "See what is lost", "Repair or restore the plan", "On the book").lacks("Catching up")
	for _, path := range planPages {
		status := ok
		if path == "/plans/p/reopen" {
			status = http.StatusServiceUnavailable
		}
		s.open(path).shows(status, "Damaged.").lacks("Close 2021-03…")
	}
	s.open("/plans/sound").shows(ok).lacks("Damaged")
	s.open("/plans/p/repair").
		shows(ok, "1 stored message with 1 fact", "LOST timefence.order.placed /erp").
		shows(ok, "Either repair it", "Or restore it")
	if offered := s.as("feed").formActions([]string{"/plans/p/repair"}); !slices.Equal(offered, []string{"/sign-out"}) {
		t.Errorf("a feed is offered %v", offered)
	}

	s.post("/plans/p/repair").shows(refused, "tick the box", "Either repair it")
	s.post("/plans/p/repair", "confirm", "on").
		shows(ok, "The plan is repaired", "Send all facts since", "LOST").lacks("Damaged")
	s.Send(t, "p", live.DoomedOrder("2021-03-05")).Is(http.StatusAccepted)
	s.open("/plans/p/orders").shows(ok, "LOST").lacks("Damaged")
}

func TestAnUnreadablePlanShowsOnlyTheWaysBack(t *testing.T) {
	t.Parallel()
	s := startDamaged(t, server.Config{}, live.LoseLastFact, live.SpoilEvent("SO-2"))
	s.Send(t, "sound", live.Order("A", "2021-01-10", 40)).Is(http.StatusAccepted)
	s.Close(t, "sound", "2021-02").Is(ok)
	s.await("/", "2 critical").shows(ok, "On order p Cannot be read Critical Damaged", "restored. – – – – – sound")
	for _, path := range planPages {
		status := http.StatusServiceUnavailable
		if path == "/plans/p/repair" {
			status = ok
		}
		s.open(path).shows(status, "This plan cannot be read", "Either repair it", "Or restore it")
	}
	s.post("/plans/p/close", "through", "2021-03", "confirm", "on").
		shows(http.StatusServiceUnavailable, "What is lost")
	s.post("/plans/p/delete", "confirm", "q").shows(refused, "nothing was deleted", "What is lost")
	s.post("/plans/p/delete", "confirm", "p").follow().shows(ok, "The plan is deleted")
	testenv.Eventually(t, "the plan leaves the list", func() bool {
		return !strings.Contains(s.open("/").text(), "Damaged")
	})
}

func TestUndoingInChromium(t *testing.T) {
	t.Parallel()
	s := startDamaged(t, server.Config{Now: inApril}, live.LoseLastFact)
	b := openBrowser(t)
	const phone = 360
	fitsAPhone := func() { b.await(`document.documentElement.scrollWidth <= ` + strconv.Itoa(phone)) }
	b.do(chromedp.EmulateViewport(phone, 700), chromedp.Navigate(s.URL))
	b.press("Damaged", "What is lost")
	fitsAPhone()
	b.do(chromedp.Click(chromedp.CSS("#repair [name=confirm]")))
	b.press("Repair the plan", "Bring back what was lost")
	fitsAPhone()

	s.Do(t, http.MethodPost, "/v1/plans/p/proposals/2021-02-acme/approve", "").Is(ok)
	b.press("Manage", "No close has been withdrawn")
	b.press("Preview the reopening", "1 close would be withdrawn")
	fitsAPhone()
	b.enter("reason", strings.Repeat("Unbroken", 12))
	b.do(chromedp.Click(field("confirm")))
	b.press("Reopen 2021-02", "Withdrawn: 2021-02")
	fitsAPhone()

	// Turning the clock on lets it run, and the next reopening holds it.
	s.Put(t, "p?set=calendar.close=auto", live.Plan).Is(ok)
	s.await("/plans/p", "2021-04 is open")
	s.Do(t, http.MethodPost, "/v1/plans/p/reopen", `{"from": "2021-03"}`).Is(ok)
	b.sees("The clock is held")
	fitsAPhone()
	b.press("Release the clock", "2021-04 is open")

	b.press("Manage", "New name")
	name := strings.Repeat("long", 16)
	b.enter("to", name)
	b.press("Rename the plan", "The plan is renamed")
	fitsAPhone()
	b.enter("confirm", name)
	b.press("Delete the plan", "The plan is deleted")
	s.Get(t, "/v1/plans").Holds(`{"items": [{"plan": "sound"}]}`)
}
