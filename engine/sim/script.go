package sim

import (
	"slices"

	"github.com/timefence/timefence/engine"
)

// script holds the facts that a what-if acts on, and knows which shortcuts they allow.
type script struct {
	// full has every order by itself. Merged has the same period totals in fewer orders.
	full, merged *History
	// from is the first replayed period.
	from        engine.Period
	hasDueDates bool
	// mergedFractions says that merging took it that orders are spread in fractions.
	mergedFractions bool
	// lateChanges are the changes that may find some of their order in the backlog.
	lateChanges []lateChange
}

// lateChange is a change of an order that was booked in an earlier period, and is due
// in one or has no due date.
type lateChange struct {
	period engine.Period
	// booked is the period in which the order was first booked. It is -1 for an order
	// that the frozen horizon does not keep out of any period.
	booked engine.Period
}

func newScript(h *History, from engine.Period) *script {
	full := h.withoutLaterShipments()
	return &script{
		full:            full,
		merged:          full.merged(),
		from:            from,
		hasDueDates:     full.hasDueDates(),
		mergedFractions: !full.everCountsWholeUnits(),
		lateChanges:     findLateChanges(h, from, full.followedOrders()),
	}
}

// findLateChanges looks among the followed orders' changes after period from. A change in
// that period itself meets the real backlog, which is the same in every replication.
func findLateChanges(h *History, from engine.Period, followed map[string]bool) []lateChange {
	// earliest holds the first period of an order's bookings, and that of its due dates.
	type earliest struct{ booked, due engine.Period }
	periods := h.Settings.Periods
	start := periods.Begin(0)
	orders := map[string]earliest{}
	var changes []lateChange
	for t, c := range h.orderChanges() {
		onlyRecorded := c.Shipment != nil && t >= from && !c.ShipsHistory(periods)
		if !followed[c.Order] || onlyRecorded {
			continue
		}
		order, known := orders[c.Order]
		if known && t > from && max(order.booked, order.due) < t {
			changes = append(changes, lateChange{period: t, booked: order.booked})
		}

		this := earliest{booked: t, due: periods.Of(c.Due)}
		if t < from || c.Time.Before(start) || isCorrection(c) {
			this.booked = -1
		}
		if c.Due == 0 || isCorrection(c) {
			this.due = -1
		}
		switch {
		case !known:
			orders[c.Order] = this
		case c.Add > 0 || c.Reschedule || c.Reinstate || isCorrection(c):
			orders[c.Order] = earliest{booked: min(order.booked, this.booked), due: min(order.due, this.due)}
		}
	}
	return changes
}

// needsOnTime reports whether a run must work out on-time delivery.
func (s *script) needsOnTime(onlyTotals bool) bool { return s.hasDueDates && !onlyTotals }

// historyFor returns the shortest history that gives a run's figures.
func (s *script) historyFor(m *engine.Model, onlyTotals bool) *History {
	if s.needsOnTime(onlyTotals) || (m.Units == engine.WholeUnits && s.mergedFractions) {
		return s.full
	}
	return s.merged
}

// backlogChanges says for each replayed period whether one of its facts may concern an
// order in the backlog.
func (s *script) backlogChanges(m *engine.Model) []bool {
	changes := make([]bool, len(s.full.Periods)-int(s.from))
	for _, c := range s.lateChanges {
		if c.booked < 0 || m.Fence(c.booked) < c.period {
			changes[c.period-s.from] = true
		}
	}
	return changes
}

// dependsOnSupply reports whether a replication may need an order book of its own.
func (s *script) dependsOnSupply(m *engine.Model, onlyTotals bool) bool {
	if m.Supply.MaxBackup == nil {
		return false
	}
	return s.needsOnTime(onlyTotals) || slices.Contains(s.backlogChanges(m), true)
}
