package orderbook

import (
	"slices"

	"github.com/timefence/timefence/engine"
)

// Decision is the outcome of a cycle's steps 1 and 2.
type Decision struct {
	// Book holds the totals after the cycle, without the periods that it no longer reads.
	Book engine.Book  `json:"book"`
	Cuts []engine.Cut `json:"cuts"`
}

// Decide runs steps 1 and 2 on a copy of the totals.
func Decide(m *engine.Model, totals *engine.Book) Decision {
	d := Decision{Book: m.Window(totals, totals.Open)}
	m.Reforecast(&d.Book)
	d.Cuts = m.Freeze(&d.Book, nil)
	return d
}

// Cycle returns the period that the decision closes.
func (d *Decision) Cycle() engine.Period { return d.Book.Open - 1 }

// Close carries out a decision, which may be new or read from the record. It
// assigns each cut to the orders that rank last, and opens the next period.
//
// If the decision's book may fall short, the caller must then pass step 3's output
// to [Book.Settle], before it applies any change. Otherwise the period builds all
// its demand, and Close settles it.
func (b *Book) Close(d *Decision) {
	for i := range d.Cuts {
		if cut := &d.Cuts[i]; cut.Delayed+cut.Rescued+cut.Lost > 0 {
			b.assignCut(cut)
		}
	}
	b.Totals.Overlay(&d.Book)
	b.Spreader = b.Model.NewSpreader()
	b.SinceClose = SinceClose{Model: b.Model, Book: d.Book}
	b.Reconfigured = false
	if !d.Book.MayFallShort() {
		b.Settle(&engine.Output{Production: d.Book.Demand.At(d.Cycle())})
	}
}

// assignCut works out whose units a cut falls on. It goes through the period's
// parts from the last in rank to the first. The first units that it meets are
// lost, the next are rescued, and the next are delayed.
func (b *Book) assignCut(cut *engine.Cut) {
	refs := findParts(b.Lots, func(part *Part) bool { return part.Period == cut.Period && part.Quantity > 0 })
	slices.SortFunc(refs, byRank)

	toLose := cut.Lost
	toRescue := cut.Rescued
	toDelay := cut.Delayed
	// ahead is the quantity that ranks before the part in hand.
	ahead := cut.Booked
	for _, ref := range slices.Backward(refs) {
		if toLose+toRescue+toDelay < engine.Epsilon {
			break
		}
		part := ref.part()
		ahead -= part.Quantity
		entry := Entry{Period: cut.Period, Of: part.Quantity, Limit: cut.SalesLimit, Ahead: engine.Positive(ahead)}
		entry.Basis = cut.Basis
		entry.Ranked = b.HasPriorities
		entry.Flagged = b.Model.FollowsShipments()

		left := part.Quantity
		lost := takeFromBoth(&toLose, &left)
		rescued := takeFromBoth(&toRescue, &left)
		delayed := takeFromBoth(&toDelay, &left)
		part.Quantity = engine.Positive(left + rescued)
		part.Rescued = rescued
		if lost > 0 {
			b.Losses.add(ref.lot, lost)
		}
		if delayed > 0 {
			ref.lot.Parts = append(ref.lot.Parts, Part{Period: cut.Period + 1, Quantity: delayed, Delayed: true})
		}
		b.recordCut(ref.lot, entry, Delayed, delayed)
		b.recordCut(ref.lot, entry, Rescued, rescued)
		b.recordCut(ref.lot, entry, Lost, lost)
	}
}

// takeFromBoth subtracts the smaller of two quantities from both, and returns it.
func takeFromBoth(wanted, available *float64) float64 {
	taken := engine.Positive(min(*wanted, *available))
	*wanted -= taken
	*available -= taken
	return taken
}

// recordCut completes an entry with one outcome of a cut, and adds it to the
// journal unless its quantity is 0.
func (b *Book) recordCut(lot *Lot, entry Entry, kind Kind, quantity float64) {
	if quantity > 0 {
		entry.Kind = kind
		entry.Quantity = quantity
		b.record(lot, entry)
	}
}
