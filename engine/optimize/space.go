package optimize

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/timefence/timefence/engine"
)

// point is a candidate, as coordinates in the unit cube.
//
// The first five are the policy's coefficients, with 0 for the lower bound and 1 for
// the upper. Then each supplier but the last has one, which is the part that it
// takes of the share that the suppliers before it have left. The last supplier takes
// the rest, so the shares of every point sum to 1.
//
// A coordinate outside the cube counts as on its face, so a search can reach a bound
// exactly.
type point []float64

const (
	// The flexibility coefficients come first. They alone affect steps 1 and 2.
	flexibilityDimensions = 2
	policyDimensions      = 5
	// resolution rounds candidates to three decimals, which a planner can type.
	resolution = 1000
)

// coefficients returns a policy's coefficients in the order of a point. Bounds and
// coefficientKeys have the same order.
func coefficients(p *engine.Policy) [policyDimensions]*float64 {
	return [...]*float64{
		&p.Flexibility.Alpha, &p.Flexibility.Beta, &p.SafetyStock.Alpha, &p.SafetyStock.Beta, &p.Cover,
	}
}

// bounds returns the range in which each coefficient is searched. One that can have
// no effect on the model is held at its present value.
func bounds(m *engine.Model) [policyDimensions]engine.Range {
	flexibility := m.Search.Flexibility
	if !FlexibilityMatters(m) {
		flexibility = heldAt(m.Policy.Flexibility)
	}
	safetyStock := m.Search.SafetyStock
	if !SafetyStockMatters(m) {
		safetyStock = heldAt(m.Policy.SafetyStock)
	}
	return [...]engine.Range{flexibility.Alpha, flexibility.Beta, safetyStock.Alpha, safetyStock.Beta, m.Search.Cover}
}

// FlexibilityMatters reports whether the sales limit follows the forecast. If it does
// not, a search leaves the flexibility as it is.
func FlexibilityMatters(m *engine.Model) bool { return m.Horizon.SalesLimit != engine.CapacityLimit }

// SafetyStockMatters reports whether purchases reach beyond the frozen horizon. The
// safety stock is a share of unfrozen demand, so if they do not, a search leaves it as it is.
func SafetyStockMatters(m *engine.Model) bool { return int(m.LeadTime()) > m.Horizon.Frozen }

func heldAt(rule engine.Rule) engine.RuleBounds {
	return engine.RuleBounds{Alpha: engine.Range{rule.Alpha, rule.Alpha}, Beta: engine.Range{rule.Beta, rule.Beta}}
}

var coefficientKeys = [policyDimensions]string{
	"policy.flexibility.alpha", "policy.flexibility.beta", "policy.safety_stock.alpha", "policy.safety_stock.beta",
	"policy.cover",
}

func clamp(x float64) float64 { return min(1, max(0, x)) }

// pointOf returns the point of a model's settings, or the nearest within bounds.
func pointOf(m *engine.Model) point {
	var x point
	ranges := bounds(m)
	for i, value := range coefficients(&m.Policy) {
		low, high := ranges[i][0], ranges[i][1]
		x = append(x, clamp((*value-low)/max(high-low, engine.Epsilon)))
	}
	left := 1.0
	for _, supplier := range m.Suppliers[:len(m.Suppliers)-1] {
		x = append(x, clamp(supplier.Share/max(left, engine.Epsilon)))
		left -= supplier.Share
	}
	return x
}

// axes lists some of a point's coordinates, by index.
type axes []int

// freeAxes returns the coordinates that a search can vary: the coefficients whose
// bounds leave room, and the shares.
func freeAxes(m *engine.Model) axes {
	var free axes
	for i, within := range bounds(m) {
		if within[0] < within[1] {
			free = append(free, i)
		}
	}
	for i := range len(m.Suppliers) - 1 {
		free = append(free, policyDimensions+i)
	}
	return free
}

// flexibility returns those of the axes that belong to the flexibility.
func (a axes) flexibility() axes {
	return slices.DeleteFunc(slices.Clone(a), func(i int) bool { return i >= flexibilityDimensions })
}

// along returns the point's coordinates on some axes.
func (x point) along(a axes) []float64 {
	coordinates := make([]float64, len(a))
	for i, axis := range a {
		coordinates[i] = x[axis]
	}
	return coordinates
}

// movedTo returns the point with other coordinates on some axes.
func (x point) movedTo(a axes, coordinates []float64) point {
	moved := slices.Clone(x)
	for i, axis := range a {
		moved[axis] = coordinates[i]
	}
	return moved
}

// randomAlong returns the point with random coordinates on some axes.
func (x point) randomAlong(a axes, random *rand.Rand) point {
	coordinates := make([]float64, len(a))
	for i := range coordinates {
		coordinates[i] = random.Float64()
	}
	return x.movedTo(a, coordinates)
}

// apply returns a copy of a model with the point's settings.
func (x point) apply(m *engine.Model) *engine.Model {
	candidate := *m
	ranges := bounds(m)
	for i, value := range coefficients(&candidate.Policy) {
		*value = coefficientAt(x[i], ranges[i])
	}
	// Shares are dealt in whole thousandths, so that rounding cannot spoil their sum.
	candidate.Suppliers = slices.Clone(m.Suppliers)
	left := float64(resolution)
	for i := range candidate.Suppliers {
		share := left
		if policyDimensions+i < len(x) {
			share = math.Round(left * clamp(x[policyDimensions+i]))
		}
		candidate.Suppliers[i].Share = share / resolution
		left -= share
	}
	return &candidate
}

// coefficientAt returns the value that a coordinate stands for within a range. It
// is rounded to three decimals, or to more where the range is narrow: one more if
// its width is under 0.1, two if it is under 0.01, and so on.
func coefficientAt(coordinate float64, within engine.Range) float64 {
	low, high := within[0], within[1]
	switch {
	case coordinate <= 0:
		return low
	case coordinate >= 1:
		return high
	}
	width := high - low
	extraDecimals := max(0, math.Ceil(-math.Log10(max(width, engine.Epsilon))-1))
	scale := resolution * math.Pow(10, extraDecimals)
	rounded := math.Round((low+coordinate*width)*scale) / scale
	return min(high, max(low, rounded))
}

// snapToBounds moves each coordinate that is within 0.05 of a bound onto it.
func snapToBounds(x point) point {
	snapped := slices.Clone(x)
	for i, coordinate := range x {
		if math.Abs(coordinate-0.5) > 0.45 {
			snapped[i] = math.Round(coordinate)
		}
	}
	return snapped
}

// nearestInCube returns the nearest point of the cube, and the squared distance to it.
func (x point) nearestInCube() (point, float64) {
	nearest := make(point, len(x))
	distance := 0.0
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

// withMostBuffer returns the point with the most safety stock and cover that the
// bounds allow.
func (x point) withMostBuffer() point { return x.movedTo(bufferAxes, []float64{1, 0, 1}) }

// withLeastBuffer is the opposite of withMostBuffer.
func (x point) withLeastBuffer() point { return x.movedTo(bufferAxes, []float64{0, 1, 0}) }

// bufferAxes are the safety stock's alpha and beta, and the cover.
var bufferAxes = axes{2, 3, 4}

// The corners at which a rule's ratio is lowest and highest.
var (
	leastFlexibility = point{0, 1}
	mostFlexibility  = point{1, 0}
)
