package optimize

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
)

// Result is the winner of a search, as measured on the fresh draws.
type Result struct {
	// Feasible says that every limit holds on the fresh draws.
	Feasible bool `json:"feasible"`
	Choice
	sim.Result
	// Baseline is the present settings on the same draws, and Difference the
	// winner less those.
	Baseline   sim.Result                  `json:"baseline"`
	Difference map[engine.KPI]sim.Estimate `json:"difference"`
	// Broken lists the limits that the winner breaks on the fresh draws.
	Broken []engine.KPI `json:"broken"`
	// Misses are the limits that the search could not keep, and so set aside. The
	// winner is the best under the others.
	Misses []Miss `json:"misses"`
	// OnBound lists the coefficients that wider bounds might move further.
	OnBound     []Bound `json:"on_bound"`
	Evaluations int     `json:"evaluations"`

	// Model is the plan with the winner's settings, and Outcomes its replications.
	Model    *engine.Model `json:"-"`
	Outcomes []sim.Outcome `json:"-"`
}

// Choice is the settings that a search decides.
type Choice struct {
	Policy struct {
		Flexibility engine.Rule `json:"flexibility"`
		SafetyStock engine.Rule `json:"safety_stock"`
	} `json:"policy"`
	// Shares are by supplier's name.
	Shares         map[string]float64 `json:"shares"`
	Frozen         int                `json:"frozen"`
	SupplyInterval int                `json:"supply_interval"`
}

// ChoiceOf returns a plan's present choice.
func ChoiceOf(plan *engine.Plan) Choice {
	c := Choice{Shares: map[string]float64{}, Frozen: plan.Horizon.Frozen, SupplyInterval: plan.Supply.Interval}
	c.Policy.Flexibility, c.Policy.SafetyStock = plan.Policy.Flexibility, plan.Policy.SafetyStock
	for _, supplier := range plan.Suppliers {
		c.Shares[supplier.Name] = supplier.Share
	}
	return c
}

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
	Key   string  `json:"key"`
	Value float64 `json:"value"`
	// Upper tells the upper bound from the lower.
	Upper bool `json:"upper"`
}

// finalist is a candidate with its cautious means on the large sample.
type finalist struct {
	model   *engine.Model
	summary engine.Summary
	limits  engine.Limits
	misses  []Miss
}

// Solve searches, and measures the winner. The plan's seed fixes the result. The
// error is an [engine.PlanError] for a frozen length or interval that no plan
// can have, or else the simulator's.
func Solve(ctx context.Context, p Problem) (*Result, error) {
	structures, err := p.structures()
	if err != nil {
		return nil, err
	}
	budget, done := p.Budget(), 0
	spend := func() {
		if done++; p.Progress != nil {
			p.Progress(done, budget)
		}
	}
	var finalists []finalist
	for i, m := range structures {
		s := &search{
			ctx: ctx, problem: &p, model: m, start: locate(m), spend: spend, left: (budget - done) / (len(structures) - i),
			source: rand.NewPCG(uint64(m.Simulation.Seed), uint64(i)),
		}
		best, err := s.finalist()
		if err != nil {
			return nil, err
		}
		finalists = append(finalists, best)
	}
	winner := slices.MinFunc(finalists, func(a, b finalist) int {
		return cmp.Or(cmp.Compare(len(a.misses), len(b.misses)), a.compare(b))
	})
	return p.judge(ctx, winner, done)
}

func (a finalist) compare(b finalist) int {
	return cmp.Or(
		cmp.Compare(violation(&a.limits, &a.summary), violation(&b.limits, &b.summary)),
		cmp.Compare(b.summary.Profit, a.summary.Profit))
}

// finalist runs the search, and picks among its finalists on the large sample.
func (s *search) finalist() (finalist, error) {
	var points []point
	var misses []Miss
	if s.left > 0 {
		points, misses = s.run()
	} else {
		points, s.limits = []point{s.start}, s.model.Limits
	}
	var finalists []finalist
	// Later points come first, so that a tie goes to the present settings.
	for _, x := range slices.Backward(points) {
		m := x.apply(s.model)
		if s.err != nil || slices.ContainsFunc(finalists, func(f finalist) bool { return sameChoice(f.model, m) }) {
			continue
		}
		var outcomes []sim.Outcome
		outcomes, s.err = s.problem.Select.Run(s.ctx, m)
		finalists = append(finalists, finalist{m, cautious(outcomes, keepMargin), s.limits, misses})
	}
	if s.err != nil {
		return finalist{}, s.err
	}
	return slices.MinFunc(finalists, finalist.compare), nil
}

func sameChoice(a, b *engine.Model) bool {
	return a.Policy == b.Policy && slices.EqualFunc(a.Suppliers, b.Suppliers, func(x, y engine.Supplier) bool { return x.Share == y.Share })
}

func (p *Problem) judge(ctx context.Context, winner finalist, evaluations int) (*Result, error) {
	baseline, err := p.Fresh.Run(ctx, p.Model)
	if err != nil {
		return nil, err
	}
	outcomes, err := p.Fresh.Run(ctx, winner.model)
	if err != nil {
		return nil, err
	}
	result := &Result{
		Choice: ChoiceOf(&winner.model.Plan), Result: sim.Summarize(outcomes), Baseline: sim.Summarize(baseline),
		Difference: sim.Compare(baseline, outcomes), Misses: winner.misses, Evaluations: evaluations,
		Model: winner.model, Outcomes: outcomes,
	}
	result.Broken = p.Model.Limits.Broken(&result.Summary)
	result.Feasible = len(result.Broken) == 0

	ranges := bounds(&p.Model.Search)
	for i, value := range coefficients(&winner.model.Policy) {
		if low, high := ranges[i][0], ranges[i][1]; low < high && (*value == low || *value == high) {
			result.OnBound = append(result.OnBound, Bound{Key: coefficientKeys[i], Value: *value, Upper: *value == high})
		}
	}
	return result, nil
}
