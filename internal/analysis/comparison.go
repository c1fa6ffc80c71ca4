package analysis

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/show/terms"
)

// Comparison is the answer to a what-if. It sets the candidate, which has the
// request's settings, against the baseline, which has the present ones. Both meet
// the same demand and the same lead-time draws.
type Comparison struct {
	Demand Demand `json:"demand"`
	// From and Through are the first and last period that were replayed, if any were.
	From    string                `json:"from,omitzero"`
	Through string                `json:"through,omitzero"`
	Changes []planfile.Difference `json:"changes"`
	Shocks  []Shock               `json:"shocks"`
	// ShockBaseline says that the shocks hit both sides.
	ShockBaseline bool `json:"shock_baseline"`

	Baseline  Side `json:"baseline"`
	Candidate Side `json:"candidate"`
	// Difference is the candidate less the baseline.
	Difference map[engine.KPI]sim.Estimate `json:"difference"`
	// QuantityDifference is the same for production, backlog, stock and backup.
	QuantityDifference map[sim.Quantity]sim.Estimate `json:"quantity_difference"`
	// Actual is what reported facts show of the replayed periods, and Fidelity how near
	// the baseline comes to that. Both are nil unless shipments were reported.
	Actual   *Actual       `json:"actual,omitzero"`
	Fidelity *sim.Fidelity `json:"fidelity,omitzero"`
	// Apply lists the candidate's settings, as KEY=VALUE.
	Apply []string `json:"apply"`
	// PlaceholderCosts says that the money figures of either side, or the actual
	// ones, rest on placeholder costs.
	PlaceholderCosts bool `json:"placeholder_costs,omitzero"`
	// Cautions say in sentences where the figures would mislead, and what to do about it.
	Cautions []string `json:"cautions,omitzero"`
}

// Side is one side of a [Comparison].
type Side struct {
	sim.Result
	// Quantities holds the means per period of production, backlog, stock and backup.
	Quantities map[sim.Quantity]sim.Estimate `json:"quantities"`
	// Movement is the mean churn, which only a replay of recorded orders has.
	Movement *engine.Movement `json:"movement,omitzero"`
	// Broken lists the KPIs whose mean is over the side's own limit.
	Broken []engine.KPI `json:"broken"`
	// Periods holds the replayed periods, or the last thousand of them.
	Periods []sim.Period `json:"periods"`
	// Unit is the length of the side's periods.
	Unit engine.Unit `json:"unit"`
}

// Churn is one measure of churn in a [Comparison]. It has no interval, since
// random draws hardly affect it.
type Churn struct {
	terms.Term
	// Before is the baseline's figure, and After the candidate's. Actual is undefined,
	// since no fact shows how a plan moved.
	Actual, Before, After engine.Figure
}

// Difference returns the candidate's figure less the baseline's.
func (c Churn) Difference() engine.Figure { return c.After - c.Before }

// Verdict says whether the candidate is better, worse or the same.
func (c Churn) Verdict() string {
	return verdict(c.Term, false, sim.Estimate{Mean: c.Difference()})
}

// Churns returns the measures of churn, or nil on sampled demand.
func (c *Comparison) Churns() []Churn {
	before, after := c.Baseline.Movement, c.Candidate.Movement
	if before == nil || after == nil {
		return nil
	}
	return []Churn{
		{terms.Churn, engine.Undefined(), before.Churn, after.Churn},
		{terms.WeightedChurn, engine.Undefined(), before.WeightedChurn, after.WeightedChurn},
	}
}
