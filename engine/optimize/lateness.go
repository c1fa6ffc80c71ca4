package optimize

import (
	"cmp"
	"slices"

	"github.com/timefence/timefence/engine"
)

// Lateness depends on supply, so only full runs can tell whether its limit can be kept.
// The search settles that after the other limits, and before it seeks profit.

// seekPunctual looks for a candidate that keeps the limit on lateness together with the
// others, and returns the least late that it finds. It tries the start, and then the
// largest buffers. If both fail, it spends up to a quarter of the budget on lateness
// alone. The search must have an evaluation left.
func (s *search) seekPunctual(start point) *trial {
	buffered := start.withMostBuffer()
	candidates := []point{start, buffered}
	if s.variesFlexibility() {
		// Selling less may be what it takes, even if that breaks another limit.
		candidates = append(candidates, buffered.withFlexibility(leastFlexibility))
	}
	for _, x := range candidates {
		if s.remaining == 0 {
			break
		}
		s.measure(x)
		if s.isPunctual(s.leastLate()) {
			return s.leastLate()
		}
	}

	cost := func(x point) float64 {
		if over := s.screen(x); over > 0 {
			return infeasible + over
		}
		t := s.measure(x)
		if over := s.overOnHorizon(t); over > 0 {
			return infeasible + over
		}
		return float64(t.summary.LatePct)
	}
	// The costs are percentages, so the penalty is a point of lateness.
	const spread, penalty = 0.3, 1
	s.minimize(cost, s.leastLate().x, s.free, spread, penalty, s.remaining/4)
	return s.leastLate()
}

// isPunctual reports whether a trial keeps the limit on lateness, on the Search draws
// and on the Select draws too.
func (s *search) isPunctual(t *trial) bool {
	if excess(&s.limits, &t.summary, engine.LatePct) > 0 {
		return false
	}
	return excess(&s.limits, s.measureOnSelect(t, aimMargin), engine.LatePct) == 0
}

// leastLate returns the least late among the trials that are least over the other limits.
func (s *search) leastLate() *trial {
	return slices.MinFunc(s.trials, func(a, b *trial) int {
		return cmp.Or(
			cmp.Compare(s.overOnHorizon(a), s.overOnHorizon(b)),
			cmp.Compare(a.summary.LatePct, b.summary.LatePct))
	})
}

// latenessSlack is how much later than the least late candidate a winner may be, as a
// share of that lateness, when the limit cannot be kept. Without it, the search would
// give up any profit for the last hundredth of a point.
const latenessSlack = 0.02

// easeLateness returns a miss if no trial keeps the limit on lateness. It then raises
// the limit to about the nearest value reached. Setting it aside like the others would
// return settings that are far later than they need be.
func (s *search) easeLateness() []Miss {
	closest := s.leastLate()
	limit := s.limits.On(engine.LatePct)
	nearest := s.measureOnSelect(closest, 0).LatePct
	var misses []Miss
	if nearest > limit {
		keptAlone := slices.ContainsFunc(s.trials, func(t *trial) bool {
			return t.summary.LatePct <= limit && t.summary.LatePct < closest.summary.LatePct
		})
		misses = []Miss{{KPI: engine.LatePct, Limit: limit, Nearest: nearest, Conflict: keptAlone}}
		s.limits.Set(engine.LatePct, (1+latenessSlack)*s.measureOnSelect(closest, aimMargin).LatePct)
	}
	// Only this limit is calibrated here. The others keep the target under which they
	// were found to be feasible.
	calibrated := shiftLimits(s.limits, &closest.summary, s.measureOnSelect(closest, aimMargin))
	s.target.LatePct = calibrated.LatePct
	return misses
}

// missesAt returns a search's misses as they stand for one finalist. The search for
// profit may have come nearer to the limit on lateness after all, or within it.
func missesAt(misses []Miss, late engine.Figure) []Miss {
	var standing []Miss
	for _, miss := range misses {
		if miss.KPI == engine.LatePct {
			if late <= miss.Limit {
				continue
			}
			miss.Nearest = min(miss.Nearest, late)
		}
		standing = append(standing, miss)
	}
	return standing
}

// compareMissedLateness is negative if both finalists miss the limit on lateness, and b
// is later than a's eased limit allows. It is 0 unless one is so much later than the other.
func compareMissedLateness(a, b finalist) int {
	isLateness := func(miss Miss) bool { return miss.KPI == engine.LatePct }
	if !slices.ContainsFunc(a.misses, isLateness) || !slices.ContainsFunc(b.misses, isLateness) {
		return 0
	}
	return cmp.Compare(excess(&b.limits, &a.summary, engine.LatePct), excess(&a.limits, &b.summary, engine.LatePct))
}
