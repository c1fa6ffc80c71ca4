package terms

import (
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
)

// Format writes a value of the KPI, or [format.Missing] for one that is undefined.
func (t Term) Format(value engine.Figure) string {
	if !value.Defined() {
		return format.Missing
	}
	return format.Fixed(float64(value), t.decimals) + t.suffix
}

// Interval writes the low and the high end of an estimate. A figure that no random
// draw affects has no interval, and gives [format.Missing].
func (t Term) Interval(ends [2]engine.Figure) string {
	low, high := ends[0], ends[1]
	if low < high {
		return t.Format(low) + " to " + t.Format(high)
	}
	return format.Missing
}

// Signed writes a difference in the KPI with its sign. A difference that rounds to
// zero has no sign.
func (t Term) Signed(difference engine.Figure) string {
	text := t.Format(difference)
	if difference > 0 && strings.ContainsAny(text, "123456789") {
		return "+" + text
	}
	return text
}

// AsPercentage returns the term for showing a ratio as a percentage. The caller
// multiplies the values by 100.
func (t Term) AsPercentage() Term {
	return Term{Name: t.Name, Meaning: t.Meaning, decimals: 2, suffix: "%"}
}

// AsMean returns the term for showing the mean of a quantity, which may have a fraction.
func (t Term) AsMean() Term { return Term{Name: t.Name, Meaning: t.Meaning, decimals: 1} }
