package importer

import (
	"fmt"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
)

// Late tells of the rows whose new facts are dated in a closed period, and so count in
// the open one. After a dry run, it tells of those that would.
type Late struct {
	LateRows int `json:"late_rows"`
	// LateFrom is the earliest period in which one of them is dated.
	LateFrom string `json:"late_from,omitzero"`
}

// LateNote says how many rows are late, and how to let them count in their own period.
// It is empty if none is.
func (l Late) LateNote(plan string, dryRun bool) string {
	if l.LateRows == 0 {
		return ""
	}
	came := "came"
	if dryRun {
		came = "would come"
	}
	return fmt.Sprintf("%s %s late. What is dated in a closed period counts in the open one; "+
		"'timefence reopen --name %s --from %s' lets it count in its own.",
		format.Count(l.LateRows, "row"), came, plan, l.LateFrom)
}

// countLate counts the late rows, by the rule with which intake marks a fact as late. It
// leaves out the items that intake has not accepted, which are given by their index.
func (c *comparison) countLate(unaccepted map[int]bool) Late {
	type row struct {
		file   string
		number int
	}
	var late Late
	// One row can give several facts, such as an order and its shipment.
	counted := map[row]bool{}
	periods := c.job.model.Periods
	earliest := c.open
	for i := range c.changes.Items {
		item := &c.changes.Items[i]
		if item.Row == 0 || item.Time.IsZero() || unaccepted[i] {
			continue
		}
		period := max(periods.At(item.Time), 0)
		if period >= c.open {
			continue
		}
		earliest = min(earliest, period)
		if source := (row{fileKindOf(item.Data.FactType()), item.Row}); !counted[source] {
			counted[source] = true
			late.LateRows += rowsBehind(item.Data)
		}
	}
	if late.LateRows > 0 {
		late.LateFrom = periods.Label(earliest)
	}
	return late
}

// rowsBehind returns how many rows a fact stands for. A forecast has one for each period.
func rowsBehind(data events.FactData) int {
	if forecast, ok := data.(*events.ForecastRevised); ok {
		return len(forecast.Periods)
	}
	return 1
}
