// Package kpi owns the ledger and the history of plan versions. It joins the
// other services' events of each cycle into one row, and measures the plan's
// profit and nervousness.
//
// The two halves run apart. [Service] is the fold that publishes the ledger's rows.
// [History] copies each plan version to a [Store], and reads versions back from
// there, or from the log if the store has lost them.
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
		Name: "kpi",
		Reads: []events.Topic{
			events.IntakeControl, events.HorizonVersion, events.HorizonDelivery,
			events.InventoryOutput, events.AllocationProposals,
		},
		New:      func(string) bus.Fold { return new(state) },
		Snapshot: 1,
	}
}

// state is the ledger's fold for one plan. Its JSON is stored in snapshots.
type state struct {
	// Model holds the settings of the cycle that is measured next, or was last.
	Model *engine.Model `json:"model"`
	// Memory is what measuring nervousness needs of the earlier cycles.
	Memory engine.Memory `json:"memory"`

	// Horizon may run many periods ahead. Inventory and allocation take turns,
	// so each has at most one event here.
	Versions []*events.Version   `json:"versions"`
	Built    *events.PeriodBuilt `json:"built"`
	// The row is due once Proposed is set. A cycle that may fall short also needs
	// Delivered, and the two come in either order.
	Proposed  *events.Proposed        `json:"proposed,omitzero"`
	Delivered *events.PeriodDelivered `json:"delivered,omitzero"`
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
	case *events.PeriodDelivered:
		s.Delivered = event
	case *events.Proposed:
		s.Proposed = event
		if settings := s.Versions[0].Settings; settings != nil {
			s.Model = settings
		}
	case *events.CycleMeasured:
		row := event.Row // Record writes to the row, and the event must not change
		s.Memory.Record(s.Model, &row)
		s.Versions = s.Versions[1:]
		s.Built = nil
		s.Proposed = nil
		s.Delivered = nil
	}
}

func (s *state) Next() events.Payload {
	var event events.Payload
	switch {
	case len(s.outside) > 0:
		event = s.outside[0]
	case s.Proposed != nil && (s.Delivered != nil || !s.Versions[0].Book.MayFallShort()):
		event = s.measure()
	default:
		return nil
	}
	s.Apply(event)
	return event
}

// measure returns the row of the oldest cycle that has none. It works on a copy of
// the memory, since only Apply may change the state.
func (s *state) measure() *events.CycleMeasured {
	version := s.Versions[0]
	row := supply.NewRow(s.Model, &version.Book, version.Cuts, &s.Built.Built, &s.Proposed.Allocation)
	row.Delivery = version.Delivery
	if s.Delivered != nil {
		row.Delivery = s.Delivered.Delivery
	}
	memory := s.Memory.Clone()
	memory.Record(s.Model, &row)
	return &events.CycleMeasured{Cycle: version.Cycle(), Row: row}
}
