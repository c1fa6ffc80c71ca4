package twin

import (
	"context"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
)

// Repaired is the answer to a repair.
type Repaired struct {
	Plan string `json:"plan"`
	// Messages counts the stored messages that were lost, and Facts the facts that they are
	// known to have held. Lost names the first 100 of those.
	Messages int            `json:"messages"`
	Facts    int            `json:"facts"`
	Lost     []bus.LostFact `json:"lost"`
	// Since is when the first of them was received, if that is known. Sending all facts
	// from then on again brings them back, and counts none twice.
	Since time.Time `json:"since,omitzero"`
	// ReopenFrom is the period that was open when the first of them came. It is set if that
	// period is closed now. Unless it is reopened first, the facts come late.
	ReopenFrom string `json:"reopen_from,omitzero"`
	// ClockHeld says that the plan closes by the clock, which now waits to be released.
	ClockHeld bool `json:"clock_held,omitzero"`
}

// Repair lets a damaged plan go on without the facts that it has lost. All that followed
// the first of them is decided again, closed cycles too. By names who asks.
//
// The error is [fault.Conflict] if the plan is not damaged. After [ErrPending], it is repaired,
// and the result says what was lost.
func (p *Plan) Repair(ctx context.Context, by string) (*Repaired, error) {
	if err := p.checkExists(ctx); err != nil {
		return nil, err
	}
	damage, err := p.bus.Repair(ctx, p.Name, events.LogChanged{Kind: events.Repaired, At: p.now(), By: by})
	if err != nil {
		return nil, err
	}
	result := &Repaired{
		Plan: p.Name, Messages: damage.Messages, Facts: damage.Facts, Lost: damage.Lost, Since: damage.Since,
	}
	if err := p.awaitServices(ctx); err != nil {
		return result, Pending(err)
	}
	state, err := p.Published(ctx)
	if fault.KindOf(err) == fault.NotFound {
		return result, nil // its settings are among the lost facts, or another system makes it
	}
	if err != nil {
		return result, Pending(err)
	}
	result.ClockHeld = state.Status(p.Name, p.now()).ClockHeld
	open, err := p.openAt(ctx, damage.Since)
	if !damage.Since.IsZero() && open < state.Open {
		result.ReopenFrom = state.Model.Periods.Label(open)
	}
	return result, Pending(err)
}

// openAt returns the period that was open for a fact that was received at a time.
func (p *Plan) openAt(ctx context.Context, received time.Time) (engine.Period, error) {
	var open engine.Period
	for verdict, err := range verdictsIn(p.bus.Read(ctx, p.Name, 0, events.IntakeControl), decodeVerdicts) {
		if err != nil {
			return 0, err
		}
		if verdict.Close != nil && verdict.Received.Before(received) {
			open = *verdict.Close + 1
		}
	}
	return open, nil
}
