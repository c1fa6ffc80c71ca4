package analysis

import (
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
	"github.com/timefence/timefence/engine/sim"
)

// UnmarshalJSONFrom reads a result. One that an earlier release stored lacks the figures
// that were added since. They become undefined, so that nothing shows them as 0.
func (r *Result) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	type plain Result // it has the fields, but not this method
	if err := json.UnmarshalDecode(decoder, (*plain)(r)); err != nil {
		return err
	}
	if s := r.Simulation; s != nil {
		completeResult(&s.Result)
		s.Quantities = completeEstimates(s.Quantities, sim.Quantities())
	}
	if r.Comparison != nil {
		r.Comparison.complete()
	}
	if o := r.Optimum; o != nil {
		completeSearch(o.Result)
		// This follows from the figures, so a result that was stored without it gets it too.
		o.Recommended = o.Result != nil && o.beatsPresent()
		for _, point := range o.Curve {
			completeSearch(point.Result)
		}
	}
	return nil
}

func (c *Comparison) complete() {
	c.Baseline.complete()
	c.Candidate.complete()
	c.Difference = completeEstimates(c.Difference, engine.KPIs())
	c.QuantityDifference = completeEstimates(c.QuantityDifference, sim.Quantities())
	if c.Actual != nil && c.Actual.From == "" {
		stored := c.Actual
		c.Actual = unknownActual()
		c.Actual.Movement = stored.Movement
		c.Actual.Summary = stored.Summary
		c.Actual.Summary.LatePct = engine.Undefined()
		c.Actual.Summary.OnTimePct = engine.Undefined()
	}
}

func (s *Side) complete() {
	completeResult(&s.Result)
	if _, measured := s.Quantities[sim.Backlog]; !measured {
		for i := range s.Periods {
			s.Periods[i].Backlog = engine.Undefined()
		}
	}
	s.Quantities = completeEstimates(s.Quantities, sim.Quantities())
}

func completeSearch(r *optimize.Result) {
	if r == nil {
		return
	}
	completeResult(&r.Result)
	completeResult(&r.Baseline)
	r.Difference = completeEstimates(r.Difference, engine.KPIs())
}

// completeResult goes by the intervals, since every KPI that was measured has one.
func completeResult(r *sim.Result) {
	if r.Interval == nil {
		return
	}
	for _, kpi := range engine.KPIs() {
		if _, measured := r.Interval[kpi]; !measured {
			*r.Summary.Figure(kpi) = engine.Undefined()
			r.Interval[kpi] = [2]engine.Figure{engine.Undefined(), engine.Undefined()}
		}
	}
}

// completeEstimates gives each key that has no estimate an undefined one.
func completeEstimates[K comparable](estimates map[K]sim.Estimate, keys []K) map[K]sim.Estimate {
	if estimates == nil {
		estimates = map[K]sim.Estimate{}
	}
	for _, key := range keys {
		if _, measured := estimates[key]; !measured {
			estimates[key] = sim.NewEstimate(nil)
		}
	}
	return estimates
}
