package orderbook

import (
	"math"

	"github.com/timefence/timefence/engine"
)

// Causes splits the change in the expected plan from one version to the next.
// Each slice has a signed amount for every period that both versions hold, from
// the later one's first. The causes are applied in the order of the fields, and a
// period's amounts sum to its change.
type Causes struct {
	// Orders are new ones and increases, as far as they exceed the forecast.
	Orders []float64 `json:"orders"`
	// Changes are decreases, cancellations and new due dates.
	Changes  []float64 `json:"changes"`
	Forecast []float64 `json:"forecast"`
	// Fence is the cut, and the forecast that a period gives up as it freezes.
	Fence    []float64 `json:"fence"`
	Settings []float64 `json:"settings"`
}

// SinceClose is what a book keeps to explain its next version.
type SinceClose struct {
	// Model and Book are those of the last cycle.
	Model *engine.Model `json:"model"`
	Book  engine.Book   `json:"book"`
	// Placed and Changed are what facts have added to each period's demand.
	Placed  engine.Series `json:"placed"`
	Changed engine.Series `json:"changed"`
}

// Explain returns the causes behind a decision that the book has not carried out
// yet. The first version has none.
func (b *Book) Explain(d *Decision) *Causes {
	last := &b.SinceClose
	if last.Model == nil {
		return nil
	}
	t := d.Cycle()
	periods := min(last.Model.Length()-1, b.Model.Length())
	trial := last.Model.Window(&last.Book, t)
	expected := make([]float64, periods)
	// step returns how the expected plan differs from that of the step before.
	step := func(book *engine.Book) []float64 {
		change := make([]float64, periods)
		for i := range change {
			now := book.Expected(t + engine.Period(i))
			if math.Abs(now-expected[i]) >= engine.Epsilon {
				change[i], expected[i] = now-expected[i], now
			}
		}
		return change
	}
	add := func(change *engine.Series) []float64 {
		for i, quantity := range change.Values {
			trial.Demand.Add(change.From+engine.Period(i), quantity)
		}
		return step(&trial)
	}
	step(&trial)

	// The first four are what the last cycle's settings would have made of the facts.
	causes := &Causes{Orders: add(&last.Placed), Changes: add(&last.Changed)}
	now := last.Model.Window(&b.Totals, t)
	trial.Arrived, trial.Given, trial.Carried = now.Arrived, now.Given, now.Carried
	last.Model.Reforecast(&trial)
	causes.Forecast = step(&trial)
	if b.Reconfigured {
		last.Model.Freeze(&trial, nil)
	} else {
		trial = d.Book
	}
	causes.Fence, causes.Settings = step(&trial), step(&d.Book)
	return causes
}
