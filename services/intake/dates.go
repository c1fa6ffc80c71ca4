package intake

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// CheckDates reports whether every date and period that a fact names, with the
// time at which it happened, is one that a plan can take now. Intake rejects a
// fact that fails; a gateway can refuse it before it is stored.
func CheckDates(periods engine.Periods, open engine.Period, now, happened time.Time, data events.FactData) error {
	if !happened.IsZero() {
		if err := periods.CheckDate(periods.Day(happened), open, now); err != nil {
			return fmt.Errorf("time: %w", err)
		}
	}
	var due engine.Date
	var labels []string
	switch d := data.(type) {
	case *events.OrderPlaced:
		due = d.Due
	case *events.OrderChanged:
		due = d.Due
	case *events.PurchasePlaced:
		due = d.Due
	case *events.PurchaseChanged:
		due = d.Due
	case *events.PurchaseReceived:
		due = d.Due
	case *events.ForecastRevised:
		labels = slices.Sorted(maps.Keys(d.Periods))
	case *events.PeriodTicked:
		labels = []string{d.Period}
	}
	if due != 0 {
		if err := periods.CheckDate(due, open, now); err != nil {
			return fmt.Errorf("due: %w", err)
		}
	}
	for _, label := range labels {
		day, err := periods.Unit().Parse(label)
		if err == nil {
			err = periods.CheckDate(day, open, now)
		}
		if err != nil {
			return fmt.Errorf("period: %w", err)
		}
	}
	return nil
}
