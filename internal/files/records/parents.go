package records

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
)

// Many systems write an order's own cells only on its first line. Odoo and ERPNext leave
// even the id and the date of the later lines empty. Shopify repeats those two, but not
// the status. A column counts as the order's own if it is empty on every later line.

// perLineFields are the fields, beside the quantities, that hold for one line alone.
var perLineFields = []string{"line", "schedule_line", "shipped_date", "received_date", "proposal_id"}

// inheritableColumns returns the columns that may belong to a whole order.
func (sh *shape) inheritableColumns() []int {
	if sh.id == noColumn && !sh.showsOrdersWithoutID() {
		return nil
	}
	var columns []int
	for column, use := range sh.columns {
		isKey := column == sh.id || column == sh.time
		isOfLine := use.isOfLine && !use.mayBeProduct
		isUnknownNumber := use.field == "" && use.holdsNumbers
		switch {
		case use.counts || slices.Contains(perLineFields, use.field):
		case isKey || use.picks || (!isOfLine && !isUnknownNumber):
			columns = append(columns, column)
		}
	}
	return columns
}

// namesItsLines reports whether the header sets the lines' columns apart from the order's.
func (sh *shape) namesItsLines() bool { return sh.columns[sh.quantities[0]].isOfLine }

// showsOrdersWithoutID reports whether a later line can be told from a row that lacks its
// date, though there are no ids: by its customer or supplier, or by the header.
func (sh *shape) showsOrdersWithoutID() bool {
	return !sh.wide && sh.time != noColumn && (sh.namesItsLines() || slices.ContainsFunc(sh.columns, columnUse.isParty))
}

func (u columnUse) isParty() bool { return u.field == "customer" || u.field == "supplier" }

// markLaterLines finds the rows that continue the order above them. It returns the
// columns that they take from it.
func (o *outliner) markLaterLines(rows []outlineRow) []int {
	if o.inheritable == nil {
		return nil
	}
	patterns := o.patternsOfLines(rows)
	o.markLines(rows, func(r *outlineRow) bool {
		mayBeTotal := r.filled == 1 && (!o.namesItsLines() || r == &rows[len(rows)-1])
		isBareSum := r.isLongSum && (mayBeTotal || r.mentionsTotal)
		return o.mayContinue(r) && patterns[r.pattern] && !isBareSum
	})
	isLater := func(r outlineRow) bool { return r.role == roleLater }
	lacksKeys := slices.ContainsFunc(rows, isLater)
	if !slices.ContainsFunc(rows, func(r outlineRow) bool { return isLater(r) && r.noID }) {
		o.markLines(rows, func(r *outlineRow) bool {
			return isLater(*r) || (r.sameID && !r.keyless && r.role == roleOwn)
		})
	}

	survey := o.surveyOrders(rows)
	inherited := slices.DeleteFunc(slices.Clone(o.inheritable), func(column int) bool {
		return survey[column].onLaterLine || !survey[column].aboveLaterLine
	})
	if len(inherited) == 0 || (!lacksKeys && !o.writesOrdersOnce(survey)) {
		return nil
	}
	markOrderRows(rows)
	o.noteInherited(rows, inherited)
	return inherited
}

func (o *outliner) noteInherited(rows []outlineRow, columns []int) {
	var later Skipped
	for i := range rows {
		if rows[i].role == roleLater {
			later.add(rows[i].line)
		}
	}
	headers := make([]string, len(columns))
	for i, column := range columns {
		headers[i] = o.table.Header[column]
	}
	o.addNote(fmt.Sprintf(
		"only an order's first row fills %s, which is carried down to %s, first on line %d",
		table.List(headers), format.Count(later.Rows, "later row"), later.Lines[0]))
}

// mayContinue reports whether a row has a quantity, but neither a date nor an id of its own.
// A repeated id gives the day of ordering, but no due date, nor the day of a return.
func (o *outliner) mayContinue(r *outlineRow) bool {
	lacksDate := r.undated || o.time == noColumn
	takesDate := r.sameID && r.undated && r.quantity >= 0 && o.columns[o.time].field != "due"
	lacksOwnID := o.id == noColumn || r.noID || takesDate
	return r.role == roleOwn && r.hasQuantity() && !r.labelled && lacksDate && lacksOwnID
}

// patternsOfLines returns the patterns of filled cells that later lines have. A row with
// nothing but numbers may also be a total that is off. So it takes more than one, in a file
// whose later lines never name a product.
func (o *outliner) patternsOfLines(rows []outlineRow) map[uint64]bool {
	named, bare := map[uint64]bool{}, map[uint64]bool{}
	seenBare := map[uint64]bool{}
	for i := range rows {
		switch r := &rows[i]; {
		case !o.mayContinue(r) || r.mentionsTotal:
		case r.isNoSum:
			named[r.pattern] = true
		case !r.namesProduct && (!r.isSum || o.namesItsLines()):
			bare[r.pattern] = r.sameID || o.namesItsLines() || seenBare[r.pattern]
			seenBare[r.pattern] = true
		}
	}
	if len(named) > 0 {
		return named
	}
	return bare
}

