package engine

import (
	"maps"
	"math"
	"slices"

	"github.com/go-json-experiment/json"
)

// Patience gives the quantity that customers let slip by one period, by frozen
// length. A plan file's single number is a table whose only entry is for 0.
type Patience map[int]float64

// UnlimitedWord stands for [UnlimitedPatience] in plan files and in JSON.
const UnlimitedWord = "unlimited"

// UnlimitedPatience returns the patience of customers who always wait, so that no
// order is rescued or lost.
func UnlimitedPatience() Patience { return Patience{0: math.Inf(1)} }

// Unlimited reports whether p is [UnlimitedPatience].
func (p Patience) Unlimited() bool { return len(p) == 1 && math.IsInf(p[0], 1) }

// For returns the entry nearest to the frozen length, the lower on a tie, and
// 0 for an empty table.
func (p Patience) For(frozen int) float64 {
	quantity := 0.0
	leastDistance := -1
	for _, length := range slices.Sorted(maps.Keys(p)) {
		distance := max(length-frozen, frozen-length)
		if leastDistance < 0 || distance < leastDistance {
			quantity = p[length]
			leastDistance = distance
		}
	}
	return quantity
}

// MarshalJSON writes a number, a table or [UnlimitedWord], as a plan file would.
func (p Patience) MarshalJSON() ([]byte, error) {
	if p.Unlimited() {
		return json.Marshal(UnlimitedWord)
	}
	if quantity, ok := p[0]; ok && len(p) == 1 {
		return json.Marshal(quantity)
	}
	return json.Marshal(map[int]float64(p), json.Deterministic(true))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (p *Patience) UnmarshalJSON(data []byte) error {
	var word string
	if json.Unmarshal(data, &word) == nil && word == UnlimitedWord {
		*p = UnlimitedPatience()
		return nil
	}
	var quantity float64
	if json.Unmarshal(data, &quantity) == nil {
		*p = Patience{0: quantity}
		return nil
	}
	*p = nil
	return json.Unmarshal(data, (*map[int]float64)(p))
}
