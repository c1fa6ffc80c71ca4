package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

type releaseFlags struct {
	all bool
}

func (a *App) releaseCommand() *cobra.Command {
	var f releaseFlags
	cmd := &cobra.Command{
		Use:   "release",
		Short: "Let a held clock close periods again",
		Long: "A reopening, a restore and a repair hold the clock of a plan with 'close: auto'. Send the\n" +
			"facts that are missing first: once released, the clock closes every period that has ended.",
		Example: "  timefence release --name trucks\n  timefence release --all",
	}
	cmd.Flags().BoolVar(&f.all, "all", false, "release the clock of every plan")
	return a.onPlan(cmd, func(ctx context.Context, r *remote, _ []string) error {
		if f.all {
			return a.runReleaseAll(ctx, r)
		}
		return a.runRelease(ctx, r)
	})
}

func (a *App) runRelease(ctx context.Context, r *remote) error {
	released, err := post[twin.Released](ctx, r, noBody, "release")
	if err != nil {
		return err
	}
	return show(a, released, func(w io.Writer) { report.Released(w, released) })
}

// releaseAllResult is what release --all did.
type releaseAllResult struct {
	// Plans holds the answers of the plans whose clocks were held.
	Plans []twin.Released `json:"plans"`
}

// runReleaseAll goes on past a damaged plan, and stops at any other failure. Either way
// it shows what it has released, and returns all the errors.
func (a *App) runReleaseAll(ctx context.Context, r *remote) error {
	if r.name != "" {
		return fault.Invalid.Errorf("give either --name or --all")
	}
	plans, err := r.allPlans(ctx)
	if err != nil {
		return err
	}
	sound, problems := withoutDamaged(plans.Items)
	var result releaseAllResult
	for i := range sound {
		r.name = sound[i].Plan
		released, err := post[twin.Released](ctx, r, noBody, "release")
		if err != nil {
			problems = errors.Join(problems, fmt.Errorf("plan %s: %w", r.name, err))
			break
		}
		if released.WasHeld {
			result.Plans = append(result.Plans, released)
		}
	}
	err = show(a, result, func(w io.Writer) {
		if len(result.Plans) == 0 {
			fmt.Fprintln(w, "No clock was released.")
		}
		for _, released := range result.Plans {
			report.Released(w, released)
		}
	})
	return errors.Join(problems, err)
}
