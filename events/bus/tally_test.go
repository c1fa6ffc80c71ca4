package bus_test

import (
	"cmp"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/timefence/timefence/internal/testenv"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// tally is a toy service that answers each fact with its id and a running
// total. It drops no duplicates, so the total shows any input that was counted
// twice, or not at all.
type tally struct {
	// step is what a fact adds to the total; by default 1.
	step     engine.Period
	snapshot int
	// deciding is called at the start of each Next.
	deciding func(*tallyState)

	// inputs counts the inputs that were folded, for all plans.
	inputs atomic.Int64
}

type tallyState struct {
	Owed  []string      `json:"owed"`
	Total engine.Period `json:"total"`

	plan  string
	tally *tally
}

func (c *tally) service() bus.Service {
	return bus.Service{
		Name: "intake", Reads: []events.Topic{events.Facts}, Snapshot: c.snapshot,
		New: func(plan string) bus.Fold { return &tallyState{plan: plan, tally: c} },
	}
}

func (s *tallyState) Apply(payload events.Payload) {
	switch event := payload.(type) {
	case *events.Submitted:
		s.tally.inputs.Add(1)
		for _, parsed := range events.ParseFacts(event.Body) {
			s.Owed = append(s.Owed, parsed.Fact.ID)
		}
	case *events.PeriodClosed:
		s.Owed = s.Owed[min(1, len(s.Owed)):]
		s.Total = event.Cycle
	}
}

func (s *tallyState) Next() events.Payload {
	if s.tally.deciding != nil {
		s.tally.deciding(s)
	}
	if len(s.Owed) == 0 {
		return nil
	}
	event := &events.PeriodClosed{Cycle: s.Total + cmp.Or(s.tally.step, 1), Period: s.Owed[0]}
	s.Apply(event)
	return event
}

// answers returns what the tally has published for a plan so far.
func answers(t *testing.T, b *bus.Bus, plan string) []events.PeriodClosed {
	t.Helper()
	var all []events.PeriodClosed
	for _, record := range collect(t, b.Read(t.Context(), plan, 0, events.IntakeClose)) {
		event, err := bus.As[*events.PeriodClosed](&record)
		testenv.Check(t, err)
		all = append(all, *event)
	}
	return all
}

// countedOnce waits for the tally, and checks that it has answered each of the
// first n numbered facts once, and in order.
func countedOnce(t *testing.T, b *bus.Bus, plan string, n int) {
	t.Helper()
	testenv.Check(t, b.Await(hangGuard(t), plan, new(tally).service()))
	var want []events.PeriodClosed
	for i := range n {
		want = append(want, events.PeriodClosed{Cycle: engine.Period(i + 1), Period: strconv.Itoa(i)})
	}
	same(t, "answers for "+plan, answers(t, b, plan), want)
}

// countAndClose has the tally count a plan's numbered facts from … to−1, and then closes
// the bus, so that its files can be harmed.
func countAndClose(t *testing.T, b *bus.Bus, plan string, from, to int) {
	t.Helper()
	runner := start(t, b, new(tally).service())
	send(t, b, plan, from, to)
	countedOnce(t, b, plan, to)
	runner.Stop()
	b.Close()
}

// answerer is a toy service without state, which answers each input alike.
type answerer struct {
	answer func() []events.Payload
	owed   []events.Payload
	name   string
}

func answering(name string, reads events.Topic, answer func() []events.Payload) bus.Service {
	return bus.Service{
		Name: name, Reads: []events.Topic{reads},
		New: func(string) bus.Fold { return &answerer{name: name, answer: answer} },
	}
}

func (a *answerer) Apply(payload events.Payload) {
	if payload.Topic().Service() == a.name {
		a.owed = a.owed[1:]
	} else {
		a.owed = a.answer()
	}
}

func (a *answerer) Next() events.Payload {
	if len(a.owed) == 0 {
		return nil
	}
	event := a.owed[0]
	a.Apply(event)
	return event
}
