package intake

import (
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/events"
)

func (s *state) configure(d *events.PlanConfigured, v *events.Verdict) error {
	model, err := engine.NewModel(d.Plan)
	if err != nil {
		return err
	}
	if s.Model != nil && len(planfile.Compare(s.Model.Plan, model.Plan)) == 0 {
		return repeatedError("the plan has these settings already")
	}
	if s.Running && !model.Periods.Equal(s.Model.Periods) {
		was := &s.Model.Calendar
		return fmt.Errorf("calendar: a running plan keeps its period (%s), start (%s) and timezone (%s); create a new plan for another calendar",
			was.Period, was.Start, was.Timezone)
	}
	if s.Open > 0 && model.Supply.OpeningStock != s.Model.Supply.OpeningStock {
		return fmt.Errorf("supply.opening_stock: the first period is closed, so it stays %v; report a stock count to correct the stock",
			s.Model.Supply.OpeningStock)
	}
	v.Settings = model
	return nil
}

func (h *hearing) tick(d *events.PeriodTicked) error {
	through, err := h.periods.Parse(d.Period)
	if err == nil {
		err = h.periods.CheckClose(through, h.Open, d.Force, h.verdict.Received)
	}
	switch {
	case err != nil:
		return fmt.Errorf("period: %w", err)
	case through < h.OpenNext:
		return repeatedError(h.periods.Label(through) + " is already closed")
	}
	h.verdict.Close = &through
	return nil
}
