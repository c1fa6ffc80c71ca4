package cli

import (
	"context"
	"io"
	"net/http"
	"net/url"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

type overrideFlags struct {
	limit float64
	// limitGiven tells --limit 0, which is a shutdown, from no flag at all.
	limitGiven bool
	withdraw   bool
	reason     string
}

func (a *App) overrideCommand() *cobra.Command {
	var f overrideFlags
	cmd := &cobra.Command{
		Use:   "override [PERIOD]",
		Short: "Limit what one period may hold, withdraw that, or list the overrides",
		Long: "Until the period freezes, an override is its sales limit and its capacity. Frozen or\n" +
			"not, the period builds no more, and the rest becomes backlog. Without a period,\n" +
			"override lists those in force.",
		Example: `  timefence override 2024-08 --limit 0 --reason "summer shutdown"` + "\n" +
			"  timefence override 2024-08 --withdraw\n" +
			"  timefence override",
		Args: cobra.MaximumNArgs(1),
	}
	flags := cmd.Flags()
	flags.Float64Var(&f.limit, "limit", 0, "the period may hold at most `N` units; 0 is a shutdown")
	flags.BoolVar(&f.withdraw, "withdraw", false, "withdraw the period's override")
	flags.StringVar(&f.reason, "reason", "", "why, as `TEXT` for the record")
	return a.onPlan(cmd, func(ctx context.Context, r *remote, args []string) error {
		f.limitGiven = flags.Changed("limit")
		return a.runOverride(ctx, r, &f, args)
	})
}

// overrideRequest is the body of a request to limit a period.
type overrideRequest struct {
	SalesLimit float64 `json:"sales_limit"`
	Reason     string  `json:"reason,omitzero"`
}

func (a *App) runOverride(ctx context.Context, r *remote, f *overrideFlags, args []string) error {
	var overrides twin.Page[twin.Override]
	var err error
	switch {
	case len(args) == 0 && (f.limitGiven || f.withdraw || f.reason != ""):
		return fault.Invalid.Errorf("name the period, as in 'timefence override 2024-08 --limit 0'")
	case len(args) == 0:
		overrides, err = r.allOverrides(ctx)
	case f.limitGiven == f.withdraw:
		return fault.Invalid.Errorf("give either --limit N or --withdraw")
	default:
		overrides, err = call[twin.Page[twin.Override]](ctx, r, f.request(), "overrides", args[0])
	}
	if err != nil {
		return err
	}
	return show(a, overrides, func(w io.Writer) { report.Overrides(w, overrides.Items) })
}

// request returns the request that sets or withdraws an override. The caller gives it its path.
func (f *overrideFlags) request() client.Request {
	if f.withdraw {
		return client.Request{Method: http.MethodDelete, Query: url.Values{"reason": {f.reason}}}
	}
	body := client.JSON(overrideRequest{SalesLimit: f.limit, Reason: f.reason})
	return client.Request{Method: http.MethodPut, Body: body}
}

// allOverrides returns the overrides that are in force in the remote's plan.
func (r *remote) allOverrides(ctx context.Context) (twin.Page[twin.Override], error) {
	name, err := r.planName(ctx)
	if err != nil {
		return twin.Page[twin.Override]{}, err
	}
	return allPages[twin.Override](ctx, r, client.PlanPath(name, "overrides"), url.Values{})
}
