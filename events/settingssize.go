package events

import (
	"errors"
	"fmt"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
)

// longHorizon is the most periods, frozen and flexible, of a plan whose settings may be
// as large as a plan file. The first [Version] under new settings carries them, and must
// fit one NATS message of 1 MiB. The rest of that event grows with the horizon.
const longHorizon = 250

var errSettingsTooLarge = errors.New("the settings are too large to store")

// CheckSettingsSize returns an error if a plan's settings are too large for the events
// that carry them. They can be larger there than in their file.
func CheckSettingsSize(plan *engine.Plan) error {
	stored, err := json.Marshal(plan)
	if err != nil {
		return err
	}
	limit := planfile.MaxSize
	condition := ""
	if plan.Horizon.Frozen+len(plan.Horizon.Placing) > longHorizon {
		limit = MaxDataSize
		condition = fmt.Sprintf(" for a horizon of over %d periods", longHorizon)
	}
	if len(stored) > limit {
		return fmt.Errorf("%w: they take %d bytes as JSON, with aliases and defaults written out, "+
			"and the limit is %d KiB%s; shorten their lists", errSettingsTooLarge, len(stored), limit>>10, condition)
	}
	return nil
}

// maxDataSize bounds, in bytes, the data of a fact of this type.
func (t FactType) maxDataSize() int {
	if t == TypePlanConfigured {
		return planfile.MaxSize
	}
	return MaxDataSize
}
