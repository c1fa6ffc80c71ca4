package cli

import (
	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/demo"
	"github.com/timefence/timefence/internal/feed"
	"github.com/timefence/timefence/internal/replay"
)

func (a *App) demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run an invented order history through the services",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			model, items, err := demo.Trucks(a.Now())
			if err != nil {
				return err
			}
			const last = demo.Months - 1
			return a.replay(cmd.Context(), replay.Job{Model: model, Timeline: feed.Timeline(items, model.Periods, last), Through: last}, 0)
		},
	}
	cmd.Flags().Bool("exit", false, "stop after printing the KPIs")
	return cmd
}
