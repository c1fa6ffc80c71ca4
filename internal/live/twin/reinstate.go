package twin

import (
	"context"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
)

// Reinstate books again what an order's line has lost at the fence, or what all its
// lines have lost for "". It returns the order as it then stands. By names who asks.
//
// The error is [fault.NotFound] for an unknown order or line, and [fault.Conflict] if
// it has lost nothing or is cancelled. It can be [ErrPending].
func (p *Plan) Reinstate(ctx context.Context, by, id, line, reason string) (*ChangedOrder, error) {
	state, err := p.State(ctx)
	if err != nil {
		return nil, err
	}
	lines, err := p.linesOf(ctx, state, id, line)
	if err != nil {
		return nil, err
	}
	var facts []events.FactData
	for _, l := range lines {
		if l.Lost >= engine.Epsilon {
			change := &events.OrderChanged{OrderID: id, Line: events.Line(l.Name), Reinstate: true, Reason: reason}
			facts = append(facts, change)
		}
	}
	if len(facts) == 0 {
		return nil, fault.Conflict.Errorf("%s has lost nothing, so there is nothing to reinstate", nameOrder(id, line))
	}
	changed, err := p.changeOrder(ctx, by, id, time.Time{}, facts...)
	if err == nil && line == "" && changed.Lost >= engine.Epsilon {
		note := format.Quantity(changed.Lost) + " stay lost, because the order was lowered or cancelled since"
		changed.Notes = append(changed.Notes, note)
	}
	return changed, err
}
