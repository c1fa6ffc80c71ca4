// Package allocation owns what is on order. At each close it works out what to
// buy and from whom, and proposes it or, with simulated receipts, orders it.
package allocation

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// Service returns the allocation service.
func Service() bus.Service {
	return bus.Service{
		Name:     "allocation",
		Reads:    []events.Topic{events.IntakeSupply, events.HorizonVersion, events.InventoryOutput},
		New:      func(string) bus.Fold { return new(state) },
		Snapshot: 1,
	}
}

// chunkPurchases bounds the purchases in one event.
const chunkPurchases = 200

// state is allocation's fold for one plan. Its JSON is stored in snapshots.
type state struct {
	Model  *engine.Model `json:"model"`
	Orders supply.Orders `json:"orders"`

	// Intake and horizon may run many periods ahead; their events queue here.
	Backlog  events.Backlog    `json:"backlog"`
	Versions []*events.Version `json:"versions"`

	// built is inventory's event for the open period, until it is answered.
	built *events.PeriodBuilt
	// touched holds the purchases that facts have changed, until they are published.
	touched []supply.Purchase
}

func (s *state) Apply(payload events.Payload) {
	switch event := payload.(type) {
	case *events.Judged:
		s.Backlog.Add(event)
	case *events.Version:
		s.Versions = append(s.Versions, event)
	case *events.PeriodBuilt:
		s.built = event
		if settings := s.Versions[0].Settings; settings != nil {
			s.Model = settings
		}
	case *events.PurchasesChanged:
		published := min(len(event.Purchases), len(s.touched))
		s.touched = s.touched[published:]
	case *events.Proposed:
		s.Orders.Close(event.Proposals, event.Purchases)
		s.built = nil
		s.Versions = s.Versions[1:]
	}
	for effect := range s.Backlog.Take(s.Orders.Open) {
		switch {
		case effect.Purchase != nil:
			s.touched = append(s.touched, s.Orders.Apply(effect.Purchase)...)
		case effect.DropSimulated:
			s.touched = append(s.touched, s.Orders.DropSimulated()...)
		}
	}
}

func (s *state) Next() events.Payload {
	var event events.Payload
	switch {
	case len(s.touched) > 0:
		chunk := s.touched[:min(len(s.touched), chunkPurchases)]
		event = &events.PurchasesChanged{Cycle: s.Orders.Open, Purchases: chunk, Outlook: s.Orders.Outlook()}
	case s.built != nil:
		event = s.propose()
	default:
		return nil
	}
	s.Apply(event)
	return event
}

// propose returns the purchase proposals of the cycle that inventory has just built.
func (s *state) propose() *events.Proposed {
	outlook := s.Orders.Outlook()
	book := s.built.Settled(&s.Versions[0].Book)
	event := &events.Proposed{
		Cycle:      s.built.Cycle,
		Period:     s.built.Period,
		Allocation: supply.Allocate(s.Model, book, s.built.Output.Stock, &outlook.Pipeline),
	}
	event.Purchases = s.Orders.Simulate(s.Model, event.Proposals)

	// The event carries the next cycle's outlook. Only Apply may change the state, so
	// the period is closed on a copy here.
	after := s.Orders.Clone()
	after.Close(event.Proposals, event.Purchases)
	event.Outlook = after.Outlook()
	return event
}
