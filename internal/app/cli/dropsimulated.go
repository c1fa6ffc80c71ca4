package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/live/twin"
)

func (a *App) dropSimulatedCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "drop-simulated",
		Short: "Take a live plan's leftover simulated purchases off order",
		Long: "Setting supply.receipts to reported drops the open simulated purchases by itself.\n" +
			"This command is for a plan that went live under an earlier release, or by an event\n" +
			"sent straight to NATS. 'timefence status' says if a plan needs it.",
	}
	return a.onPlan(cmd, a.runDropSimulated)
}

func (a *App) runDropSimulated(ctx context.Context, r *remote, _ []string) error {
	dropped, err := post[twin.SimulatedPurchases](ctx, r, noBody, "purchases", "drop-simulated")
	if err != nil {
		return err
	}
	return show(a, dropped, func(w io.Writer) { report.Dropped(w, dropped) })
}
