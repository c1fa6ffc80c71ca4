package optimize

import (
	"cmp"
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
)

// The [engine.HorizonKPIs] depend only on the two flexibility coefficients, and steps 1
// and 2 are enough to measure them. So before the search seeks profit, it explores that
// plane, to learn which of their limits can be kept and where. The limit on lateness
// depends on supply too, and is left to lateness.go.

// measureGrid measures a square grid of flexibilities, and then the present one.
// The grid takes at most an eighth of the budget, and is left out if that would not
// pay for its four corners, or if the flexibility is fixed. A plan without limits on
// these KPIs needs none of this.
func (s *search) measureGrid() {
	if !limitsHorizon(s.limits) {
		return
	}
	const longestSide = 9
	side := min(longestSide, int(math.Sqrt(float64(s.remaining)/8)))
	if side >= 2 && s.variesFlexibility() {
		s.gridSide = side
		step := 1 / float64(side-1)
		for row := range side {
			for column := range side {
				s.measureHorizon(s.start.withFlexibility(point{float64(row) * step, float64(column) * step}))
			}
		}
	}
	s.measureHorizon(s.start)
}

func (s *search) variesFlexibility() bool { return len(s.free.flexibility()) > 0 }

// gridIsFeasibleAround reports whether all four corners of the grid's cell around a
// point are within the target. Without a grid, it is true only if no flexibility
// could be ruled out.
func (s *search) gridIsFeasibleAround(x point) bool {
	side := s.gridSide
	if side == 0 {
		return !limitsHorizon(s.target) || !s.variesFlexibility()
	}
	// A point on the far edge of the grid belongs to the last cell.
	cell := func(coordinate float64) int { return min(side-2, int(coordinate*float64(side-1))) }
	first := cell(x[0])*side + cell(x[1])
	for _, corner := range []int{first, first + 1, first + side, first + side + 1} {
		if violation(&s.target, &s.horizonTrials[corner].summary) > 0 {
			return false
		}
	}
	return true
}

// feasibleNear returns x with the flexibility of a horizon trial: the nearest among
// those that are least over the target.
func (s *search) feasibleNear(x point) point {
	if len(s.horizonTrials) == 0 {
		return x
	}
	distance := func(t *trial) float64 { return math.Hypot(t.x[0]-x[0], t.x[1]-x[1]) }
	nearest := slices.MinFunc(s.horizonTrials, func(a, b *trial) int {
		return cmp.Or(s.byViolation(a, b), cmp.Compare(distance(a), distance(b)))
	})
	return x.withFlexibility(nearest.x)
}

// relax sets limits aside, one at a time, until the rest can be kept together. It
// returns them, each with the nearest value that was reached.
func (s *search) relax() []Miss {
	var misses []Miss
	for len(s.horizonTrials) > 0 && s.seekFeasible() > 0 {
		misses = append(misses, s.setAside(s.hardestLimit()))
	}
	return misses
}

// hardestLimit returns the limit to set aside next. That is the one which is missed
// most even when it is the only limit. If each can be kept alone, it is the one that
// the best compromise misses most.
func (s *search) hardestLimit() engine.KPI {
	compromise := &s.leastOver(&s.target).summary
	return slices.MaxFunc(engine.HorizonKPIs(), func(a, b engine.KPI) int {
		return cmp.Or(
			cmp.Compare(s.excessAlone(a), s.excessAlone(b)),
			cmp.Compare(excess(&s.target, compromise, a), excess(&s.target, compromise, b)))
	})
}

// setAside removes the limit on a KPI from the search, and reports it as missed.
func (s *search) setAside(kpi engine.KPI) Miss {
	closest := s.leastOverAlone(kpi)
	brokenAlone := s.excessAlone(kpi) > 0
	miss := Miss{KPI: kpi, Limit: s.limits.On(kpi), Conflict: !brokenAlone}
	s.limits.Set(kpi, engine.Undefined())
	s.target.Set(kpi, engine.Undefined())
	if miss.Conflict {
		closest = s.lowestWithinTarget(kpi)
	}
	miss.Nearest = *s.measureOnSelect(closest, 0).Figure(kpi)
	return miss
}

// seekFeasible tries to find a flexibility within the target, and returns the least
// violation found. If no horizon trial is within it, it first calibrates the target,
// and then spends up to a twentieth of the budget between the grid's points.
func (s *search) seekFeasible() float64 {
	leastViolation := func() float64 { return violation(&s.target, &s.leastOver(&s.target).summary) }
	if leastViolation() > 0 {
		s.calibrate(s.leastOver(&s.target))
	}
	if over := leastViolation(); over > 0 {
		cost := func(x point) float64 { return violation(&s.target, &s.measureHorizon(x).summary) }
		const spread = 0.1
		start := s.leastOver(&s.target).x
		// The violation serves as the penalty, since it has the size of the costs.
		s.minimize(cost, start, s.free.flexibility(), spread, over, s.remaining/20)
	}
	return leastViolation()
}

// leastOver returns the horizon trial that is least over some limits.
func (s *search) leastOver(limits *engine.Limits) *trial {
	return slices.MinFunc(s.horizonTrials, func(a, b *trial) int {
		return cmp.Compare(violation(limits, &a.summary), violation(limits, &b.summary))
	})
}

// leastOverAlone returns the horizon trial that is least over the target for one
// KPI, whatever it does to the others.
func (s *search) leastOverAlone(kpi engine.KPI) *trial {
	var only engine.Limits
	only.Set(kpi, s.target.On(kpi))
	return s.leastOver(&only)
}

// excessAlone returns how far that trial is over the KPI's target.
func (s *search) excessAlone(kpi engine.KPI) float64 {
	return excess(&s.target, &s.leastOverAlone(kpi).summary, kpi)
}

// lowestWithinTarget returns the horizon trial with the lowest value of a KPI,
// among those that are least over the target.
func (s *search) lowestWithinTarget(kpi engine.KPI) *trial {
	return slices.MinFunc(s.horizonTrials, func(a, b *trial) int {
		return cmp.Or(s.byViolation(a, b), cmp.Compare(*a.summary.Figure(kpi), *b.summary.Figure(kpi)))
	})
}
