package records

import (
	"errors"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// Reports and pivot tables write a cell once for several rows, and put rows of sums
// among the others. Before such a table is reshaped, each row is made to stand alone:
//
//   - Merged cells and labels that are written once are filled in (labels.go).
//   - An order's later lines take the order's cells (parents.go).
//   - Rows that sum up others are marked (groups.go).

// leftOutError is the Err of a row that is skipped by rule. Its text is the reason.
type leftOutError string

func (l leftOutError) Error() string { return string(l) }

// The values are made once, as each conversion to an error may allocate.
var (
	errTotalRow    error = leftOutError(reasonTotal)
	errHeadingRow  error = leftOutError(reasonHeading)
	errMergedRow   error = leftOutError(reasonMerged)
	errHeaderRow   error = leftOutError(reasonHeader)
	errRepeatedRow error = leftOutError(reasonRepeated)
)

func isLeftOut(row *table.Row) bool {
	_, ok := errors.AsType[leftOutError](row.Err)
	return ok
}

// shape says what the columns of a table are for, as far as that can be told before it
// is reshaped.
type shape struct {
	// id and time are noColumn if the table has no such column.
	id, time int
	// timeIsPart is set if time is only the month or another part of a date.
	timeIsPart bool
	// quantities has one column, unless the table is wide.
	quantities []int
	wide       bool
	// labels counts the columns before the first of the quantities.
	labels int
	// columns has an entry for each column.
	columns []columnUse
}

// columnUse says what one column is for.
type columnUse struct {
	header vocabulary.Header
	// field is the field that the column is likely to be read as, or "".
	field string
	// counts is set for any quantity, which must never be given to a second row.
	counts bool
	// picks is set if --where or --split-by names the column.
	picks bool
	// mayBeProduct, namesItself and isOfLine are what the header says, kept because they
	// are asked for again and again.
	mayBeProduct, namesItself, isOfLine bool
	// holdsNumbers is set if the first rows have mostly numbers that are no dates.
	holdsNumbers bool
}

// idField returns the field that names a row's order or purchase, or "".
func (k *kind) idField() string {
	switch k {
	case ordersKind:
		return "order_id"
	case purchasesKind:
		return "purchase_id"
	}
	return ""
}

// sole returns a field's column if it has exactly one, and otherwise noColumn.
func (c *candidates) sole(field string) int {
	if columns := c.columns[field]; len(columns) == 1 {
		return columns[0]
	}
	return noColumn
}

// makeRowsStandAlone takes the steps that are listed above.
func (s *source) makeRowsStandAlone(hasJoins bool) {
	sh := s.findShape()
	if sh.time == noColumn && !sh.wide && !hasJoins {
		// With no date of ordering to come from a join, the due date places a row.
		sh.time = s.candidates.sole("due")
	}
	if len(sh.quantities) == 0 {
		return
	}
	s.fillMergedCells(sh)
	s.fillLabels(sh)
	s.followOutline(sh)
}

func (s *source) findShape() *shape {
	c := &s.candidates
	sh := &shape{id: c.sole(s.kind.idField()), time: c.sole(s.kind.timeField)}
	if c.hasDateParts() && !c.prefersWholeDate() {
		sh.time = c.sole(c.partOfYear())
		sh.timeIsPart = true
	}

	if c.has("quantity") {
		sh.quantities = c.columns["quantity"][:1]
	} else {
		sh.wide = true
		sh.quantities = s.columnsWhere(func(header string) bool { return isDate(header) || table.IsMonthName(header) })
		if sh.quantities == nil {
			sh.quantities = s.unclaimedNumberColumns()
		}
	}
	if len(sh.quantities) > 0 {
		sh.labels = sh.quantities[0]
	}
	sh.columns = s.columnUses()
	for _, column := range sh.quantities {
		sh.columns[column].counts = true
	}
	return sh
}

func (s *source) columnUses() []columnUse {
	sample := s.table.Sample()
	uses := make([]columnUse, len(s.table.Header))
	for column, header := range vocabulary.ParseHeaders(s.table.Header) {
		use := columnUse{
			header:       header,
			field:        s.likelyField(column, header),
			mayBeProduct: header.MayBeProduct(),
			namesItself:  header.NamesItself(),
			isOfLine:     header.IsOfLine(),
		}
		use.holdsNumbers = mostly(sample[column], table.IsNumber) && !s.table.HasDateCells(column)
		isUnreadQuantity := use.field == "" && use.holdsNumbers && header.MayBeQuantity()
		// A header such as "Cancelled" may also stand above dates or a yes.
		holdsText := len(sample[column]) > 0 && !use.holdsNumbers
		use.counts = (strings.HasSuffix(use.field, "quantity") && !holdsText) || isUnreadQuantity
		uses[column] = use
	}
	picked := []string{s.opts.SplitBy}
	for _, f := range s.opts.Where {
		picked = append(picked, f.Header)
	}
	for _, header := range picked {
		if column, _ := s.columnHeaded(header); header != "" && column != noColumn {
			uses[column].picks = true
		}
	}
	return uses
}

// likelyField returns the field for which a column is a candidate, or else the extra
// that its header fits. It returns "" if there is neither.
func (s *source) likelyField(column int, header vocabulary.Header) string {
	for _, field := range s.kind.allFields() {
		if slices.Contains(s.candidates.columns[field], column) {
			return field
		}
	}
	best, bestFit := "", 0
	for _, field := range s.kind.extras {
		if fit := header.Fit(s.kind.name, field); fit > bestFit {
			best, bestFit = field, fit
		}
	}
	return best
}

// cellIn returns a row's cell, or "" for noColumn.
func cellIn(cells []string, column int) string {
	if column == noColumn {
		return ""
	}
	return cells[column]
}

func isFilled(cell string) bool { return cell != "" }
