package cli

import (
	"context"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/base/fault"
)

// priorityRequest is the body of the request. All but the priority are flags.
type priorityRequest struct {
	Priority int    `json:"priority"`
	Line     string `json:"line,omitzero"`
	Reason   string `json:"reason,omitzero"`
}

func (a *App) priorityCommand() *cobra.Command {
	var request priorityRequest
	cmd := &cobra.Command{
		Use:   "priority ORDER N",
		Short: "Set an order's priority, at the fence and in the backlog",
		Long: "A lower priority goes first, and an order that was given none has 1.\n" +
			"Put -- before a negative one, so that it is not taken for a flag.",
		Example: `  timefence priority SO-17 0 --reason "their line stands still"`,
		Args:    cobra.ExactArgs(2),
	}
	flags := cmd.Flags()
	flags.StringVar(&request.Line, "line", "", "set the priority of this `LINE` only")
	flags.StringVar(&request.Reason, "reason", "", "why, as `TEXT` for the order's story")
	return a.onPlan(cmd, func(ctx context.Context, r *remote, args []string) error {
		priority, err := strconv.Atoi(args[1])
		if err != nil {
			return fault.Invalid.Errorf("%q is no priority; give a whole number, such as 0 to go first", args[1])
		}
		request.Priority = priority
		return a.changeOrder(ctx, r, args[0], "priority", client.JSON(request))
	})
}
