package services_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
)

// history returns the facts that the services accepted, as what-ifs replay them.
func (o *outcome) history() *sim.History {
	var recorder twin.Recorder
	for _, payload := range o.payloads {
		recorder.Add(payload)
	}
	return &recorder.History
}

// whatIf replays a history under a model, from one of its periods on.
func whatIf(
	t *rapid.T, h *sim.History, from engine.Period, m *engine.Model, replications int,
) ([]sim.Outcome, []sim.Period) {
	recorded := sim.NewRecorded(h, from)
	recorded.Count = replications
	outcomes, periods, err := recorded.Trace(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return outcomes, periods
}

// Replication 0 draws as the services do, so this holds for any lead times.
func TestAWhatIfWithNoChangeEqualsTheLedger(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := drawStory(t, rapid.Bool().Draw(t, "live"))
		settings := s.model.Plan
		settings.Supply.Receipts = engine.SimulatedReceipts
		settings.Customers.Shipments = engine.DefaultPlan().Customers.Shipments
		// A what-if replaces the later settings and purchases, so the story has none.
		s.items = slices.DeleteFunc(s.items, func(item diff.Item) bool {
			kind := item.Data.FactType()
			aboutPurchase := kind.Lane() == events.IntakeSupply && kind != events.TypeStockCounted
			return kind == events.TypePlanConfigured || aboutPurchase
		})
		s.items = slices.Insert(s.items, 0, diff.Item{Data: &events.PlanConfigured{Plan: settings}})

		o := playCalmly(t, s)
		from := engine.Period(s.count("from", 0, int(s.open)-1))
		outcomes, periods := whatIf(t, o.history(), from, o.model, 1)
		ledger := engine.NewLedger(o.rows[from:], 0)
		testenv.MatchJSON(t, testenv.JSON(t, ledger.Summary), testenv.JSON(t, outcomes[0].Summary))
		for i, row := range o.rows[from:] {
			equal(t, row.Period+": stock", periods[i].Stock, row.Stock)
			equal(t, row.Period+": profit", periods[i].Profit, row.Profit)
			equal(t, row.Period+": production", periods[i].Production, row.Production)
			equal(t, row.Period+": backlog", float64(periods[i].Backlog), row.Backlog)
			equal(t, row.Period+": on time", periods[i].OnTime, row.OnTime)
		}
	})
}

// The plan may follow shipments and change its settings, and the what-if has others.
func TestAWhatIfOnTotalsLacksOnlyOnTimeDelivery(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := drawStory(t, true)
		candidate := s.model.Plan
		candidate.Horizon.Frozen = s.count("frozen", 0, 5)
		candidate.Supply.MaxBackup = oneOf(s, "backup", nil, new(0.0), new(10.0))
		m := engine.RecordedModel(candidate)
		recorded := sim.NewRecorded(playCalmly(t, s).history(), engine.Period(s.count("from", 0, int(s.open)-1)))
		recorded.Count = 3
		run := func() []sim.Outcome {
			outcomes, err := recorded.Run(t.Context(), m)
			if err != nil {
				t.Fatal(err)
			}
			return outcomes
		}
		want := run()
		for i := range want {
			want[i].Summary.OnTimePct = engine.Undefined()
		}
		recorded.OnlyTotals = true
		testenv.MatchJSON(t, testenv.JSON(t, run()), testenv.JSON(t, want))
	})
}

func TestALaterFactCannotAffectAnEarlierCycle(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := drawStory(t, true)
		end := engine.Period(s.count("end", 1, int(s.open)))
		from := engine.Period(s.count("from", 0, int(end)-1))
		candidate := s.model.Plan
		candidate.Horizon.Frozen = s.count("frozen", 0, 5)

		// The short story stops at the tick that closes the period before end.
		var ticks engine.Period
		lastTick := slices.IndexFunc(s.items, func(item diff.Item) bool {
			if item.Data.FactType() == events.TypePeriodTicked {
				ticks++
			}
			return ticks == end
		})
		short := *s
		short.items = s.items[:lastTick+1]
		whole := playCalmly(t, s)
		part := playCalmly(t, &short)
		testenv.MatchJSON(t, testenv.JSON(t, whole.rows[:end]), testenv.JSON(t, part.rows))

		_, withLater := whatIf(t, whole.history(), from, engine.RecordedModel(candidate), 3)
		_, without := whatIf(t, part.history(), from, engine.RecordedModel(candidate), 3)
		testenv.MatchJSON(t, testenv.JSON(t, withLater[:end-from]), testenv.JSON(t, without))
	})
}
