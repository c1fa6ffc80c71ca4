package records

import (
	"math"
	"regexp"
	"slices"

	"github.com/timefence/timefence/engine"
)

// totalWords is a pattern for the words that reports put beside a sum. Each must
// have one of the letters that [mayHoldTotalWord] looks for.
const totalWords = `((grand|sub)[ -]?)?` +
	`(totals?|totaal|totale|totalt|sum|summe|summa|gesamt(ergebnis|summe)?|zwischensumme|` +
	`overall result|result|ergebnis)`

var (
	// totalLabel matches a total word alone, or a text that ends in "total" or "subtotal".
	totalLabel = regexp.MustCompile(`(?i)^[* ]*` + totalWords + `[:* ]*$| (sub)?total:?$`)
	// totalMention matches a total word anywhere.
	totalMention = regexp.MustCompile(`(?i)\b` + totalWords + `\b`)
)

// isTotalLabel is true of "Total" and "Pumps Total", but not of "Total Care".
func isTotalLabel(cell string) bool { return mayHoldTotalWord(cell) && totalLabel.MatchString(cell) }

// mentionsTotal is the looser test, which is also true of "Total for March".
func mentionsTotal(cell string) bool { return mayHoldTotalWord(cell) && totalMention.MatchString(cell) }

// mayHoldTotalWord is a quick test that spares most cells the slow patterns. Every
// total word has a t, an m or a b, and a label is short.
func mayHoldTotalWord(cell string) bool {
	const maxLabelBytes = 100
	if len(cell) > maxLabelBytes {
		return false
	}
	for i := range len(cell) {
		switch cell[i] {
		case 't', 'T', 'm', 'M', 'b', 'B':
			return true
		}
	}
	return false
}

// runningSums adds up the rows that have been accepted, so that a total or a
// subtotal can be recognized by its quantity.
type runningSums struct {
	all   float64 // of all rows so far
	group float64 // of the rows since the last total
	rows  int
}

func (s *runningSums) add(quantity float64) {
	s.all += quantity
	s.group += quantity
	s.rows++
}

// startGroup is called after a total, where the rows of the next subtotal begin.
func (s *runningSums) startGroup() { s.group = 0 }

// matches reports whether a quantity other than 0 equals one of the sums. It is
// false after only one row, whose quantity the next row may well repeat.
func (s *runningSums) matches(quantity float64) bool {
	if s.rows <= 1 || quantity == 0 {
		return false
	}
	return math.Abs(quantity-s.all) < engine.Epsilon || math.Abs(quantity-s.group) < engine.Epsilon
}

// isTotalRow reports whether a row that has been read only sums up other rows.
func (s *source) isTotalRow(r *rowReader) bool {
	if r.fault == nil {
		return s.isReadableTotal(r)
	}
	return s.isUnreadableTotal(r)
}

// isReadableTotal judges a row that would otherwise give a record. Such a row is a
// total only if one of its cells is a label.
func (s *source) isReadableTotal(r *rowReader) bool {
	// A customer may be called Total. So what looks like a single order, with a day
	// of its own, must also have the right sum.
	isSingleOrder := !s.unpivoted && !r.coversPeriod
	if isSingleOrder && !s.sums.matches(r.mainQuantity) {
		return false
	}
	return slices.ContainsFunc(r.Cells, isTotalLabel) && !s.filtersAskForTotals()
}

// filtersAskForTotals reports whether the user picks the rows of totals on purpose,
// as with --where "Make=Total".
func (s *source) filtersAskForTotals() bool {
	return slices.ContainsFunc(s.opts.Where, func(f Filter) bool { return isTotalLabel(f.Value) })
}

// isUnreadableTotal judges a row with a fault. Most totals have one, because they
// have no date, or have their label in its place.
func (s *source) isUnreadableTotal(r *rowReader) bool {
	if s.unpivoted && slices.ContainsFunc(r.Cells, isTotalLabel) {
		return true
	}
	date := r.cell(s.timeField())
	if mentionsTotal(date) {
		return true
	}
	cellsMayHaveShifted := r.Err != nil
	if date != "" || cellsMayHaveShifted {
		return false
	}
	return slices.ContainsFunc(r.Cells, mentionsTotal) || s.isUnlabelledTotal(r)
}

// identifyingFields are the fields that a total without a label leaves empty.
var identifyingFields = []string{"order_id", "purchase_id", "supplier", "version"}

// isUnlabelledTotal judges a row that has neither a date nor a label. It is a total
// if it names nothing, and has the right sum.
func (s *source) isUnlabelledTotal(r *rowReader) bool {
	for _, name := range identifyingFields {
		if r.cell(s.fields[name]) != "" {
			return false
		}
	}
	// The reader stopped at the row's fault, so the quantity is parsed here.
	f := s.fields["quantity"]
	quantity, err := f.numbers.Parse(r.cell(f))
	return err == nil && s.sums.matches(quantity)
}
