package live

import (
	"cmp"
	"io"
	"maps"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/internal/testenv"
)

// Client sends plain HTTP requests to one server.
type Client struct {
	URL string
	// HTTP is the default client if nil.
	HTTP   *http.Client
	header http.Header
}

// With returns a client that also sends a header.
func (c Client) With(name, value string) Client {
	header := http.Header{}
	maps.Copy(header, c.header)
	header.Set(name, value)
	c.header = header
	return c
}

// As returns a client that sends a token's secret.
func (c Client) As(secret string) Client { return c.With("Authorization", "Bearer "+secret) }

// Do sends a request. Its body is JSON, unless the client has a Content-Type.
func (c Client) Do(tb testing.TB, method, path, body string) Answer {
	tb.Helper()
	return c.Stream(tb, method, path, strings.NewReader(body))
}

// Stream is Do for a body whose length may be unknown.
func (c Client) Stream(tb testing.TB, method, path string, body io.Reader) Answer {
	tb.Helper()
	request, err := http.NewRequestWithContext(tb.Context(), method, c.URL+path, body)
	if err != nil {
		tb.Fatal(err)
	}
	request.Header.Set("Content-Type", "application/json")
	maps.Copy(request.Header, c.header)
	request.Host = cmp.Or(c.header.Get("Host"), request.Host)
	response, err := cmp.Or(c.HTTP, http.DefaultClient).Do(request)
	if err != nil {
		tb.Fatal(err)
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		tb.Fatal(err)
	}
	return Answer{Status: response.StatusCode, Header: response.Header, Body: data, tb: tb, request: method + " " + path}
}

// Get reads a path.
func (c Client) Get(tb testing.TB, path string) Answer {
	tb.Helper()
	return c.Do(tb, http.MethodGet, path, "")
}

// Put sends a plan file, as YAML.
func (c Client) Put(tb testing.TB, plan, file string) Answer {
	tb.Helper()
	return c.With("Content-Type", "application/yaml").Do(tb, http.MethodPut, "/v1/plans/"+plan, file)
}

// Send posts one event in structured mode, or several as a batch.
func (c Client) Send(tb testing.TB, plan string, events ...string) Answer {
	tb.Helper()
	contentType, body := "application/cloudevents-batch+json", Batch(events...)
	if len(events) == 1 {
		contentType, body = "application/cloudevents+json", events[0]
	}
	return c.With("Content-Type", contentType).Do(tb, http.MethodPost, "/v1/plans/"+plan+"/events", body)
}

// Close closes a plan's periods through one.
func (c Client) Close(tb testing.TB, plan, through string) Answer {
	tb.Helper()
	return c.Do(tb, http.MethodPost, "/v1/plans/"+plan+"/close", `{"through": "`+through+`"}`)
}

// Answer is a response. Its checks end the test when they fail.
type Answer struct {
	Status int
	Header http.Header
	Body   []byte

	tb      testing.TB
	request string
}

// Is checks the status.
func (a Answer) Is(status int) Answer {
	a.tb.Helper()
	if a.Status != status {
		a.tb.Fatalf("%.200s: status %d, want %d\n%.1000s", a.request, a.Status, status, a.Body)
	}
	return a
}

// Holds checks for a success whose body holds all that some JSON does.
func (a Answer) Holds(want string) Answer {
	a.tb.Helper()
	if a.Status >= http.StatusMultipleChoices {
		a.Is(http.StatusOK)
	}
	testenv.MatchJSON(a.tb, a.Body, []byte(want))
	return a
}

// Problem checks for a problem document of a status, which mentions some texts.
func (a Answer) Problem(status int, texts ...string) Answer {
	a.tb.Helper()
	problem := Decode[struct {
		Status int    `json:"status"`
		Title  string `json:"title"`
		Detail string `json:"detail"`
	}](a.Is(status))
	if kind := a.Header.Get("Content-Type"); kind != "application/problem+json" || problem.Status != status || problem.Title == "" || problem.Detail == "" {
		a.tb.Fatalf("%.200s: this %s is no problem document:\n%.1000s", a.request, kind, a.Body)
	}
	for _, text := range texts {
		if !strings.Contains(string(a.Body), text) {
			a.tb.Fatalf("%.200s: %q is not in:\n%.1000s", a.request, text, a.Body)
		}
	}
	return a
}

// Decode returns an answer's body.
func Decode[T any](a Answer) (value T) {
	a.tb.Helper()
	if err := json.Unmarshal(a.Body, &value); err != nil {
		a.tb.Fatalf("%.200s: %v\n%.1000s", a.request, err, a.Body)
	}
	return value
}

var placeInLog = regexp.MustCompile(`,"(sequence":\d+|next":"[\d.]+")`)

// Restorable returns the body without its places in the log, which are the one
// thing that a restore changes.
func (a Answer) Restorable() []byte { return placeInLog.ReplaceAll(a.Body, nil) }
