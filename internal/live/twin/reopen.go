package twin

import (
	"context"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
)

// maxReason bounds, in bytes, the reason that a user gives for undoing something.
const maxReason = 1000

// Reopening is the record of closes that were withdrawn.
type Reopening struct {
	// From and Through are the first and the last period that were open again afterwards.
	// Through is absent if there was nothing to withdraw.
	From    string `json:"from"`
	Through string `json:"through,omitzero"`
	// By names who asked, where that is known.
	By     string    `json:"by,omitzero"`
	Reason string    `json:"reason,omitzero"`
	At     time.Time `json:"at"`
	// Withdrawn counts the cycles, and Rows are their rows of the ledger, as they stood.
	Withdrawn int          `json:"withdrawn"`
	Rows      []engine.Row `json:"ledger"`
	// Approved lists the purchases that those cycles had proposed, and that stay on order.
	Approved []events.KeptApproval `json:"approved"`
	// ClockHeld says that the plan closes by the clock, which now waits to be released.
	// Only the answer to the request has it.
	ClockHeld bool `json:"clock_held,omitzero"`
}

func (r *Reopening) add(cycle *events.CycleWithdrawn) {
	r.Withdrawn++
	r.Through = cycle.Row.Period
	r.Rows = append(r.Rows, cycle.Row)
	r.Approved = append(r.Approved, cycle.Approved...)
}

// Reopen withdraws the close of the labelled period, and of all later ones. The plan then
// stands as if they had not happened: the facts since are judged again. Only the purchases
// that were approved stay on order. Repeating it changes nothing. By names who asks.
//
// The error is [fault.Invalid] for a bad label or too long a reason, and [fault.Conflict]
// for a period after the open one. After [ErrPending], the closes are withdrawn.
func (p *Plan) Reopen(ctx context.Context, by, label, reason string) (*Reopening, error) {
	w, result, err := p.prepareReopening(ctx, by, label, reason)
	if err != nil || result.Withdrawn == 0 {
		return result, err
	}
	if err := w.findClose(ctx, p); err != nil {
		return nil, err
	}
	change := events.LogChanged{
		Kind: events.Reopened, At: result.At, By: by, Reason: reason, From: result.From, Through: result.Through,
	}
	if err := p.bus.Rewrite(ctx, p.Name, w.state.log, change, w.edit); err != nil {
		return nil, err
	}
	return result, Pending(p.awaitServices(ctx))
}

// PreviewReopen returns what [Plan.Reopen] would, and changes nothing.
func (p *Plan) PreviewReopen(ctx context.Context, by, label, reason string) (*Reopening, error) {
	_, result, err := p.prepareReopening(ctx, by, label, reason)
	return result, err
}

func (p *Plan) prepareReopening(ctx context.Context, by, label, reason string) (*withdrawal, *Reopening, error) {
	if err := checkReason(reason); err != nil {
		return nil, nil, err
	}
	if err := p.bus.Writable(ctx, p.Name); err != nil {
		return nil, nil, err
	}
	state, err := p.alignedState(ctx)
	if err != nil {
		return nil, nil, err
	}
	if !state.Current {
		return nil, nil, errBehind // a close may be on its way
	}
	periods := state.Model.Periods
	from, err := periods.Parse(label)
	switch {
	case err != nil:
		return nil, nil, fault.Invalid.Errorf("from: %w", err)
	case from < 0:
		return nil, nil, fault.Invalid.Errorf("from: %s is before the plan's first period, %s",
			periods.Label(from), periods.Label(0))
	case from > state.Open:
		return nil, nil, fault.Conflict.Errorf("%s has not been closed; the open period is %s",
			periods.Label(from), periods.Label(state.Open))
	}

	w := newWithdrawal(p.Name, state, from)
	result := &Reopening{From: periods.Label(from), By: by, Reason: reason, At: p.now().UTC()}
	for t := from; t < state.Open; t++ {
		result.add(w.withdrawn(t, state.Rows[t]))
	}
	held := state.log.Held || result.Withdrawn > 0
	result.ClockHeld = held && state.Model.Calendar.Close == engine.CloseAutomatically
	return w, result, nil
}

func checkReason(reason string) error {
	if len(reason) > maxReason {
		return fault.Invalid.Errorf("reason: it has %d bytes, and the limit is %d", len(reason), maxReason)
	}
	return nil
}

// Reopenings lists the times that closes were withdrawn, oldest first. The error is
// [fault.Invalid] for a bad cursor.
func (p *Plan) Reopenings(ctx context.Context, paging Paging) (Page[Reopening], error) {
	if _, err := p.Model(ctx); err != nil {
		return Page[Reopening]{}, err
	}
	var all []Reopening
	withdrawn := map[string][]*events.CycleWithdrawn{} // by their generation
	for record, err := range p.bus.Read(ctx, p.Name, 0, events.AllOf(events.LogChange.Service())) {
		var payload events.Payload
		if err == nil {
			payload, err = record.Payload()
		}
		if err != nil {
			return Page[Reopening]{}, err
		}
		switch event := payload.(type) {
		case *events.CycleWithdrawn:
			withdrawn[event.Generation] = append(withdrawn[event.Generation], event)
		case *events.LogChanged:
			if event.Kind == events.Reopened {
				all = append(all, newReopening(event, withdrawn[event.Replaces]))
			}
		}
	}
	return PageOf(all, paging)
}

func newReopening(change *events.LogChanged, cycles []*events.CycleWithdrawn) Reopening {
	r := Reopening{From: change.From, By: change.By, Reason: change.Reason, At: change.At}
	for _, cycle := range cycles {
		r.add(cycle)
	}
	return r
}
