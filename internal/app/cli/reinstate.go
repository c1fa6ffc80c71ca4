package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
)

// reinstateFlags are also the body of the request.
type reinstateFlags struct {
	Line   string `json:"line,omitzero"`
	Reason string `json:"reason,omitzero"`
}

func (a *App) reinstateCommand() *cobra.Command {
	var f reinstateFlags
	cmd := &cobra.Command{
		Use:     "reinstate ORDER",
		Short:   "Book again what an order has lost at the fence",
		Example: `  timefence reinstate SO-17 --reason "the customer will wait after all"`,
		Args:    cobra.ExactArgs(1),
	}
	flags := cmd.Flags()
	flags.StringVar(&f.Line, "line", "", "reinstate this `LINE` only (default: every line that has lost something)")
	flags.StringVar(&f.Reason, "reason", "", "why, as `TEXT` for the order's story")
	return a.onPlan(cmd, func(ctx context.Context, r *remote, args []string) error {
		return a.changeOrder(ctx, r, args[0], "reinstate", client.JSON(f))
	})
}
