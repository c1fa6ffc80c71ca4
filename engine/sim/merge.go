package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
)

// merged returns a history that has fewer orders, and so is quicker to replay. It has
// the same ledger but for on-time delivery, as long as no shipment decides anything
// after the start.
//
// Whose units a cut or a shortage falls on matters only to an order that changes later.
// So the other orders of one period that are due in the same period can become a single
// order, unless one that changes ranks between them. Orders without a due date stay apart
// if they may be spread in whole units, because that spreading depends on their sequence.
func (h *History) merged() *History {
	whole := h.everCountsWholeUnits()
	periods := h.Settings.Periods
	start := periods.Begin(0)
	followed := h.followedOrders()
	followedRanks := h.ranksOf(followed)

	merged := &History{Settings: h.Settings, Periods: make([][]Fact, len(h.Periods))}
	position := 0
	for t, facts := range h.Periods {
		sums := map[mergeKey]*orderbook.Change{}
		for _, fact := range facts {
			position++
			if order := fact.Order; order != nil && !followed[order.Order] {
				if order.Add == 0 {
					continue // a new customer, or a priority that decides nothing
				}
				if order.Due != 0 || !whole {
					key := mergeKeyOf(order, periods, start)
					key.followedAhead, _ = slices.BinarySearchFunc(followedRanks, rankOf(order, position), rank.compare)
					if sum := sums[key]; sum != nil {
						sum.Add += order.Add
						continue
					}
					// The first such order becomes their sum. It is copied to keep h unchanged.
					fact.Order = new(*order)
					sums[key] = fact.Order
				}
			}
			merged.Periods[t] = append(merged.Periods[t], fact)
		}
	}
	return merged
}

// mergeKey is equal for the orders of one period that can be merged.
type mergeKey struct {
	beforeStart bool
	hasDue      bool
	due         engine.Period
	// followedAhead counts the changes of followed orders that rank before the order.
	followedAhead int
	// rest is the order without the fields that merging deals with. So any other
	// field, also one that is added later, keeps the orders that differ in it apart.
	rest orderbook.Change
}

// mergeKeyOf returns an order's key, in a plan that begins at start.
func mergeKeyOf(order *orderbook.Change, periods engine.Periods, start time.Time) mergeKey {
	rest := *order
	rest.Order, rest.Line = "", ""
	rest.Time = time.Time{}
	rest.Due = 0
	rest.Add = 0
	// An order whose priority matters is followed, and so never gets here.
	rest.Priority, rest.Inherited = nil, nil
	rest.Customer = ""
	rest.Placed = false
	return mergeKey{
		beforeStart: order.Time.Before(start),
		hasDue:      order.Due != 0,
		due:         periods.Of(order.Due),
		rest:        rest,
	}
}

// followedOrders returns the ids of the orders whose own fate bears on the period
// totals. Those are the orders that change and, if there are any, the orders that a
// priority moves past them. An increase is booked like a new order, so it is no change.
func (h *History) followedOrders() map[string]bool {
	followed := map[string]bool{}
	for _, c := range h.orderChanges() {
		if c.Add < 0 || c.Cancel || c.Reschedule || c.Reinstate || c.Shipment != nil {
			followed[c.Order] = true
		}
	}
	if len(followed) == 0 {
		return nil
	}
	for _, c := range h.orderChanges() {
		if c.Priority != nil && *c.Priority != orderbook.DefaultPriority {
			followed[c.Order] = true
		}
	}
	return followed
}

// rank is an order's place among those of the same priority: by its time, and then by
// its position in the log.
type rank struct {
	time     int64
	position int
}

func rankOf(c *orderbook.Change, position int) rank {
	return rank{time: c.Time.UnixMicro(), position: position}
}

func (r rank) compare(other rank) int {
	return cmp.Or(cmp.Compare(r.time, other.time), cmp.Compare(r.position, other.position))
}

// ranksOf returns the sorted ranks of the changes that may give some orders a new lot.
func (h *History) ranksOf(orders map[string]bool) []rank {
	var ranks []rank
	position := 0
	for _, facts := range h.Periods {
		for _, fact := range facts {
			position++
			c := fact.Order
			if c != nil && orders[c.Order] && (c.Add > 0 || c.Reinstate || isCorrection(c)) {
				ranks = append(ranks, rankOf(c, position))
			}
		}
	}
	slices.SortFunc(ranks, rank.compare)
	return ranks
}

// everCountsWholeUnits reports whether the first settings or any later ones do.
func (h *History) everCountsWholeUnits() bool {
	for _, facts := range h.Periods {
		for _, fact := range facts {
			if fact.Settings != nil && fact.Settings.Units == engine.WholeUnits {
				return true
			}
		}
	}
	return h.Settings.Units == engine.WholeUnits
}
