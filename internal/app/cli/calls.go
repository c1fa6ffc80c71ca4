package cli

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// get reads something of the remote's plan. The path lies under the plan's own,
// so get(ctx, r, nil, "orders", id) reads /v1/plans/NAME/orders/ID.
func get[T any](ctx context.Context, r *remote, query url.Values, path ...string) (T, error) {
	return call[T](ctx, r, client.Request{Query: query}, path...)
}

// post sends a body, which may be noBody, to a path under that of the remote's plan.
func post[T any](ctx context.Context, r *remote, body client.Body, path ...string) (T, error) {
	return call[T](ctx, r, client.Request{Method: http.MethodPost, Body: body}, path...)
}

// noBody is the body of a request whose path says everything.
var noBody client.Body

// call sends any request to a path under that of the remote's plan, and decodes the answer.
func call[T any](ctx context.Context, r *remote, request client.Request, path ...string) (T, error) {
	name, err := r.planName(ctx)
	if err != nil {
		var none T
		return none, err
	}
	request.Path = client.PlanPath(name, path...)
	return client.Call[T](ctx, &r.client, request)
}

// allPages reads every page of a list, and returns them as one. Unlike that of
// get, its path is a whole one. It changes the query, which must not be nil.
func allPages[T any](ctx context.Context, r *remote, path string, query url.Values) (twin.Page[T], error) {
	var all twin.Page[T]
	cursor := ""
	for {
		query.Set("after", cursor)
		page, err := client.Call[twin.Page[T]](ctx, &r.client, client.Request{Path: path, Query: query})
		if err != nil {
			return twin.Page[T]{}, err
		}
		all.Items = append(all.Items, page.Items...)
		if page.Next == "" {
			return all, nil
		}
		cursor = page.Next
	}
}

// allPlans returns the status of every plan on the server.
func (r *remote) allPlans(ctx context.Context) (twin.Page[twin.Status], error) {
	return allPages[twin.Status](ctx, r, "/v1/plans", url.Values{})
}

// planName returns the name of the remote's plan. If the user gave none, the
// server must have exactly one plan, whose name is then kept for later calls.
func (r *remote) planName(ctx context.Context) (string, error) {
	if r.name != "" {
		return r.name, nil
	}
	const maxListed = 10 // The error for several plans names at most this many.
	request := client.Request{Path: "/v1/plans", Query: url.Values{"limit": {strconv.Itoa(maxListed)}}}
	page, err := client.Call[twin.Page[twin.Status]](ctx, &r.client, request)
	if err != nil {
		return "", err
	}
	var names []string
	for _, status := range page.Items {
		names = append(names, status.Plan)
	}

	switch len(names) {
	case 0:
		return "", fault.Invalid.Errorf("the server has no plan yet; create one with 'timefence import --plan FILE'")
	case 1:
		r.name = names[0]
		return r.name, nil
	case maxListed:
		names = append(names, "…")
	}
	return "", fault.Invalid.Errorf("the server has several plans; give --name with one of %s",
		strings.Join(names, ", "))
}

// model returns the present settings of the remote's plan.
func (r *remote) model(ctx context.Context) (*engine.Model, error) {
	return get[*engine.Model](ctx, r, nil)
}

// putSettings creates the remote's plan, or changes its settings. A command may send
// them twice, so each answer also counts what an earlier one has dropped.
func (r *remote) putSettings(ctx context.Context, settings *engine.Plan) (*twin.SettingsChange, error) {
	if err := events.CheckSettingsSize(settings); err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	request := client.Request{Method: http.MethodPut, Body: client.JSON(settings)}
	version, err := call[twin.SettingsChange](ctx, r, request)
	if err != nil {
		return nil, err
	}
	r.dropped = cmp.Or(version.Dropped, r.dropped)
	version.Dropped = r.dropped
	return &version, nil
}
