package dashboard_test

import (
	"bufio"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv/live"
)

var postedForm = regexp.MustCompile(`method="post" action="([^"]+)"`)

// formActions opens some pages, and returns the addresses to which their forms post,
// sorted and without repeats.
func (s site) formActions(paths []string) []string {
	s.t.Helper()
	var actions []string
	for _, path := range paths {
		p := s.open(path)
		if path != "/new" { // the only page that some roles may not open
			p.Is(http.StatusOK)
		}
		for _, form := range postedForm.FindAllSubmatch(p.Body, -1) {
			actions = append(actions, string(form[1]))
		}
	}
	slices.Sort(actions)
	return slices.Compact(actions)
}

func TestARoleIsOfferedWhatItMayDo(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{Tokens: tokens})
	planner := s.as("plan").withPlan()
	job := planner.post("/plans/p/whatif", "set", "horizon.frozen=3").next()
	planner.await(job, "Apply to the plan")
	// SO-3 loses most at the fence, and ships a little, so that its page has every form.
	planner.Send(t, "p", live.Event("SO-3", "order.placed", "", `{"order_id": "SO-3", "quantity": 900, `+
		`"due": "2021-05-10"}`)).Is(http.StatusAccepted)
	planner.Close(t, "p", "2021-03").Is(ok)
	planner.Put(t, "p?set=customers.shipments=reported", live.Plan).Is(ok)
	planner.post("/plans/p/order/ship", "id", "SO-3", "was.shipped", "0", "quantity", "1").next()
	feeds := []string{"/plans/p/data", "/plans/p/order/ship", "/plans/p/order/undo"}
	actions := []string{
		"/new", "/plans/p/close", "/plans/p/data", "/plans/p/delete",
		"/plans/p/order/priority", "/plans/p/order/reinstate", "/plans/p/order/ship", "/plans/p/order/undo",
		"/plans/p/period", "/plans/p/rename", "/plans/p/reopen",
		"/plans/p/settings", "/plans/p/supply", "/plans/p/whatif", job + "/apply",
	}

	for role, allowed := range map[string][]string{"read": nil, "feed": feeds, "plan": actions} {
		offered := s.as(role).formActions(append([]string{"/", "/new", job, "/plans/p/order?id=SO-3"}, planPages...))
		if !slices.Equal(offered, slices.Concat(allowed, []string{"/sign-out"})) {
			t.Errorf("%s is offered %v, want %v and signing out", role, offered, allowed)
		}
		notOffered := []string{job + "/cancel", "/plans/p/supply/drop", "/plans/p/release", "/plans/p/repair"}
		for _, action := range slices.Concat(actions, notOffered) {
			wantForbidden := role != "plan" && !slices.Contains(allowed, action)
			status := s.as(role).post(action).Status
			forbidden := status == http.StatusForbidden
			if forbidden != wantForbidden || status >= 500 {
				t.Errorf("%s posts to %s, and gets %d", role, action, status)
			}
		}
	}
	for _, action := range actions {
		if next := s.post(action).next(); next != "/sign-in" {
			t.Errorf("a stranger who posts to %s is sent to %s", action, next)
		}
	}
	for _, path := range append([]string{"/", "/new", job, "/plans/p/order?id=SO-1", "/plans/none"}, planPages...) {
		s.open(path).follow().shows(http.StatusOK, "Sign in")
	}
	s.open("/live").Is(http.StatusUnauthorized)
}

