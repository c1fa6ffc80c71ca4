package engine

import (
	"math"

	"github.com/go-json-experiment/json"
)

const (
	// Epsilon is the quantity below which anything counts as zero.
	Epsilon = 1e-9
	// MaxQuantity bounds quantities and amounts of money, so that whole units
	// stay exact and no sum overflows.
	MaxQuantity = 1e12
)

// Positive returns q, or 0 where q is negative or counts as zero.
func Positive(q float64) float64 {
	if q < Epsilon {
		return 0
	}
	return q
}

// IsWhole reports whether q has no fraction.
func IsWhole(q float64) bool { return q == math.Trunc(q) }

// roundDown and roundUp forgive float error: 1.15 × 100 rounds down to 115.
func roundDown(q float64) float64 { return math.Floor(q + Epsilon) }
func roundUp(q float64) float64   { return max(0, math.Ceil(q-Epsilon)) }

// Figure is a number that may be undefined, such as a ratio to zero. It is
// then NaN in Go and null in JSON.
type Figure float64

// Undefined returns the figure that has no value.
func Undefined() Figure { return Figure(math.NaN()) }

// Ratio returns a ÷ b, which is undefined where b counts as zero.
func Ratio(a, b float64) Figure {
	if b < Epsilon {
		return Undefined()
	}
	return Figure(a / b)
}

// Defined reports whether f has a value.
func (f Figure) Defined() bool { return !math.IsNaN(float64(f)) }

// MarshalJSON writes a number or null.
func (f Figure) MarshalJSON() ([]byte, error) {
	if !f.Defined() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

// UnmarshalJSON reads a number or null.
func (f *Figure) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		*f = Undefined()
		return nil
	}
	return json.Unmarshal(data, (*float64)(f))
}
