package twin

import (
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/events"
)

// Recorder gathers intake's events, in log order, into the history that
// what-ifs replay. The zero Recorder is ready for use.
type Recorder struct {
	// History holds the periods that have closed.
	History sim.History
	// open holds the facts of the open period, which join History when it closes.
	open []sim.Fact
}

// Add takes in one of intake's events, and ignores any other payload.
func (r *Recorder) Add(payload events.Payload) {
	switch event := payload.(type) {
	case *events.PeriodClosed:
		r.History.Periods = append(r.History.Periods, r.open)
		r.open = nil
	case *events.Judged:
		for i := range event.Verdicts {
			r.addVerdict(&event.Verdicts[i])
		}
	}
}

// addVerdict records the effect of an accepted fact. It leaves ticks out, since
// each period that a tick closes has an [events.PeriodClosed] of its own.
func (r *Recorder) addVerdict(verdict *events.Verdict) {
	createsPlan := verdict.Settings != nil && r.History.Settings == nil
	switch {
	case createsPlan:
		r.History.Settings = verdict.Settings
	case verdict.Status == events.Accepted && verdict.Close == nil:
		r.open = append(r.open, factOf(&verdict.Effect))
	}
}

// factOf converts an effect for the simulator, which cannot import package
// events. The tests in services/whatif_facts_test.go fail if a field is left out.
func factOf(effect *events.Effect) sim.Fact {
	return sim.Fact{
		Order:         effect.Order,
		Forecast:      effect.Forecast,
		Override:      effect.Override,
		Purchase:      effect.Purchase,
		DropSimulated: effect.DropSimulated,
		Count:         effect.Count,
		Settings:      effect.Settings,
	}
}
