package cli

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
)

type importFlags struct {
	plan             planFlags
	files            fitFlags
	dryRun, remember bool
	complete, force  bool
}

// request loads the files, and returns what the flags ask of an import.
func (f *importFlags) request() (importer.Request, error) {
	request, err := f.files.request()
	request.DryRun = f.dryRun
	request.Remember = f.remember
	request.Complete = f.complete
	request.Force = f.force
	return request, err
}

func (a *App) importCommand() *cobra.Command {
	var f importFlags
	cmd := &cobra.Command{
		Use:   "import [--plan FILE] [--orders FILE]",
		Short: "Send a plan's settings and your ERP's exports to a server",
		Long: "Import creates a plan or changes its settings. It compares the files with what the\n" +
			"plan already knows, and applies only the differences. So importing the same export\n" +
			"again changes nothing.\n\n" +
			"A plan remembers how the files of its first import were read, and reuses that. A row\n" +
			"that an export lacks stays as it is, unless --complete says that it has ended.\n\n" +
			"With --split-by, each product has a plan of its own. --plan then names a folder that\n" +
			"init wrote, or one plan file for all products. If a new product has no plan file,\n" +
			"import fits a plan to its history, as init does.",
		Example: "  timefence import --plan plan.yaml --orders orders.csv --forecast forecast.csv\n" +
			"  timefence import --name trucks --orders this-week.csv\n" +
			"  timefence import --name trucks --orders open-orders.csv --complete --dry-run\n" +
			"  timefence import --plan plans --orders orders.csv --split-by Product\n" +
			"  timefence import --name trucks --set horizon.frozen=4",
	}
	flags := cmd.Flags()
	f.plan.register(flags, "the plan `FILE` with the settings to send, or the name of a plan on the server")
	f.files.register(flags)
	f.files.registerForPlan(flags)
	flags.BoolVar(&f.dryRun, "dry-run", false, "count the rows that are new or changed, and import nothing")
	flags.BoolVar(&f.remember, "remember", false,
		"make the plan remember how these files are read, as it does at its first import")
	flags.BoolVar(&f.complete, "complete", false,
		"the orders and purchases hold all open rows, so close the open ones that they lack")
	flags.BoolVar(&f.force, "force", false,
		"with --complete: accept a file that is empty, or that closes more than half of what is open")
	a.onPlan(cmd, func(ctx context.Context, r *remote, _ []string) error {
		if err := f.recallSplit(r); err != nil {
			return err
		}
		if f.files.splitBy != "" {
			return a.runSplitImport(ctx, r, &f)
		}
		return a.runImport(ctx, r, &f)
	})
	cmd.Flag("name").Usage = "the plan's `NAME` on the server (default: taken from --plan, or the server's only plan)"
	return cmd
}

// importResult is what an import into one plan did.
type importResult struct {
	Plan string `json:"plan"`
	// Settings is the version of the settings that is in force. It is nil unless
	// the command gave settings.
	Settings *twin.SettingsChange `json:"settings,omitzero"`
	DryRun   bool                 `json:"dry_run,omitzero"`
	importer.Import
}

// runImport sends settings, files or both to one plan.
func (a *App) runImport(ctx context.Context, r *remote, f *importFlags) error {
	if f.files.period != "" || f.files.zone != "" {
		return fault.Invalid.Errorf(
			"--period and --timezone are for the plans that --split-by fits; a plan file has its own calendar")
	}
	if f.plan.isFile() && isFolder(f.plan.path) {
		return fault.Invalid.Errorf("%s is a folder; add --split-by COLUMN, or name one of its files", f.plan.path)
	}
	request, err := f.request()
	if err != nil {
		return err
	}
	settings, err := r.settingsToImport(ctx, &f.plan)
	if err != nil {
		return err
	}
	if err := a.checkImport(f, settings, &request); err != nil {
		return err
	}
	if settings != nil && f.complete {
		if err := r.checkClosings(ctx, f, request.Files); err != nil {
			return err
		}
	}
	result, err := r.sendImport(ctx, f, settings, request.Files)
	if err != nil {
		return err
	}
	return a.showImport(result)
}

