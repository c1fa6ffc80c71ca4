package optimize

import (
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
)

// point is a candidate in the unit cube: the four policy coefficients, each
// between its bounds, and then all but the last of the suppliers, each as its
// part of what those before it leave. A coordinate outside the cube counts as on
// its face, so a search reaches a bound exactly.
type point []float64

const (
	// The flexibility coefficients come first. They alone affect the limits.
	flexibilityDimensions = 2
	policyDimensions      = 4
	// resolution rounds candidates to three decimals, which a planner can type.
	resolution = 1000
)

func coefficients(p *engine.Policy) [policyDimensions]*float64 {
	return [...]*float64{&p.Flexibility.Alpha, &p.Flexibility.Beta, &p.SafetyStock.Alpha, &p.SafetyStock.Beta}
}

func bounds(s *engine.Search) [policyDimensions]engine.Range {
	return [...]engine.Range{s.Flexibility.Alpha, s.Flexibility.Beta, s.SafetyStock.Alpha, s.SafetyStock.Beta}
}

var coefficientKeys = [policyDimensions]string{
	"policy.flexibility.alpha", "policy.flexibility.beta", "policy.safety_stock.alpha", "policy.safety_stock.beta",
}

func clamp(x float64) float64 { return min(1, max(0, x)) }

// locate returns the point of a model's settings, or the nearest within bounds.
func locate(m *engine.Model) point {
	var x point
	ranges := bounds(&m.Search)
	for i, value := range coefficients(&m.Policy) {
		x = append(x, clamp((*value-ranges[i][0])/max(ranges[i][1]-ranges[i][0], engine.Epsilon)))
	}
	left := 1.0
	for _, supplier := range m.Suppliers[:len(m.Suppliers)-1] {
		x = append(x, clamp(supplier.Share/max(left, engine.Epsilon)))
		left -= supplier.Share
	}
	return x
}

// apply returns a copy of a model with the point's settings.
func (x point) apply(m *engine.Model) *engine.Model {
	candidate := *m
	ranges := bounds(&m.Search)
	for i, value := range coefficients(&candidate.Policy) {
		low, high := ranges[i][0], ranges[i][1]
		switch {
		case x[i] <= 0:
			*value = low
		case x[i] >= 1:
			*value = high
		default:
			scale := resolution * math.Pow(10, max(0, math.Ceil(-math.Log10(max(high-low, engine.Epsilon))-1)))
			*value = min(high, max(low, math.Round((low+x[i]*(high-low))*scale)/scale))
		}
	}
	candidate.Suppliers = slices.Clone(m.Suppliers)
	left := float64(resolution)
	for i := range candidate.Suppliers {
		share := left
		if policyDimensions+i < len(x) {
			share = math.Round(left * clamp(x[policyDimensions+i]))
		}
		candidate.Suppliers[i].Share, left = share/resolution, left-share
	}
	return &candidate
}

// inside returns the nearest point of the cube, and the squared distance to it.
func (x point) inside() (point, float64) {
	nearest, distance := make(point, len(x)), 0.0
	for i := range x {
		nearest[i] = clamp(x[i])
		distance += (x[i] - nearest[i]) * (x[i] - nearest[i])
	}
	return nearest, distance
}

// withFlexibility returns the point with the flexibility of another.
func (x point) withFlexibility(other point) point {
	return slices.Concat(other[:flexibilityDimensions], x[flexibilityDimensions:])
}
