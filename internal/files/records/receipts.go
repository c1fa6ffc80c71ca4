package records

import (
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
)

// Receipt says how much of a purchase had arrived by a time, and was kept.
type Receipt struct {
	// Row is the line in the file.
	Row  int
	Time time.Time
	// Total includes the receipts before this one. After a return, it is lower than theirs.
	Total float64
}

// joinedRow is put in the Row of a purchase that has become a receipt of another,
// to mark it for removal.
const joinedRow = -1

// purchaseLineKey names the line of a purchase, as far as a file does.
type purchaseLineKey struct{ group, id, line, part string }

func (p *Purchase) lineKey() purchaseLineKey { return purchaseLineKey{p.Group, p.ID, p.Line, p.Part} }

// joinReceipts handles files that have a row for each receipt. Rows that repeat a
// purchase's line, supplier, dates and quantity, each with a dated part of it received,
// become one purchase. It reuses the memory of rows.
func (s *source) joinReceipts(rows, returns []purchaseRow) []purchaseRow {
	returnsOf := map[purchaseLineKey][]*purchaseRow{}
	for i := range returns {
		back := &returns[i]
		returnsOf[back.lineKey()] = append(returnsOf[back.lineKey()], back)
	}
	type purchaseKey struct {
		purchaseLineKey
		supplier string
		placed   int64 // in Unix seconds
		quantity float64
		due      engine.Date
	}
	partsOf := map[purchaseKey][]*purchaseRow{}
	for i := range rows {
		p := &rows[i]
		// A receipt in full can be followed by another, if some of it went back.
		mayBePart := p.kept() < p.Quantity || returnsOf[p.lineKey()] != nil
		isPart := !p.Received.IsZero() && p.ReceivedQuantity > 0 && mayBePart
		if p.ID != "" && isPart {
			key := purchaseKey{p.lineKey(), p.Supplier, p.Time.Unix(), p.Quantity, p.Due}
			partsOf[key] = append(partsOf[key], p)
		}
	}
	for key, parts := range partsOf {
		slices.SortStableFunc(parts, func(a, b *purchaseRow) int { return a.Received.Compare(b.Received) })
		// Rows that name one line are that line, even if too much has come.
		if len(parts) > 1 && (key.line != "" || fitOnePurchase(parts, returnsOf[key.purchaseLineKey])) {
			joinParts(parts)
		}
	}
	joined := slices.DeleteFunc(rows, func(p purchaseRow) bool { return p.Row == joinedRow })
	if len(joined) < len(rows) {
		s.tally.addNote("rows that differ only in a part receipt are read as one purchase with several receipts")
	}
	return joined
}

// fitOnePurchase reports whether some receipts, in order of time, stay within their quantity.
// What had gone back before the last of them may have come again.
func fitOnePurchase(parts, returns []*purchaseRow) bool {
	latest := parts[len(parts)-1]
	total := 0.0
	for _, part := range parts {
		total += part.kept()
	}
	for _, back := range returns {
		if !back.Received.IsZero() && !back.Received.After(latest.Received) {
			total += back.ReceivedQuantity
		}
	}
	return total < latest.Quantity+engine.Epsilon
}

// joinParts moves the receipts of several rows, in order of time, into the last one, and
// marks the others as joined.
func joinParts(parts []*purchaseRow) {
	var receipts []Receipt
	var arrived, rejected, returned float64
	for _, part := range parts {
		arrived += part.ReceivedQuantity
		rejected += part.Rejected
		returned += part.Returned
		receipts = append(receipts, Receipt{Row: part.Row, Time: part.Received, Total: arrived - rejected - returned})
	}

	last := len(parts) - 1
	latest := parts[last]
	latest.Earlier = receipts[:last]
	latest.ReceivedQuantity = arrived
	latest.Rejected = rejected
	latest.Returned = returned
	for _, part := range parts[:last] {
		part.Row = joinedRow
	}
}

// dateReceipts assumes a time for the receipts that the file does not date.
func (s *source) dateReceipts(rows []purchaseRow) {
	var age exportAge
	for _, row := range rows {
		row.settle() // a copy, as the returns are still to come
		age.observe(later(row.Time, row.Received), row.Open())
	}
	var undated Skipped
	for i := range rows {
		switch row := &rows[i]; {
		case row.ReceivedQuantity == 0:
			row.Received = time.Time{}
		case row.Received.IsZero():
			row.Received = age.assumedDate(row.Time, row.Due, s.opts)
			row.Undated = true
			undated.add(row.Row)
		}
	}
	s.noteRows(undated, "a quantity that has arrived, but no date of receipt",
		"on a purchase that is new to the plan it counts on the due date if that has passed, or else on the "+
			"purchase's date. For true dates, add "+Column{Field: "received_date", Header: "HEADER"}.String())
}
