package importer

import (
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// Options adds to the user's options what a plan decides about reading: its time zone,
// periods, units and suppliers, and the dates that it takes while a period is open.
func Options(base records.Options, m *engine.Model, open engine.Period, now time.Time) records.Options {
	base.Location = m.Periods.Location()
	base.Now = now
	base.Unit = m.Periods.Unit()
	base.Whole = m.Units == engine.WholeUnits
	base.CheckDate = func(day engine.Date) error { return m.Periods.CheckDate(day, open, now) }
	for _, supplier := range m.Suppliers {
		base.Suppliers = append(base.Suppliers, supplier.Name)
	}
	return base
}

// Read reads files for a plan whose given period is open. The orders' report notes any
// that are dated before the plan's start, or in the future, and what the plan makes of
// their shipments. Errors are those of [records.Read].
func Read(
	files records.Files, options records.Options, m *engine.Model, open engine.Period, now time.Time,
) (*records.Set, error) {
	set, err := records.Read(files, Options(options, m, open, now))
	if err != nil {
		return set, err
	}
	noteBeforeStart(set, m)
	noteDueOnlyLimit(set, m)
	noteShipments(set, m)
	NoteFuture(set, now)
	return set, nil
}
