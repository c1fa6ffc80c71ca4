package orderbook

import (
	"cmp"
	"slices"

	"github.com/timefence/timefence/engine"
)

// partRef refers to one part of a lot. It holds the part's index and not a
// pointer, because appending to the lot may move its parts.
type partRef struct {
	lot   *Lot
	index int

	// These copy what ranks the part, so that sorting follows no pointers. Position
	// is the part's place in log order.
	priority int
	period   engine.Period
	delayed  bool
	time     int64
	position int
}

func (r partRef) part() *Part { return &r.lot.Parts[r.index] }

// findParts returns the wanted parts of some lots, which must be in log order.
func findParts(lots []*Lot, wanted func(*Part) bool) []partRef {
	var refs []partRef
	for _, lot := range lots {
		for i := range lot.Parts {
			if part := &lot.Parts[i]; wanted(part) {
				refs = append(refs, partRef{
					lot: lot, index: i,
					priority: lot.Priority, period: part.Period,
					delayed: part.Delayed || part.Reinstated, time: lot.Time.UnixMicro(), position: len(refs),
				})
			}
		}
	}
	return refs
}

// paidParts returns the parts that some lots build for their customers, the
// earliest period first.
func paidParts(lots []*Lot) []partRef {
	refs := findParts(lots, func(part *Part) bool { return !part.Unpaid })
	slices.SortFunc(refs, func(x, y partRef) int { return cmp.Or(cmp.Compare(x.period, y.period), byRank(x, y)) })
	return refs
}

// byRank orders parts as they are served: by priority, then the earlier period,
// then delayed parts, then earlier orders. Log order breaks a tie.
func byRank(x, y partRef) int {
	switch {
	case x.priority != y.priority:
		return cmp.Compare(x.priority, y.priority)
	case x.period != y.period:
		return cmp.Compare(x.period, y.period)
	case x.delayed && !y.delayed:
		return -1
	case y.delayed && !x.delayed:
		return 1
	case x.time != y.time:
		return cmp.Compare(x.time, y.time)
	}
	return cmp.Compare(x.position, y.position)
}
