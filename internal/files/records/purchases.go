package records

import (
	"math"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
)

// Purchase is one line of an order placed with a supplier.
type Purchase struct {
	// Row is the line in the file. With several receipts, it is that of the latest.
	Row int
	// Group is the row's value under [Options.SplitBy], if that is set.
	Group string
	// ID and Line name the purchase and its line, and Part is what is bought. Each is
	// empty if the row has none.
	ID, Line, Part string
	Supplier       string
	// ProposalID names the proposal that the purchase carries out, if any.
	ProposalID string
	// Time is when the purchase was placed.
	Time     time.Time
	Quantity float64
	// Due is zero if the row has no due date.
	Due engine.Date
	// Received is the time of the latest receipt or return. It is zero until there is one.
	Received time.Time
	// Undated says that the file does not date the receipts, so that their time is assumed.
	Undated bool
	// ReceivedQuantity is how much had arrived by then and was kept, in all. If the file
	// gives only the date of a receipt, or a finished status, it is the whole quantity.
	ReceivedQuantity float64
	// Rejected and Returned have arrived too, but are not in ReceivedQuantity. What was
	// returned is expected again, and what was rejected is not.
	Rejected, Returned float64
	// Earlier holds the receipts and returns before the latest, if the file has a row for each.
	Earlier []Receipt
	// Forgone is a part of Quantity that has not been kept, and will not come.
	Forgone float64
	// ByStatus says that all is taken to have arrived only because the status is finished.
	ByStatus bool
	// StatesQuantity is set if the row gives a received or an open quantity, even of 0.
	// ListedOpen is set if its status says that more will come.
	StatesQuantity, ListedOpen bool
	// Cancelled says that the purchase was called off, or is not firm.
	Cancelled bool
}

// IsWithdrawn reports whether the purchase was cancelled before anything arrived.
func (p *Purchase) IsWithdrawn() bool { return p.Cancelled && p.Received.IsZero() }

// LastArrival returns the time of the latest receipt that is no return.
func (p *Purchase) LastArrival() time.Time {
	latest := Receipt{Time: p.Received, Total: p.ReceivedQuantity}
	for _, earlier := range slices.Backward(p.Earlier) {
		if earlier.Total <= latest.Total {
			break
		}
		latest = earlier
	}
	return latest.Time
}

// IsKnownOpen reports whether the file tells that some has still to arrive. A plain list
// of purchases does not.
func (p *Purchase) IsKnownOpen() bool { return p.Open() > 0 && (p.ListedOpen || p.StatesQuantity) }

// Open returns how much has still to arrive.
func (p *Purchase) Open() float64 {
	if p.Cancelled {
		return 0
	}
	return engine.Positive(p.Quantity - p.Forgone - p.ReceivedQuantity)
}

// purchaseRow is a purchase as one row gives it, before rows are combined. Until it is
// settled, its ReceivedQuantity is all that has arrived, whether or not it was kept.
type purchaseRow struct {
	Purchase
	rest    remainder
	notFirm bool
	// againstStatus is set if all has arrived by a date alone, though the status is open.
	againstStatus bool
}

// purchaseReader reads the rows of purchases. Its fields, but for date, may be nil.
type purchaseReader struct {
	lines                              *lineReader
	id, line, part, supplier, proposal *field
	date, due, receivedDate            *field
	received, accepted                 *field
	rejected, returned                 *field
}

func (s *source) readPurchases(set *Set) error {
	var rows []purchaseRow
	err := s.collectLeniently(func() (err error) {
		rows, err = s.collectPurchases()
		return err
	})
	if err != nil {
		return err
	}
	rows, returns := separateReturns(rows)
	rows = s.joinReceipts(rows, returns)
	s.dateReceipts(rows)
	s.applyReturns(rows, returns)

	s.notePurchases(rows)
	for i := range rows {
		row := &rows[i]
		row.settle()
		if row.IsWithdrawn() {
			s.tally.skipUsed(row.Row, reasonForNoDemand(row.notFirm))
			set.Withdrawn = append(set.Withdrawn, row.Purchase)
		} else {
			set.Purchases = append(set.Purchases, row.Purchase)
		}
	}
	s.noteUnreadColumns()
	return nil
}

// notePurchases tells what is made of the rows whose cells leave room for doubt.
func (s *source) notePurchases(rows []purchaseRow) {
	var rejecting, returning, disagreeing, againstStatus, closedShort Skipped
	for i := range rows {
		switch row := &rows[i]; {
		case row.Rejected > 0:
			rejecting.add(row.Row)
		case row.Returned > 0 && row.Earlier == nil && !row.rest.open.stated:
			returning.add(row.Row)
		case row.againstStatus:
			againstStatus.add(row.Row)
		case row.rest.finished && row.rest.open.value > 0:
			closedShort.add(row.Row)
		case row.Returned == 0 && row.rest.disagrees(row.Quantity, row.ReceivedQuantity):
			disagreeing.add(row.Row)
		}
	}
	s.noteRows(rejecting, "a rejected quantity",
		"it does not count as stock, and is expected again only if an open quantity says so")
	s.noteRows(returning, "a returned quantity",
		"it comes off the received one. If that lacks it already, add "+Column{Field: "returned_quantity"}.String())
	s.noteRows(againstStatus, "an open status, but a date of receipt and no quantity", "all of each counts as "+
		"arrived. If the date is a plan, or that of a part, add "+Column{Field: "received_date"}.String())
	s.noteRows(closedShort, "a finished status, but an open quantity",
		"that is not on order. If it is still to come, say with --status that the status means open")
	s.noteRows(disagreeing, "received and open quantities that do not add up to the ordered one",
		"the received quantity counts, and no more than the open one is on order")
}

