package client_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv/live"
)

func TestCall(t *testing.T) {
	t.Parallel()
	const planner, reader = "planner-0123456789", "reader-0123456789"
	s := live.Start(t, server.Config{Tokens: "plan:a:" + planner + ",read:b:" + reader})
	s.As(planner).Put(t, "p", live.Plan).Is(http.StatusCreated)
	orders := []records.File{{Name: "orders.csv", Data: []byte("date,quantity\n2021-01-05,3\n")}}
	upload := client.Request{
		Method: http.MethodPost,
		Path:   client.PlanPath("p", "import"),
		Body:   client.Form(records.Files{Orders: orders}),
	}
	asPlanner := &client.Client{URL: s.URL + "/", Token: planner, HTTP: http.DefaultClient}
	if got, err := client.Call[importer.Import](t.Context(), asPlanner, upload); err != nil || got.New != 1 {
		t.Fatalf("import: %+v, %v", got, err)
	}

	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/proxy":
			http.Error(w, "<html>", http.StatusBadGateway)
		case "/silent":
			panic(http.ErrAbortHandler)
		}
	}))
	defer other.Close()
	badLimit := client.Request{Path: "/v1/plans", Query: url.Values{"limit": {"0"}}}
	for want, test := range map[string]struct {
		url, token string
		request    client.Request
		kind       fault.Kind
	}{
		"there is no plan":   {s.URL, reader, client.Request{Path: client.PlanPath("q")}, fault.NotFound},
		"cannot name a plan": {s.URL, reader, client.Request{Path: client.PlanPath("..")}, fault.Invalid},
		"query.limit":        {s.URL, reader, badLimit, fault.Invalid},
		"the feed role":      {s.URL, reader, upload, fault.Internal},
		"TIMEFENCE_TOKEN":    {s.URL, "", upload, fault.Internal},
		"--server is no URL": {strings.TrimPrefix(s.URL, "http://"), "", upload, fault.Invalid},
		"502 Bad Gateway":    {other.URL, "", client.Request{Path: "/proxy"}, fault.Internal},
		"not Timefence's":    {other.URL, "", client.Request{Path: "/"}, fault.Internal},
		"no answer from":     {other.URL, "", client.Request{Path: "/silent"}, fault.Internal},
	} {
		c := &client.Client{URL: test.url, Token: test.token, HTTP: http.DefaultClient}
		_, err := client.Call[twin.Status](t.Context(), c, test.request)
		if err == nil || !strings.Contains(err.Error(), want) || fault.KindOf(err) != test.kind {
			t.Errorf("got %v of kind %d; want %q of kind %d", err, fault.KindOf(err), want, test.kind)
		}
	}
}
