package nervousness

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/timefence/timefence/engine"
)

// Scale numbers another system's periods.
type Scale string

// The scales: a calendar's units, and plain numbers.
const (
	Days     Scale = "day"
	Weeks    Scale = "week"
	Months   Scale = "month"
	Quarters Scale = "quarter"
	Numbered Scale = "number"
)

// MaxSpan bounds the periods from a version's first to its last, and
// MaxDistance those between any two periods of one plan.
const (
	MaxSpan     = 5000
	MaxDistance = 100_000
)

// Detect returns the scale of some labels. Dates are months or quarters if each
// begins or ends one, and weeks if they all fall on one weekday.
func Detect(labels []string) Scale {
	all := func(is func(string) bool) bool {
		return !slices.ContainsFunc(labels, func(label string) bool { return !is(label) })
	}
	if len(labels) == 0 {
		return Numbered
	}
	first, err := engine.ParseDate(labels[0])
	if err != nil {
		for _, unit := range []engine.Unit{engine.Month, engine.Week, engine.Quarter} {
			if _, err := unit.Parse(labels[0]); err == nil {
				return Scale(unit)
			}
		}
		return Numbered
	}
	onEdge := func(unit engine.Unit) bool {
		edge := func(shift engine.Date) bool {
			return all(func(label string) bool {
				day, _ := engine.ParseDate(label)
				return unit.Label(day) != unit.Label(day+shift)
			})
		}
		return edge(-1) || edge(1)
	}
	switch {
	case onEdge(engine.Quarter) && len(labels) > 1:
		return Quarters
	case onEdge(engine.Month):
		return Months
	case len(labels) > 1 && all(func(label string) bool { day, _ := engine.ParseDate(label); return (day-first)%7 == 0 }):
		return Weeks
	}
	return Days
}

func (s Scale) periods() engine.Periods {
	return (&engine.Calendar{Period: engine.Unit(s), Start: "2000-01-01"}).Periods()
}

// Parse returns the number of the period that a label names.
func (s Scale) Parse(label string) (engine.Period, error) {
	period, err := engine.Period(0), error(nil)
	if s != Numbered {
		period, err = s.periods().Parse(label)
	} else if number, numberErr := strconv.Atoi(label); numberErr == nil {
		period = engine.Period(number)
	} else {
		err = fmt.Errorf("%.40q is no period; write it like 2024-03, 2024-W13, 2024-Q1, 2024-03-31 or 17", label)
	}
	if err == nil && max(period, -period) > MaxDistance/2 {
		err = fmt.Errorf("%s is too far away to be a period; check it", label)
	}
	return period, err
}

// Label names a period.
func (s Scale) Label(period engine.Period) string {
	if s == Numbered {
		return strconv.Itoa(int(period))
	}
	return s.periods().Label(period)
}

// NewVersion lays another system's quantities out by period. A period that is
// left out between two others holds 0.
func (s Scale) NewVersion(name string, quantities map[string]float64) (Version, error) {
	labels := map[engine.Period]string{}
	for _, label := range slices.Sorted(maps.Keys(quantities)) {
		period, err := s.Parse(label)
		if other, twice := labels[period]; err == nil && twice {
			err = fmt.Errorf("%s and %s are the same %s", other, label, s)
		}
		if err != nil {
			return Version{}, err
		}
		labels[period] = label
	}
	periods := slices.Sorted(maps.Keys(labels))
	if len(periods) == 0 || periods[len(periods)-1]-periods[0] >= MaxSpan {
		return Version{}, fmt.Errorf("a version must span from 1 to %d periods", MaxSpan)
	}
	v := Version{Name: name, First: periods[0], ChurnWeight: engine.DefaultPlan().Monitor.ChurnWeight}
	for j := v.First; j <= periods[len(periods)-1]; j++ {
		v.Periods, v.Plan = append(v.Periods, s.Label(j)), append(v.Plan, quantities[labels[j]])
	}
	v.Expected = v.Plan
	return v, nil
}

// SortNames puts versions' names in order of time, if they are all periods,
// dates or numbers. Otherwise it leaves them as they are.
func SortNames(names []string) {
	scale, places := Detect(names), map[string]engine.Period{}
	for _, name := range names {
		place, err := scale.Parse(name)
		if number, numberErr := strconv.Atoi(name); numberErr == nil {
			place, err = engine.Period(number), nil
		}
		if err != nil {
			return
		}
		places[name] = place
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(places[a], places[b]) })
}
