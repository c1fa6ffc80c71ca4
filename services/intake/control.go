package intake

import (
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/events"
)

// configure judges a plan's first settings, or a change of them.
func (s *state) configure(d *events.PlanConfigured, v *events.Verdict) error {
	model, err := engine.NewModel(d.Plan)
	if err != nil {
		return err
	}
	if s.Model != nil && len(planfile.Compare(s.Model.Plan, model.Plan)) == 0 {
		return duplicateError("the plan has these settings already")
	}
	if s.Running && !model.Periods.Equal(s.Model.Periods) {
		current := &s.Model.Calendar
		return fmt.Errorf("calendar: a running plan keeps its period (%s), start (%s) and timezone (%s); "+
			"create a new plan for another calendar", current.Period, current.Start, current.Timezone)
	}
	if s.Open > 0 && model.Supply.OpeningStock != s.Model.Supply.OpeningStock {
		return fmt.Errorf("supply.opening_stock: the first period is closed, so it stays %v; "+
			"report a stock count to correct the stock", s.Model.Supply.OpeningStock)
	}
	v.Settings = model
	return nil
}

// overrideLimit judges a planner's limit on one period, or its withdrawal.
func (j *factJudge) overrideLimit(d *events.LimitOverridden) error {
	period, err := j.periods.Parse(d.Period)
	if err != nil {
		return fmt.Errorf("period: %w", err)
	}
	if period < j.Open {
		return fmt.Errorf("period: %s is closed, and a closed period is never changed; override %s or a later one",
			j.periods.Label(period), j.periods.Label(j.Open))
	}
	j.verdict.Override = &engine.Override{Period: period, Limit: d.SalesLimit, Reason: d.Reason}
	if d.SalesLimit == nil {
		return nil
	}
	return j.checkWhole(*d.SalesLimit)
}

// tick judges a request to close every open period up to and including one.
func (j *factJudge) tick(d *events.PeriodTicked) error {
	through, err := j.periods.Parse(d.Period)
	if err != nil {
		return fmt.Errorf("period: %w", err)
	}
	if err := j.periods.CheckClose(through, j.Open, d.Force, j.verdict.Received); err != nil {
		return fmt.Errorf("period: %w", err)
	}
	if through < j.OpenNext {
		return duplicateError(j.periods.Label(through) + " is already closed")
	}
	j.verdict.Close = &through
	return nil
}
