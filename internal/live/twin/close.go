package twin

import (
	"context"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
)

// Closed is the answer to a close.
type Closed struct {
	// Through is the label of the last period that was to be closed.
	Through string `json:"through"`
	// Closed counts the periods that were still open when the request came.
	Closed int `json:"closed"`
	// Rows are those periods' rows of the ledger.
	Rows []engine.Row `json:"ledger"`

	// DryRun says that nothing was closed. Only then are the fields below set, and
	// there are no Rows.
	DryRun bool `json:"dry_run,omitzero"`
	// Periods names the periods that would close.
	Periods []string `json:"periods,omitzero"`
	// LastOrder is the period of the plan's last order, if it has one.
	LastOrder string `json:"last_order,omitzero"`
	// Warning is set if the close would go past that period, or there is no order.
	Warning string `json:"warning,omitzero"`
}

// Close closes every open period through the labelled one, and returns when their
// KPIs are done. Repeating it changes nothing. By names who asks.
//
// The error is [fault.Invalid] for a bad label, and [fault.Conflict] for a period that
// has not ended, unless force is set. After [ErrPending], the periods will still close.
func (p *Plan) Close(ctx context.Context, by, label string, force bool) (*Closed, error) {
	model, err := p.Model(ctx)
	if err != nil {
		return nil, err
	}
	rows, err := p.ledgerRows(ctx)
	if err != nil {
		return nil, err
	}
	open := engine.Period(len(rows))
	through, err := p.checkClose(model.Periods, open, label, force)
	if err != nil {
		return nil, err
	}
	result := &Closed{Through: model.Periods.Label(through)}
	if through < open {
		return result, nil
	}

	if _, err := p.request(ctx, by, &events.PeriodTicked{Period: result.Through, Force: force}); err != nil {
		return nil, err
	}
	rows, err = p.AwaitCycle(ctx, through)
	if err != nil {
		return nil, Pending(err)
	}
	result.Rows = rows[open : through+1]
	result.Closed = len(result.Rows)
	return result, nil
}

// TryClose says what [Plan.Close] would close, and changes nothing. It fails where
// Close would be refused.
func (p *Plan) TryClose(ctx context.Context, label string, force bool) (*Closed, error) {
	// An order that was sent just now must not be missed.
	state, err := p.State(ctx)
	if err != nil {
		return nil, err
	}
	periods := state.Model.Periods
	open := engine.Period(len(state.Rows))
	through, err := p.checkClose(periods, open, label, force)
	if err != nil {
		return nil, err
	}
	trial := &Closed{Through: periods.Label(through), DryRun: true, Periods: []string{}}
	for period := open; period <= through; period++ {
		trial.Periods = append(trial.Periods, periods.Label(period))
	}
	trial.Closed = len(trial.Periods)

	lastOrder, err := p.LastOrder(ctx, state)
	if err != nil {
		return nil, err
	}
	if lastOrder != NoOrder {
		trial.LastOrder = periods.Label(lastOrder)
	}
	if trial.Closed > 0 {
		trial.Warning = WarnPastLastOrder(state.Model, through, lastOrder)
	}
	return trial, nil
}

// checkClose returns the labelled period, if a close may go through it. That includes
// a period that is closed already.
func (p *Plan) checkClose(periods engine.Periods, open engine.Period, label string, force bool) (engine.Period, error) {
	through, err := periods.Parse(label)
	if err != nil {
		return 0, fault.Invalid.Errorf("through: %w", err)
	}
	// A period that even force could not close is a mistake, and not a conflict.
	if err := periods.CheckClose(through, open, true, p.now()); err != nil {
		return 0, fault.Invalid.Errorf("through: %w", err)
	}
	if through < open {
		return through, nil
	}
	return through, fault.Conflict.Wrap(periods.CheckClose(through, open, force, p.now()))
}