// markLines marks the rows that pass a test as later lines, if the order right above
// them can be theirs.
func (o *outliner) markLines(rows []outlineRow, isLater func(*outlineRow) bool) {
	var parent []string
	o.eachRow(rows, func(r *outlineRow, cells []string) {
		switch {
		case parent != nil && isLater(r) && o.belongsTo(cells, parent):
			r.role = roleLater
			r.addsCells = o.addsCells(cells, parent)
		case !r.broken && r.role == roleOwn && !r.noID && !r.undated:
			parent = append(parent[:0], cells...)
		default:
			parent = nil
		}
	})
}

// addsCells reports whether a line fills a cell, beside its quantity, that its order does not.
func (o *outliner) addsCells(cells, parent []string) bool {
	for column, use := range o.columns {
		if !use.counts && cells[column] != "" && parent[column] == "" {
			return true
		}
	}
	return false
}

// belongsTo reports whether a row names no other customer or supplier than an order. If there
// are no ids, it must leave out the order's, or fill only the columns of lines.
func (o *outliner) belongsTo(cells, parent []string) bool {
	omitsParty, onlyLineCells := false, true
	for column, use := range o.columns {
		if use.isParty() && cells[column] != parent[column] {
			if cells[column] != "" {
				return false
			}
			omitsParty = true
		}
		onlyLineCells = onlyLineCells && (use.isOfLine || cells[column] == "")
	}
	return o.id != noColumn || omitsParty || onlyLineCells
}

// columnSurvey says on which rows of their orders a column's cells are filled.
type columnSurvey struct {
	onLaterLine, aboveLaterLine bool
	// missingOnFirstLine is set if some order's first row leaves the column empty.
	missingOnFirstLine bool
	// varies is set if the first rows differ. first is the value of the first of them.
	varies bool
	first  string
}

func (o *outliner) surveyOrders(rows []outlineRow) []columnSurvey {
	survey := make([]columnSurvey, len(o.columns))
	parent := make([]string, len(o.columns))
	o.eachRow(rows, func(r *outlineRow, cells []string) {
		for column := range survey {
			c, cell := &survey[column], cells[column]
			if r.role == roleLater {
				c.onLaterLine = c.onLaterLine || cell != ""
				c.aboveLaterLine = c.aboveLaterLine || parent[column] != ""
			} else if r.role == roleOwn && !r.keyless && !r.broken {
				c.missingOnFirstLine = c.missingOnFirstLine || cell == ""
				c.first = cmp.Or(c.first, cell)
				c.varies = c.varies || cell != c.first
				parent[column] = cell
			}
		}
	})
	return survey
}

// writesOrdersOnce judges a file whose later lines repeat the id and the date. An empty
// status there may be a line's own. So the header must set the lines apart, or some column
// must be filled on every first line and on no other, and not only with one status.
func (o *outliner) writesOrdersOnce(survey []columnSurvey) bool {
	// A file that numbers its lines treats them alike, whatever it calls their quantity.
	numbersLines := slices.ContainsFunc(o.columns, func(use columnUse) bool { return use.field == "line" })
	if o.namesItsLines() && !numbersLines {
		return true
	}
	for column, c := range survey {
		use := &o.columns[column]
		isOfLine := use.counts || slices.Contains(perLineFields, use.field) || use.field == "due"
		if !c.onLaterLine && !c.missingOnFirstLine && !isOfLine && c.varies {
			return true
		}
	}
	return false
}

// markOrderRows handles files in which an order has a row to itself above its lines. That
// row has no quantity, or in every order the sum of the lines.
func markOrderRows(rows []outlineRow) {
	var summing []*outlineRow
	allSum, hasLongSum := true, false
	for i := range rows {
		r := &rows[i]
		if r.role != roleOwn || r.keyless || r.broken {
			continue
		}
		sum, lines := 0.0, 0
		for j := i + 1; j < len(rows) && rows[j].role == roleLater; j++ {
			sum += rows[j].quantity
			lines++
		}
		standsApart := lines > 0 && rows[i+1].addsCells
		if standsApart && r.noQuantity {
			r.role = roleHeading
		}
		allSum = allSum && standsApart && isSameQuantity(r.quantity, sum)
		hasLongSum = hasLongSum || lines > 1
		summing = append(summing, r)
	}
	for _, r := range summing {
		if allSum && hasLongSum {
			r.role = roleTotal
		}
	}
}
