package report

import (
	"fmt"
	"io"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// CloseTrial prints which of a plan's periods a close would close, and any warning.
func CloseTrial(w io.Writer, plan string, trial *twin.Closed) {
	switch len(trial.Periods) {
	case 0:
		fmt.Fprintf(w, "%s: %s is closed already.\n", plan, trial.Through)
	case 1:
		fmt.Fprintf(w, "%s: would close %s.\n", plan, trial.Through)
	default:
		fmt.Fprintf(w, "%s: would close %s, %s to %s.\n",
			plan, format.Count(len(trial.Periods), "period"), trial.Periods[0], trial.Through)
	}
	if trial.Warning != "" {
		fmt.Fprintf(w, "  Warning: %s\n", Plain(trial.Warning))
	}
}
