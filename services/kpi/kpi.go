// Package kpi owns the ledger and the history of plan versions. It joins the
// other services' events of each cycle into one row, and measures the plan's
// profit and nervousness.
package kpi

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// Service returns the service that keeps the ledger. [History.Projection] is
// the other half of the KPI service.
func Service() bus.Service {
	return bus.Service{
		Name:     "kpi",
		Reads:    []events.Topic{events.IntakeControl, events.HorizonVersion, events.InventoryOutput, events.AllocationProposals},
		New:      func(string) bus.Fold { return new(state) },
		Snapshot: 1,
	}
}

type state struct {
	Model  *engine.Model `json:"model"`
	Memory engine.Memory `json:"memory"`

	// Horizon may run many periods ahead. Inventory and allocation take turns,
	// so each has at most one event here.
	Versions []*events.Version   `json:"versions"`
	Built    *events.PeriodBuilt `json:"built"`
	proposed *events.Proposed
	// outside holds another system's versions until they are passed on.
	outside []*events.OutsideVersion
}

func (s *state) Apply(payload events.Payload) {
	switch event := payload.(type) {
	case *events.Judged:
		for i := range event.Verdicts {
			if version := event.Verdicts[i].Version; version != nil {
				s.outside = append(s.outside, version)
			}
		}
	case *events.OutsideVersion:
		s.outside = s.outside[1:]
	case *events.Version:
		s.Versions = append(s.Versions, event)
	case *events.PeriodBuilt:
		s.Built = event
	case *events.Proposed:
		s.proposed = event
		if settings := s.Versions[0].Settings; settings != nil {
			s.Model = settings
		}
	case *events.CycleMeasured:
		s.Memory.Record(s.Model, new(event.Row))
		s.Versions, s.Built, s.proposed = s.Versions[1:], nil, nil
	}
}

func (s *state) Next() events.Payload {
	var event events.Payload
	switch {
	case len(s.outside) > 0:
		event = s.outside[0]
	case s.proposed != nil:
		event = s.measure()
	default:
		return nil
	}
	s.Apply(event)
	return event
}

func (s *state) measure() *events.CycleMeasured {
	version, memory := s.Versions[0], s.Memory.Clone()
	row := supply.NewRow(s.Model, &version.Book, version.Cuts, &s.Built.Built, &s.proposed.Allocation)
	memory.Record(s.Model, &row)
	return &events.CycleMeasured{Cycle: version.Cycle(), Row: row}
}
