package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/replay"
)

type replayFlags struct {
	plan           planFlags
	files          fileFlags
	through, redis string
	warmup         uint
}

func (a *App) replayCommand() *cobra.Command {
	var f replayFlags
	cmd := &cobra.Command{
		Use:   "replay --plan FILE --orders FILE",
		Short: "Run your order history through a plan, and show its decisions and KPIs",
		Long: "Replay plans your history period by period, as a live plan would have. It shows each\n" +
			"period's decisions, and the KPIs beside the plan's limits. It needs no server.",
		Example: "  timefence replay --plan plan.yaml --orders orders.csv --set horizon.frozen=4\n" +
			`  timefence replay --plan plan.yaml --orders export.csv --column "date=Booked on" --where "Family=Trucks"`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return a.runReplay(cmd.Context(), &f) },
	}
	flags := cmd.Flags()
	f.plan.register(flags, "the plan `FILE`, in YAML or JSON")
	f.files.register(flags)
	f.files.registerForPlan(flags)
	flags.StringVar(&f.through, "through", "", "the last `PERIOD` to replay (default: the period of the last order)")
	flags.UintVar(&f.warmup, "warmup", 0, "leave the first `N` periods out of the summary")
	flags.StringVar(&f.redis, "redis", "", "keep the plan versions in the Redis at this `URL`")
	fromEnvironment(flags, "redis")
	require(cmd, "plan", "orders")
	return cmd
}

func (a *App) runReplay(ctx context.Context, f *replayFlags) error {
	model, err := f.plan.load()
	if err != nil {
		return err
	}
	timeline, last, err := a.readHistory(&f.files, model, f.through)
	if err != nil {
		return err
	}
	job := replay.Job{Model: model, Timeline: timeline, Through: last}
	job.Redis.URL = f.redis
	return a.replayAndShow(ctx, job, int(f.warmup))
}

// replayAndShow runs a replay and shows its ledger. The summary leaves out the
// first warmup periods.
func (a *App) replayAndShow(ctx context.Context, job replay.Job, warmup int) error {
	periods := int(job.Through) + 1
	// A huge --warmup is negative once it has been converted to an int.
	if warmup < 0 || warmup >= periods {
		return fault.Invalid.Errorf("--warmup leaves none of the %s to summarize", format.Count(periods, "period"))
	}
	result, err := replay.Run(ctx, job)
	if err != nil {
		return err
	}
	if result.RedisKey != "" {
		fmt.Fprintf(a.Stderr, "The plan versions are in Redis under %s for %.0f hours.\n",
			result.RedisKey, replay.RedisExpiry.Hours())
	}
	ledger := engine.NewLedger(result.Rows, warmup)
	return show(a, ledger, func(w io.Writer) { report.Ledger(w, &job.Model.Plan, &ledger, warmup) })
}
