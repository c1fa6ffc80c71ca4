package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

func (a *App) statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show where every plan stands, or one plan in detail",
	}
	a.onPlan(cmd, a.runStatus)
	cmd.Flag("name").Usage = "show the plan of this `NAME` in detail (default: list every plan)"
	return cmd
}

func (a *App) runStatus(ctx context.Context, r *remote, _ []string) error {
	if r.name == "" {
		return a.showAllPlans(ctx, r)
	}
	model, err := r.model(ctx)
	if err != nil {
		return a.showIfUnreadable(ctx, r, err)
	}
	status, err := get[twin.Status](ctx, r, nil, "status")
	if err != nil {
		return err
	}
	return show(a, status, func(w io.Writer) { report.Status(w, &model.Plan, status) })
}

// showIfUnreadable follows an error in reading a plan. If the plan is too damaged to be
// read, that is its status. Otherwise the error is returned.
func (a *App) showIfUnreadable(ctx context.Context, r *remote, readErr error) error {
	if fault.KindOf(readErr) != fault.Internal {
		return readErr
	}
	status, err := r.listedStatus(ctx)
	if err != nil || status == nil || !status.Unreadable() {
		return readErr
	}
	return show(a, status, func(w io.Writer) { report.UnreadablePlan(w, status) })
}

func (a *App) showAllPlans(ctx context.Context, r *remote) error {
	plans, err := r.allPlans(ctx)
	if err != nil {
		return err
	}
	return show(a, plans, func(w io.Writer) { report.Plans(w, plans.Items) })
}
