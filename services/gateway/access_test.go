package gateway_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv/live"
)

func secretOf(role string) string { return role + "-0123456789abcdef" }

// guarded returns a client of a new server that has the plan p, and a token for each role.
func guarded(t *testing.T) live.Client {
	tokens := "read:board:" + secretOf("read") + ",feed:erp:" + secretOf("feed") + ",plan:planner:" + secretOf("plan")
	s := live.Start(t, server.Config{Tokens: tokens})
	s.As(secretOf("plan")).Put(t, "p", live.Plan).Is(http.StatusCreated)
	return s.Client
}

// leastRole returns the lowest role that should be able to call a route. It states
// the policy independently of the routes' declarations. Unless it is named here, a
// GET route needs the read role, and any other route the plan role.
func leastRole(r route) string {
	switch {
	case r.ID == "health" || r.ID == "ready":
		return "none"
	case slices.Contains([]string{"sendEvents", "import", "importSplit", "reportVersions", "shipOrder"}, r.ID):
		return "feed"
	case r.method == http.MethodGet:
		return "read"
	}
	return "plan"
}

func TestEachRoleOnEachRoute(t *testing.T) {
	t.Parallel()
	c := guarded(t)
	roles := []string{"none", "read", "feed", "plan"}
	for _, r := range readAPI(t).routes {
		t.Run(r.ID, func(t *testing.T) {
			least := leastRole(r)
			documented := "none"
			if r.Security != nil {
				documented = r.Security[0]["token"][0]
			}
			if documented != least {
				t.Errorf("the document asks for the role %s, want %s", documented, least)
			}
			if least != "none" {
				c.Do(t, r.method, r.at("p", "1"), "").Problem(http.StatusUnauthorized)
			}
			for rank, role := range roles {
				answer := c.As(secretOf(role)).Do(t, r.method, r.at("p", "1"), "")
				switch {
				case rank >= slices.Index(roles, least):
					refused := answer.Status == http.StatusUnauthorized || answer.Status == http.StatusForbidden
					if refused || answer.Status >= 500 {
						t.Errorf("%s is answered with %s", role, answer.Body)
					}
				case role == "none":
					answer.Problem(http.StatusUnauthorized)
					if answer.Header.Get("WWW-Authenticate") != "Bearer" {
						t.Error("the refusal does not ask for a bearer token")
					}
				default:
					answer.Problem(http.StatusForbidden, least+" role")
				}
			}
		})
	}
}

func TestAFeedCannotDecide(t *testing.T) {
	t.Parallel()
	c := guarded(t)
	feed := c.As(secretOf("feed"))
	planner := c.As(secretOf("plan"))
	decisions := map[string]string{
		"plan.configured":   string(planner.Get(t, "/v1/plans/p").Body),
		"period.ticked":     `{"period": "2021-01"}`,
		"limit.overridden":  `{"period": "2021-06", "sales_limit": 0}`,
		"simulated.dropped": `{}`,
		"proposal.approved": `{"proposal_id": "1"}`,
		"proposal.rejected": `{"proposal_id": "1"}`,
	}
	for kind, data := range decisions {
		feed.Send(t, "p", live.Order("A", "", 1), live.Event(kind, kind, "", data)).
			Problem(http.StatusForbidden, "event 2", "plan role")
		binary := feed.With("ce-specversion", "1.0").With("ce-source", "/erp")
		binary.With("ce-id", kind).With("ce-type", "timefence."+kind).
			Do(t, http.MethodPost, "/v1/plans/p/events", data).Problem(http.StatusForbidden, "plan role")
	}
	feed.Get(t, "/v1/plans/p/facts").Holds(`{"items": [{"type": "timefence.plan.configured"}]}`)
	for kind, data := range decisions {
		planner.Send(t, "p", live.Event(kind, kind, "", data)).Is(http.StatusAccepted)
	}
}

func TestTheCallerIsOnRecord(t *testing.T) {
	t.Parallel()
	claiming := strings.Replace(live.Order("A", "", 1), "{", `{"authid": "claimed",`, 1)
	c := guarded(t).With("Timefence-User", "claimed")
	c.As(secretOf("feed")).Send(t, "p", claiming).Is(http.StatusAccepted)
	c.As(secretOf("plan")).Close(t, "p", "2021-01").Is(http.StatusOK)
	c.As(secretOf("read")).Get(t, "/v1/plans/p/facts").
		Holds(`{"items": [{"by": "planner"}, {"by": "erp"}, {"by": "planner"}]}`)
	c.As(secretOf("read")).Get(t, "/v1/plans/p/settings").Holds(`{"items": [{"by": "planner"}]}`)

	open := live.Start(t, server.Config{}).With("Timefence-User", "operator")
	open.Put(t, "p", live.Plan).Holds(`{"by": "operator"}`)
	open.Send(t, "p", claiming, live.Order("B", "", 1)).Is(http.StatusAccepted)
	open.Get(t, "/v1/plans/p/facts").Holds(`{"items": [{"by": "operator"}, {"by": "claimed"}, {"by": "operator"}]}`)
}

func TestForeignPagesAreRefused(t *testing.T) {
	t.Parallel()
	c := started(t)
	port := c.URL[strings.LastIndex(c.URL, ":"):]
	rebound := c.With("Host", "other.example"+port).
		With("Origin", "http://other.example"+port).
		With("Sec-Fetch-Site", "same-origin")
	for name, foreign := range map[string]live.Client{
		"another origin":       c.With("Origin", "https://other.example"),
		"another port":         c.With("Origin", "http://127.0.0.1:1"),
		"a sandboxed page":     c.With("Origin", "null"),
		"another site":         c.With("Sec-Fetch-Site", "cross-site"),
		"a neighbouring site":  c.With("Sec-Fetch-Site", "same-site"),
		"a frame":              c.With("Sec-Fetch-Site", "cross-site").With("Sec-Fetch-Dest", "iframe"),
		"a rebound name":       rebound,
		"a name like ours":     c.With("Host", "localhost.other.example"+port),
		"an address like ours": c.With("Host", "127.0.0.1.other.example"),
	} {
		t.Run(name, func(t *testing.T) {
			foreign.Get(t, "/v1/plans/p/ledger").Problem(http.StatusForbidden)
			foreign.With("Content-Type", "text/plain").
				Do(t, http.MethodPost, "/v1/plans/p/events", live.Order("A", "", 1)).
				Problem(http.StatusForbidden)
		})
	}
	link := c.With("Sec-Fetch-Site", "cross-site").With("Sec-Fetch-Dest", "document")
	link.Close(t, "p", "2021-01").Problem(http.StatusForbidden)
	for _, own := range []live.Client{
		link,
		c.With("Origin", c.URL),
		c.With("Sec-Fetch-Site", "none"),
		c.With("Host", "localhost"+port),
		c.With("Host", "[::1]"+port),
	} {
		own.Get(t, "/v1/plans/p/status").Holds(`{"facts": {"accepted": 1}}`)
	}

	// With tokens, a server may have any name, and still admits no other origin.
	named := guarded(t).As(secretOf("read")).With("Host", "plans.example")
	named.Get(t, "/v1/plans").Is(http.StatusOK)
	named.With("Origin", "https://other.example").Get(t, "/v1/plans").Problem(http.StatusForbidden)
}
