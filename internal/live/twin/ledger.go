package twin

import (
	"context"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// Ledger returns the closed cycles. Its summary leaves out the first warmup of them.
func (p *Plan) Ledger(ctx context.Context, warmup int) (engine.Ledger, error) {
	state, err := p.State(ctx)
	if err != nil {
		return engine.Ledger{}, err
	}
	return engine.NewLedger(state.Rows, warmup), nil
}

// AwaitCycle returns the ledger's rows once cycle t is among them. It closes nothing
// itself, so it waits until the context ends if nobody closes that period.
func (p *Plan) AwaitCycle(ctx context.Context, t engine.Period) ([]engine.Row, error) {
	rows, after := p.cycles.last(p)
	if missing := int(t) + 1 - len(rows); missing > 0 {
		for _, err := range p.bus.Follow(ctx, p.Name, after, events.KPICycle) {
			if err != nil {
				return nil, err
			}
			missing--
			if missing == 0 {
				break
			}
		}
	}
	rows, err := p.ledgerRows(ctx)
	if err == nil && len(rows) <= int(t) {
		return nil, errBehind // the plan's log has just been replaced
	}
	return rows, err
}

// ledgerRows returns the rows that the KPI service has published so far.
func (p *Plan) ledgerRows(ctx context.Context) ([]engine.Row, error) {
	return p.cycles.refresh(ctx, p, events.KPICycle, foldCycle)
}

func foldCycle(rows *[]engine.Row, record *bus.Record) error {
	cycle, err := bus.As[*events.CycleMeasured](record)
	if err != nil {
		return err
	}
	*rows = append(*rows, cycle.Row)
	return nil
}
