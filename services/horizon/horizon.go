// Package horizon owns the order book, the forecast and the fence. It books
// each accepted order, and at each close decides what is built, delayed or
// lost, and whose units those are.
//
// Where a period may build less than is booked, horizon waits for inventory to say
// how much. Only then does it know whose orders are backlog, which decides what the
// next period's cancellations and new due dates do.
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
		Name: "horizon",
		Reads: []events.Topic{
			events.IntakeControl, events.IntakeDemand, events.IntakeClose, events.InventoryBacklog,
		},
		New:      func(string) bus.Fold { return new(state) },
		Snapshot: 2,
	}
}

// chunkBytes is about the largest size of the journal entries in one event.
const chunkBytes = 128 << 10

// state is horizon's fold for one plan. Its JSON is stored in snapshots.
type state struct {
	Book orderbook.Book `json:"book"`

	// Awaiting is set from a version that may fall short until inventory has answered.
	Awaiting bool `json:"awaiting"`
	// Meanwhile intake may run many periods ahead. Its effects queue here, and OpenNext
	// is the period that it has open.
	Queue    events.Backlog `json:"queue"`
	OpenNext engine.Period  `json:"open_next"`

	// delivered answers inventory, until it is published.
	delivered *events.PeriodDelivered
	// moved says that facts have changed the book since its totals were last published.
	moved bool
}

func (s *state) Apply(payload events.Payload) {
	switch event := payload.(type) {
	case *events.Judged:
		s.Queue.Add(event)
	case *events.PeriodClosed:
		s.OpenNext = event.Cycle + 1
	case *events.Version:
		s.Book.Close(&event.Decision)
		s.Awaiting = event.Book.MayFallShort()
	case *events.BacklogLeft:
		s.Book.Settle(&event.Output)
		s.Awaiting = false
		s.delivered = &events.PeriodDelivered{Cycle: event.Cycle, Delivery: s.Book.Delivered}
		s.moved = true
	case *events.PeriodDelivered:
		s.delivered = nil
	case *events.Bookings:
		published := min(len(event.Entries), len(s.Book.Journal))
		s.Book.Journal = s.Book.Journal[published:]
		if event.Book != nil { // only the last chunk has the totals
			s.Book.Journal = nil
			s.moved = false
		}
	}
	if s.Awaiting {
		return
	}
	for effect := range s.Queue.Take(s.Book.Totals.Open) {
		s.book(effect)
	}
}

// book applies the effect of an accepted fact, if it concerns the order book.
func (s *state) book(effect *events.Effect) {
	switch {
	case effect.Order != nil:
		s.Book.Apply(effect.Order)
	case effect.Forecast != nil:
		s.Book.Revise(effect.Forecast)
	case effect.Override != nil:
		s.Book.Override(effect.Override)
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
	case s.Awaiting:
		return nil
	case s.delivered != nil:
		event = s.delivered
	case s.moved || len(s.Book.Journal) > 0:
		event = s.bookings()
	case s.Book.Totals.Open < s.OpenNext:
		return s.closePeriod()
	default:
		return nil
	}
	s.Apply(event)
	return event
}

// closePeriod makes the version of the period that intake has closed, and applies it.
func (s *state) closePeriod() *events.Version {
	version := s.version()
	s.Apply(version)
	if !s.Awaiting {
		version.Delivery = s.Book.Delivered
	}
	return version
}

// version decides the cut of the period that has closed, and returns the resulting
// plan version. The book changes only when Apply is given that event.
func (s *state) version() *events.Version {
	model := s.Book.Model
	decision := orderbook.Decide(model, &s.Book.Totals)
	version := &events.Version{
		Decision:    decision,
		Causes:      s.Book.Explain(&decision),
		ChurnWeight: model.Monitor.ChurnWeight,
	}
	version.Plan = model.Version(&version.Book)
	version.Expected = model.ExpectedVersion(&version.Book)
	for i := range version.Plan {
		version.Periods = append(version.Periods, model.Periods.Label(version.Cycle()+engine.Period(i)))
	}
	version.Period = version.Periods[0]
	if s.Book.Reconfigured {
		version.Settings = model
	}
	return version
}

// bookings returns the next chunk of the journal. The last chunk also carries the
// book's totals.
func (s *state) bookings() *events.Bookings {
	size := 0
	for i := range s.Book.Journal {
		size += estimateSize(&s.Book.Journal[i])
		if size > chunkBytes {
			return &events.Bookings{Entries: s.Book.Journal[:i]}
		}
	}
	return &events.Bookings{Entries: s.Book.Journal, Book: new(s.Book.Window())}
}

// estimateSize returns about how many bytes a journal entry takes in JSON.
func estimateSize(entry *orderbook.Entry) int {
	const fixedBytes, bytesPerNumber = 160, 20
	texts := len(entry.Order) + len(entry.Line) + len(entry.Customer) + len(entry.By) + len(entry.Why)
	return fixedBytes + texts + bytesPerNumber*len(entry.Split)
}
