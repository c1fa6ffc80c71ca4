// Package intake decides which facts count. It alone drops duplicates, rejects
// what cannot be used, and holds facts until their period opens. Every other
// service reads its verdicts, never the facts.
//
// A message of facts goes into an inbox, which stands behind any facts whose wait
// has ended (queue.go). Each fact then passes two steps:
//
//   - Judging returns a verdict, and changes no state (judge.go). The rules for
//     each type of fact are in demand.go, shipments.go, purchases.go, proposals.go,
//     control.go and outside.go.
//   - Applying the verdict changes the state (this file).
//
// Recovery applies the recorded verdicts and judges nothing again. So all that
// the state learns from a fact must be in its verdict.
package intake

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/idmap"
)

// Service returns the intake service.
func Service() bus.Service {
	return bus.Service{Name: "intake", Reads: []events.Topic{events.Facts}, New: newState, Snapshot: 2}
}

// An event takes no more verdicts once it has reached either of these limits.
const (
	chunkFacts = 500
	chunkBytes = 64 << 10
)

// state is intake's fold for one plan. Its JSON is stored in snapshots.
type state struct {
	// Model is nil until the plan is configured.
	Model *engine.Model `json:"model"`
	// Open is the open period.
	Open engine.Period `json:"open"`
	// OpenNext is the period that the ticks so far leave open. It is ahead of Open
	// while some of a tick's periods are still to be closed.
	OpenNext engine.Period `json:"open_next"`
	// Running is set once a fact or a close depends on the calendar.
	Running bool          `json:"running"`
	Counts  events.Counts `json:"counts"`
	queue

	// Seen is the set of the source and id of every fact that has had a verdict.
	Seen idmap.Map[struct{}] `json:"seen"`
	// Lines holds every order line, by the order's id and the line's name.
	Lines idmap.Map[orderLine] `json:"lines"`
	// Shipped holds what each line has shipped, under the same keys. Most plans have
	// no shipments, so it is no part of Lines. Snapshots store its values in binary.
	Shipped    idmap.Map[orderbook.ShippedSoFar] `json:"shipped"`
	Priorities priorities                        `json:"priorities"`
	// Purchases holds the reported purchases and the answered proposals, by id.
	Purchases map[string]supply.Purchase `json:"purchases"`
	// Proposals are those that the last cycle may have made, by id.
	Proposals map[string]proposal `json:"proposals"`
	// Outside is set in place of Model for a plan that another system makes.
	Outside *outside `json:"outside"`

	// nameProblem is set if no plan can have this plan's name. Every fact is then
	// rejected.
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
			s.applyVerdict(&event.Verdicts[i])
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

// judgeRun judges the next facts, and applies their verdicts, for as long as they
// share a lane and fit one event.
func (s *state) judgeRun(lane events.Topic) *events.Judged {
	judged := &events.Judged{Lane: lane, Cycle: s.Open, Rules: events.Rules}
	judged.Verdicts = make([]events.Verdict, 0, min(len(s.inbox), chunkFacts))
	size := 0
	for len(judged.Verdicts) < chunkFacts && size < chunkBytes {
		fact, released := s.peek()
		if fact == nil || fact.Type.Lane() != lane {
			break
		}
		verdict := s.judge(fact, released)
		size += estimateSize(fact, &verdict)
		s.applyVerdict(&verdict)
		judged.Verdicts = append(judged.Verdicts, verdict)
	}
	judged.Counts = s.Counts
	return judged
}

// estimateSize returns about how many bytes a verdict adds to its event.
func estimateSize(fact *pending, v *events.Verdict) int {
	if v.Version != nil {
		// The gaps between a version's periods are filled in, so it can be far larger
		// than its fact. It therefore ends the event.
		return chunkBytes
	}
	return len(fact.Source) + len(fact.ID) + len(fact.AuthID) + len(fact.Data) + len(v.Reason) + len(v.Text)
}

// applyVerdict takes the next fact off the queue, and applies the verdict on it.
// The verdict has either just been made, or been read from the log.
func (s *state) applyVerdict(v *events.Verdict) {
	s.pop()
	s.Counts.Add(v.Status)
	if v.Status == events.Rejected {
		s.Counts.LastRejected = v.Received
	}
	if v.ID != "" && !s.seen(&v.Header) {
		s.Seen.Put(idmap.KeyOf(v.Source, v.ID), struct{}{})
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
		s.recordShipment(v.Order)
		s.Priorities.record(v.Order)
	case v.Purchase != nil:
		s.recordPurchase(v.Purchase)
	}
	acceptedOrWaiting := v.Status == events.Accepted || v.Status == events.Waiting
	if acceptedOrWaiting && s.Model != nil && v.Settings == nil {
		s.Running = true
	}
}

// seen reports whether a fact with the same source and id has had a verdict.
func (s *state) seen(h *events.Header) bool {
	_, seen := s.Seen.Get(idmap.KeyOf(h.Source, h.ID))
	return seen
}

func (s *state) closePeriod() {
	s.renewProposals()
	delete(s.Waiting, s.Open)
	s.Open++
}
