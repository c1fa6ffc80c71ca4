package orderbook

import "cmp"

// claim points at a part by its index, which outlives appends to the lot. It
// holds a copy of the part's rank, so that sorting follows no pointers.
type claim struct {
	lot   *Lot
	index int

	delayed bool
	time    int64
	// position is the part's place in log order.
	position int
}

func (c claim) part() *Part { return &c.lot.Parts[c.index] }

func claimsOf(lots []*Lot, wanted func(*Part) bool) []claim {
	var claims []claim
	for _, lot := range lots {
		for i := range lot.Parts {
			if part := &lot.Parts[i]; wanted(part) {
				claims = append(claims, claim{lot, i, part.Delayed, lot.Time.UnixMicro(), len(claims)})
			}
		}
	}
	return claims
}

// byRank puts delayed parts first, then earlier orders, then log order.
func byRank(x, y claim) int {
	switch {
	case x.delayed && !y.delayed:
		return -1
	case y.delayed && !x.delayed:
		return 1
	case x.time != y.time:
		return cmp.Compare(x.time, y.time)
	}
	return cmp.Compare(x.position, y.position)
}
