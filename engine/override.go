package engine

import "maps"

// Override is a planner's word on the most that one period may hold. Before the
// period freezes, that is its sales limit. Frozen or not, step 3 builds no more.
type Override struct {
	Period Period `json:"period"`
	// Limit is 0 for a shutdown. Nil withdraws an earlier override.
	Limit *float64 `json:"limit,omitzero"`
	// Reason is the planner's own.
	Reason string `json:"reason,omitzero"`
}

// Override sets or withdraws the limit of one period.
func (b *Book) Override(o *Override) {
	if o.Limit == nil {
		delete(b.Overrides, o.Period)
		return
	}
	if b.Overrides == nil {
		b.Overrides = map[Period]float64{}
	}
	b.Overrides[o.Period] = *o.Limit
}

// override returns period j's overridden limit, and whether it has one. Testing
// for nil first spares the simulator a call into the map's code.
func (b *Book) override(j Period) (limit float64, overridden bool) {
	if b.Overrides == nil {
		return 0, false
	}
	limit, overridden = b.Overrides[j]
	return limit, overridden
}

// overridesSince returns a copy of the overrides of period t and later ones, or nil
// if there are none.
func (b *Book) overridesSince(t Period) map[Period]float64 {
	overrides := maps.Clone(b.Overrides)
	maps.DeleteFunc(overrides, func(j Period, _ float64) bool { return j < t })
	if len(overrides) == 0 {
		return nil
	}
	return overrides
}