// checkImport refuses an import before any of it is sent. The settings may be nil.
func (a *App) checkImport(f *importFlags, settings *engine.Plan, request *importer.Request) error {
	switch {
	case settings == nil && !f.files.given():
		return fault.Invalid.Errorf(
			"there is nothing to import; give --plan, --set, --orders, --forecast or --purchases")
	case settings != nil && f.dryRun:
		return fault.Invalid.Errorf(
			"--dry-run compares files with a plan as it is; give --name, not a plan file or --set")
	case !f.files.given():
		return request.CheckComplete(nil)
	case settings == nil:
		return nil
	}
	// The settings reach the server before the files do. The files are therefore
	// read here first, so that a bad file leaves the settings unchanged.
	return request.Check(*settings, a.Now())
}

// checkClosings asks the server whether a complete export would be refused, so that a
// refusal comes before any settings are sent. A plan that is new has nothing to close.
func (r *remote) checkClosings(ctx context.Context, f *importFlags, files records.Files) error {
	trial, err := call[importer.Import](ctx, r, f.trial(files), "import")
	if fault.KindOf(err) == fault.NotFound {
		return nil
	}
	return refusalOf(trial.NeedsForce, err)
}

// refusalOf returns the error, if any, that follows from the answer to [importFlags.trial].
func refusalOf(needsForce string, err error) error {
	switch {
	case err != nil:
		return fmt.Errorf("%w\nThe files were tried under the present settings, and nothing was sent. "+
			"If they need the new ones, import those first", err)
	case needsForce != "":
		return importer.Refusal(needsForce)
	}
	return nil
}

// sendImport sends the settings, unless they are nil, and any files. If there are
// both, the settings go twice: before the files, which are read under them, and
// after the files, to start the clock that the first time held back.
func (r *remote) sendImport(
	ctx context.Context, f *importFlags, settings *engine.Plan, files records.Files,
) (*importResult, error) {
	result := &importResult{DryRun: f.dryRun}
	var err error
	if settings != nil && f.files.given() {
		if err := r.putSettingsWithoutClock(ctx, *settings); err != nil {
			return nil, err
		}
	}
	if f.files.given() {
		result.Import, err = call[importer.Import](ctx, r, f.upload(files), "import")
		if err != nil {
			return nil, err
		}
	}
	if settings != nil {
		put := r.putSettings
		if f.files.given() {
			put = r.putSettingsAfterFiles
		}
		result.Settings, err = put(ctx, settings)
		if err != nil {
			return nil, err
		}
	}
	result.Plan = r.name
	return result, nil
}

// upload returns the request that sends the files. The caller gives it its path.
func (f *importFlags) upload(files records.Files) client.Request {
	query := f.files.reading.query()
	query.Set("dry_run", strconv.FormatBool(f.dryRun))
	query.Set("ignore_remembered", strconv.FormatBool(f.files.ignoreRemembered))
	query.Set("remember", strconv.FormatBool(f.remember))
	query.Set("complete", strconv.FormatBool(f.complete))
	query.Set("force", strconv.FormatBool(f.force))
	return client.Request{Method: http.MethodPost, Query: query, Body: client.Form(files)}
}

// trial is [importFlags.upload] as a dry run.
func (f *importFlags) trial(files records.Files) client.Request {
	request := f.upload(files)
	request.Query.Set("dry_run", "true")
	return request
}

const dryRunNote = "This was a dry run; nothing was imported."

// showImport shows the result. It then returns an error if the plan rejected any
// change, so that a script notices.
func (a *App) showImport(result *importResult) error {
	for i := range result.Files {
		report.Skipped(a.Stderr, &result.Files[i].Report)
	}
	err := show(a, result, func(w io.Writer) {
		report.Import(w, result.Plan, result.Settings, &result.Import)
		report.Late(w, result.Plan, result.Late, result.DryRun)
		report.Closings(w, result.Closed, result.DryRun)
		report.NeedsForce(w, result.NeedsForce)
		if result.DryRun {
			fmt.Fprintln(w, dryRunNote)
		}
	})
	if err != nil {
		return err
	}
	if rejected := result.Facts.Rejected; rejected > 0 {
		return fault.Invalid.Errorf("the plan rejected %s; the rest is imported", format.Count(rejected, "change"))
	}
	return nil
}
