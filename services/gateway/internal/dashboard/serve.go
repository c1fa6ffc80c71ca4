package dashboard

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/access"
)

// securityPolicy lets a page load only the server's own files. It forbids inline
// scripts and styles, so no template may have a style or an on… attribute.
const securityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
	"connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

const (
	// maxFormSize is the largest size of a form without files, in bytes.
	maxFormSize = 2 << 20
	// pageTimeout applies to a route without an act function or files.
	pageTimeout = time.Minute
	// actionTimeout is long because an action may close years of periods, and an upload
	// may be large.
	actionTimeout = 15 * time.Minute
)

// serve answers one request to a route. Any error ends on the problem page.
func (d *Dashboard) serve(route *route, w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Security-Policy", securityPolicy)
	w.Header().Set("Referrer-Policy", "same-origin")

	timeout := pageTimeout
	if route.act != nil || route.files {
		timeout = actionTimeout
	}
	ctx, cancel := context.WithTimeout(r.Context(), timeout)
	defer cancel()
	v := &visit{ctx: ctx, w: w, r: r, status: http.StatusOK, Caller: access.CallerOf(ctx), Tab: route.tab}

	var err error
	switch {
	case v.Caller.Role >= route.role:
		err = d.runRoute(route, v)
	case v.Caller.Role == access.Anyone:
		askToSignIn(v)
	default:
		err = showForbidden(v, route.role)
	}
	if err == nil {
		return
	}
	d.setProblem(v, err)
	if err := showProblem(v); err != nil {
		http.Error(w, v.Problem, v.status)
	}
}

// runRoute runs the action and shows the page, for a caller who has the route's role.
func (d *Dashboard) runRoute(route *route, v *visit) error {
	if err := d.loadVisit(route, v); err != nil {
		return err
	}
	if v.Plan != nil && v.Plan.Unreadable && !route.unreadable {
		return showUnreadable(v)
	}
	if route.act == nil {
		return route.show(v)
	}
	next, err := route.act(v)
	if err != nil {
		d.setProblem(v, err)
	} else if next != "" {
		v.redirect(next)
		return nil
	}
	return route.show(v)
}

// loadVisit gives a visit the system's alerts, its form and its plan.
func (d *Dashboard) loadVisit(route *route, v *visit) error {
	// A page that is open to anyone tells nothing about the system.
	if route.role > access.Anyone {
		v.SystemAlerts = d.Board.SystemAlerts()
	}

	maxSize := int64(maxFormSize)
	if route.files {
		maxSize = d.MaxUpload
	}
	if err := v.parseForm(maxSize); err != nil {
		return err
	}

	name := v.r.PathValue("plan")
	if name == "" {
		return nil
	}
	plan, err := d.findPlan(v.ctx, name)
	if err != nil {
		return err
	}
	v.Plan = plan
	if plan.Outside != nil && !route.outside {
		return fault.NotFound.Errorf("plan %s is another system's, so it has only versions and alerts", name)
	}
	return nil
}

func showForbidden(v *visit, needed access.Role) error {
	v.status = http.StatusForbidden
	v.Problem = fmt.Sprintf("This needs a token with the %s role, and yours has %s.", needed, v.Caller.Role)
	return showProblem(v)
}
