package cli

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

type closeFlags struct {
	through     string
	force, all  bool
	dryRun, yes bool
}

func (a *App) closeCommand() *cobra.Command {
	var f closeFlags
	cmd := &cobra.Command{
		Use:   "close",
		Short: "Close periods and make their decisions final",
		Long: "Close runs a planning cycle for each open period, up to the one that --through names.\n\n" +
			"On a terminal it asks before it closes several periods, and warns if they go past the\n" +
			"last order. In a script it does neither; --dry-run tells both beforehand.",
		Example: "  timefence close --through 2023-12 --dry-run\n" +
			"  timefence close --through 2023-12",
	}
	flags := cmd.Flags()
	flags.StringVar(&f.through, "through", "", "the last `PERIOD` to close (default: the open period)")
	flags.BoolVar(&f.force, "force", false, "close a period even if it has not ended yet")
	flags.BoolVar(&f.all, "all", false, "close the periods of every plan (needs --through)")
	flags.BoolVar(&f.dryRun, "dry-run", false, "say which periods would close, and close nothing")
	registerYes(flags, &f.yes)
	return a.onPlan(cmd, func(ctx context.Context, r *remote, _ []string) error {
		if f.all {
			return a.runCloseAll(ctx, r, &f)
		}
		return a.runClose(ctx, r, &f)
	})
}

// closeRequest is the body of a request to close periods.
type closeRequest struct {
	Through string `json:"through"`
	Force   bool   `json:"force"`
	DryRun  bool   `json:"dry_run,omitzero"`
}

// trial returns the request as a dry run.
func (c closeRequest) trial() closeRequest {
	c.DryRun = true
	return c
}

const closeDryRunNote = "This was a dry run; nothing was closed."

func (a *App) runClose(ctx context.Context, r *remote, f *closeFlags) error {
	request := closeRequest{Through: f.through, Force: f.force}
	if request.Through == "" {
		status, err := get[twin.Status](ctx, r, nil, "status")
		if err != nil {
			return err
		}
		request.Through = status.Open
	}
	if f.dryRun {
		return a.showCloseTrial(ctx, r, request)
	}
	if !f.yes && a.canAsk() {
		trial, err := post[*twin.Closed](ctx, r, client.JSON(request.trial()), "close")
		if err != nil {
			return err
		}
		if err := a.confirmClose(ctx, map[string]*twin.Closed{r.name: trial}); err != nil {
			return err
		}
	}
	model, err := r.model(ctx)
	if err != nil {
		return err
	}
	closed, err := post[twin.Closed](ctx, r, client.JSON(request), "close")
	if err != nil {
		return err
	}
	return show(a, closed, func(w io.Writer) { report.Closed(w, &model.Plan, closed) })
}

func (a *App) showCloseTrial(ctx context.Context, r *remote, request closeRequest) error {
	trial, err := post[*twin.Closed](ctx, r, client.JSON(request.trial()), "close")
	if err != nil {
		return err
	}
	return show(a, trial, func(w io.Writer) {
		report.CloseTrial(w, r.name, trial)
		fmt.Fprintln(w, closeDryRunNote)
	})
}

// confirmClose takes the dry runs of some plans, by name. It shows their warnings, and
// asks whether to go on if they would close several periods in all.
func (a *App) confirmClose(ctx context.Context, trials map[string]*twin.Closed) error {
	periods := countClosed(trials)
	for _, plan := range slices.Sorted(maps.Keys(trials)) {
		switch trial := trials[plan]; {
		case periods > 1:
			report.CloseTrial(a.Stderr, plan, trial)
		case trial.Warning != "":
			fmt.Fprintln(a.Stderr, "Warning:", report.Plain(trial.Warning))
		}
	}
	if periods <= 1 {
		return nil
	}
	return a.ask(ctx, "close "+format.Count(periods, "period"))
}

// countClosed adds up the periods that some plans have closed, or would close.
func countClosed(answers map[string]*twin.Closed) (periods int) {
	for _, answer := range answers {
		periods += answer.Closed
	}
	return periods
}
