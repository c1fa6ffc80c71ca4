package twin

import (
	"context"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// Preview is what closing the open period now would decide.
type Preview struct {
	// Sequence is the place of the last message in the log of facts when the preview
	// began. Current says that the preview reflects that message and all before it.
	Sequence uint64 `json:"sequence"`
	Current  bool   `json:"current"`
	// Row is the row that the ledger would get, but for its Delivery. That follows
	// single orders, of which a preview has only the totals.
	Row engine.Row `json:"row"`
	// Fence holds the cuts. There is exactly one, unless the frozen length has changed.
	Fence []NamedCut `json:"fence"`
	// Horizon is the plan version, period by period.
	Horizon []Planned `json:"horizon"`
	supply.Allocation

	// FollowsShipments says that only reported shipments count as built. The row's
	// production is then what has shipped so far, and the rest would become backlog.
	FollowsShipments bool `json:"follows_shipments"`
	// BacklogBefore is what earlier periods have left, and still waits.
	BacklogBefore float64 `json:"backlog_before"`
	// Overdue and Awaited are on order and have not come, so the close would build
	// without them. Awaited is due in the open period, and Overdue was due before it.
	Overdue float64 `json:"overdue"`
	Awaited float64 `json:"awaited"`
	// Projected is the period as the outlook has it. Unlike the row, that counts on what is
	// awaited, and builds all that parts and capacity allow.
	Projected engine.Projected `json:"projected"`

	// Book holds the totals after the cycle.
	Book engine.Book `json:"-"`
}

// NamedCut is the decision on a period, with the period's name.
type NamedCut struct {
	engine.Cut
	Period string `json:"period"`
}

// Planned is one period of a plan version.
type Planned struct {
	Period   string         `json:"period"`
	Zone     orderbook.Zone `json:"zone"`
	Quantity float64        `json:"quantity"`
	Forecast float64        `json:"forecast"`
}

// Preview runs the next cycle on a copy of the published totals, and stores nothing.
// The error is bus.ErrUnavailable if the services are still in the middle of a close.
func (p *Plan) Preview(ctx context.Context) (*Preview, error) {
	state, err := p.alignedState(ctx)
	if err != nil {
		return nil, err
	}
	return state.Preview(), nil
}

// Preview runs the next cycle on a copy of the state, which must be aligned. It takes
// the steps that the services would: horizon's, inventory's, allocation's and kpi's.
func (s *State) Preview() *Preview {
	model := s.Model
	outlook := s.supply.outlook
	decision := orderbook.Decide(model, &s.Book)
	built := s.Stock.Build(&decision.Book, outlook.Arrivals)
	allocation := supply.Allocate(model, built.Settled(&decision.Book), built.Output.Stock, &outlook.Pipeline)
	preview := &Preview{
		Sequence:   s.Sequence,
		Current:    s.Current,
		Row:        supply.NewRow(model, &decision.Book, decision.Cuts, &built, &allocation),
		Allocation: allocation,
		Book:       decision.Book,

		FollowsShipments: model.FollowsShipments(),
		BacklogBefore:    s.Book.Backlog,
		Overdue:          s.OverdueSupply(),
		Awaited:          outlook.Pipeline.Expected.At(s.Open),
		Projected:        s.Outlook(0)[0].Projected,
	}

	// Some of a row's figures depend on the rows before it. Recording writes those
	// figures, so it is given copies of the stored rows.
	var memory engine.Memory
	for i := range s.Rows {
		memory.Record(model, new(s.Rows[i]))
	}
	memory.Record(model, &preview.Row)

	for _, cut := range decision.Cuts {
		preview.Fence = append(preview.Fence, NamedCut{Cut: cut, Period: model.Periods.Label(cut.Period)})
	}
	for i, quantity := range preview.Row.Plan {
		j := s.Open + engine.Period(i)
		preview.Horizon = append(preview.Horizon, Planned{
			Period:   model.Periods.Label(j),
			Zone:     orderbook.ZoneOf(model, &s.Book, j),
			Quantity: quantity,
			Forecast: decision.Book.Forecast.At(j),
		})
	}
	return preview
}
