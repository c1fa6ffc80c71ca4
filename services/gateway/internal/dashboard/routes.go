package dashboard

import (
	"net/http"
	"slices"

	"github.com/timefence/timefence/internal/live/access"
)

// route is a page, or a form that is posted from one.
type route struct {
	// pattern is in the syntax of [http.ServeMux]. If it has a {plan}, that plan is
	// loaded into [visit.Plan] before act and show run.
	pattern string
	// role is the least role that may use the route. The zero value admits anyone.
	role access.Role
	// tab is the [tab.Path] of the tab to mark as current.
	tab string
	// outside says that the route also serves another system's plan, which has no
	// [planView.State]. Other routes answer "not found" for such a plan.
	outside bool
	// unreadable says that the route also serves a plan that is too damaged to be read.
	// Other routes show the repair page for such a plan.
	unreadable bool
	// files says that the form carries files, and so may be as large as MaxUpload.
	files bool

	// act, if set, does what the form asks and returns the address to redirect to.
	// If it fails or returns no address, show runs with what the user typed.
	act func(*visit) (next string, err error)
	// show renders the page. If it fails, the problem page is shown in its place.
	show func(*visit) error
}

// Mount adds the pages to a mux. The context of each request must carry its
// [access.Caller].
func (d *Dashboard) Mount(mux *http.ServeMux) {
	for _, route := range slices.Concat(d.generalRoutes(), d.planRoutes()) {
		mux.HandleFunc(route.pattern, func(w http.ResponseWriter, r *http.Request) { d.serve(&route, w, r) })
	}
	mux.HandleFunc("GET /live", d.stream)
	mux.HandleFunc("GET /static/{file}", serveAsset)
}

// generalRoutes lists the pages that are about no single plan.
func (d *Dashboard) generalRoutes() []route {
	return []route{
		{pattern: "GET /{$}", role: access.Read, show: d.showAllPlans},
		{pattern: "GET /sign-in", show: showSignIn},
		{pattern: "POST /sign-in", act: d.signIn, show: showSignIn},
		{pattern: "POST /sign-out", act: signOut, show: showSignIn},
		{pattern: "GET /new", role: access.Plan, show: d.showNew},
		{pattern: "POST /new", role: access.Plan, files: true, show: d.showNew},
		{pattern: "GET /plans/", role: access.Read, show: showNotFound},
	}
}

