package twin

import (
	"context"
	"time"

	"github.com/timefence/timefence/events"
)

// Prioritize gives an order's line a priority, or all its lines for "". Lower goes
// first, at the fence and in the backlog. It returns the order as it then stands. By
// names who asks.
//
// The error is fault.NotFound for an unknown order or line, fault.Invalid for a priority
// out of range, and fault.Conflict for a cancelled order. It can be [ErrPending].
func (p *Plan) Prioritize(
	ctx context.Context, by, id, line string, priority int, reason string,
) (*ChangedOrder, error) {
	state, err := p.State(ctx)
	if err != nil {
		return nil, err
	}
	if _, err := p.linesOf(ctx, state, id, line); err != nil {
		return nil, err
	}
	change := &events.OrderChanged{OrderID: id, Line: events.Line(line), Priority: &priority, Reason: reason}
	return p.changeOrder(ctx, by, id, time.Time{}, change)
}
