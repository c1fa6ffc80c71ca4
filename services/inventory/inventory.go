// Package inventory owns the stock. It takes in receipts and counts, builds each
// period's frozen quantity, and buys backup for what is short, as far as it may.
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
		Name: "inventory",
		Reads: []events.Topic{
			events.IntakeControl, events.IntakeSupply, events.HorizonVersion, events.AllocationProposals,
		},
		New:      func(string) bus.Fold { return new(state) },
		Snapshot: 1,
	}
}

// state is inventory's fold for one plan. Its JSON is stored in snapshots.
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

	// Dropped says that the open period's simulated arrivals will not come.
	Dropped bool `json:"dropped,omitzero"`

	// left answers a version that may fall short, until it is published.
	left *events.BacklogLeft
	// moved says that the stock has changed since it was last published.
	moved bool
}

func (s *state) Apply(payload events.Payload) {
	switch event := payload.(type) {
	case *events.Judged:
		s.Backlog.Add(event)
	case *events.Version:
		s.Versions = append(s.Versions, event)
	case *events.Proposed:
		s.Awaiting = false
		s.Arrivals = event.Outlook.Arrivals
	case *events.StockMoved:
		s.Stock = event.Stock
		s.moved = false
	case *events.PeriodBuilt:
		s.Open = event.Cycle + 1
		s.Stock = event.After()
		if s.Versions[0].Book.MayFallShort() {
			s.left = &events.BacklogLeft{Cycle: event.Cycle, Output: event.Output}
		}
		s.Versions = s.Versions[1:]
		s.Awaiting = true
		s.Arrivals = nil
		s.Dropped = false
	case *events.BacklogLeft:
		s.left = nil
	}
	for effect := range s.Backlog.Take(s.Open) {
		s.book(effect)
	}
}

// book applies the effect of an accepted fact, if it concerns the stock.
func (s *state) book(effect *events.Effect) {
	switch {
	case effect.Purchase != nil && effect.Purchase.Receipt != 0:
		s.Stock.Receive(effect.Purchase)
	case effect.Count != nil:
		s.Stock.Count(*effect.Count)
	case effect.Settings != nil && s.Open == 0:
		s.Stock.Reopen(effect.Settings.Supply.OpeningStock)
	case effect.DropSimulated:
		s.Dropped = true
		return
	default:
		return
	}
	s.moved = true
}

func (s *state) Next() events.Payload {
	var event events.Payload
	switch {
	case s.left != nil:
		event = s.left
	case s.moved:
		event = &events.StockMoved{Cycle: s.Open, Stock: s.Stock}
	case len(s.Versions) > 0 && !s.Awaiting:
		version := s.Versions[0]
		arrivals := s.Arrivals
		if s.Dropped {
			arrivals = nil
		}
		built := s.Stock.Build(&version.Book, arrivals)
		event = &events.PeriodBuilt{Cycle: s.Open, Period: version.Period, Built: built}
	default:
		return nil
	}
	s.Apply(event)
	return event
}
