// Package intake decides which facts count. It alone drops duplicates, rejects
// what cannot be used, and holds facts until their period opens. Every other
// service reads its verdicts, never the facts.
package intake

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// Service returns the intake service.
func Service() bus.Service {
	return bus.Service{Name: "intake", Reads: []events.Topic{events.Facts}, New: newState, Snapshot: 1}
}

// An event of verdicts is closed once it passes either of these.
const (
	chunkFacts = 500
	chunkBytes = 64 << 10
)

type state struct {
	// Model is nil until the plan is configured.
	Model *engine.Model `json:"model"`
	Open  engine.Period `json:"open"`
	// OpenNext is the period that the ticks so far leave open.
	OpenNext engine.Period `json:"open_next"`
	// Running is set once a fact or a close depends on the calendar.
	Running bool          `json:"running"`
	Counts  events.Counts `json:"counts"`
	queue

	Seen      trace[struct{}]            `json:"seen"`
	Lines     trace[line]                `json:"lines"`
	Purchases map[string]supply.Purchase `json:"purchases"`
	// Proposals are those that the last cycle may have made, by id.
	Proposals map[string]proposal `json:"proposals"`
	// Outside is set in place of Model for a plan that another system makes.
	Outside *outside `json:"outside"`

	nameProblem error
}

func newState(plan string) bus.Fold {
	return &state{
		queue:       queue{Waiting: map[engine.Period][]pending{}, Held: map[string]engine.Period{}},
		Purchases:   map[string]supply.Purchase{},
		nameProblem: events.CheckPlanName(plan),
	}
}

func (s *state) Apply(payload events.Payload) {
	switch event := payload.(type) {
	case *events.Submitted:
		s.receive(event)
	case *events.Judged:
		for i := range event.Verdicts {
			s.carryOut(&event.Verdicts[i])
		}
	case *events.PeriodClosed:
		s.closePeriod()
	}
}

func (s *state) Next() events.Payload {
	if fact, _ := s.peek(); fact != nil {
		return s.judgeRun(fact.Type.Lane())
	}
	if s.Open < s.OpenNext {
		closed := &events.PeriodClosed{Cycle: s.Open, Period: s.Model.Periods.Label(s.Open), Counts: s.Counts}
		s.closePeriod()
		return closed
	}
	return nil
}

// judgeRun judges the next facts for as long as they share a lane.
func (s *state) judgeRun(lane events.Topic) *events.Judged {
	judged := &events.Judged{Lane: lane, Cycle: s.Open, Verdicts: make([]events.Verdict, 0, min(len(s.inbox), chunkFacts))}
	for size := 0; len(judged.Verdicts) < chunkFacts && size < chunkBytes; {
		fact, released := s.peek()
		if fact == nil || fact.Type.Lane() != lane {
			break
		}
		verdict := s.judge(fact, released)
		size += len(fact.Source) + len(fact.ID) + len(fact.AuthID) + len(fact.Data) + len(verdict.Reason) + len(verdict.Text)
		if verdict.Version != nil { // its gaps are filled in, so it can be far larger than its fact
			size = chunkBytes
		}
		s.carryOut(&verdict)
		judged.Verdicts = append(judged.Verdicts, verdict)
	}
	judged.Counts = s.Counts
	return judged
}

// carryOut applies the verdict on the next fact, just made or read from the record.
func (s *state) carryOut(v *events.Verdict) {
	s.pop()
	if s.Counts.Add(v.Status); v.Status == events.Rejected {
		s.Counts.LastRejected = v.Received
	}
	if v.ID != "" && !s.seen(&v.Header) {
		s.Seen.put(keyOf(v.Source, v.ID), struct{}{})
	}
	if v.Status == events.Waiting {
		s.hold(v)
	}
	switch {
	case v.Settings != nil:
		s.Model = v.Settings
	case v.Close != nil:
		s.OpenNext = *v.Close + 1
	case v.Version != nil:
		s.recordVersion(v.Version)
	case v.Order != nil:
		s.recordOrder(v.Order)
	case v.Purchase != nil:
		s.recordPurchase(v.Purchase)
	}
	if s.Model != nil && v.Settings == nil && (v.Status == events.Accepted || v.Status == events.Waiting) {
		s.Running = true
	}
}

func (s *state) seen(h *events.Header) bool {
	_, seen := s.Seen.get(keyOf(h.Source, h.ID))
	return seen
}

func (s *state) closePeriod() {
	s.expectProposals()
	delete(s.Waiting, s.Open)
	s.Open++
}
