package intake

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/idmap"
)

// outside is what intake keeps of a plan that another system makes.
type outside struct {
	Scale  nervousness.Scale `json:"scale"`
	Limits engine.Limits     `json:"limits"`
	// Names holds a hash of each version's quantities, by the version's name.
	Names map[string]idmap.Key `json:"names"`
}

var errOutside = errors.New("this plan is another system's, and takes only its versions; use another name")

// reportVersion judges a version of another system's plan. The first one creates
// the plan, and its labels decide what the plan's periods are.
func (s *state) reportVersion(d *events.VersionReported, v *events.Verdict) error {
	if s.Model != nil {
		return errors.New("this plan makes its own versions; report another system's under another name")
	}
	known := s.Outside
	if known == nil {
		labels := slices.Sorted(maps.Keys(d.Periods))
		known = &outside{Scale: nervousness.Detect(labels)}
	}
	quantities := map[string]float64{}
	for label, quantity := range d.Periods {
		quantities[label] = float64(quantity)
	}
	version, err := known.Scale.NewVersion(d.Version, quantities)
	if err != nil {
		return fmt.Errorf("periods: %w", err)
	}
	earlier, exists := known.Names[d.Version]
	switch {
	case exists && earlier == hashQuantities(&version):
		return duplicateError(fmt.Sprintf("version %q was reported before", d.Version))
	case exists:
		return fmt.Errorf("version %q was reported before, with other quantities; give this one another name",
			d.Version)
	}
	version.Cycle = engine.Period(len(known.Names))
	version.Frozen = min(d.Frozen, len(version.Plan))
	v.Version = &events.OutsideVersion{Version: version, Scale: known.Scale, Limits: cmp.Or(d.Limits, known.Limits)}
	return nil
}

// recordVersion remembers an accepted version.
func (s *state) recordVersion(v *events.OutsideVersion) {
	if s.Outside == nil {
		s.Outside = &outside{Scale: v.Scale, Names: map[string]idmap.Key{}}
	}
	s.Outside.Limits = v.Limits
	s.Outside.Names[v.Name] = hashQuantities(&v.Version)
}

// hashQuantities returns a hash of a version's first period and its quantities. It
// tells a repeated report from a different version under the same name.
func hashQuantities(v *nervousness.Version) idmap.Key {
	return idmap.KeyOf(v.Periods[0], fmt.Sprint(v.Plan))
}
