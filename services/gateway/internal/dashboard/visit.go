package dashboard

import (
	"context"
	"net/http"
	"strings"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
)

// visit is one request for a page, with what the layout shows around the page's
// own content. Each page's data embeds it, so every template can use its
// capitalised fields and methods. The methods that read the form are in form.go.
type visit struct {
	// ctx is the request's context, with the route's timeout.
	ctx context.Context
	w   http.ResponseWriter
	r   *http.Request
	// status is the HTTP status with which the page will be sent.
	status int

	Caller access.Caller
	// Plan is nil on a page that is about no single plan.
	Plan *planView
	// Tab is the [tab.Path] of the current tab.
	Tab string
	// SystemAlerts concern no single plan. They report stalled services, and storage that runs out.
	SystemAlerts []events.Alert
	// Problem is the error to show in a banner, if there is one.
	Problem string
	// Busy makes the page poll. A running job needs that, since no event reports its progress.
	Busy bool
}

// MayPlan reports whether to offer the actions that need the plan role.
func (v *visit) MayPlan() bool { return v.Caller.Role >= access.Plan }

// MayFeed reports whether to offer the actions that need the feed role.
func (v *visit) MayFeed() bool { return v.Caller.Role >= access.Feed }

// Live reports whether the page should fetch itself again whenever a plan changes.
// The answer to a posted form cannot be fetched again.
func (v *visit) Live() bool { return !v.posted() && v.Caller.Role >= access.Read }

func (v *visit) posted() bool { return v.r.Method == http.MethodPost }

// URLWith returns the page's address with some keys of its query changed. It takes
// keys and values in turn, and an empty value removes its key. The "done" key is
// dropped, so that following the link does not repeat the notice.
func (v *visit) URLWith(keysAndValues ...string) string {
	query := v.r.URL.Query()
	query.Del("done")
	for i := 0; i < len(keysAndValues); i += 2 {
		key, value := keysAndValues[i], keysAndValues[i+1]
		if value == "" {
			query.Del(key)
		} else {
			query.Set(key, value)
		}
	}
	return strings.TrimSuffix(v.r.URL.EscapedPath()+"?"+query.Encode(), "?")
}

func (v *visit) redirect(to string) { http.Redirect(v.w, v.r, to, http.StatusSeeOther) }

// pageSize is how many items a long list shows at a time.
const pageSize = 50

// paging selects the part of a long list that the cursor in the "after" field asks for.
func (v *visit) paging() twin.Paging { return twin.Paging{After: v.Field("after"), Limit: pageSize} }
