package cli

import (
	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/live/twin"
)

func (a *App) purchasesCommand() *cobra.Command {
	return list[twin.Purchase]{
		name:        "purchases",
		short:       "List purchases",
		filter:      "status",
		filterUsage: "list only the purchases with this `STATUS`: open, overdue, received, closed or dropped",
		text:        report.Purchases,
	}.command(a)
}
