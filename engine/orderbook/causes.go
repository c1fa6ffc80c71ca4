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
	Changes []float64 `json:"changes"`
	// Shipments are those that left before their period. It is nil if there were none.
	Shipments []float64 `json:"shipments,omitzero"`
	Forecast  []float64 `json:"forecast"`
	// Fence is the cut, and the forecast that a period gives up as it freezes.
	Fence []float64 `json:"fence"`
	// Planner is what reinstated orders and overridden limits have moved. It is nil
	// if there were none.
	Planner  []float64 `json:"planner,omitzero"`
	Settings []float64 `json:"settings"`
}

// SinceClose is what a book keeps to explain its next version.
type SinceClose struct {
	// Model and Book are the settings of the last cycle, and the totals that it left.
	Model *engine.Model `json:"model"`
	Book  engine.Book   `json:"book"`
	// These are what each kind of fact has added to each period's demand.
	Placed     engine.Series `json:"placed"`
	Changed    engine.Series `json:"changed"`
	Shipped    engine.Series `json:"shipped,omitzero"`
	Reinstated engine.Series `json:"reinstated,omitzero"`
}

// Explain returns the causes behind a decision. It must be called before
// [Book.Close] carries the decision out. For the first version it returns nil.
//
// It starts from the totals that the last cycle left, applies one cause after
// another, and notes how far each moves the expected plan. All other causes are
// applied under the last cycle's settings, and what then remains is put down to the
// change of settings.
func (b *Book) Explain(d *Decision) *Causes {
	last := &b.SinceClose
	if last.Model == nil {
		return nil
	}
	t := d.Cycle()
	sharedPeriods := min(last.Model.Length()-1, b.Model.Length())
	plan := expectedPlan{first: t, quantities: make([]float64, sharedPeriods)}
	trial := last.Model.Window(&last.Book, t)
	plan.moveTo(&trial)
	causes := new(Causes)

	addDemand(&trial, &last.Placed)
	causes.Orders = plan.moveTo(&trial)

	addDemand(&trial, &last.Changed)
	causes.Changes = plan.moveTo(&trial)

	if len(last.Shipped.Values) > 0 {
		addDemand(&trial, &last.Shipped)
		causes.Shipments = plan.moveTo(&trial)
	}

	now := last.Model.Window(&b.Totals, t)
	trial.Shipped = now.Shipped
	trial.Arrived = now.Arrived
	trial.Given = now.Given
	trial.Carried = now.Carried
	last.Model.Reforecast(&trial)
	causes.Forecast = plan.moveTo(&trial)

	// The fence's own doing is the cut that it would have made without the planner.
	frozen := func(overrides map[engine.Period]float64) *engine.Book {
		book := last.Model.Window(&trial, t)
		book.Overrides = overrides
		last.Model.Freeze(&book, nil)
		return &book
	}
	plannerActed := now.Overrides != nil || len(last.Reinstated.Values) > 0
	if plannerActed || b.Reconfigured {
		causes.Fence = plan.moveTo(frozen(nil))
	} else {
		causes.Fence = plan.moveTo(&d.Book)
	}
	if plannerActed {
		addDemand(&trial, &last.Reinstated)
		causes.Planner = plan.moveTo(frozen(now.Overrides))
	}

	causes.Settings = plan.moveTo(&d.Book)
	return causes
}

// expectedPlan is the expected quantity of some periods, from the first on.
type expectedPlan struct {
	first      engine.Period
	quantities []float64
}

// moveTo takes over a book's expected quantities, and returns the change in each.
// A change that counts as zero is left for a later call.
func (p *expectedPlan) moveTo(book *engine.Book) []float64 {
	changes := make([]float64, len(p.quantities))
	for i, before := range p.quantities {
		now := book.Expected(p.first + engine.Period(i))
		if math.Abs(now-before) >= engine.Epsilon {
			changes[i] = now - before
			p.quantities[i] = now
		}
	}
	return changes
}

func addDemand(book *engine.Book, added *engine.Series) {
	for i, quantity := range added.Values {
		book.Demand.Add(added.From+engine.Period(i), quantity)
	}
}
