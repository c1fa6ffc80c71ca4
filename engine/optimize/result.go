package optimize

import (
	"cmp"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Result is the winner of a search, as measured on the fresh draws.
type Result struct {
	// Feasible says that every limit holds on the fresh draws.
	Feasible bool `json:"feasible"`
	Choice
	sim.Result
	// Baseline is the result of the present settings on the same draws.
	Baseline sim.Result `json:"baseline"`
	// Difference is the winner's figure minus the baseline's, for each KPI.
	Difference map[engine.KPI]sim.Estimate `json:"difference"`
	// Broken lists the limits that the winner breaks on the fresh draws.
	Broken []engine.KPI `json:"broken"`
	// Misses are the limits that the search could not keep, and so set aside. The
	// winner is the best under the others. A limit on lateness is not set aside: the
	// winner is the best of the settings that come about as near to it as any.
	Misses []Miss `json:"misses"`
	// OnBound lists the coefficients that wider bounds might move further.
	OnBound []Bound `json:"on_bound"`
	// Evaluations is how many candidates the search tried.
	Evaluations int `json:"evaluations"`
	// OtherKind is the best under the kind of sales limit that lost. It is nil unless
	// both were searched; see [Problem.BothKinds].
	OtherKind *Alternative `json:"other_kind,omitzero"`

	// Model is the plan with the winner's settings, and Outcomes its replications.
	Model    *engine.Model `json:"-"`
	Outcomes []sim.Outcome `json:"-"`
}

// Alternative is a choice that did not win, as measured on the same fresh draws.
type Alternative struct {
	// Feasible says that every limit holds, and Broken lists those that do not.
	Feasible bool         `json:"feasible"`
	Broken   []engine.KPI `json:"broken"`
	Choice
	sim.Result
	// Difference is its figure minus the winner's, for each KPI.
	Difference map[engine.KPI]sim.Estimate `json:"difference"`

	// Model is the plan with its settings.
	Model *engine.Model `json:"-"`
}

// Choice is the settings that a search decides.
type Choice struct {
	Policy struct {
		Flexibility engine.Rule `json:"flexibility"`
		SafetyStock engine.Rule `json:"safety_stock"`
	} `json:"policy"`
	// Cover is the plan's policy.cover. Policy's type cannot gain a field without
	// breaking the programs that spell it out.
	Cover float64 `json:"cover"`
	// SalesLimit is the kind of sales limit.
	SalesLimit engine.LimitKind `json:"sales_limit"`
	// Shares holds each supplier's share, by its name.
	Shares         map[string]float64 `json:"shares"`
	Frozen         int                `json:"frozen"`
	SupplyInterval int                `json:"supply_interval"`
}

// ChoiceOf returns a plan's present choice.
func ChoiceOf(plan *engine.Plan) Choice {
	c := Choice{Shares: map[string]float64{}, Frozen: plan.Horizon.Frozen, SupplyInterval: plan.Supply.Interval}
	c.Policy.Flexibility, c.Policy.SafetyStock = plan.Policy.Flexibility, plan.Policy.SafetyStock
	c.Cover = plan.Policy.Cover
	c.SalesLimit = cmp.Or(plan.Horizon.SalesLimit, engine.ForecastLimit)
	for _, supplier := range plan.Suppliers {
		c.Shares[supplier.Name] = supplier.Share
	}
	return c
}

// Kind returns the kind of sales limit. A choice that an earlier release stored names
// none, and followed the forecast.
func (c *Choice) Kind() engine.LimitKind { return cmp.Or(c.SalesLimit, engine.ForecastLimit) }

// Miss is a limit that no candidate kept.
type Miss struct {
	KPI   engine.KPI    `json:"kpi"`
	Limit engine.Figure `json:"limit"`
	// Nearest is the lowest value that was reached.
	Nearest engine.Figure `json:"nearest"`
	// Conflict says that the limit can be kept, but not together with the others;
	// Nearest is then the lowest value within those.
	Conflict bool `json:"conflict"`
}

// Bound is a coefficient that sits on the edge of the search.
type Bound struct {
	// Key is the coefficient's dotted key in a plan file.
	Key   string  `json:"key"`
	Value float64 `json:"value"`
	// Upper is true on the upper bound, and false on the lower.
	Upper bool `json:"upper"`
}
