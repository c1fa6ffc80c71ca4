package engine

import (
	"math"
	"slices"
)

// Stability holds the measures of one plan version.
type Stability struct {
	// DeliveryTime is how many periods ahead the average booked unit is built.
	DeliveryTime Figure `json:"delivery_time"`
	// Instability is the mean step between neighbouring periods of the version.
	Instability Figure `json:"instability"`
	// LocalNervousness is how much the period now built changed over all its
	// versions, for each unit built.
	LocalNervousness Figure `json:"local_nervousness"`
	// GlobalNervousness is the same over all periods of the version.
	GlobalNervousness Figure `json:"global_nervousness"`
}

// Memory is what step 5 keeps of earlier versions. Its slices start at the
// period of the last version. The zero Memory has seen none.
type Memory struct {
	Version []float64 `json:"version,omitempty"`
	// Changes is how much each period has changed so far.
	Changes []float64 `json:"changes,omitempty"`
	// Expected is that of the last row that [Memory.Record] was given.
	Expected []float64 `json:"expected,omitempty"`
}

// Clone returns a copy that remembers by itself.
func (mem *Memory) Clone() Memory {
	return Memory{Version: slices.Clone(mem.Version), Changes: slices.Clone(mem.Changes), Expected: mem.Expected}
}

// Reset forgets every version, and keeps the room for them.
func (mem *Memory) Reset() { *mem = Memory{Version: mem.Version[:0], Changes: mem.Changes[:0]} }

// Measure is step 5 for stability. It takes the versions of consecutive
// cycles, and remembers each for the next.
func (mem *Memory) Measure(version []float64) Stability {
	for len(mem.Version) <= len(version) {
		mem.Version = append(mem.Version, 0)
		mem.Changes = append(mem.Changes, 0)
	}
	previous, changes := mem.Version, mem.Changes[:len(mem.Version)]

	// Both slices move up by one period as they are updated.
	var ahead, total, waiting, steps, changed float64
	before, last := previous[1:len(version)+1], version[0]
	earlier := changes[1 : len(version)+1]
	for m, quantity := range version {
		change := earlier[m]
		if before[m] >= Epsilon {
			change += math.Abs(quantity - before[m])
		}
		previous[m], changes[m] = quantity, change
		changed += change
		total += quantity
		waiting += ahead * quantity
		steps += math.Abs(quantity - last)
		ahead, last = ahead+1, quantity
	}
	// Periods that a shortened horizon has dropped keep their changes.
	for m := len(version); m+1 < len(previous); m++ {
		previous[m], changes[m] = 0, changes[m+1]
	}
	return Stability{
		DeliveryTime:      Ratio(waiting, total-version[0]),
		Instability:       Ratio(steps, float64(len(version)-1)),
		LocalNervousness:  Ratio(changes[0], version[0]),
		GlobalNervousness: Ratio(changed, total),
	}
}
