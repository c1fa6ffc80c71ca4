package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
)

// shares turns weights into shares that are multiples of 1/steps and sum to 1. Each
// share is rounded down, and the steps that are left over go to the largest
// remainders. Weights that are all 0 get equal shares.
func shares(weights []float64, steps float64) []float64 {
	total := sum(weights)
	parts := make([]float64, len(weights))
	remainders := make([]float64, len(weights))
	indexes := make([]int, len(weights))
	leftOver := steps
	for i, weight := range weights {
		exact := steps / float64(len(weights))
		if total > 0 {
			exact = steps * weight / total
		}
		parts[i] = math.Floor(exact)
		remainders[i] = exact - parts[i]
		indexes[i] = i
		leftOver -= parts[i]
	}
	slices.SortStableFunc(indexes, func(a, b int) int { return cmp.Compare(remainders[b], remainders[a]) })
	for _, i := range indexes[:int(leftOver)] {
		parts[i]++
	}
	for i := range parts {
		parts[i] /= steps
	}
	return parts
}

// quantile returns the first index at which the running sum of the weights reaches
// a share of their total.
func quantile(weights []float64, share float64) int {
	wanted := share * sum(weights)
	running := 0.0
	for i, weight := range weights {
		running += weight
		if running >= wanted && running > 0 {
			return i
		}
	}
	return 0
}

func sum(values []float64) float64 {
	series := engine.Series{Values: values}
	return series.Sum()
}

// periodsBetween returns how long after one period another comes, kept within the
// lengths that a plan's settings allow.
func periodsBetween(from, to engine.Period) engine.Period {
	return min(max(0, to-from), engine.MaxSpan)
}

// roundForFile rounds a quantity to the four decimals that the plan file shows.
// Adding 0 turns -0 into 0.
func roundForFile(value float64) float64 { return math.Round(1e4*value)/1e4 + 0 }

func roundToTenth(value float64) float64 { return math.Round(10*value) / 10 }

// roundUpForFile rounds a quantity up to whole units, or else as [roundForFile] does.
// It returns no more than a setting may hold.
func roundUpForFile(value float64, whole bool) float64 {
	value = min(value, engine.MaxQuantity)
	if whole {
		return math.Ceil(roundForFile(value))
	}
	return roundForFile(value)
}
