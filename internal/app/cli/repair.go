package cli

import (
	"context"
	"io"
	"net/http"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

type repairFlags struct {
	yes bool
}

func (a *App) repairCommand() *cobra.Command {
	var f repairFlags
	cmd := &cobra.Command{
		Use:   "repair",
		Short: "Go on after stored data was lost",
		Long: "With --name, repair lets a damaged plan go on without the facts that it has lost, and\n" +
			"says how to bring them back.\n" + asksFirst + "\n\n" +
			"Without --name, it changes no plan. It takes note of a loss that concerns no one plan,\n" +
			"which ends that alert, and lists the plans that need a repair of their own.",
		Example: "  timefence repair --name trucks\n  timefence repair",
	}
	registerYes(cmd.Flags(), &f.yes)
	a.onPlan(cmd, func(ctx context.Context, r *remote, _ []string) error {
		if !cmd.Flags().Changed("name") {
			return a.runAcceptLoss(ctx, r)
		}
		return a.runRepair(ctx, r, &f)
	})
	cmd.Flag("name").Usage = "repair the plan of this `NAME`"
	return cmd
}

func (a *App) runRepair(ctx context.Context, r *remote, f *repairFlags) error {
	if err := r.checkNamed(); err != nil {
		return err
	}
	if !f.yes {
		status, err := r.listedStatus(ctx)
		if err != nil {
			return err
		}
		if status == nil || status.Damage == "" {
			return fault.Invalid.Errorf("the server has no damaged plan %s, so there is nothing to repair", r.name)
		}
		report.RepairTrial(a.Stderr, status)
	}
	if err := a.confirm(ctx, f.yes, "repair plan "+r.name); err != nil {
		return err
	}
	repaired, err := post[*twin.Repaired](ctx, r, noBody, "repair")
	if err != nil {
		return err
	}
	return show(a, repaired, func(w io.Writer) { report.Repaired(w, repaired) })
}

func (a *App) runAcceptLoss(ctx context.Context, r *remote) error {
	request := client.Request{Method: http.MethodPost, Path: "/v1/repair"}
	losses, err := client.Call[*twin.Losses](ctx, &r.client, request)
	if err != nil {
		return err
	}
	return show(a, losses, func(w io.Writer) { report.AcceptedLosses(w, losses) })
}
