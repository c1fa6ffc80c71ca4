package optimize

import (
	"context"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// kindsToSearch returns the kinds of sales limit to try, with the plan's own first. At
// the default budget, that one is then searched just as it would be alone.
func (p *Problem) kindsToSearch() []engine.LimitKind {
	own := p.Model.Horizon.SalesLimit
	switch {
	case !p.BothKinds:
		return []engine.LimitKind{own}
	case own == engine.CapacityLimit:
		return []engine.LimitKind{own, engine.ForecastLimit}
	}
	return []engine.LimitKind{own, engine.CapacityLimit}
}

// rankKinds returns the best finalist, and the best under the other kind of sales limit
// if that was searched.
func (p *Problem) rankKinds(finalists []finalist) (winner finalist, runnerUp *finalist) {
	var ofOwnKind, ofOtherKind []finalist
	for _, f := range finalists {
		if f.model.Horizon.SalesLimit == p.Model.Horizon.SalesLimit {
			ofOwnKind = append(ofOwnKind, f)
		} else {
			ofOtherKind = append(ofOtherKind, f)
		}
	}
	own := bestOf(ofOwnKind)
	if len(ofOtherKind) == 0 {
		return own, nil
	}
	other := bestOf(ofOtherKind)
	if p.isWorthSwitching(&own, &other) {
		return other, &own
	}
	return own, &other
}

// switchingGain is the share of its profit that a plan must gain by the other kind of
// sales limit. Two searches of the same kind can differ by as much.
const switchingGain = 0.001

// isWorthSwitching reports whether the other kind of sales limit should replace the
// plan's own. It should if it breaks fewer limits. If it breaks as many, it must be no
// further over them, and must earn clearly more without making use of free delays.
func (p *Problem) isWorthSwitching(own, other *finalist) bool {
	limits := &p.Model.Limits
	ownBroken := len(limits.Broken(&own.summary))
	otherBroken := len(limits.Broken(&other.summary))
	if otherBroken != ownBroken {
		return otherBroken < ownBroken
	}
	if violation(limits, &other.summary) > violation(limits, &own.summary) {
		return false
	}
	if DelayIsFree(p.Model) && other.summary.DelayedPct > own.summary.DelayedPct {
		return false
	}
	profit := own.summary.Profit
	return other.summary.Profit-profit > switchingGain*max(profit, -profit)
}

// DelayIsFree reports whether a plan neither loses nor limits the demand that its sales
// limit delays. A lower limit then evens out production at the customers' cost alone, which
// profit does not show. So a search does not change the kind of limit for such a gain.
func DelayIsFree(m *engine.Model) bool {
	return m.Customers.Patience.Unlimited() && m.Limits.DelayedPct == nil
}

// measureOtherKind runs the best of the kind that lost on the fresh draws.
func (p *Problem) measureOtherKind(ctx context.Context, f *finalist, winner *Result) (*Alternative, error) {
	outcomes, err := p.Fresh.Run(ctx, f.model)
	if err != nil {
		return nil, err
	}
	other := &Alternative{
		Choice:     ChoiceOf(&f.model.Plan),
		Result:     sim.Summarize(outcomes),
		Difference: sim.Compare(winner.Outcomes, outcomes),
		Model:      f.model,
	}
	other.Broken = p.Model.Limits.Broken(&other.Summary)
	other.Feasible = len(other.Broken) == 0
	return other, nil
}
