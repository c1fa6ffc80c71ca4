package twin

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
)

// Shipment says what has left of an order. The zero Shipment is all that is open, on
// every line, in the open period.
type Shipment struct {
	// Line may be left out with a quantity too, if only one line can be meant.
	Line string
	// Quantity is nil for all that is open. A negative one undoes the latest shipments.
	Quantity *float64
	// Date is the day on which it left. Without one, it belongs to the open period.
	Date engine.Date
}

// Ship reports that some of an order has left, and returns the order as it then stands.
// Shipping all that is open can be repeated without harm, but a quantity counts each
// time. By names who asks.
//
// The error is [fault.NotFound] for an unknown order or line, [fault.Invalid] for a bad
// quantity or date, and [fault.Conflict] if there is nothing to undo. It can be [ErrPending].
func (p *Plan) Ship(ctx context.Context, by, id string, shipment Shipment) (*ChangedOrder, error) {
	state, err := p.State(ctx)
	if err != nil {
		return nil, err
	}
	if err := shipment.check(state, p.now()); err != nil {
		return nil, err
	}
	lines, err := p.linesOf(ctx, state, id, shipment.Line)
	if err != nil {
		return nil, err
	}
	lines, err = shipment.choose(id, lines)
	if err != nil {
		return nil, err
	}
	if len(lines) == 0 {
		fate, err := p.Order(ctx, id)
		if err != nil {
			return nil, err
		}
		return &ChangedOrder{Fate: *fate, Notes: []string{"nothing was left to ship"}}, nil
	}

	var facts []events.FactData
	for _, line := range lines {
		fact := &events.OrderShipped{OrderID: id, Line: events.Line(line.Name), Quantity: shipment.Quantity}
		facts = append(facts, fact)
	}
	var left time.Time
	if shipment.Date != 0 {
		left = shipment.Date.In(state.Model.Periods.Location()).UTC()
	}
	return p.changeOrder(ctx, by, id, left, facts...)
}

// check returns a [fault.Invalid] error for a quantity or a date that the plan cannot take.
func (s *Shipment) check(state *State, now time.Time) error {
	if s.Quantity != nil && (*s.Quantity == 0 || math.IsNaN(*s.Quantity) || math.IsInf(*s.Quantity, 0)) {
		return fault.Invalid.Errorf("quantity is %v; give what has left, or a negative one to undo that", *s.Quantity)
	}
	if err := state.checkWhole("quantity", s.Quantity); err != nil {
		return err
	}
	if s.Date == 0 {
		return nil
	}
	periods := state.Model.Periods
	if err := periods.CheckDate(s.Date, state.Open, now); err != nil {
		return fault.Invalid.Errorf("date: %w", err)
	}
	// A plan that was closed by force runs ahead of the clock, so its open period counts too.
	if s.Date > periods.Day(now) && periods.Of(s.Date) > state.Open {
		return fault.Invalid.Errorf("date: %s has not come yet; report a shipment once it has left", s.Date)
	}
	return nil
}

// choose returns those of an order's lines that the shipment is about.
func (s *Shipment) choose(id string, lines []OrderLine) ([]OrderLine, error) {
	undoes := s.Quantity != nil && *s.Quantity < 0
	meant := slices.DeleteFunc(slices.Clone(lines), func(line OrderLine) bool {
		if undoes {
			return line.Shipped < engine.Epsilon
		}
		return line.Open == 0
	})
	switch {
	case s.Quantity == nil || len(meant) == 1:
		return meant, nil
	case undoes && len(meant) == 0:
		return nil, fault.Conflict.Errorf("%s has shipped nothing, so there is nothing to undo", nameOrder(id, s.Line))
	case len(lines) == 1:
		return lines, nil // more than was ordered is accepted, and flagged
	case len(meant) == 0:
		meant = lines
	}
	return nil, fault.Invalid.Errorf("line: order %q has several, so name the one that the quantity is for: %s",
		id, nameLines(meant))
}

// nameOrder names an order, or one of its lines, in a message.
func nameOrder(id, line string) string {
	if line == "" {
		return fmt.Sprintf("order %q", id)
	}
	return fmt.Sprintf("line %q of order %q", line, id)
}
