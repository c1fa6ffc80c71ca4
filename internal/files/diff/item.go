package diff

import (
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// Item is a fact without its envelope. Whoever sends it gives it a source and an id.
type Item struct {
	// Time is when the fact happened. An item without one counts in whichever
	// period is open when it arrives.
	Time time.Time
	Data events.FactData
	// Row is the line of the file that the item comes from, or 0.
	Row int
	// Basis is for later imports. The sender must end the fact's source in its suffix.
	Basis Basis
}

// Basis says what an imported fact rests on, where a later import needs to know.
type Basis uint8

const (
	// Stated is the basis of most facts.
	Stated Basis = iota
	// KnownOpen places an order or a purchase that the export has shown to be open. Without
	// it, one that later shows as delivered may have been so all along.
	KnownOpen
	// ByStatus is a shipment or a receipt that follows only from a finished status.
	ByStatus
	// ByAbsence closes what a complete export lacks.
	ByAbsence
)

// suffixes are stored in plans' logs, so they must not change.
var suffixes = [...]string{KnownOpen: "/known-open", ByStatus: "/by-status", ByAbsence: "/by-absence"}

// Suffix returns the end of the source of a fact with this basis.
func (b Basis) Suffix() string { return suffixes[b] }

// basisOf returns the basis of an imported fact. Any other fact is Stated.
func basisOf(v *events.Verdict) Basis {
	for basis := KnownOpen; basis <= ByAbsence && isImported(v); basis++ {
		if strings.HasSuffix(v.Source, basis.Suffix()) {
			return basis
		}
	}
	return Stated
}

// basisIf returns a basis if a condition holds, and otherwise Stated.
func basisIf(holds bool, basis Basis) Basis {
	if holds {
		return basis
	}
	return Stated
}

// placesOpen reports whether a fact places something that is surely open. An event does.
func placesOpen(v *events.Verdict) bool { return !isImported(v) || basisOf(v) == KnownOpen }

// Timeline puts items in the order in which a live plan would have met them: the
// items of each period, in their given order, and then the tick that closes it.
// It ends with the tick of the period through, and leaves out later items. The
// first period also takes the items that are older or have no time.
func Timeline(items []Item, periods engine.Periods, through engine.Period) []Item {
	// Indexes take far less memory than copies, and there may be millions of items.
	indexesByPeriod := make([][]int32, through+1)
	for i := range items {
		period := engine.Period(0)
		if at := items[i].Time; !at.IsZero() {
			period = max(0, periods.At(at))
		}
		if period <= through {
			indexesByPeriod[period] = append(indexesByPeriod[period], int32(i))
		}
	}
	timeline := make([]Item, 0, len(items)+len(indexesByPeriod))
	for period, indexes := range indexesByPeriod {
		for _, i := range indexes {
			timeline = append(timeline, items[i])
		}
		tick := &events.PeriodTicked{Period: periods.Label(engine.Period(period)), Force: true}
		timeline = append(timeline, Item{Data: tick})
	}
	return timeline
}
