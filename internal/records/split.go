package records

import (
	"maps"
	"slices"
)

// Group is the records that share a value under [Options.SplitBy].
type Group struct {
	Name string
	// Set has no reports, which are about whole files. It has no orders if only
	// the forecast or the purchases name the group.
	Set *Set
}

// Split divides the records into their groups, sorted by name.
func (s *Set) Split() []Group {
	sets := map[string]*Set{}
	of := func(name string) *Set {
		if sets[name] == nil {
			sets[name] = &Set{}
		}
		return sets[name]
	}
	for _, order := range s.Orders {
		set := of(order.Group)
		set.Orders = append(set.Orders, order)
	}
	for _, forecast := range s.Forecasts {
		set := of(forecast.Group)
		set.Forecasts = append(set.Forecasts, forecast)
	}
	for _, purchase := range s.Purchases {
		set := of(purchase.Group)
		set.Purchases = append(set.Purchases, purchase)
	}
	groups := make([]Group, 0, len(sets))
	for _, name := range slices.Sorted(maps.Keys(sets)) {
		groups = append(groups, Group{name, sets[name]})
	}
	return groups
}

// bindGroup finds the column to split by. Every file needs it, as a forecast or
// a purchase that counted for each product would count many times over.
func (s *source) bindGroup() error {
	if s.opts.SplitBy == "" {
		return nil
	}
	column, err := s.column(s.opts.SplitBy)
	if err != nil {
		return err
	}
	if column < 0 {
		return s.headerError("--split-by %q names no column, so the %s cannot be split; the headers are %s",
			s.opts.SplitBy, s.kind.name, list(s.table.Header))
	}
	s.group = &field{header: s.table.Header[column], column: column, required: true}
	return nil
}
