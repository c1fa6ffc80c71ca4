package records

import (
	"math"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// isTotalLabel is true of "Total" and "Pumps Total", but not of "Total Care".
func isTotalLabel(cell string) bool { return vocabulary.IsTotalLabel(cell) }

// mentionsTotal is the looser test, which is also true of "Total for March".
func mentionsTotal(cell string) bool { return vocabulary.MentionsTotal(cell) }

// isStarred reports whether a row begins with a star, with which SAP marks a total.
func isStarred(cells []string) bool {
	for _, cell := range cells {
		if cell != "" {
			return cell[0] == '*'
		}
	}
	return false
}

// isStars reports whether a cell holds stars and nothing else.
func isStars(cell string) bool { return cell != "" && strings.Trim(cell, "* ") == "" }

func isSameQuantity(a, b float64) bool { return math.Abs(a-b) < engine.Epsilon }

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
	return isSameQuantity(quantity, s.all) || isSameQuantity(quantity, s.group)
}

// isTotalRow reports whether a row that has been read only sums up other rows. Totals
// that only the whole table gives away have been marked before (groups.go).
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
	if mentionsTotal(date) || isStars(date) {
		return true
	}
	if date != "" || mayHaveShifted(r.Row) {
		return false
	}
	if slices.ContainsFunc(r.Cells, mentionsTotal) {
		return true
	}
	// A total without a label names nothing, and has the right sum.
	return !s.namesAnything(r) && (isStarred(r.Cells) || s.hasSumForQuantity(r))
}

// mayHaveShifted reports whether a row's cells may stand under the wrong headers.
func mayHaveShifted(row *table.Row) bool {
	return row.Err != nil && !lacksItsHead(row) && !isLeftOut(row)
}

// identifyingFields are the fields that a total without a label leaves empty.
var identifyingFields = []string{"order_id", "purchase_id", "supplier", "version"}

func (s *source) namesAnything(r *rowReader) bool {
	return slices.ContainsFunc(identifyingFields, func(name string) bool {
		cell := r.cell(s.fields[name])
		return cell != "" && !isStars(cell)
	})
}

// hasSumForQuantity reports whether an unreadable row's quantity is a sum of the rows
// above. A formula with no stored value, in a row with no other cell, is taken for one.
func (s *source) hasSumForQuantity(r *rowReader) bool {
	// The reader stopped at the row's fault, so the quantity is parsed here.
	f := s.fields["quantity"]
	if _, uncomputed := table.UncomputedCell(r.cell(f)); uncomputed {
		return !slices.ContainsFunc(r.Cells, isStoredValue)
	}
	quantity, err := f.numbers.Parse(r.cell(f))
	return err == nil && s.sums.matches(quantity)
}

// leftOutReason returns why an unreadable row is no fault of the file, or "" if it is.
func (s *source) leftOutReason(r *rowReader) string {
	switch {
	case s.repeatsHeader(r):
		return reasonHeader
	case mayHaveShifted(r.Row):
		return ""
	case s.isUnitsRow(r):
		return reasonUnits
	case s.isHeading(r):
		return reasonHeading
	}
	return ""
}

// repeatsHeader reports whether a row is the header once more, as on each page of
// a printed report.
func (s *source) repeatsHeader(r *rowReader) bool {
	quantity := s.fields["quantity"]
	if s.unpivoted {
		// The old header stands in the column before the quantity.
		return r.cell(quantity) == r.Cells[quantity.column-1]
	}
	return r.cell(s.timeField()) == s.timeField().header || (r.cell(quantity) == quantity.header && !r.hasDigits())
}

// isUnitsRow reports whether a row only says what the columns are counted in.
func (s *source) isUnitsRow(r *rowReader) bool {
	cell := r.cell(s.fields["quantity"])
	_, isUnit := vocabulary.Unit(strings.TrimPrefix(cell, "in "))
	isRemark := cell == "-" || strings.HasPrefix(cell, "(") || strings.HasPrefix(cell, "[")
	if hasDigit(cell) || (!isUnit && !isRemark) {
		return false
	}
	if s.unpivoted {
		return s.sums.rows == 0
	}
	return !r.hasDigits()
}

// isHeading reports whether a row is a text between the rows, such as "Customer: Alder".
// A forecast's heading may be all that tells two products apart, so it is never dropped.
func (s *source) isHeading(r *rowReader) bool {
	if s.kind.idField() == "" || r.cell(s.fields["quantity"]) != "" {
		return false
	}
	filled := slices.DeleteFunc(slices.Clone(r.Cells), func(cell string) bool { return cell == "" })
	switch len(filled) {
	case 1:
		// An id alone is more likely what is left of a row that was cut off.
		isID := filled[0] == r.cell(s.fields[s.kind.idField()]) && !strings.ContainsAny(filled[0], ":： ")
		return !isID && !isDate(filled[0]) && !table.IsNumber(filled[0]) && isStoredValue(filled[0])
	case 2:
		return strings.HasSuffix(filled[0], ":")
	}
	return false
}

func (r *rowReader) hasDigits() bool { return slices.ContainsFunc(r.Cells, hasDigit) }

func hasDigit(cell string) bool {
	for i := range len(cell) {
		if isDigit(cell[i]) {
			return true
		}
	}
	return false
}
