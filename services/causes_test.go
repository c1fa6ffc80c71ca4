package services_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/services/kpi"
)

func TestCausesSumToEachChangeAndTheHistoryGivesTheLedgersFigures(t *testing.T) {
	t.Parallel()
	store := startBus(t, new(kpi.MemoryStore))
	rapid.Check(t, func(t *rapid.T) {
		s := drawStory(t, true)
		plan, rows := runOnBus(t, store, s)
		versions, err := store.Versions(t.Context(), plan, 0, s.open)
		if err != nil {
			t.Fatal(err)
		}
		for i, figures := range nervousness.Measure(versions) {
			want := nervousness.Figures{Name: rows[i].Period, Movement: rows[i].Movement, Stability: rows[i].Stability}
			testenv.MatchJSON(t, testenv.JSON(t, figures), testenv.JSON(t, want))
			if i == 0 {
				continue
			}
			for _, from := range []int{i - 1, s.count("from", 0, i-1)} {
				for _, change := range nervousness.Compare(versions[from : i+1]).Periods {
					c := change.Causes
					sum := c.Orders + c.Changes + c.Shipments + c.Forecast + c.Fence + c.Planner + c.Settings
					equal(t, change.Period+": the sum of the causes", sum, change.Change)
					if from == i-1 && c.Orders < -engine.Epsilon {
						t.Fatalf("new orders lowered %s by %v", change.Period, c.Orders)
					}
				}
			}
		}
	})
}