func TestSignInAndOut(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{Tokens: tokens})
	s.as("plan").withPlan()
	wrong := s.post("/sign-in", "secret", "not-a-secret-of-ours").shows(refused, "no token has this secret")
	echoed := strings.Contains(string(wrong.Body), "not-a-secret")
	if cookie := wrong.Header.Get("Set-Cookie"); cookie != "" || echoed {
		t.Errorf("a wrong secret is echoed, or gets the cookie %q", cookie)
	}

	asked, _ := url.Parse(s.open("/plans/p/orders?search=SO").next())
	signedIn := s.post("/sign-in", "secret", secretOf("plan"), "next", asked.Query().Get("next"))
	cookie, err := http.ParseSetCookie(signedIn.Header.Get("Set-Cookie"))
	if err != nil {
		t.Fatal(err)
	}
	browser := site{s.With("Cookie", cookie.Name+"="+cookie.Value), t}
	browser.open(signedIn.next()).shows(http.StatusOK, "planner (plan)", "2 orders with “SO”")
	browser.open("/v1/plans/p/export?format=csv&table=ledger").Is(http.StatusOK)
	browser.post("/plans/p/settings", "horizon.frozen", "3", "was.horizon.frozen", "2").follow().
		shows(http.StatusOK, "UTC planner 1 Created")

	foreign := site{browser.With("Sec-Fetch-Site", "cross-site"), t}
	foreign.post("/plans/p/close", "through", "2021-03", "confirm", "on").Is(http.StatusForbidden)
	signedOut := browser.post("/sign-out")
	gone, _ := http.ParseSetCookie(signedOut.Header.Get("Set-Cookie"))
	if gone == nil || gone.MaxAge >= 0 {
		t.Errorf("signing out sets %v", gone)
	}
	otherSites := []string{"https://other.example", "//other.example", `/\other.example`, "/plans/..//other.example"}
	for _, elsewhere := range otherSites {
		if next := s.post("/sign-in", "secret", secretOf("read"), "next", elsewhere).next(); next != "/" {
			t.Errorf("signing in with next=%s leads to %s", elsewhere, next)
		}
	}
}

var (
	inlineCode = regexp.MustCompile(`<style|<script>|<[^>]*\s(style|on[a-z]+)="`)
	address    = regexp.MustCompile(`(?:src|href|action)="([^"]*)"`)
)

func TestUsersTextStaysText(t *testing.T) {
	t.Parallel()
	const name = `"'></textarea></title><marquee>&lt;`
	quoted := strconv.Quote(name)
	s := start(t, server.Config{})

	// The name goes wherever a user can put text: settings, facts, a job and an upload.
	plan := "name: " + quoted +
		strings.NewReplacer("acme", quoted, "{price", "{currency: "+quoted+", price").Replace(live.Plan)
	s.With("Timefence-User", name).Put(t, "p", plan).Is(http.StatusCreated)
	s.Send(t, "p",
		live.Order(name, "2021-01-10", 40),
		live.Event("again"+name, "order.placed", "", `{"quantity": 1, "order_id": `+quoted+`}`),
		live.Event("bought", "purchase.placed", "",
			`{"quantity": 1, "purchase_id": `+quoted+`, "supplier": `+quoted+`}`),
	).Is(http.StatusAccepted)
	s.Close(t, "p", "2021-05").Is(http.StatusOK)
	job := s.post("/plans/p/whatif",
		"shock", "out", "shock.supplier", name, "shock.from", "2021-01", "set", "name="+strconv.Quote(name+"2")).next()
	openCell := `"` + strings.ReplaceAll(name, `"`, `""`) // a CSV cell without its closing quote
	versions := "version,period,quantity\n" + openCell + `",1,5` + "\n" + openCell + `2",1,6`
	s.upload("/new", "kind", "outside", "name", "mrp", "versions:v.csv", versions).next()

	escaped := url.QueryEscape(name)
	orders := "date,quantity\n2021-06-01,1\n2021-06-01," + openCell + `"`
	pages := []page{
		s.await("/", "overdue"),
		s.await(job, "Apply to the plan"),
		s.open("/?search=" + escaped),
		s.open("/plans/p/order?id=" + escaped),
		s.open("/plans/p/orders?search=" + escaped),
		s.open("/plans/p/waterfall?version=2021-01&period=2021-03"),
		s.open("/plans/mrp"),
		s.open("/plans/mrp/waterfall?period=1&version=" + escaped),
		s.open("/plans/p/order?id=no" + escaped),
		s.post("/plans/p/settings", "file", name),
		s.upload("/new", "name", name, "file", name),
		s.upload("/plans/p/data", "orders:<marquee>.csv", orders, "skip", "on"),
	}
	for _, path := range planPages {
		pages = append(pages, s.open(path).shows(http.StatusOK))
	}
	for i, p := range pages {
		if !strings.Contains(p.text(), name) || strings.Contains(string(p.Body), "<marquee") {
			t.Errorf("page %d does not show the name as text:\n%s", i, p.Body)
		}
		if policy := p.Header.Get("Content-Security-Policy"); !isStrict(policy) {
			t.Errorf("page %d has the policy %q", i, policy)
		}
		if code := inlineCode.Find(p.Body); code != nil {
			t.Errorf("page %d has %s, which its policy forbids", i, code)
		}
		for _, link := range address.FindAllStringSubmatch(string(p.Body), -1) {
			if to, err := url.Parse(link[1]); err != nil || to.Scheme != "" || to.Host != "" {
				t.Errorf("page %d refers to %s, which is not the server's", i, link[1])
			}
		}
	}
}

