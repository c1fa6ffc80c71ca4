package engine

import (
	"fmt"
	"time"
)

// Bounds on the dates in facts. They keep a mistyped year from closing, or
// booking into, thousands of periods.
const (
	// YearsBack counts from the plan's start.
	YearsBack = 30
	// YearsAhead counts from today, or from the open period if that is later.
	YearsAhead = 20
	// MaxForced is how many periods that have not ended one tick may close.
	MaxForced = 400
)

// CheckDate reports whether a plan can take a fact that names this day.
func (p Periods) CheckDate(day Date, open Period, now time.Time) error {
	const year = 366
	if day < p.First(0)-YearsBack*year {
		return fmt.Errorf("%s is more than %d years before the plan's start; check the year", day, YearsBack)
	}
	if day > max(p.Day(now), p.First(open))+YearsAhead*year {
		return fmt.Errorf("%s is more than %d years ahead; check the year", day, YearsAhead)
	}
	return nil
}

// CheckClose reports whether every period from open through the given one may
// be closed now. Force allows periods that have not ended.
func (p Periods) CheckClose(through, open Period, force bool, now time.Time) error {
	if err := p.CheckDate(p.First(through), open, now); err != nil {
		return err
	}
	switch current := p.At(now); {
	case through < 0:
		return fmt.Errorf("%s is before the plan's first period, %s", p.Label(through), p.Label(0))
	case through < max(open, current):
		return nil
	case !force:
		return fmt.Errorf("%s has not ended; to close it now, use force (--force)", p.Label(through))
	case through-max(open, current) >= MaxForced:
		return fmt.Errorf("closing through %s would close more than %d periods that have not ended; check the year", p.Label(through), MaxForced)
	}
	return nil
}
