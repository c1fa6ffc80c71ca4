package analysis

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
)

// assumptions says what a search's winner rests on that a planner might not accept, and
// which settings were left as they are. Each sentence names the setting that would change that.
func (j *Job) assumptions(result *optimize.Result) []string {
	m := result.Model
	var sentences []string
	add := func(applies bool, sentence string) {
		if applies {
			sentences = append(sentences, sentence)
		}
	}
	byCapacity := result.SalesLimit == engine.CapacityLimit
	hasNoLimit := byCapacity && m.Economics.MaxCapacity == nil
	alwaysWait := m.Customers.Patience.Unlimited()

	add(hasNoLimit,
		"The best settings have no sales limit at all: they assume that any quantity can be built in a period. "+
			"If it cannot, set economics.max_capacity.")
	add(result.OtherKind == nil && j.request.SalesLimit == "",
		"A sales limit at the capacity was not tried, since the plan has no economics.max_capacity.")
	add(alwaysWait && (!hasNoLimit || result.OtherKind != nil),
		"Customers are assumed to wait without end, so neither kind of sales limit loses an order. "+
			"If some would leave, set customers.patience.")
	add(optimize.DelayIsFree(m) && j.keptKindAgainstDelays(result),
		"In the test, the other kind of limit delays more demand, and profit does not show what waiting "+
			"costs your customers. To let it win, say how much delay you accept, in limits.delayed_pct.")
	add(optimize.DelayIsFree(m) && result.Summary.DelayedPct > 0,
		"Demand that the sales limit delays has no late cost, and does not count as built late. "+
			"To bound it, set limits.delayed_pct.")
	add(m.FollowsShipments() && !alwaysWait && result.Summary.LostPct > 0,
		"The lost demand is simulated from customers.patience. With reported shipments, the plan itself "+
			"loses no order; it moves and flags those over the limit.")
	add(m.Supply.MaxBackup == nil && m.Limits.LatePct != nil,
		"Backup supply is assumed to be unlimited, so no shortage of parts makes an order late. "+
			"If it is not, set supply.max_backup.")
	add(result.Summary.LatePct > 0 && m.Economics.Late == 0 && m.Limits.LatePct == nil,
		"Building late has no cost and no limit here, so the search did little to avoid it. "+
			"If it matters, set economics.late or limits.late_pct.")
	add(!optimize.FlexibilityMatters(m),
		"Flexibility has no effect under this kind of sales limit, and is left as it is.")
	add(!optimize.SafetyStockMatters(m),
		"Safety stock has no effect while the lead time lies inside the frozen horizon, and is left as it is.")
	return sentences
}

// keptKindAgainstDelays reports whether the plan keeps its kind of sales limit, while the
// other earns more and delays more.
func (j *Job) keptKindAgainstDelays(result *optimize.Result) bool {
	other := result.OtherKind
	if other == nil || result.Model.Horizon.SalesLimit != j.candidate.Horizon.SalesLimit {
		return false
	}
	return other.Summary.Profit > result.Summary.Profit && other.Summary.DelayedPct > result.Summary.DelayedPct
}
