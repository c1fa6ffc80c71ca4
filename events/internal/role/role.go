// Package role declares the part that each fact and event plays in a planning
// cycle, as far as the bus must know it. Package bus asks these functions, and
// so names no planning event itself.
//
// A new topic or type of fact has no role until it is given one here. This
// package's test lists every topic, so that none is left out by accident.
//
// [AnswersFacts] decides how a log is checked and copied. The other functions serve
// reports, traces, metrics and log lines, and have no effect on any plan.
package role

import (
	"time"

	"github.com/timefence/timefence/events"
)

// Change is the event with which the bus announces that a plan's log has been replaced.
type Change = events.LogChanged

const (
	// ChangeTopic is the topic of a [Change].
	ChangeTopic = events.LogChange
	// Restored is the kind of change that a copy is, unless its maker names another.
	Restored = events.Restored
	// Rebuilt is the kind of change that the bus makes by itself.
	Rebuilt = events.Rebuilt
	// NoPlan stands in place of a plan's name in what concerns all the stored data.
	NoPlan = events.System
)

// IsTick reports whether a fact closes periods, and so starts their cycles. The
// bus never merges a tick with another sender's facts, so that the cycles stay
// in the tick's own trace.
func IsTick(fact events.Fact) bool { return fact.Type == events.TypePeriodTicked }

// AnswersFacts reports whether the events of a topic are caused by facts. The
// cause of such an event is a sequence in the log of facts. Any other event's
// cause is a sequence in the log of derived events.
func AnswersFacts(topic events.Topic) bool { return topic.Service() == AnswersToFacts.Service() }

// AnswersToFacts is the pattern of the topics for which [AnswersFacts] holds.
var AnswersToFacts = events.AllOf(events.IntakeClose.Service())

// FactsAnswered returns the facts on which an event gives verdicts, as far as they came
// in the message that was received at a time. They name what a lost message has held.
func FactsAnswered(payload events.Payload, received time.Time) []events.Header {
	judged, ok := payload.(*events.Judged)
	if !ok {
		return nil
	}
	var facts []events.Header
	for i := range judged.Verdicts {
		if header := judged.Verdicts[i].Header; header.Received.Equal(received) {
			facts = append(facts, header)
		}
	}
	return facts
}

// CarriesTickTime reports whether the events of a topic pass on the time at
// which their tick was stored. The cycle latency is measured from that time, so
// every topic on the way from a tick to the [Closed] event must carry it.
func CarriesTickTime(topic events.Topic) bool {
	switch topic {
	case events.IntakeClose, events.HorizonVersion, events.InventoryOutput, events.AllocationProposals,
		events.InventoryBacklog, events.HorizonDelivery:
		return true
	}
	return false
}

// Stage is a point in a cycle at which the bus has something to do.
type Stage int

const (
	// None is the stage of most events.
	None Stage = iota
	// Queued marks an event that its reader may have to keep until the cycle
	// before has ended. The bus remembers the event's trace.
	Queued
	// Resumed marks the answer to a Queued event. The bus puts it in the trace
	// that it remembered, whichever input ended the wait.
	Resumed
	// Closed marks a cycle's last event. Once that is stored, the bus records
	// the cycle's latency and writes a log line.
	Closed
)

// Milestone says which stage of which cycle an event marks.
type Milestone struct {
	Stage Stage
	// Cycle is the cycle's number, which pairs a Queued event with its answer.
	Cycle int
	// Period is the label of the cycle's period, for the log line of a Closed event.
	Period string
}

// MilestoneOf returns the milestone that an event marks, or the zero Milestone
// if it marks none.
func MilestoneOf(payload events.Payload) Milestone {
	switch event := payload.(type) {
	case *events.Version:
		return Milestone{Stage: Queued, Cycle: int(event.Cycle()), Period: event.Period}
	case *events.PeriodBuilt:
		return Milestone{Stage: Resumed, Cycle: int(event.Cycle), Period: event.Period}
	case *events.CycleMeasured:
		return Milestone{Stage: Closed, Cycle: int(event.Cycle), Period: event.Row.Period}
	}
	return Milestone{}
}