func TestCustomersAndReasonsStayText(t *testing.T) {
	t.Parallel()
	const text = `"'></option><marquee>&lt;`
	quoted := strconv.Quote(text)
	s := start(t, server.Config{}).withLateOrder()
	s.Send(t, "p",
		live.Event("customer", "order.changed", "", `{"order_id": "SO-1", "customer": `+quoted+`}`),
		live.Event("line-1", "order.placed", "", `{"order_id": "SO-4", "quantity": 1, "line": `+quoted+`}`),
		live.Event("line-2", "order.placed", "", `{"order_id": "SO-4", "quantity": 1, "line": "2"}`),
	).Is(http.StatusAccepted)
	pages := []page{
		s.post("/plans/p/order/priority", "id", "SO-3", "priority", "0", "reason", text).follow(),
		s.post("/plans/p/period", "period", "2021-08", "limit", "5", "reason", text).follow(),
		s.post("/plans/p/period", "period", "2021-08", "limit", text, "reason", text),
		s.post("/plans/p/order/priority", "form", "priority", "id", "SO-3", "priority", text, "reason", text),
		s.open("/plans/p"),
		s.open("/plans/p/orders?only=late"),
		s.open("/plans/p/order?id=SO-1"),
		s.open("/plans/p/order?id=SO-4"),
		s.open("/plans/p/period?period=2021-03"),
	}
	for i, p := range pages {
		if !strings.Contains(p.text(), text) || strings.Contains(string(p.Body), "<marquee") {
			t.Errorf("page %d does not show the text as text:\n%s", i, p.Body)
		}
	}
}

// isStrict reports whether a Content-Security-Policy forbids by default, forbids
// framing, and allows nothing unsafe.
func isStrict(policy string) bool {
	return strings.Contains(policy, "default-src 'none'") &&
		strings.Contains(policy, "frame-ancestors 'none'") &&
		!strings.Contains(policy, "unsafe")
}

func TestAStreamTellsOfChangesAndEndsWithTheServer(t *testing.T) {
	t.Parallel()
	s := live.Start(t, server.Config{})
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	response, err := http.Get(s.URL + "/live?plan=q")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	lines := bufio.NewScanner(response.Body)
	// nextEvent waits for an event, and returns false if the stream ends first.
	nextEvent := func() bool {
		for lines.Scan() {
			if strings.HasPrefix(lines.Text(), "data:") {
				return true
			}
		}
		return false
	}
	if !nextEvent() {
		t.Fatal("the stream does not begin with an event")
	}
	s.Put(t, "q", live.Plan).Is(http.StatusCreated)
	if !nextEvent() {
		t.Fatal("the stream does not tell of the change")
	}
	s.Stop()
	for nextEvent() {
		continue
	}
	// If the stream had stayed open, the server would have cut it, and reading would fail.
	if err := lines.Err(); err != nil {
		t.Errorf("the stream did not end by itself: %v", err)
	}
}
