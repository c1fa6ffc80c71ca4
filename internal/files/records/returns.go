package records

import (
	"slices"

	"github.com/timefence/timefence/engine"
)

// A row of purchases may take something off another row of the same purchase. With a
// negative received quantity, it returns goods, which are then on order again. With a
// negative quantity, it lowers what is ordered, and returns whatever had come beyond that.

// separateReturns returns the rows that stand for purchases, in the memory of rows, and
// those that take something off them.
func separateReturns(rows []purchaseRow) (purchases, returns []purchaseRow) {
	purchases = rows[:0]
	for _, row := range rows {
		if row.Quantity < 0 || row.ReceivedQuantity < 0 {
			returns = append(returns, row)
		} else {
			purchases = append(purchases, row)
		}
	}
	return purchases, returns
}

// applyReturns takes each return off its purchase. One that finds none is counted as skipped.
func (s *source) applyReturns(rows, returns []purchaseRow) {
	if len(returns) == 0 {
		return
	}
	linesOf := map[purchaseLineKey][]*purchaseRow{}
	for i := range rows {
		if row := &rows[i]; row.ID != "" {
			key := purchaseLineKey{group: row.Group, id: row.ID}
			linesOf[key] = append(linesOf[key], row)
		}
	}
	for i := range returns {
		back := &returns[i]
		target := findReturned(linesOf[purchaseLineKey{group: back.Group, id: back.ID}], back)
		switch {
		case back.Cancelled:
			s.tally.skipUsed(back.Row, reasonForNoDemand(back.notFirm))
		case target == nil:
			s.tally.skipUsed(back.Row, reasonNegative)
		default:
			target.takeOff(back)
		}
	}
}

// findReturned returns the last of a purchase's lines that a return can be about, or nil.
func findReturned(lines []*purchaseRow, back *purchaseRow) *purchaseRow {
	for _, line := range slices.Backward(lines) {
		isNamed := (back.Line == "" || back.Line == line.Line) && (back.Part == "" || back.Part == line.Part)
		holdsEnough := line.kept()+back.ReceivedQuantity > -engine.Epsilon &&
			line.Quantity+back.Quantity > -engine.Epsilon
		if isNamed && holdsEnough {
			return line
		}
	}
	return nil
}

// kept returns how much of a row that is not yet settled has arrived, and has stayed.
func (p *purchaseRow) kept() float64 { return p.ReceivedQuantity - p.Rejected - p.Returned }

// takeOff applies a negative row to the purchase.
func (p *purchaseRow) takeOff(back *purchaseRow) {
	quantity := engine.Positive(-back.ReceivedQuantity)
	if back.Quantity < 0 {
		p.Quantity = engine.Positive(p.Quantity + back.Quantity)
		excess := engine.Positive(p.kept() - p.Quantity)
		quantity = max(quantity, min(excess, -back.Quantity))
	}
	if quantity == 0 {
		return
	}

	receipts := append(slices.Clip(p.Earlier), Receipt{Row: p.Row, Time: p.Received, Total: p.kept()})
	at := back.Received
	if at.IsZero() {
		at = later(back.Time, p.Received)
	}
	// The return goes in by its time, but never before enough has come.
	i := len(receipts)
	for i > 1 && receipts[i-1].Time.After(at) && receipts[i-2].Total >= quantity {
		i--
	}
	before := receipts[i-1]
	receipts = slices.Insert(receipts, i, Receipt{Row: back.Row, Time: later(at, before.Time), Total: before.Total})
	for j := i; j < len(receipts); j++ {
		receipts[j].Total = engine.Positive(receipts[j].Total - quantity)
	}

	latest := receipts[len(receipts)-1]
	p.Earlier = receipts[:len(receipts)-1]
	p.Row = latest.Row
	p.Received = latest.Time
	p.Returned += quantity
}
