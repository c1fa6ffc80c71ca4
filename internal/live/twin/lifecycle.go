package twin

import (
	"context"
	"errors"
	"fmt"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
)

// Jobs is the optimizer's record of the plans' jobs, which are kept apart from the logs.
type Jobs interface {
	// Move gives a plan's ended jobs to another, and drops its other jobs.
	Move(ctx context.Context, from, to string) error
	// Drop removes all of a plan's jobs.
	Drop(ctx context.Context, plan string) error
}

// Renamed is the answer to a renaming.
type Renamed struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// Rename moves the plan, with all its history and its jobs, to a name that is free. Facts
// that are sent to the old name afterwards do not follow it. By names who asks.
//
// The error is [fault.Invalid] for a name that no plan can have, and [fault.Conflict] for
// one that is taken. After [ErrPending], the plan has its new name.
func (p *Plan) Rename(ctx context.Context, jobs Jobs, by, name string) (*Renamed, error) {
	renamed, err := p.Plan(name)
	if err != nil {
		return nil, err
	}
	if err := p.checkExists(ctx); err != nil {
		return nil, err
	}
	change := events.LogChanged{Kind: events.Renamed, At: p.now(), By: by, OldName: p.Name, NewName: name}
	if err := p.bus.Rename(ctx, change); err != nil {
		return nil, err
	}
	p.forget()
	if err := jobs.Move(ctx, p.Name, name); err != nil {
		return nil, fmt.Errorf("the plan is now called %s, but some of its jobs were left behind: %w", name, err)
	}
	return &Renamed{From: p.Name, To: name}, Pending(renamed.awaitServices(ctx))
}

// Deleted is the answer to a deletion.
type Deleted struct {
	Plan string `json:"plan"`
}

// Delete ends the plan, even a damaged one, and frees its name. Its alerts, metrics, jobs
// and stored versions end with it, and no later backup has it. By names who asks.
//
// The error is [fault.Invalid] for too long a reason.
func (p *Plan) Delete(ctx context.Context, jobs Jobs, by, reason string) (*Deleted, error) {
	if err := checkReason(reason); err != nil {
		return nil, err
	}
	if err := p.checkExists(ctx); err != nil {
		return nil, err
	}
	// The jobs go first. If this is cut short, the plan is still there to be deleted again.
	if err := jobs.Drop(ctx, p.Name); err != nil {
		return nil, err
	}
	change := events.LogChanged{Kind: events.Deleted, At: p.now(), By: by, Reason: reason}
	if err := p.bus.Delete(ctx, p.Name, change); err != nil {
		return nil, err
	}
	p.forget()
	return &Deleted{Plan: p.Name}, nil
}

// checkExists fails with [fault.NotFound] unless something is stored under the plan's name.
// That may be no more than facts which wait for settings, as after a mistyped name.
func (p *Plan) checkExists(ctx context.Context) error {
	err := p.bus.Writable(ctx, p.Name)
	if errors.Is(err, bus.ErrDamaged) {
		return nil // it may have lost all its facts
	}
	if err != nil {
		return err
	}
	last, err := p.bus.Last(ctx, p.Name, events.Facts)
	if err == nil && last.Sequence == 0 {
		return p.noSettings(ctx)
	}
	return err
}

// Released is the answer to the release of a plan's clock.
type Released struct {
	Plan string `json:"plan"`
	// WasHeld is false if the clock was running already, or if the plan does not use it.
	WasHeld bool `json:"was_held"`
	// Due counts the periods that have ended, and that the clock now closes.
	Due int `json:"due"`
}

// Release lets the clock close the plan's periods again. A restore, a reopening and a
// repair hold it, so that facts can be sent before the periods close.
func (p *Plan) Release(ctx context.Context) (*Released, error) {
	if err := p.checkExists(ctx); err != nil {
		return nil, err
	}
	status, err := p.Status(ctx)
	if err != nil && fault.KindOf(err) != fault.NotFound { // another system's plan has no status
		return nil, err
	}
	_, err = p.bus.Release(ctx, p.Name)
	return &Released{Plan: p.Name, WasHeld: status.ClockHeld, Due: status.ClockDue}, err
}
