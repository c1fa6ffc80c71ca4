package engine

import "math"

// Constraint names what keeps a new order from being built sooner.
type Constraint string

// The kinds of [Constraint].
const (
	// Unconstrained means that the whole order can be built in the wanted period.
	Unconstrained        Constraint = "none"
	FrozenConstraint     Constraint = "frozen_horizon"
	SalesLimitConstraint Constraint = "sales_limit"
	OverrideConstraint   Constraint = "override"
	// CapacityConstraint is the capacity that the backlog and the booked orders leave.
	CapacityConstraint Constraint = "capacity"
	PartsConstraint    Constraint = "parts"
)

// Inquiry asks when a new order could be built.
type Inquiry struct {
	Quantity float64
	// The periods from Wanted to the one before End are tried.
	Wanted, End Period
	// Stock is what is on hand, before the open period's production.
	Stock float64
	// Expected holds the purchases to count on, by the period in which they arrive.
	// Those of closed periods are overdue, and are left out.
	Expected Series
}

// Offer answers an [Inquiry].
type Offer struct {
	// Schedule is the quantity to build in each period. It ends with the last one
	// that builds any.
	Schedule Series
	// Unplaced is the quantity for which no room was found.
	Unplaced float64
	// Backup is how much more backup the plan would buy with the order than without
	// it. That includes backup for booked orders whose parts the new one takes.
	Backup float64
	// DecidedBy is the constraint that delays the order most.
	DecidedBy Constraint
	// NeedsPurchase says that the offer rests on parts that are not ordered yet.
	NeedsPurchase bool
}

// Offers returns the earliest schedule for a new order, and the earliest one that takes
// no further backup. The first takes backup only if that completes the order sooner.
// The book is not changed, so nothing is reserved.
//
// The new order ranks last. It gets the room and the parts that the backlog and the
// booked orders leave, and makes none of them later than it would be anyway. Forecast
// demand is not set aside. Parts may come from new purchases; see [Model.NextPurchase].
func (m *Model) Offers(b *Book, inquiry *Inquiry) (earliest, withoutBackup Offer) {
	trial := m.Window(b, b.Open)
	search := m.newPromiseSearch(&trial, inquiry)
	earliest = search.offer(true)
	withoutBackup = search.offer(false)
	if !earliest.sooner(&withoutBackup) {
		decidedBy := earliest.DecidedBy // what holds the order back even with backup
		earliest = withoutBackup
		earliest.DecidedBy = decidedBy
	}
	return earliest, withoutBackup
}

// Promise returns how much of a new order could be built in each period, as if parts
// were never short. It tries the periods from wanted to the one before end. The result
// sums to less than the quantity if there is not room for all of it.
//
// [Model.Offers] also looks at the parts.
func (m *Model) Promise(b *Book, quantity float64, wanted, end Period) Series {
	trial := m.Window(b, b.Open)
	search := m.newPromiseSearch(&trial, &Inquiry{Quantity: quantity, Wanted: wanted, End: end})
	return search.place(search.neverShort, true, Unconstrained).Schedule
}

// NextPurchase returns the first cycle, from the open one, that places purchases, and
// the period in which they arrive after the plan's lead time.
func (m *Model) NextPurchase(open Period) (cycle, arrival Period) {
	cycle = open
	for !m.Buys(cycle) {
		cycle++
	}
	return cycle, cycle + m.leadTime
}

// offer places the order, and works out what decides the result.
func (s *promiseSearch) offer(useBackup bool) Offer {
	offer := s.place(s.withPurchases, useBackup, Unconstrained)

	// The constraint that decides is the one without which the order would be complete
	// soonest. If lifting no single one helps, the last to hold the order back stays.
	soonest := offer
	// Lifting the parts also clears any backlog that waits for them.
	withParts := s.place(s.neverShort, true, PartsConstraint)
	if withParts.sooner(&soonest) {
		soonest = withParts
		offer.DecidedBy = PartsConstraint
	}
	for _, lifted := range []Constraint{OverrideConstraint, CapacityConstraint, SalesLimitConstraint} {
		without := s.place(s.withPurchases, useBackup, lifted)
		if without.sooner(&soonest) {
			soonest = without
			offer.DecidedBy = lifted
		}
	}

	onOrder := s.place(s.onOrder, useBackup, Unconstrained)
	offer.NeedsPurchase = offer.sooner(&onOrder) || onOrder.Backup > offer.Backup+Epsilon
	return offer
}

// sooner reports whether an offer places more than another, or as much by an earlier period.
func (o *Offer) sooner(other *Offer) bool {
	if math.Abs(o.Unplaced-other.Unplaced) >= Epsilon {
		return o.Unplaced < other.Unplaced
	}
	return o.Schedule.End() < other.Schedule.End()
}

// place puts the order in the earliest periods that have room and parts. It ignores
// the lifted constraint. The offer's DecidedBy is the last one to hold the order back.
func (s *promiseSearch) place(periods []spare, useBackup bool, lifted Constraint) Offer {
	offer := Offer{Unplaced: s.Quantity, DecidedBy: Unconstrained}
	if s.first > max(s.Wanted, s.open) {
		offer.DecidedBy = FrozenConstraint
	}
	freeParts := freeParts(periods, useBackup)
	// taken is how far the order has lowered the stock so far.
	taken := 0.0
	for j := s.first; j < s.End && offer.Unplaced > 0; j++ {
		i := j - s.open
		parts := s.model.sellable(Positive(freeParts[i] - taken))
		room, constraint := periods[i].room(parts, lifted)
		if room < offer.Unplaced-Epsilon {
			offer.DecidedBy = constraint
		} else {
			room = offer.Unplaced
		}
		if room > 0 {
			offer.Schedule.Set(j, room)
			offer.Unplaced -= room
			taken += room
		}
		offer.Backup += Positive(taken - periods[i].stock)
		taken = min(taken, periods[i].stock)
	}
	// The stock that the order has taken is missed in any later period that runs low.
	lowest := taken
	for j := max(s.first, offer.Schedule.End()); int(j-s.open) < len(periods); j++ {
		lowest = min(lowest, periods[j-s.open].stock)
	}
	offer.Backup += Positive(taken - lowest)
	return offer
}
