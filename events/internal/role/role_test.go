package role_test

import (
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

func TestEveryTopicHasItsRole(t *testing.T) {
	type roles struct {
		answersFacts, carriesTickTime bool
		stage                         role.Stage
	}
	declared := map[events.Topic]roles{
		events.IntakeControl:       {answersFacts: true},
		events.IntakeDemand:        {answersFacts: true},
		events.IntakeSupply:        {answersFacts: true},
		events.IntakeClose:         {answersFacts: true, carriesTickTime: true},
		events.HorizonBookings:     {},
		events.HorizonVersion:      {carriesTickTime: true, stage: role.Queued},
		events.HorizonDelivery:     {carriesTickTime: true},
		events.InventoryBacklog:    {carriesTickTime: true},
		events.InventoryStock:      {},
		events.InventoryOutput:     {carriesTickTime: true, stage: role.Resumed},
		events.AllocationPurchases: {},
		events.AllocationProposals: {carriesTickTime: true},
		events.KPICycle:            {stage: role.Closed},
		events.KPIVersion:          {},
		events.MonitorAlerts:       {},
		events.LogChange:           {},
		events.LogWithdrawn:        {},
	}
	for _, topic := range events.Topics() {
		want, listed := declared[topic]
		if !listed {
			t.Errorf("%s is not listed; decide whether it needs a role in role.go, and add it to this test", topic)
			continue
		}
		got := roles{role.AnswersFacts(topic), role.CarriesTickTime(topic), role.MilestoneOf(topic.New()).Stage}
		if got != want {
			t.Errorf("%s: got %+v, want %+v", topic, got, want)
		}
	}
}

func TestMilestonesNameTheirCycle(t *testing.T) {
	const cycle, period = 4, "2021-05"
	version := &events.Version{Period: period}
	version.Book.Open = cycle + 1 // a version's book is that after its close
	for stage, event := range map[role.Stage]events.Payload{
		role.Queued:  version,
		role.Resumed: &events.PeriodBuilt{Cycle: cycle, Period: period},
		role.Closed:  &events.CycleMeasured{Cycle: cycle, Row: engine.Row{Period: period}},
	} {
		want := role.Milestone{Stage: stage, Cycle: cycle, Period: period}
		if got := role.MilestoneOf(event); got != want {
			t.Errorf("%s: got %+v, want %+v", event.Topic(), got, want)
		}
	}
}

func TestOnlyOneTypeOfFactIsATick(t *testing.T) {
	for _, factType := range events.FactTypes() {
		want := factType == events.TypePeriodTicked
		if got := role.IsTick(events.Fact{Type: factType}); got != want {
			t.Errorf("%s: got %t, want %t", factType, got, want)
		}
	}
}
