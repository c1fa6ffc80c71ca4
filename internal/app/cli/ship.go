package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
)

// shipFlags are also the body of the request.
type shipFlags struct {
	Line string `json:"line,omitzero"`
	// Quantity is nil unless the flag was given.
	Quantity *float64 `json:"quantity,omitzero"`
	Date     string   `json:"date,omitzero"`
}

func (a *App) shipCommand() *cobra.Command {
	var f shipFlags
	cmd := &cobra.Command{
		Use:   "ship ORDER",
		Short: "Report that some or all of an order has left",
		Long: "Ship reports all that is open on every line of an order, unless flags say otherwise.\n" +
			"Shipments decide what is built only in a plan with customers.shipments: reported.\n" +
			"Any other plan just records them.",
		Example: "  timefence ship SO-17\n" +
			"  timefence ship SO-17 --line 2 --quantity 12 --date 2024-03-28\n" +
			"  timefence ship SO-17 --line 2 --quantity -12    # undoes that",
		Args: cobra.ExactArgs(1),
	}
	flags := cmd.Flags()
	flags.StringVar(&f.Line, "line", "", "the `LINE` that has left (default: every open line)")
	quantity := flags.Float64("quantity", 0,
		"`N` units have left; a negative N undoes the latest shipments (default: all that is open)")
	flags.StringVar(&f.Date, "date", "", "the `DATE` on which they left (default: in the open period)")
	return a.onPlan(cmd, func(ctx context.Context, r *remote, args []string) error {
		if flags.Changed("quantity") {
			f.Quantity = quantity
		}
		return a.changeOrder(ctx, r, args[0], "ship", client.JSON(f))
	})
}
