// Package analysis turns a planner's question into runs of the simulator and the
// optimizer. The command line and the optimizer service both ask through it.
//
// A [Request] is the question, and a [Subject] is the plan and the history that it
// is about. [NewJob] checks the one against the other and estimates the work, so
// that a bad or oversized question is refused before it is queued. [Job.Run] then
// returns a [Result], which holds one of three answers:
//
//   - a [Simulation] gives the KPIs of some settings (simulation.go);
//   - a [Comparison] sets changed settings against the present ones (whatif.go);
//   - an [Optimum] holds the best settings that a search found (search.go).
//
// [Verdict], [PValue], [Comparison.Conclusion], [Optimum.Advice] and [Optimum.Findings]
// put the answers into words.
package analysis

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Kind is the kind of question.
type Kind string

// The kinds of question.
const (
	Simulate Kind = "simulate"
	WhatIf   Kind = "whatif"
	Optimize Kind = "optimize"
)

// Demand says where a run's orders come from.
type Demand string

// The kinds of [Demand].
const (
	// Sampled draws demand from the distribution in the plan's simulation settings.
	Sampled Demand = "sampled"
	// Resampled draws each period's demand from the history's own period totals.
	Resampled Demand = "resampled"
	// Recorded replays the history.
	Recorded Demand = "recorded"
)

// Request is one question. Only its kind is required.
type Request struct {
	Kind Kind `json:"kind" enum:"simulate,whatif,optimize"`
	// Set changes settings, as KEY=VALUE. In a what-if, it changes only the candidate's.
	Set []string `json:"set,omitzero"`
	// Demand is by default sampled where there is no history. With a history, it is
	// resampled for a simulation, and recorded for the other kinds.
	Demand Demand `json:"demand,omitzero" enum:"sampled,resampled,recorded"`
	// Replications, if above 0, replaces the number in the plan's simulation settings.
	Replications int `json:"replications,omitzero"`

	// From is the first period that a what-if replays. For a search, it is the first
	// period on which the winner is tested.
	From string `json:"from,omitzero"`
	// Warmup leaves the first replayed periods out of the figures.
	Warmup int `json:"warmup,omitzero"`
	// Shocks hit the candidate of a what-if on recorded demand.
	Shocks []Shock `json:"shocks,omitzero"`
	// ShockBaseline lets the shocks hit the present settings too.
	ShockBaseline bool `json:"shock_baseline,omitzero"`

	// Evaluations, if above 0, replaces a search's default budget.
	Evaluations int `json:"evaluations,omitzero"`
	// Frozen and Interval list the frozen lengths and the purchase intervals that a
	// search tries. By default it keeps the present ones.
	Frozen   []int `json:"frozen,omitzero"`
	Interval []int `json:"interval,omitzero"`
	// SalesLimit says which kinds of sales limit a search tries. By default it tries both,
	// unless demand is sampled and the other kind would mean no limit at all.
	SalesLimit KindsToTry `json:"sales_limit,omitzero" enum:"own,both"`
	// Sweep adds a trade-off curve to a search. It is [SweepFrozen], or the KPI whose
	// limit the curve varies.
	Sweep string `json:"sweep,omitzero"`
	// Values are the curve's points. By default the search chooses them.
	Values []float64 `json:"values,omitzero"`
}

// Terms lists the request's settings and shocks, in words.
func (r *Request) Terms() []string {
	terms := slices.Clone(r.Set)
	for _, shock := range r.Shocks {
		terms = append(terms, shock.String())
	}
	return terms
}

// Subject is what a question is about.
type Subject struct {
	// Model holds the present settings.
	Model *engine.Model
	// History holds the plan's closed periods, and may be nil.
	History *sim.History
}

// Result is the answer to a request. Only the field for the request's kind is set.
type Result struct {
	Simulation *Simulation `json:"simulation,omitzero"`
	Comparison *Comparison `json:"whatif,omitzero"`
	Optimum    *Optimum    `json:"optimum,omitzero"`
}

// Apply returns the settings, as KEY=VALUE, that put the result into effect. A
// simulation has none.
func (r *Result) Apply() []string {
	switch {
	case r.Comparison != nil:
		return r.Comparison.Apply
	case r.Optimum != nil:
		return r.Optimum.Apply
	}
	return nil
}