// planRoutes lists the pages of one plan, tab by tab.
func (d *Dashboard) planRoutes() []route {
	return []route{
		// Overview
		{pattern: "GET /plans/{plan}", role: access.Read, outside: true, show: showPlan},
		{pattern: "GET /plans/{plan}/period", role: access.Read, show: showPeriod},
		{pattern: "POST /plans/{plan}/period", role: access.Plan, act: overrideLimit, show: showPeriod},

		// Waterfall
		{
			pattern: "GET /plans/{plan}/waterfall", role: access.Read, tab: "/waterfall",
			outside: true, show: showWaterfall,
		},

		// Supply
		{pattern: "GET /plans/{plan}/supply", role: access.Read, tab: "/supply", show: showSupply},
		{
			pattern: "POST /plans/{plan}/supply", role: access.Plan, tab: "/supply",
			act: answerProposal, show: showSupply,
		},
		{
			pattern: "POST /plans/{plan}/supply/drop", role: access.Plan, tab: "/supply",
			act: dropSimulated, show: showSupply,
		},

		// Orders
		{pattern: "GET /plans/{plan}/orders", role: access.Read, tab: "/orders", show: showOrders},
		{pattern: "GET /plans/{plan}/order", role: access.Read, tab: "/orders", show: showOrder},
		{
			pattern: "POST /plans/{plan}/order/ship", role: access.Feed, tab: "/orders",
			act: reportShipment, show: showOrder,
		},
		{
			pattern: "POST /plans/{plan}/order/undo", role: access.Feed, tab: "/orders",
			act: undoShipment, show: showOrder,
		},
		{
			pattern: "POST /plans/{plan}/order/priority", role: access.Plan, tab: "/orders",
			act: setPriority, show: showOrder,
		},
		{
			pattern: "POST /plans/{plan}/order/reinstate", role: access.Plan, tab: "/orders",
			act: reinstateOrder, show: showOrder,
		},

		// What-if
		{pattern: "GET /plans/{plan}/whatif", role: access.Read, tab: "/whatif", show: d.showWhatIf},
		{
			pattern: "POST /plans/{plan}/whatif", role: access.Plan, tab: "/whatif",
			act: d.submitJob, show: d.showWhatIf,
		},
		{pattern: "GET /plans/{plan}/whatif/{job}", role: access.Read, tab: "/whatif", show: d.showJob},
		{
			pattern: "POST /plans/{plan}/whatif/{job}/cancel", role: access.Plan, tab: "/whatif",
			act: d.cancelJob, show: d.showJob,
		},
		{
			pattern: "POST /plans/{plan}/whatif/{job}/apply", role: access.Plan, tab: "/whatif",
			act: d.applyJob, show: d.showJob,
		},

		// Data
		{pattern: "GET /plans/{plan}/data", role: access.Read, tab: "/data", outside: true, show: d.showData},
		{
			pattern: "POST /plans/{plan}/data", role: access.Feed, tab: "/data",
			outside: true, files: true, show: d.showData,
		},

		// Settings
		{pattern: "GET /plans/{plan}/settings", role: access.Read, tab: "/settings", show: showSettings},
		{
			pattern: "POST /plans/{plan}/settings", role: access.Plan, tab: "/settings",
			act: saveSettings, show: showSettings,
		},

		// Manage
		{pattern: "GET /plans/{plan}/manage", role: access.Read, tab: "/manage", outside: true, show: showManage},
		{pattern: "GET /plans/{plan}/reopen", role: access.Read, tab: "/manage", show: showReopen},
		{
			pattern: "POST /plans/{plan}/reopen", role: access.Plan, tab: "/manage",
			act: reopenPeriods, show: showReopen,
		},
		{
			pattern: "POST /plans/{plan}/rename", role: access.Plan, tab: "/manage",
			outside: true, act: d.renamePlan, show: showManage,
		},
		{
			pattern: "POST /plans/{plan}/delete", role: access.Plan, tab: "/manage",
			outside: true, unreadable: true, act: d.deletePlan, show: showAfterDelete,
		},

		// Damage and a held clock have banners on every page, in place of tabs.
		{
			pattern: "GET /plans/{plan}/repair", role: access.Read,
			outside: true, unreadable: true, show: showRepair,
		},
		{
			pattern: "POST /plans/{plan}/repair", role: access.Plan,
			outside: true, unreadable: true, act: d.repairPlan, show: showRepair,
		},
		{pattern: "POST /plans/{plan}/release", role: access.Plan, act: releaseClock, show: showPlan},

		// Closing has a button in the plan's heading, in place of a tab.
		{pattern: "GET /plans/{plan}/close", role: access.Read, tab: "/close", show: showClose},
		{
			pattern: "POST /plans/{plan}/close", role: access.Plan, tab: "/close",
			act: closePeriods, show: showClose,
		},
	}
}

// tab is a link in the bar under a plan's heading.
type tab struct {
	// Path follows the plan's own path in the link.
	Path string
	Name string
	// outside says that another system's plan has the tab too.
	outside bool
}

// planTabs are in the order in which they are shown.
var planTabs = []tab{
	{Path: "", Name: "Overview", outside: true},
	{Path: "/waterfall", Name: "Waterfall", outside: true},
	{Path: "/supply", Name: "Supply"},
	{Path: "/orders", Name: "Orders"},
	{Path: "/whatif", Name: "What-if"},
	{Path: "/data", Name: "Data", outside: true},
	{Path: "/settings", Name: "Settings"},
	{Path: "/manage", Name: "Manage", outside: true},
}
