package dashboard

import (
	"cmp"
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
)

// causeKind is one kind of reason for a change in the plan.
type causeKind struct {
	Name, Meaning string
	amount        func(*nervousness.Causes) float64
	// rare marks a kind that many plans never have. It is shown only where it has moved something.
	rare bool
}

// causeKinds are in the order in which they are shown.
var causeKinds = []causeKind{
	{
		Name: "New orders", Meaning: "as far as they exceed the forecast",
		amount: func(c *nervousness.Causes) float64 { return c.Orders },
	},
	{
		Name: "Changes", Meaning: "decreases, cancellations, new dates",
		amount: func(c *nervousness.Causes) float64 { return c.Changes },
	},
	{
		Name: "Shipments", Meaning: "what left ahead of its period", rare: true,
		amount: func(c *nervousness.Causes) float64 { return c.Shipments },
	},
	{
		Name: "Forecast", Meaning: "revisions, or the moving average",
		amount: func(c *nervousness.Causes) float64 { return c.Forecast },
	},
	{
		Name: "Fence", Meaning: "the cut, and forecast left unsold",
		amount: func(c *nervousness.Causes) float64 { return c.Fence },
	},
	{
		Name: "Planner", Meaning: "overridden limits, reinstated orders", rare: true,
		amount: func(c *nervousness.Causes) float64 { return c.Planner },
	},
	{
		Name: "Settings", Meaning: "what new settings changed",
		amount: func(c *nervousness.Causes) float64 { return c.Settings },
	},
}

// AmountIn returns the net units by which this kind of cause has moved one period.
func (k causeKind) AmountIn(change nervousness.Change) float64 { return k.amount(change.Causes) }

// kindsOfCause returns the kinds to show for some periods' changes. It returns nil if
// their causes are not known, as for another system's plan.
func kindsOfCause(changes []nervousness.Change) []causeKind {
	if len(changes) == 0 || changes[0].Causes == nil {
		return nil
	}
	var kinds []causeKind
	for _, kind := range causeKinds {
		moved := func(change nervousness.Change) bool { return math.Abs(kind.AmountIn(change)) >= engine.Epsilon }
		if !kind.rare || slices.ContainsFunc(changes, moved) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// cause is one reason for a change in the plan. The template "causes" draws it as a
// bar from the middle of a track: rightwards for more units, leftwards for fewer.
type cause struct {
	causeKind
	// Amount is the net change in units.
	Amount float64
	// X and Width place the bar, in percent of the track's width.
	X, Width float64
}

// sumCauses adds up the causes of some periods' changes. It returns nil if they are
// not known.
func sumCauses(changes ...nervousness.Change) []cause {
	var causes []cause
	for _, kind := range kindsOfCause(changes) {
		sum := cause{causeKind: kind}
		for _, change := range changes {
			sum.Amount += kind.AmountIn(change)
		}
		causes = append(causes, sum)
	}
	placeBars(causes)
	return causes
}

// placeBars scales the bars so that the largest fills its half of the track.
func placeBars(causes []cause) {
	const half = 50
	largest := 0.0
	for _, c := range causes {
		largest = max(largest, math.Abs(c.Amount))
	}
	largest = cmp.Or(largest, 1) // all amounts may be zero
	for i := range causes {
		length := half * causes[i].Amount / largest
		causes[i].X = half + min(0, length)
		causes[i].Width = math.Abs(length)
	}
}
