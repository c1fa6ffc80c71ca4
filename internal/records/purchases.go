package records

import (
	"fmt"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/table"
)

// Purchase is an order placed with a supplier.
type Purchase struct {
	// Row is the line in the file.
	Row int
	// Group is empty without [Options.SplitBy].
	Group        string
	ID, Supplier string
	// ProposalID names the proposal that it carries out, if any.
	ProposalID string
	Time       time.Time
	Quantity   float64
	Due        engine.Date
	// Received is zero until the purchase arrives.
	Received time.Time
	// ReceivedQuantity is the whole quantity where the file gives only a date.
	ReceivedQuantity float64
	// Cancelled says that no more will arrive.
	Cancelled bool
}

// IsWithdrawn reports whether the purchase was cancelled before anything arrived.
func (p *Purchase) IsWithdrawn() bool { return p.Cancelled && p.ReceivedQuantity == 0 }

func (s *source) readPurchases(set *Set) (err error) {
	id, supplier, proposal, status := s.fields["purchase_id"], s.fields["supplier"], s.fields["proposal_id"], s.statuses()
	date, due, quantity := s.fields["date"], s.fields["due"], s.fields["quantity"]
	receivedDate, receivedQuantity := s.fields["received_date"], s.fields["received_quantity"]

	set.Purchases, err = collect(s, func(r *row, p *Purchase) {
		*p = Purchase{Row: r.Line, Group: r.name(s.group), ID: r.name(id), Supplier: r.supplier(supplier), ProposalID: r.name(proposal)}
		var placed, received engine.Date
		p.Time, placed = r.date(date)
		p.Quantity = r.quantity(quantity)
		_, p.Due = r.date(due)
		p.Received, received = r.date(receivedDate)
		p.ReceivedQuantity = r.quantity(receivedQuantity)

		switch {
		case received == 0 && p.ReceivedQuantity > 0:
			r.fail(receivedQuantity, fmt.Errorf("%s arrived, but the row has no received_date", table.Quote(r.cell(receivedQuantity))))
		case received != 0 && received < placed:
			r.fail(receivedDate, fmt.Errorf("%s is before the purchase was placed", table.Quote(r.cell(receivedDate))))
		case received != 0 && !table.IsNumber(r.cell(receivedQuantity)):
			p.ReceivedQuantity = p.Quantity
		}
		// A bare date means the start of the day, which a stamp on that day follows.
		if received == placed && p.Received.Before(p.Time) {
			p.Received = p.Time
		}
		p.Cancelled = status.cancelled(r)
	})

	set.Purchases = slices.DeleteFunc(set.Purchases, func(p Purchase) bool {
		if p.IsWithdrawn() {
			s.tally.takeBack(p.Row, reasonCancelled)
			set.Withdrawn = append(set.Withdrawn, p)
		}
		return p.IsWithdrawn()
	})
	return err
}
