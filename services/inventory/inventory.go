// Package inventory owns the stock. It takes in receipts and counts, builds each
// period's frozen quantity, and buys backup for what is short.
package inventory

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// Service returns the inventory service.
func Service() bus.Service {
	return bus.Service{
		Name:     "inventory",
		Reads:    []events.Topic{events.IntakeControl, events.IntakeSupply, events.HorizonVersion, events.AllocationProposals},
		New:      func(string) bus.Fold { return new(state) },
		Snapshot: 1,
	}
}

type state struct {
	Open  engine.Period `json:"open"`
	Stock supply.Stock  `json:"stock"`

	// Intake and horizon may run many periods ahead; their events queue here.
	Backlog  events.Backlog    `json:"backlog"`
	Versions []*events.Version `json:"versions"`

	// Awaiting is set from a cycle's output until allocation has named the next
	// period's simulated Arrivals.
	Awaiting bool            `json:"awaiting"`
	Arrivals supply.Receipts `json:"arrivals"`

	moved bool
}

func (s *state) Apply(payload events.Payload) {
	switch event := payload.(type) {
	case *events.Judged:
		s.Backlog.Add(event)
	case *events.Version:
		s.Versions = append(s.Versions, event)
	case *events.Proposed:
		s.Awaiting, s.Arrivals = false, event.Outlook.Arrivals
	case *events.StockMoved:
		s.Stock, s.moved = event.Stock, false
	case *events.PeriodBuilt:
		s.Open, s.Stock, s.Versions = event.Cycle+1, event.After(), s.Versions[1:]
		s.Awaiting, s.Arrivals = true, nil
	}
	for effect := range s.Backlog.Take(s.Open) {
		s.book(effect)
	}
}

func (s *state) book(effect *events.Effect) {
	switch {
	case effect.Purchase != nil && effect.Purchase.Receipt > 0:
		s.Stock.Receive(effect.Purchase)
	case effect.Count != nil:
		s.Stock.Count(*effect.Count)
	case effect.Settings != nil && s.Open == 0:
		s.Stock.Reopen(effect.Settings.Supply.OpeningStock)
	default:
		return
	}
	s.moved = true
}

func (s *state) Next() events.Payload {
	var event events.Payload
	switch {
	case s.moved:
		event = &events.StockMoved{Cycle: s.Open, Stock: s.Stock}
	case len(s.Versions) > 0 && !s.Awaiting:
		version := s.Versions[0]
		event = &events.PeriodBuilt{Cycle: s.Open, Period: version.Period, Built: s.Stock.Build(&version.Book, s.Arrivals)}
	default:
		return nil
	}
	s.Apply(event)
	return event
}