func (s *source) collectPurchases() ([]purchaseRow, error) {
	lines, err := s.newLineReader("purchase_id", "received_quantity")
	if err != nil {
		return nil, err
	}
	pr := purchaseReader{
		lines:        lines,
		id:           s.fields["purchase_id"],
		line:         s.fields["line"],
		part:         s.fields["part"],
		supplier:     s.fields["supplier"],
		proposal:     s.fields["proposal_id"],
		date:         s.fields["date"],
		due:          s.fields["due"],
		receivedDate: s.fields["received_date"],
		received:     s.fields["received_quantity"],
		accepted:     s.fields["accepted_quantity"],
		rejected:     s.fields["rejected_quantity"],
		returned:     s.fields["returned_quantity"],
	}
	rows, err := collect(s, pr.read)
	if err != nil {
		return nil, err
	}
	return rows, lines.finish()
}

func (pr *purchaseReader) read(r *rowReader, p *purchaseRow) {
	p.Row = r.Line
	p.Group = r.name(r.source.group)
	p.ID = r.name(pr.id)
	p.Line = r.label(pr.line)
	p.Part = r.label(pr.part)
	p.Supplier = r.supplier(pr.supplier)
	p.ProposalID = r.name(pr.proposal)
	p.Time, _ = r.date(pr.date)
	line := pr.lines.read(r)
	p.Quantity = line.quantity
	p.Cancelled = line.isNoDemand()
	p.notFirm = line.isNotFirm()
	p.ListedOpen = line.status.isListedOpen()
	_, p.Due = r.date(pr.due)
	p.rest = pr.lines.readRemainder(r)
	pr.readReceiptTime(r, p)
	pr.readArrived(r, p)
}

// readReceiptTime reads when a purchase arrived. The purchase's own time must have been read.
func (pr *purchaseReader) readReceiptTime(r *rowReader, p *purchaseRow) {
	received, day := r.date(pr.receivedDate)
	if day == 0 {
		return
	}
	if day < engine.DateOf(p.Time) {
		r.failCell(pr.receivedDate, "is before the purchase was placed")
	}
	// A bare date means the start of its day. A receipt on the day of the purchase
	// would then seem to come before a purchase that has a time of day.
	p.Received = later(received, p.Time)
}

// readArrived reads how much of a purchase has arrived, and how much of that was not kept.
func (pr *purchaseReader) readArrived(r *rowReader, p *purchaseRow) {
	received := pr.lines.current.portion.ofDone(r.amount(pr.received))
	accepted := r.positiveAmount(pr.accepted)
	p.Rejected = r.size(pr.rejected)
	p.Returned = r.size(pr.returned)
	notKept := p.Rejected + p.Returned
	p.StatesQuantity = received.stated || accepted.stated || p.rest.open.stated

	switch {
	case received.value < 0:
		p.ReceivedQuantity = received.value // the row is a return
	case received.stated && accepted.stated && pr.rejected == nil:
		p.ReceivedQuantity = max(received.value, accepted.value)
		p.Rejected = engine.Positive(received.value - accepted.value - p.Returned)
	case received.stated && p.countsOnlyKept(received.value, accepted):
		p.ReceivedQuantity = received.value + notKept
	case received.stated:
		p.ReceivedQuantity = received.value
	case accepted.stated:
		p.ReceivedQuantity = accepted.value + p.Rejected
	case p.Quantity < 0:
	case p.rest.open.stated || p.rest.finished || !p.Received.IsZero():
		p.ReceivedQuantity = max(p.rest.impliedDone(p.Quantity), notKept)
		p.againstStatus = !p.rest.open.stated && p.ListedOpen
		p.ByStatus = !p.rest.open.stated && p.Received.IsZero()
	default:
		p.ReceivedQuantity = notKept
	}
}

// countsOnlyKept reports whether a row's received quantity lacks what was rejected or
// returned already. Systems differ in that, and only the row's other numbers can show it.
func (p *purchaseRow) countsOnlyKept(received float64, accepted amount) bool {
	notKept := p.Rejected + p.Returned
	if received < notKept-engine.Epsilon || (accepted.stated && accepted.value >= received) {
		return true
	}
	// What was returned is open again, so it would be missing from this sum.
	addsUp := p.rest.open.stated && math.Abs(received+p.rest.open.value-p.Quantity) < engine.Epsilon
	return p.Returned > 0 && addsUp && received+notKept < p.Quantity+engine.Epsilon
}

// settle takes what was not kept off the receipts, and works out what will not come.
func (p *purchaseRow) settle() {
	p.ReceivedQuantity = engine.Positive(p.ReceivedQuantity - p.Rejected - p.Returned)
	p.rest.cancelled += p.Rejected
	p.Forgone = p.rest.forgone(p.Quantity, p.ReceivedQuantity)
}
