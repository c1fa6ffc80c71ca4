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
)

// outside is what intake keeps of a plan that another system makes.
type outside struct {
	Scale  nervousness.Scale `json:"scale"`
	Limits engine.Limits     `json:"limits"`
	// Names holds a hash of each version's quantities.
	Names map[string]key `json:"names"`
}

var errOutside = errors.New("this plan is another system's, and takes only its versions; use another name")

func (s *state) reportVersion(d *events.VersionReported, v *events.Verdict) error {
	if s.Model != nil {
		return errors.New("this plan makes its own versions; report another system's under another name")
	}
	known := cmp.Or(s.Outside, &outside{Scale: nervousness.Detect(slices.Sorted(maps.Keys(d.Periods)))})
	quantities := map[string]float64{}
	for label, quantity := range d.Periods {
		quantities[label] = float64(quantity)
	}
	version, err := known.Scale.NewVersion(d.Version, quantities)
	switch earlier, exists := known.Names[d.Version]; {
	case err != nil:
		return fmt.Errorf("periods: %w", err)
	case exists && earlier == contentOf(&version):
		return repeatedError(fmt.Sprintf("version %q was reported before", d.Version))
	case exists:
		return fmt.Errorf("version %q was reported before, with other quantities; give this one another name", d.Version)
	}
	version.Cycle, version.Frozen = engine.Period(len(known.Names)), min(d.Frozen, len(version.Plan))
	v.Version = &events.OutsideVersion{Version: version, Scale: known.Scale, Limits: cmp.Or(d.Limits, known.Limits)}
	return nil
}

func (s *state) recordVersion(v *events.OutsideVersion) {
	if s.Outside == nil {
		s.Outside = &outside{Scale: v.Scale, Names: map[string]key{}}
	}
	s.Outside.Limits, s.Outside.Names[v.Name] = v.Limits, contentOf(&v.Version)
}

func contentOf(v *nervousness.Version) key { return keyOf(v.Periods[0], fmt.Sprint(v.Plan)) }
