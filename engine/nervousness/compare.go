package nervousness

import (
	"github.com/timefence/timefence/engine"
)

// Comparison sets two versions side by side, over the periods that both hold.
type Comparison struct {
	From string `json:"from"`
	To   string `json:"to"`
	engine.Movement
	Periods []Change `json:"periods"`
}

// Change is how one period's expected quantity moved.
type Change struct {
	Period string  `json:"period"`
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	Change float64 `json:"change"`
	// Causes sum to the change. They are absent for another system's versions.
	Causes *Causes `json:"causes,omitzero"`
}

// Causes is one period's part of an [orderbook.Causes], or of several.
type Causes struct {
	Orders    float64 `json:"orders"`
	Changes   float64 `json:"changes"`
	Shipments float64 `json:"shipments"`
	Forecast  float64 `json:"forecast"`
	Fence     float64 `json:"fence"`
	Planner   float64 `json:"planner"`
	Settings  float64 `json:"settings"`
}

// Compare compares the first of some consecutive versions with the last. There
// must be at least one. The versions between the two supply the causes.
func Compare(versions []Version) Comparison {
	first := &versions[0]
	last := &versions[len(versions)-1]
	before := first.Series()
	after := last.Series()
	c := Comparison{From: first.Name, To: last.Name, Movement: engine.Churn(before, after, last.ChurnWeight)}
	for j := max(before.From, after.From); j < min(before.End(), after.End()); j++ {
		change := Change{
			Period: last.Periods[j-last.First],
			From:   before.At(j),
			To:     after.At(j),
			Change: after.At(j) - before.At(j),
		}
		if last.Causes != nil {
			change.Causes = causesOf(versions[1:], j, change.Change)
		}
		c.Periods = append(c.Periods, change)
	}
	return c
}

// causesOf sums the causes of period j over some versions, across which the period
// moved by change in all.
func causesOf(versions []Version, j engine.Period, change float64) *Causes {
	var sum Causes
	dropped := false
	for i := range versions {
		causes := versions[i].Causes
		ahead := int(j - versions[i].First)
		if ahead >= len(causes.Orders) {
			dropped = true
			continue
		}
		sum.Orders += causes.Orders[ahead]
		sum.Changes += causes.Changes[ahead]
		sum.Forecast += causes.Forecast[ahead]
		sum.Fence += causes.Fence[ahead]
		sum.Settings += causes.Settings[ahead]
		if causes.Shipments != nil {
			sum.Shipments += causes.Shipments[ahead]
		}
		if causes.Planner != nil {
			sum.Planner += causes.Planner[ahead]
		}
	}
	// Only a change of settings can drop a period from the horizon for a while, so
	// what moved meanwhile is put down to the settings.
	if dropped {
		sum.Settings = change - sum.Orders - sum.Changes - sum.Shipments - sum.Forecast - sum.Fence - sum.Planner
	}
	return &sum
}
