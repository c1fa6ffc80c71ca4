// Package horizon owns the order book, the forecast and the fence. It books
// each accepted order, and at each close decides what is built, delayed or
// lost, and whose units those are.
package horizon

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// Service returns the horizon service.
func Service() bus.Service {
	return bus.Service{
		Name:     "horizon",
		Reads:    []events.Topic{events.IntakeControl, events.IntakeDemand, events.IntakeClose},
		New:      func(string) bus.Fold { return new(state) },
		Snapshot: 1,
	}
}

// chunkBytes is about the size at which an event of journal entries is closed.
const chunkBytes = 128 << 10

type state struct {
	Book orderbook.Book `json:"book"`

	// closing and moved say that a version, or new totals, are owed.
	closing, moved bool
}

func (s *state) Apply(payload events.Payload) {
	switch event := payload.(type) {
	case *events.Judged:
		for i := range event.Verdicts {
			s.book(&event.Verdicts[i].Effect)
		}
	case *events.PeriodClosed:
		s.closing = true
	case *events.Version:
		s.Book.Close(&event.Decision)
		s.closing = false
	case *events.Bookings:
		s.Book.Journal = s.Book.Journal[min(len(event.Entries), len(s.Book.Journal)):]
		if event.Book != nil {
			s.Book.Journal, s.moved = nil, false
		}
	}
}

func (s *state) book(effect *events.Effect) {
	switch {
	case effect.Order != nil:
		s.Book.Apply(effect.Order)
	case effect.Forecast != nil:
		s.Book.Revise(effect.Forecast)
	case effect.Settings != nil:
		s.Book.Configure(effect.Settings)
	default:
		return
	}
	s.moved = true
}

func (s *state) Next() events.Payload {
	var event events.Payload
	switch {
	case s.closing:
		event = s.version()
	case s.moved || len(s.Book.Journal) > 0:
		event = s.bookings()
	default:
		return nil
	}
	s.Apply(event)
	return event
}

func (s *state) version() *events.Version {
	model := s.Book.Model
	decision := orderbook.Decide(model, &s.Book.Totals)
	version := &events.Version{Decision: decision, Causes: s.Book.Explain(&decision), ChurnWeight: model.Monitor.ChurnWeight}
	version.Plan, version.Expected = model.Version(&version.Book), model.ExpectedVersion(&version.Book)
	for i := range version.Plan {
		version.Periods = append(version.Periods, model.Periods.Label(version.Cycle()+engine.Period(i)))
	}
	if version.Period = version.Periods[0]; s.Book.Reconfigured {
		version.Settings = model
	}
	return version
}

func (s *state) bookings() *events.Bookings {
	size := 0
	for i, entry := range s.Book.Journal {
		if size += 160 + len(entry.Order) + len(entry.Line) + 20*len(entry.Split); size > chunkBytes {
			return &events.Bookings{Entries: s.Book.Journal[:i]}
		}
	}
	return &events.Bookings{Entries: s.Book.Journal, Book: new(s.Book.Window())}
}
