package cli

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
)

type nervousnessFlags struct {
	reading readingFlags
	window  uint16
	// weight applies only to a file that is measured here.
	weight float64
	// frozen and limits apply only to a file that is sent to a server.
	frozen uint16
	limits []string
}

func (a *App) nervousnessCommand() *cobra.Command {
	var f nervousnessFlags
	cmd := &cobra.Command{
		Use:   "nervousness [FILE]",
		Short: "Measure how much a plan changes between versions, from Timefence or another system",
		Long: "Nervousness measures the plan versions in a file with the columns version, period and\n" +
			"quantity. With --name, it also sends those versions to a server, which then monitors\n" +
			"them. Without a file, it measures a plan that is already on a server.",
		Example: "  timefence nervousness versions.csv\n" +
			"  timefence nervousness versions.csv --name mrp --frozen 2 --limit instability=25\n" +
			"  timefence nervousness --name trucks --window 12",
		Args: cobra.MaximumNArgs(1),
	}
	flags := cmd.Flags()
	f.reading.register(flags)
	f.reading.registerForVersions(flags)
	flags.Uint16Var(&f.window, "window", 0, "measure only the last `N` versions")
	flags.Float64Var(&f.weight, "weight", 0.8,
		"in a file's weighted churn, each period counts this `FACTOR` times the one before it")
	flags.Uint16Var(&f.frozen, "frozen", 0,
		"with a file and --name: alert when a version changes the first `N` periods of the previous one")
	flags.StringArrayVar(&f.limits, "limit", nil,
		"with a file and --name: alert when a KPI is over a limit, given as `KPI=VALUE` (repeatable)")
	return a.onPlan(cmd, func(ctx context.Context, r *remote, args []string) error {
		return a.runNervousness(ctx, r, &f, args)
	})
}

// runNervousness takes the path of a file in args, or nothing.
func (a *App) runNervousness(ctx context.Context, r *remote, f *nervousnessFlags, args []string) error {
	if len(args) == 0 {
		return a.measureLivePlan(ctx, r, f)
	}
	path := args[0]
	if r.name == "" {
		return a.measureFile(f, path)
	}
	if err := a.sendVersions(ctx, r, f, path); err != nil {
		return err
	}
	return a.measureLivePlan(ctx, r, f)
}

func (a *App) measureLivePlan(ctx context.Context, r *remote, f *nervousnessFlags) error {
	query := url.Values{"window": {strconv.Itoa(int(f.window))}}
	result, err := get[*twin.Nervousness](ctx, r, query, "nervousness")
	if err != nil {
		return err
	}
	return show(a, result, func(w io.Writer) { report.Nervousness(w, result) })
}

// measureFile measures a file's versions in this process, with no server.
func (a *App) measureFile(f *nervousnessFlags, path string) error {
	inRange := f.weight > 0 && f.weight <= 1 // This is false for NaN too.
	if !inRange {
		return fault.Invalid.Errorf("--weight must be above 0 and at most 1")
	}
	options, err := f.reading.options()
	if err != nil {
		return err
	}
	data, err := readFile(path)
	if err != nil {
		return err
	}
	versions, fileReport, err := importer.ReadVersions(&records.File{Name: path, Data: data}, options)
	if err != nil {
		return err
	}
	report.Skipped(a.Stderr, fileReport)

	for i := range versions {
		versions[i].ChurnWeight = f.weight
	}
	result := twin.NewNervousness(versions, int(f.window))
	return show(a, result, func(w io.Writer) { report.Nervousness(w, result) })
}

// sendVersions adds a file's versions to the remote's plan. It says on standard
// error how many were new, and returns an error if the plan rejected any.
func (a *App) sendVersions(ctx context.Context, r *remote, f *nervousnessFlags, path string) error {
	data, err := readFile(path)
	if err != nil {
		return err
	}
	query := f.reading.query()
	query.Set("frozen", strconv.Itoa(int(f.frozen)))
	query.Set("by_lag", strconv.FormatBool(f.reading.ByLag))
	query["limit"] = f.limits
	body := client.Body{ContentType: "text/csv", Data: data}
	request := client.Request{Method: http.MethodPost, Query: query, Body: body}
	sent, err := call[importer.Reported](ctx, r, request, "versions")
	if err != nil {
		return err
	}

	sent.File.File = path // The server was not told the file's name.
	report.Skipped(a.Stderr, &sent.File)
	fmt.Fprintf(a.Stderr, "%s: %s, and %d that it had already\n",
		r.name, format.Count(sent.Facts.Accepted, "new version"), sent.Facts.Duplicate)
	if len(sent.Rejections) > 0 {
		return fault.Invalid.Errorf("the plan rejected %s: %s",
			format.Count(sent.Facts.Rejected, "version"), sent.Rejections[0].Reason)
	}
	return nil
}
