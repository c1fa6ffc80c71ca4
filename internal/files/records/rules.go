package records

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// StatusRule says what one status means. It is a parsed --status flag.
type StatusRule struct {
	// Value is the status as the file has it, in any case.
	Value   string
	Meaning vocabulary.Meaning
}

// meaningNames are the ways to write each meaning in a flag.
var meaningNames = map[string]vocabulary.Meaning{
	"open":      vocabulary.Open,
	"finished":  vocabulary.Finished,
	"closed":    vocabulary.Finished,
	"not firm":  vocabulary.NotFirm,
	"not-firm":  vocabulary.NotFirm,
	"not_firm":  vocabulary.NotFirm,
	"cancelled": vocabulary.Cancelled,
	"canceled":  vocabulary.Cancelled,
}

// ParseStatusRule reads the value of a --status flag: VALUE=MEANING. An empty value
// stands for the empty cells.
func ParseStatusRule(flag string) (StatusRule, error) {
	value, name, found := cutAtLastEquals(flag)
	meaning, known := meaningNames[strings.ToLower(name)]
	if !found || !known {
		return StatusRule{}, fmt.Errorf(
			`--status %q is not VALUE=MEANING, with the meaning open, finished, not-firm or cancelled; `+
				`write it like --status "Z9=finished"`, flag)
	}
	return StatusRule{Value: value, Meaning: meaning}, nil
}

// String returns the flag as a user types it.
func (r StatusRule) String() string {
	return fmt.Sprintf("--status %q", r.Value+"="+strings.ReplaceAll(string(r.Meaning), " ", "-"))
}

// UnitRule says how many of the plan's units one unit of measure is. It is a parsed
// --unit flag.
type UnitRule struct {
	// Name is the unit as the file has it, in any case.
	Name   string
	Factor float64
}

// ParseUnitRule reads the value of a --unit flag: NAME=FACTOR.
func ParseUnitRule(flag string) (UnitRule, error) {
	name, number, found := cutAtLastEquals(flag)
	factor, err := strconv.ParseFloat(number, 64)
	inRange := factor > 0 && factor <= engine.MaxQuantity // false for NaN too
	if !found || err != nil || !inRange {
		return UnitRule{}, fmt.Errorf(
			`--unit %q is not NAME=FACTOR, with a factor above 0; write it like --unit "Box=12"`, flag)
	}
	return UnitRule{Name: name, Factor: factor}, nil
}

// String returns the flag as a user types it.
func (r UnitRule) String() string {
	return fmt.Sprintf("--unit %q", r.Name+"="+strconv.FormatFloat(r.Factor, 'f', -1, 64))
}

// cutAtLastEquals cuts a flag whose left side is a user's text, which may have an
// equals sign of its own. Both sides lose their surrounding space.
func cutAtLastEquals(flag string) (left, right string, found bool) {
	i := strings.LastIndexByte(flag, '=')
	if i < 0 {
		return "", "", false
	}
	return strings.TrimSpace(flag[:i]), strings.TrimSpace(flag[i+1:]), true
}
