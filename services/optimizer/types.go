package optimizer

import (
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/live/twin"
)

// The command line asks the same questions without a bus, so their types are
// defined below this package. These aliases let other modules name them. Their
// fields are those of the API's job routes; see schemas/openapi.yaml.
type (
	// Request is one question about a plan. Only its Kind is required.
	Request = analysis.Request
	// Kind says whether a request is a simulation, a what-if or a search.
	Kind = analysis.Kind
	// Demand says where a run's orders come from.
	Demand = analysis.Demand
	// KindsToTry says which kinds of sales limit a search tries: "own" or "both".
	KindsToTry = analysis.KindsToTry
	// Shock is a disruption that a what-if plays.
	Shock = analysis.Shock
	// Result is the answer to a request.
	Result = analysis.Result

	// Paging selects a page of jobs. The zero value selects all of them.
	Paging = twin.Paging
	// Page is some jobs, and the cursor of those that follow.
	Page = twin.Page[Job]
	// SettingsChange is one version of a plan's settings.
	SettingsChange = twin.SettingsChange
)

// The kinds of [Request].
const (
	Simulate = analysis.Simulate
	WhatIf   = analysis.WhatIf
	Optimize = analysis.Optimize
)

// The kinds of [Demand].
const (
	// Sampled draws orders as the plan's simulation settings say.
	Sampled = analysis.Sampled
	// Resampled draws among the history's own period totals.
	Resampled = analysis.Resampled
	// Recorded replays the history.
	Recorded = analysis.Recorded
)
