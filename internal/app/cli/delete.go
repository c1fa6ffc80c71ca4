package cli

import (
	"context"
	"io"
	"net/http"
	"net/url"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/live/twin"
)

type deleteFlags struct {
	reason string
	yes    bool
}

func (a *App) deleteCommand() *cobra.Command {
	var f deleteFlags
	cmd := &cobra.Command{
		Use:   "delete",
		Short: "Delete a plan, and free its name",
		Long: "The plan's alerts, metrics and jobs end with it, and no later backup has it. Only an\n" +
			"earlier backup brings it back.\n\n" + asksFirst,
		Example: `  timefence delete --name trial --reason "no longer needed"`,
	}
	cmd.Flags().StringVar(&f.reason, "reason", "", "why, as `TEXT` for the record")
	registerYes(cmd.Flags(), &f.yes)
	return a.onNamedPlan(cmd, func(ctx context.Context, r *remote, _ []string) error {
		return a.runDelete(ctx, r, &f)
	})
}

func (a *App) runDelete(ctx context.Context, r *remote, f *deleteFlags) error {
	if !f.yes {
		// A name that is not listed may still hold something: another system's plan, or
		// facts that wait for settings.
		status, err := r.listedStatus(ctx)
		if err != nil {
			return err
		}
		report.DeleteTrial(a.Stderr, r.name, status)
	}
	if err := a.confirm(ctx, f.yes, "delete plan "+r.name); err != nil {
		return err
	}
	request := client.Request{Method: http.MethodDelete, Query: url.Values{"reason": {f.reason}}}
	deleted, err := call[twin.Deleted](ctx, r, request)
	if err != nil {
		return err
	}
	return show(a, deleted, func(w io.Writer) { report.Deleted(w, deleted) })
}
