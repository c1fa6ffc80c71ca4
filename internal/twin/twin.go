// Package twin is what a user can ask of plans on a bus, and do to them. It
// keeps nothing of its own: it sends facts, and reads what the services publish.
package twin

import (
	"context"
	"iter"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// Plan is a handle on one plan, which need not exist yet.
type Plan struct {
	Bus  *bus.Bus
	Name string
}

// Rows returns the plan's closed cycles.
func (p Plan) Rows(ctx context.Context) ([]engine.Row, error) {
	var rows []engine.Row
	for cycle, err := range decoded[*events.CycleMeasured](p.Bus.Read(ctx, p.Name, 0, events.KPICycle)) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, cycle.Row)
	}
	return rows, nil
}

// AwaitCycle returns when cycle t is in the ledger.
func (p Plan) AwaitCycle(ctx context.Context, t engine.Period) error {
	last, err := p.Bus.Last(ctx, p.Name, events.KPICycle)
	if err != nil {
		return err
	}
	for cycle, err := range decoded[*events.CycleMeasured](p.Bus.Follow(ctx, p.Name, max(last.Sequence, 1)-1, events.KPICycle)) {
		if err != nil || cycle.Cycle >= t {
			return err
		}
	}
	return ctx.Err()
}

// decoded yields the payloads of records that all carry a P.
func decoded[P events.Payload](records iter.Seq2[bus.Record, error]) iter.Seq2[P, error] {
	return func(yield func(P, error) bool) {
		for record, err := range records {
			var payload P
			if err == nil {
				payload, err = bus.As[P](&record)
			}
			if !yield(payload, err) || err != nil {
				return
			}
		}
	}
}
