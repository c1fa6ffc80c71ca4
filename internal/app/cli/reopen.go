package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

type reopenFlags struct {
	from, reason string
	dryRun, yes  bool
}

func (a *App) reopenCommand() *cobra.Command {
	var f reopenFlags
	cmd := &cobra.Command{
		Use:   "reopen",
		Short: "Withdraw the close of a period, and of all later ones",
		Long: "The plan then stands as if those closes had not happened. Purchases that were approved\n" +
			"stay on order, and 'timefence reopenings' keeps the withdrawn rows of the ledger.\n\n" +
			asksFirst,
		Example: "  timefence reopen --name trucks --from 2024-03 --dry-run\n" +
			`  timefence reopen --name trucks --from 2024-03 --reason "March's orders were missing"`,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.from, "from", "", "the first `PERIOD` that is to be open again")
	flags.StringVar(&f.reason, "reason", "", "why, as `TEXT` for the record")
	flags.BoolVar(&f.dryRun, "dry-run", false, "say what would be withdrawn, and change nothing")
	registerYes(flags, &f.yes)
	require(cmd, "from")
	return a.onPlan(cmd, func(ctx context.Context, r *remote, _ []string) error {
		return a.runReopen(ctx, r, &f)
	})
}

// asksFirst ends the help of each command that calls [App.confirm].
const asksFirst = "On a terminal it asks first, unless given --yes. Elsewhere it needs --yes."

// reopenRequest is the body of a request to reopen periods.
type reopenRequest struct {
	From   string `json:"from"`
	Reason string `json:"reason,omitzero"`
	DryRun bool   `json:"dry_run,omitzero"`
}

// reopenResult is what reopen did, or would do.
type reopenResult struct {
	Plan   string `json:"plan"`
	DryRun bool   `json:"dry_run,omitzero"`
	twin.Reopening
}

func (a *App) runReopen(ctx context.Context, r *remote, f *reopenFlags) error {
	send := func(dryRun bool) (twin.Reopening, error) {
		request := reopenRequest{From: f.from, Reason: f.reason, DryRun: dryRun}
		return post[twin.Reopening](ctx, r, client.JSON(request), "reopen")
	}
	if !f.yes || f.dryRun {
		trial, err := send(true)
		if err != nil {
			return err
		}
		if f.dryRun || trial.Withdrawn == 0 {
			return a.showReopening(reopenResult{Plan: r.name, DryRun: f.dryRun, Reopening: trial})
		}
		report.ReopenTrial(a.Stderr, r.name, &trial)
		action := fmt.Sprintf("reopen %s of plan %s", format.Count(trial.Withdrawn, "period"), r.name)
		if err := a.confirm(ctx, f.yes, action); err != nil {
			return err
		}
	}
	reopening, err := send(false)
	if err != nil {
		return err
	}
	return a.showReopening(reopenResult{Plan: r.name, Reopening: reopening})
}

func (a *App) showReopening(result reopenResult) error {
	return show(a, result, func(w io.Writer) {
		if !result.DryRun {
			report.Reopened(w, result.Plan, &result.Reopening)
			return
		}
		report.ReopenTrial(w, result.Plan, &result.Reopening)
		fmt.Fprintln(w, "This was a dry run; nothing was changed.")
	})
}
