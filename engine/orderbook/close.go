package orderbook

import (
	"slices"

	"github.com/timefence/timefence/engine"
)

// Decision is the outcome of a cycle's steps 1 and 2.
type Decision struct {
	// Book is the window of the totals after the cycle.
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

// Close carries out a decision, just made or read from the record: it lays each
// cut on the last orders in rank, and lets go of what the period has built.
func (b *Book) Close(d *Decision) {
	for i := range d.Cuts {
		if cut := &d.Cuts[i]; cut.Delayed+cut.Rescued+cut.Lost > 0 {
			b.lay(cut)
		}
	}
	b.Totals.Overlay(&d.Book)
	b.Spreader, b.SinceClose, b.Reconfigured = b.Model.NewSpreader(), SinceClose{Model: b.Model, Book: d.Book}, false

	b.Lots = slices.DeleteFunc(b.Lots, func(lot *Lot) bool {
		lot.Parts = slices.DeleteFunc(lot.Parts, func(part Part) bool {
			return part.Quantity == 0 || part.Period < b.Totals.Open
		})
		return len(lot.Parts) == 0
	})
	b.byOrder = nil
}

// lay walks up from the last in rank, whose units are lost, through the
// rescued ones to the delayed ones.
func (b *Book) lay(cut *engine.Cut) {
	claims := claimsOf(b.Lots, func(part *Part) bool { return part.Period == cut.Period && part.Quantity > 0 })
	slices.SortFunc(claims, byRank)

	toLose, toRescue, toDelay, ahead := cut.Lost, cut.Rescued, cut.Delayed, cut.Booked
	for _, claim := range slices.Backward(claims) {
		if toLose+toRescue+toDelay < engine.Epsilon {
			break
		}
		part := claim.part()
		ahead -= part.Quantity
		reason := Entry{Period: cut.Period, Of: part.Quantity, Limit: cut.SalesLimit, Ahead: engine.Positive(ahead)}

		left := part.Quantity
		lost, rescued, delayed := draw(&toLose, &left), draw(&toRescue, &left), draw(&toDelay, &left)
		part.Quantity = engine.Positive(left + rescued)
		if delayed > 0 {
			claim.lot.Parts = append(claim.lot.Parts, Part{Period: cut.Period + 1, Quantity: delayed, Delayed: true})
		}
		b.noteCut(claim.lot, reason, Delayed, delayed)
		b.noteCut(claim.lot, reason, Rescued, rescued)
		b.noteCut(claim.lot, reason, Lost, lost)
	}
}

// draw takes as much as it can from both quantities.
func draw(wanted, available *float64) float64 {
	taken := engine.Positive(min(*wanted, *available))
	*wanted -= taken
	*available -= taken
	return taken
}

func (b *Book) noteCut(lot *Lot, reason Entry, kind Kind, quantity float64) {
	if quantity > 0 {
		reason.Kind, reason.Quantity = kind, quantity
		b.note(lot, reason)
	}
}
