package cli

import (
	"github.com/spf13/cobra"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/app/report"
)

func (a *App) ordersCommand() *cobra.Command {
	return list[orderbook.Fate]{
		name:        "orders",
		short:       "List orders, with how much of each is built, still on the book, late or lost",
		filter:      "search",
		filterUsage: "list only the orders whose id contains this `TEXT`",
		switches: []listSwitch{
			{name: "late", usage: "list only the orders that have a backlog, and say why"},
			{name: "flagged", usage: "list only the orders that a sales limit has moved, or that shipped too much"},
		},
		text: report.Orders,
	}.command(a)
}
