package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/live/twin"
)

func (a *App) orderCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "order ID",
		Short: "Show when one order is built or shipped, and why any of it is late, delayed or lost",
		Args:  cobra.ExactArgs(1),
	}
	return a.onPlan(cmd, func(ctx context.Context, r *remote, args []string) error {
		return a.runOrder(ctx, r, args[0])
	})
}

func (a *App) runOrder(ctx context.Context, r *remote, id string) error {
	fate, err := get[orderbook.Fate](ctx, r, nil, "orders", id)
	if err != nil {
		return err
	}
	return show(a, fate, func(w io.Writer) { report.Order(w, fate) })
}

// changeOrder posts a request to a path under that of an order, and shows the order
// as it then stands.
func (a *App) changeOrder(ctx context.Context, r *remote, id, action string, body client.Body) error {
	order, err := post[twin.ChangedOrder](ctx, r, body, "orders", id, action)
	if err != nil {
		return err
	}
	return show(a, order, func(w io.Writer) { report.ChangedOrder(w, &order) })
}
