package cli

import (
	"context"
	"io"
	"net/url"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/live/twin"
)

func (a *App) reopeningsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reopenings",
		Short: "List the closes that were withdrawn, with who did so and why",
	}
	return a.onPlan(cmd, a.runReopenings)
}

func (a *App) runReopenings(ctx context.Context, r *remote, _ []string) error {
	model, err := r.model(ctx)
	if err != nil {
		return err
	}
	all, err := allPages[twin.Reopening](ctx, r, client.PlanPath(r.name, "reopenings"), url.Values{})
	if err != nil {
		return err
	}
	return show(a, all, func(w io.Writer) { report.Reopenings(w, &model.Plan, all.Items) })
}
