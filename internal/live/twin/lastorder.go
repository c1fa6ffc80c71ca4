package twin

import (
	"context"
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
)

// NoOrder stands in for the period of the last order in a plan that has none.
const NoOrder engine.Period = -1

// LastOrder returns the latest period in which an order counts, or will count once that
// period opens. It returns [NoOrder] if there is none. State is the plan's own.
func (p *Plan) LastOrder(ctx context.Context, state *State) (engine.Period, error) {
	last := NoOrder
	for i := range state.Rows {
		if state.Rows[i].Arrived > 0 {
			last = engine.Period(i)
		}
	}
	if state.Book.Arrived.At(state.Book.Open) > 0 {
		last = state.Book.Open
	}
	if state.Counts.Waiting == 0 {
		return last, nil
	}
	// Orders of later periods are not on the book yet, so only their verdicts tell of them.
	for verdict, err := range p.verdictsWithStatus(ctx, 0, events.Waiting) {
		if err != nil {
			return NoOrder, err
		}
		if verdict.Type == events.TypeOrderPlaced && verdict.Until > state.Open {
			last = max(last, verdict.Until)
		}
	}
	return last, nil
}

// WarnPastLastOrder returns a warning if closing through a period goes past that of
// the last order, and otherwise "". Such a close is often a mistyped one.
func WarnPastLastOrder(model *engine.Model, through, lastOrder engine.Period) string {
	const advice = "If orders are missing, load them first."
	label := model.Periods.Label
	switch {
	case through <= lastOrder:
		return ""
	case lastOrder == NoOrder:
		return "The plan has no order yet. " + advice
	}
	distance := format.Count(int(through-lastOrder), string(model.Calendar.Period))
	return fmt.Sprintf("Closing through %s goes %s past the last order, of %s. %s",
		label(through), distance, label(lastOrder), advice)
}
