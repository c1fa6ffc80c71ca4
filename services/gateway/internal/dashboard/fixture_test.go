package dashboard_test

import (
	"bytes"
	"html"
	"mime/multipart"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// The two statuses that the tests expect most often.
const ok, refused = http.StatusOK, http.StatusBadRequest

func secretOf(role string) string { return role + "-0123456789abcdef" }

// tokens configures a server with one token for each role.
var tokens = strings.Join([]string{
	"read:board:" + secretOf("read"),
	"feed:erp:" + secretOf("feed"),
	"plan:planner:" + secretOf("plan"),
}, ",")

// site is a running server, as seen by a browser that runs no scripts and follows no
// redirect by itself.
type site struct {
	live.Client
	t *testing.T
}

// start runs a server until the test ends.
func start(t *testing.T, config server.Config) site { return siteOf(t, live.Start(t, config)) }

func siteOf(t *testing.T, s *live.Server) site {
	client := s.Client
	client.HTTP = &http.Client{
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return site{client, t}
}

// as returns the site as seen with the token of a role.
func (s site) as(role string) site { return site{s.As(secretOf(role)), s.t} }

// withPlan makes the plan p. Its two closed months had orders for 40 and 60, and
// the second proposes to buy from acme.
func (s site) withPlan() site {
	s.Put(s.t, "p", live.Plan).Is(http.StatusCreated)
	s.Send(s.t, "p", live.Order("SO-1", "2021-01-10", 40), live.Order("SO-2", "2021-02-10", 60)).
		Is(http.StatusAccepted)
	s.Close(s.t, "p", "2021-02").Is(http.StatusOK)
	return s
}

// page is the answer to one request.
type page struct {
	live.Answer
	site site
}

func (s site) open(path string) page { return page{s.Get(s.t, path), s} }

// post sends a form, given as names and values in turn.
func (s site) post(path string, fields ...string) page {
	form := url.Values{}
	for i := 0; i < len(fields); i += 2 {
		form.Add(fields[i], fields[i+1])
	}
	client := s.With("Content-Type", "application/x-www-form-urlencoded")
	return page{client.Do(s.t, http.MethodPost, path, form.Encode()), s}
}

// upload is like post, for a form with files. A file's name is given as
// FIELD:FILENAME, and its value is its content.
func (s site) upload(path string, fields ...string) page {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for i := 0; i < len(fields); i += 2 {
		if name, file, isFile := strings.Cut(fields[i], ":"); isFile {
			part, _ := form.CreateFormFile(name, file)
			_, _ = part.Write([]byte(fields[i+1]))
		} else {
			_ = form.WriteField(name, fields[i+1])
		}
	}
	_ = form.Close()
	return page{s.With("Content-Type", form.FormDataContentType()).Stream(s.t, http.MethodPost, path, &body), s}
}

// await opens a page until it shows a text.
func (s site) await(path, text string) (p page) {
	s.t.Helper()
	testenv.Eventually(s.t, path+" shows "+text, func() bool {
		p = s.open(path)
		return strings.Contains(p.text(), text)
	})
	return p
}

// next expects a redirect, and returns its address.
func (p page) next() string {
	p.site.t.Helper()
	return p.Is(http.StatusSeeOther).Header.Get("Location")
}

// follow expects a redirect, and opens its address.
func (p page) follow() page {
	p.site.t.Helper()
	return p.site.open(p.next())
}

var (
	inlineTag = regexp.MustCompile(`</?(b|a|strong)\b[^>]*>`)
	anyTag    = regexp.MustCompile(`<[^>]*>`)
)

// text returns what a reader sees, with single spaces.
func (p page) text() string {
	bare := anyTag.ReplaceAll(inlineTag.ReplaceAll(p.Body, nil), []byte(" "))
	return strings.Join(strings.Fields(html.UnescapeString(string(bare))), " ")
}

// shows expects a status, and that the page shows all of the texts.
func (p page) shows(status int, texts ...string) page {
	p.site.t.Helper()
	p.Is(status)
	for _, text := range texts {
		if !strings.Contains(p.text(), text) {
			p.site.t.Errorf("the page lacks %q:\n%s", text, p.text())
		}
	}
	return p
}

// lacks expects that the page does not show a text.
func (p page) lacks(text string) {
	p.site.t.Helper()
	if strings.Contains(p.text(), text) {
		p.site.t.Errorf("the page shows %q:\n%s", text, p.text())
	}
}

// planPages are the pages of plan p that need no id. The tests of access, of escaping,
// of an empty plan and of a phone's width visit each of them.
var planPages = []string{
	"/plans/p", "/plans/p/waterfall", "/plans/p/supply", "/plans/p/orders",
	"/plans/p/whatif", "/plans/p/data", "/plans/p/settings", "/plans/p/close", "/plans/p/period",
	"/plans/p/manage", "/plans/p/reopen", "/plans/p/repair",
}

// job holds the fields that the tests need from the API's answer about a job.
type job struct {
	ID     string `json:"id"`
	Status string `json:"status"`
}
