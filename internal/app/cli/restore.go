package cli

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/backup"
	"github.com/timefence/timefence/services/optimizer"
)

type restoreFlags struct {
	dryRun bool
	choice backup.Choice
}

func (a *App) restoreCommand() *cobra.Command {
	var f restoreFlags
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Add the plans in a backup to a server that does not have them yet",
		Long: "A restore replaces no plan, and one that fails adds none. It holds the clocks of plans with\n" +
			"'close: auto' until 'timefence release', so that newer facts can be sent again first.",
		Example: "  timefence restore plans.backup --dry-run\n" +
			"  timefence restore plans.backup --name trucks --as trucks-before",
		Args: cobra.ExactArgs(1),
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.choice.Plans, "name", nil, "restore only the plan of this `NAME`; may be repeated")
	flags.StringVar(&f.choice.As, "as", "", "restore the one plan under this other `NAME`")
	flags.SetNormalizeFunc(planMeansName)
	flags.BoolVar(&f.dryRun, "dry-run", false, "check the file and restore nothing; this needs no server")
	return a.onServer(cmd, func(ctx context.Context, r *remote, args []string) error {
		return a.runRestore(ctx, r, &f, args[0])
	})
}

func (a *App) runRestore(ctx context.Context, r *remote, f *restoreFlags, path string) error {
	for _, name := range f.choice.Plans {
		if err := events.CheckPlanName(name); err != nil {
			return fault.Invalid.Errorf("--name: %w", err)
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return fault.Invalid.Wrap(err)
	}
	defer file.Close()

	if f.dryRun {
		contents, err := f.choice.Check(file, optimizer.CheckExport)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		return a.showRestore("Checked", path, contents)
	}
	contents, err := client.Call[*backup.Contents](ctx, &r.client, client.Request{
		Method: http.MethodPost,
		Path:   "/v1/restore",
		Query:  url.Values{"plan": f.choice.Plans, "as": {f.choice.As}},
		Body:   client.Body{ContentType: "application/gzip", Stream: file},
	})
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return a.showRestore("Restored", path, contents)
}

// showRestore says what a backup holds. The verb says what was done with the file.
func (a *App) showRestore(verb, path string, contents *backup.Contents) error {
	result := backupResult{File: path, Contents: *contents}
	return show(a, result, func(w io.Writer) { report.Restore(w, verb, path, contents) })
}
