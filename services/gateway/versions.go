package gateway

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addVersions adds the routes that read and compare a plan's versions, and the one
// that takes another system's.
func (g *Gateway) addVersions() {
	versionsTable := &huma.Schema{
		Type:        huma.TypeString,
		Description: "A table with the columns `version`, `period` and `quantity`.",
	}
	onPlan(g, operation{
		id:      "reportVersions",
		method:  http.MethodPost,
		path:    "/versions",
		role:    access.Feed,
		summary: "Upload the versions of a plan that another system makes, to monitor it",
		details: "Timefence measures the versions and raises alerts, but does no planning. The first upload creates " +
			"the plan. It is safe to upload a growing file again: a known version is skipped, or is rejected if " +
			"its quantities differ. The request fails with 409 for a plan that Timefence itself makes.",
		maxBody:  maxEventsBody,
		consumes: content{"text/csv": {Schema: versionsTable}},
	}, reportVersions)

	onPlan(g, operation{
		id:      "listVersions",
		method:  http.MethodGet,
		path:    "/versions",
		role:    access.Read,
		summary: "List a plan's versions, with the nervousness of each",
		details: "The oldest come first.",
	}, listVersions)

	onPlan(g, operation{
		id:      "getVersion",
		method:  http.MethodGet,
		path:    "/versions/{version}",
		role:    access.Read,
		summary: "Get the quantities that one version plans for each period",
		details: "`plan` holds the booked quantity for each of `periods`. `expected` is the same, but is raised to " +
			"the forecast in the periods that are not frozen.",
	}, getVersion)

	onPlan(g, operation{
		id:      "listMovements",
		method:  http.MethodGet,
		path:    "/versions/{version}/periods/{period}",
		role:    access.Read,
		summary: "List the changes to orders behind one period of a version",
		details: "Each item is something that happened to an order of this period since the previous version, such " +
			"as a booking, a cancellation or a delay. Its `change` is what it added to the period's booked quantity.",
	}, listMovements)

	onPlan(g, operation{
		id:      "compareVersions",
		method:  http.MethodGet,
		path:    "/comparison",
		role:    access.Read,
		summary: "Compare two versions of a plan, period by period",
		details: "The comparison covers the periods that both versions hold, and always runs from the earlier " +
			"version to the later. Unless another system makes the plan, each change is split by its causes.",
	}, compareVersions)
}

type reportVersionsInput struct {
	params.Named
	params.Reading
	ByLag   bool     `query:"by_lag" doc:"Says that each row is one version, and that its columns of numbers are its own period and the ones that follow."`
	Frozen  int      `query:"frozen" minimum:"0" maximum:"1000" doc:"Number of periods at the start of each version that the other system treats as frozen. An alert is raised if the next version changes one of them."`
	Limit   []string `query:"limit,explode" doc:"Upper limit on a KPI, above which an alert is raised, as KPI=VALUE, such as instability=25. The KPIs that are measured from versions are instability, local_nervousness and global_nervousness. May be repeated."`
	RawBody []byte
}

func reportVersions(ctx context.Context, plan *twin.Plan, in *reportVersionsInput) (*importer.Reported, error) {
	options, err := in.Options()
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	options.ByLag = in.ByLag
	limits, err := importer.ParseLimits(in.Limit)
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	return importer.ImportVersions(ctx, plan, importer.VersionsRequest{
		By:      callerName(ctx),
		File:    &records.File{Name: "the body", Data: in.RawBody},
		Options: options,
		Frozen:  in.Frozen,
		Limits:  limits,
	})
}

func listVersions(ctx context.Context, plan *twin.Plan, in *listInput) (twin.Page[twin.VersionInfo], error) {
	return plan.ListVersions(ctx, in.Paging())
}

type versionInput struct {
	params.Named
	Version string `path:"version" doc:"Name of the version. That is the period whose close made it, such as 2024-03, or the name under which another system's version was uploaded."`
}

func getVersion(ctx context.Context, plan *twin.Plan, in *versionInput) (*nervousness.Version, error) {
	return plan.Version(ctx, in.Version)
}

type movementsInput struct {
	params.Named
	params.Paged
	Version string `path:"version" doc:"Name of the version. That is the period whose close made it, such as 2024-03."`
	Period  string `path:"period" doc:"The period within that version, such as 2024-06."`
}

func listMovements(ctx context.Context, plan *twin.Plan, in *movementsInput) (twin.Page[twin.OrderMove], error) {
	return plan.Movements(ctx, in.Version, in.Period, in.Paging())
}

type compareInput struct {
	params.Named
	From string `query:"from" doc:"Name of the earlier version. The default is the version just before the later one."`
	To   string `query:"to" doc:"Name of the later version. The default is the plan's latest version."`
}

func compareVersions(ctx context.Context, plan *twin.Plan, in *compareInput) (*nervousness.Comparison, error) {
	return plan.CompareVersions(ctx, in.From, in.To)
}
