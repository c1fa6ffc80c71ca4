package cli

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/replay"
)

var errNoOrderFile = fault.Invalid.Errorf("give the history's order file with --orders")

// readHistory turns files into the facts that a new plan would have been sent,
// and warns of the rows that it leaves out. It returns the facts in order of
// time, and the last period to close: the one that through names, or else that
// of the last order.
func (a *App) readHistory(f *fileFlags, m *engine.Model, through string) ([]diff.Item, engine.Period, error) {
	if len(f.orders) == 0 {
		return nil, 0, errNoOrderFile
	}
	request, err := f.request()
	if err != nil {
		return nil, 0, err
	}
	set, err := request.Read(m, firstPeriod, a.Now())
	if err != nil {
		return nil, 0, fault.Invalid.Wrap(err)
	}

	// A new plan knows nothing yet, so every record is a change.
	changes := importer.NewKnown(m, firstPeriod, a.Now()).Compare(set)
	a.warnOfSkippedRows(set.Reports)
	if orders := &set.Reports[0]; orders.Rows > 0 && orders.Filtered == orders.Rows {
		return nil, 0, fault.Invalid.Errorf("%s: the plan's filters leave no order to replay", orders.File)
	}
	last, err := replay.LastPeriod(through, set.Orders, m.Periods, a.Now())
	if err != nil {
		return nil, 0, err
	}
	if through == "" {
		report.LaterShipments(a.Stderr, m.Periods, last, replay.ShipmentsAfter(last, set.Orders, m.Periods))
	}
	return diff.Timeline(changes.Items, m.Periods, last), last, nil
}

// firstPeriod is the period that is open in a new plan.
const firstPeriod engine.Period = 0
