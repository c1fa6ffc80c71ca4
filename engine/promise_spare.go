package engine

import (
	"math"
	"slices"
)

// promiseSearch holds what the booked orders leave for a new one.
type promiseSearch struct {
	*Inquiry
	model *Model
	// first is the first period that may take the order.
	open, first Period
	// These hold each period from the open one. They count the purchases that are on
	// order, then also those that could still be made, and then unlimited backup too.
	onOrder, withPurchases, neverShort []spare
}

// spare is what one period has left once the backlog and the booked orders are served.
type spare struct {
	// sales and capacity are the room under those limits, as if there were no override.
	sales, capacity float64
	// override is the room under the period's override, which takes the place of both.
	override   float64
	overridden bool
	// stock is that at the period's end, and backup is what more it could buy at once.
	stock, backup float64
}

// room returns how much of a new order the period takes, given the parts that are free,
// and which constraint sets that. It ignores the lifted constraint.
func (p *spare) room(parts float64, lifted Constraint) (float64, Constraint) {
	room := math.Inf(1)
	tightest := Unconstrained
	limit := func(constraint Constraint, most float64) {
		if constraint != lifted && most < room {
			room = most
			tightest = constraint
		}
	}
	if p.overridden && lifted != OverrideConstraint {
		limit(OverrideConstraint, p.override)
	} else {
		limit(CapacityConstraint, p.capacity)
		limit(SalesLimitConstraint, p.sales)
	}
	limit(PartsConstraint, parts)
	return room, tightest
}

// freeParts returns, for each period, how many parts it could do without while it and
// every later period still build what they would.
//
// A period can spare its closing stock, unless a later one needs that. Only if it can
// spare all of it does its backup count too, since backup is never bought for stock.
func freeParts(periods []spare, useBackup bool) []float64 {
	free := make([]float64, len(periods))
	later := math.Inf(1)
	for i, period := range slices.Backward(periods) {
		free[i] = min(period.stock, later)
		if useBackup && period.stock <= later+Epsilon {
			free[i] += period.backup
		}
		later = free[i]
	}
	return free
}

// newPromiseSearch plays the booked orders forward on a trial book, which it changes.
func (m *Model) newPromiseSearch(trial *Book, inquiry *Inquiry) *promiseSearch {
	s := &promiseSearch{Inquiry: inquiry, model: m, open: trial.Open, first: max(inquiry.Wanted, m.Earliest(trial))}
	// Orders that are booked after the inquiry's end need their parts too.
	end := max(inquiry.End, trial.Demand.End(), trial.Open)
	periods := m.freezeUntil(trial, inquiry.Quantity, end)

	expected := inquiry.Expected.Since(trial.Open)
	s.onOrder = m.buildBooked(trial, periods, inquiry.Stock, &expected)
	// No purchase need be greater than all that there is to build, which keeps it finite.
	purchase := min(m.largestPurchase(), trial.Backlog+trial.Demand.Sum()+inquiry.Quantity)
	_, arrival := m.NextPurchase(trial.Open)
	for j := arrival; j < end; j += Period(m.Supply.Interval) {
		expected.Add(j, purchase)
	}
	s.withPurchases = m.buildBooked(trial, periods, inquiry.Stock, &expected)
	trial.Bounds.MaxBackup = nil
	s.neverShort = m.buildBooked(trial, periods, inquiry.Stock, &expected)
	return s
}

// largestPurchase returns the most that one cycle can buy, which may be +Inf.
func (m *Model) largestPurchase() float64 {
	most := 0.0
	for _, supplier := range m.Suppliers {
		if supplier.Share == 0 {
			continue
		}
		limit := orUnlimited(supplier.MaxOrder)
		if pack := supplier.pack(m.whole); pack > 0 {
			limit = pack * roundDown(limit/pack)
		}
		most += limit
	}
	return most
}

// freezeUntil cuts each period before end as the fence would on today's orders. It
// returns the periods from the open one, with the room under their sales limits.
func (m *Model) freezeUntil(b *Book, quantity float64, end Period) []spare {
	periods := make([]spare, end-b.Open)
	m.ForecastUntil(b, end)
	for b.Unfrozen = m.FirstUnfrozen(b); b.Unfrozen < end; b.Unfrozen++ {
		periods[b.Unfrozen-b.Open].sales = m.salesRoom(b, quantity)
		// The cut may delay orders into the next period, and so take up its room.
		m.cut(b, new(Cut))
	}
	return periods
}

// salesRoom returns how much of a quantity fits under the sales limit of the first
// unfrozen period, whatever an override says. That limit falls as the orders rise, so
// the answer is found by bisection.
func (m *Model) salesRoom(b *Book, quantity float64) float64 {
	if m.byCapacity {
		return math.Inf(1) // the capacity is a constraint of its own
	}
	j := b.Unfrozen
	booked := b.Demand.At(j)
	defer b.Demand.Set(j, booked)
	fits := func(extra float64) bool {
		b.Demand.Set(j, booked+extra)
		ordinary := *b
		ordinary.Overrides = nil
		_, limit := m.SalesLimit(&ordinary, j)
		return booked+extra <= limit
	}
	if fits(quantity) {
		return quantity
	}
	low, high := 0.0, quantity
	for range 100 {
		if middle := (low + high) / 2; fits(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return Positive(m.sellable(low))
}

// buildBooked returns a copy of the frozen book's periods, with the capacity and the
// parts that building its backlog and orders leaves.
func (m *Model) buildBooked(b *Book, frozen []spare, stock float64, expected *Series) []spare {
	periods := slices.Clone(frozen)
	backlog := b.Backlog
	for j, projected := range Project(b, stock, expected, b.Open+Period(len(periods))) {
		work := backlog + b.Demand.At(j)
		if j == b.Open {
			// Shipments for other periods have used this one's capacity.
			work += Positive(b.Shipped.Quantity - b.Shipped.Planned)
		}
		period := &periods[j-b.Open]
		period.capacity = m.sellable(Positive(m.maxCapacity - work))
		if limit, overridden := b.override(j); overridden {
			period.override = m.sellable(Positive(limit - work))
			period.overridden = true
		}
		period.stock = projected.Stock
		period.backup = Positive(orUnlimited(b.Bounds.MaxBackup) - projected.Backup)
		backlog = projected.Backlog
	}
	return periods
}
