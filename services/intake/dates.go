package intake

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// CheckDates returns an error if a fact names a date or period that a plan cannot
// take now, or happened at such a time. The error names the field. A zero time for
// happened means that the fact has none.
//
// Intake rejects a fact that fails this check. A gateway can use it to refuse the
// fact before it is stored.
func CheckDates(periods engine.Periods, open engine.Period, now, happened time.Time, data events.FactData) error {
	if !happened.IsZero() {
		if err := periods.CheckDate(periods.Day(happened), open, now); err != nil {
			return fmt.Errorf("time: %w", err)
		}
	}
	if due := dueDate(data); due != 0 {
		if err := periods.CheckDate(due, open, now); err != nil {
			return fmt.Errorf("due: %w", err)
		}
	}
	for _, label := range periodLabels(data) {
		day, err := periods.Unit().Parse(label)
		if err != nil {
			return fmt.Errorf("period: %w", err)
		}
		if err := periods.CheckDate(day, open, now); err != nil {
			return fmt.Errorf("period: %w", err)
		}
	}
	return nil
}

// dueDate returns the due date that a fact names, or 0 if it names none.
func dueDate(data events.FactData) engine.Date {
	switch d := data.(type) {
	case *events.OrderPlaced:
		return d.Due
	case *events.OrderChanged:
		return d.Due
	case *events.PurchasePlaced:
		return d.Due
	case *events.PurchaseChanged:
		return d.Due
	case *events.PurchaseReceived:
		return d.Due
	}
	return 0
}

// periodLabels returns the labels of the plan's periods that a fact names. They are
// sorted, so that a fact with several bad ones always gets the same error.
func periodLabels(data events.FactData) []string {
	switch d := data.(type) {
	case *events.ForecastRevised:
		return slices.Sorted(maps.Keys(d.Periods))
	case *events.LimitOverridden:
		return []string{d.Period}
	case *events.PeriodTicked:
		return []string{d.Period}
	}
	return nil
}
