package orderbook

import (
	"slices"

	"github.com/timefence/timefence/engine"
)

// Settle finishes the period that [Book.Close] last closed, with step 3's output.
// It works out whose units wait as backlog, drops the parts that were built, and
// sets [Book.Delivered].
func (b *Book) Settle(out *engine.Output) {
	s := settlement{Book: b, cycle: b.Totals.Open - 1, cause: b.Totals.Shortfall(out)}
	unbuiltUnpaid := engine.Positive(b.Totals.Unpaid.At(s.cycle) - b.Totals.UnpaidBuilt(out))
	if b.Totals.Bounds.OnlyShipped {
		s.leaveAll()
	} else {
		b.HasSimulated = true
		s.build(out.Backlog, unbuiltUnpaid)
	}
	// The parts' own sum takes the place of the engine's, so that no rounding error
	// outlives the last of them.
	b.Totals.Settle(&engine.Output{Backlog: s.backlog})
	b.Delivered = b.Punctuality.close(s.cycle)
	b.dropFinished()
}

// settlement is one call of [Book.Settle] under way.
type settlement struct {
	*Book
	// cycle is the period that has closed.
	cycle engine.Period
	cause engine.Shortfall
	// backlog sums the parts that have been left waiting so far.
	backlog float64
}

// toBuild returns the parts of the closed period and of the backlog, in log order.
func (s *settlement) toBuild() []partRef {
	return findParts(s.Lots, func(part *Part) bool { return part.Period <= s.cycle && part.Quantity > 0 })
}

// leaveAll leaves waiting every part that shipments have not taken.
func (s *settlement) leaveAll() {
	for _, ref := range s.toBuild() {
		s.settlePart(ref, ref.part().Quantity)
	}
}

// build builds all parts but the last in rank. Of those, a quantity of paid ones
// waits, and a quantity of unpaid ones is given up.
func (s *settlement) build(waiting, givenUp float64) {
	refs := s.toBuild()
	if waiting+givenUp > 0 {
		slices.SortFunc(refs, byRank)
	}
	for _, ref := range slices.Backward(refs) {
		part := ref.part()
		left := part.Quantity
		if !part.Unpaid {
			s.settlePart(ref, takeFromBoth(&waiting, &left))
			continue
		}
		if unbuilt := takeFromBoth(&givenUp, &left); unbuilt > 0 {
			s.record(ref.lot, Entry{Kind: Unbuilt, Period: part.Period, Quantity: unbuilt})
		}
		part.Quantity = 0
	}
}

// settlePart builds a paid part, but for a quantity that waits.
func (s *settlement) settlePart(ref partRef, waiting float64) {
	part := ref.part()
	built := engine.Positive(part.Quantity - waiting)
	switch {
	case part.Period == s.cycle && waiting > 0:
		entry := Entry{Kind: Waiting, Period: part.Period, Quantity: waiting, Of: part.Quantity, Cause: s.cause}
		s.record(ref.lot, entry)
	case part.Period < s.cycle && built > 0:
		s.record(ref.lot, Entry{Kind: BuiltLate, Period: part.Period, Quantity: built})
	}
	if built > 0 {
		s.countBuilt(ref.lot.Promised, s.cycle, s.cycle, built)
	}
	part.Quantity = waiting
	part.Rescued = 0 // its backup has come, and is in stock
	s.backlog += waiting
}

// record adds an entry of the closed period to the journal.
func (s *settlement) record(lot *Lot, e Entry) {
	s.Book.record(lot, e)
	s.Journal[len(s.Journal)-1].Cycle = s.cycle
}

// dropFinished removes the parts that are empty, the shipped ones whose periods
// have closed, and the lots that are left without any.
func (b *Book) dropFinished() {
	b.Lots = slices.DeleteFunc(b.Lots, func(lot *Lot) bool {
		lot.dropEmpty()
		lot.Shipped = slices.DeleteFunc(lot.Shipped, func(shipped ShippedPart) bool {
			return shipped.Quantity == 0 || shipped.Period < b.Totals.Open
		})
		return len(lot.Parts)+len(lot.Shipped) == 0
	})
	b.byOrder = nil
	b.Overdue = nil
	b.dropRecorded()
}
