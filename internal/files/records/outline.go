package records

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/files/table"
)

// role says what a row is to the rows around it.
type role uint8

const (
	roleOwn     role = iota // the row stands for itself
	roleTotal               // it sums up other rows
	roleHeading             // it has an order's cells, and the order's lines follow
	roleLater               // it is a later line of the order above
)

// outline says which rows of a table are totals, and which continue an order.
type outline struct {
	// roles is indexed by line.
	roles []role
	// inherited are the columns that a later line takes from its order's first row.
	inherited []int
}

// outlineRow is what a row shows of its role.
type outlineRow struct {
	line int
	// quantity is NaN if the row has none. In a wide table it is a weighted sum, which
	// is the sum of other rows' only if each of the cells is.
	quantity float64
	// pattern is the same for rows that fill the same cells.
	pattern uint64
	// filled counts the row's filled cells.
	filled int32
	// members is the number in a label such as "Pump (2)", or 0.
	members int32
	role    role

	// keyless is set if the row has no id of its own, and lacks its id or its date or is
	// labelled as a total.
	keyless bool
	// undated, noID and noQuantity are set if those cells are empty.
	undated, noID, noQuantity bool
	// sameID is set if it repeats the latest id above it.
	sameID bool
	// labelled is set if it is marked as a total, and mentionsTotal if it may be.
	labelled, mentionsTotal bool
	// onlyLabelled is set if nothing but a label could set it apart from an order.
	onlyLabelled bool
	// hasNewText is set if it has a text that the row above lacks. namesProduct is also set
	// if it has a product or a line's number.
	hasNewText, namesProduct bool
	// addsCells is set for a later line that fills a column which its order leaves empty.
	addsCells bool
	// broken is set if it could not be cut into cells, or is already left out.
	broken bool
	// isSum is set if its quantity equals a sum of rows above, and isLongSum if of several.
	isSum, isLongSum bool
	// isNoSum is set if it names a product as a later line does, and is compared with no sum.
	isNoSum bool
	// doubtful is set if it is read, though it has no id and equals a sum of several rows.
	doubtful bool
}

func (r *outlineRow) hasQuantity() bool { return !math.IsNaN(r.quantity) }

// outliner finds a table's outline. That takes further passes, so it is put off until a
// row shows a need for it, and most files never pay for it.
type outliner struct {
	*shape
	source *source
	// table is the table as it was before the outline was applied.
	table *table.Table
	// inheritable are the columns that may belong to a whole order.
	inheritable []int
	found       *outline
}

// followOutline marks the table's totals, and fills in its orders' later lines.
func (s *source) followOutline(sh *shape) {
	o := &outliner{shape: sh, source: s, table: s.table, inheritable: sh.inheritableColumns()}
	if sh.wide || o.showsGroupsEarly() {
		o.find()
	}
	s.table = s.table.Edit(o.newEditor)
	// A total may stand above the row that gives it away, but then does so from the start.
	s.table.Sample()
}

// showsGroupsEarly reports whether one of the first rows has a label such as "Subtotal" or
// "Pump (2)" beside a date. To look for those in every row would take too long.
func (o *outliner) showsGroupsEarly() bool {
	const rows = 100
	isLabel := func(cell string) bool { return memberCount(cell) > 0 || isTotalLabel(cell) }
	seen := 0
	for row := range o.table.Rows() {
		if !o.lacksDate(row.Cells) && slices.ContainsFunc(row.Cells, isLabel) {
			return true
		}
		seen++
		if seen == rows {
			break
		}
	}
	return false
}

func (o *outliner) newEditor() func(*table.Row) {
	// parent holds the id and the inheritable cells of the last row that was no later line.
	parent := make([]string, len(o.columns))
	return func(row *table.Row) {
		if row.Err != nil {
			return
		}
		if o.found == nil && o.showsOutline(row.Cells, parent) {
			o.find()
		}
		switch o.roleOf(row.Line) {
		case roleOwn:
		case roleTotal:
			// Each cell of a wide row counts as a row, if a label can tell that it is a total.
			if !o.wide || !slices.ContainsFunc(row.Cells, isTotalLabel) {
				row.Err = errTotalRow
			}
		case roleHeading:
			row.Err = errHeadingRow
		case roleLater:
			for _, column := range o.found.inherited {
				row.Cells[column] = parent[column]
			}
			return
		}
		for _, column := range o.inheritable {
			parent[column] = row.Cells[column]
		}
	}
}

func (o *outliner) roleOf(line int) role {
	if o.found == nil || line >= len(o.found.roles) {
		return roleOwn
	}
	return o.found.roles[line]
}

// showsOutline reports whether a row may be a total or a later line. It runs for every
// row of every file.
func (o *outliner) showsOutline(cells, parent []string) bool {
	if o.lacksDate(cells) || (o.id != noColumn && cells[o.id] == "") {
		// A plain label on an undated row needs no outline.
		return !o.lacksDate(cells) || !slices.ContainsFunc(cells, isTotalLabel)
	}
	if strings.HasSuffix(cells[0], ")") || strings.HasPrefix(cells[0], "*") {
		return memberCount(cells[0]) > 0 || isStarred(cells)
	}
	if o.id == noColumn || cells[o.id] != parent[o.id] {
		return false
	}
	isOmitted := func(column int) bool { return cells[column] == "" && parent[column] != "" }
	return slices.ContainsFunc(o.inheritable, isOmitted)
}

func (o *outliner) addNote(sentence string) {
	o.source.outlineNotes = append(o.source.outlineNotes, sentence)
}

// lacksDate reports whether a row has nothing, or only a word, in the place of its date.
func (sh *shape) lacksDate(cells []string) bool {
	if sh.time == noColumn {
		return false
	}
	return cells[sh.time] == "" || (!sh.timeIsPart && !hasDigit(cells[sh.time]))
}

// find works out the outline.
func (o *outliner) find() {
	o.found = &outline{}
	rows := o.describeRows()
	if len(rows) == 0 {
		return
	}
	o.markTotals(rows)
	o.found.inherited = o.markLaterLines(rows)
	o.found.roles = make([]role, rows[len(rows)-1].line+1)
	for i := range rows {
		o.found.roles[rows[i].line] = rows[i].role
	}
}

// describeRows returns an entry for each of the table's rows, in their order.
func (o *outliner) describeRows() []outlineRow {
	numbers := make([]*table.Numbers, len(o.quantities))
	for i, column := range o.quantities {
		numbers[i] = o.table.Numbers(column)
	}
	var rows []outlineRow
	above := make([]string, len(o.columns))
	lastID := ""
	for row := range o.table.Rows() {
		r := outlineRow{line: row.Line, quantity: math.NaN(), broken: row.Err != nil}
		if !r.broken {
			id := cellIn(row.Cells, o.id)
			r.sameID = id != "" && id == lastID
			r.noID = id == "" && o.id != noColumn
			r.noQuantity = row.Cells[o.quantities[0]] == ""
			r.quantity = o.weighQuantities(row.Cells, numbers)
			o.describeKey(&r, row.Cells)
			o.describeCells(&r, row.Cells, above)
			copy(above, row.Cells)
			lastID = cmp.Or(id, lastID)
		}
		rows = append(rows, r)
	}
	return rows
}

// weighQuantities computes [outlineRow.quantity].
func (o *outliner) weighQuantities(cells []string, numbers []*table.Numbers) float64 {
	sum, found := 0.0, false
	for i, column := range o.quantities {
		if quantity, err := numbers[i].Parse(cells[column]); err == nil {
			sum += quantity * math.Sqrt(float64(i+1))
			found = true
		}
	}
	if !found {
		return math.NaN()
	}
	return sum
}

// describeKey says whether a row lacks what would make it a row of its own.
func (o *outliner) describeKey(r *outlineRow, cells []string) {
	r.undated = o.time != noColumn && cells[o.time] == ""
	starred := isStarred(cells)
	hasOwnID := o.id != noColumn && !r.noID && !r.sameID && !isStars(cells[o.id]) && !isTotalLabel(cells[o.id])
	switch {
	case o.wide && o.time == noColumn:
		labels := cells[:o.labels]
		r.undated = o.labels > 0 && labels[o.labels-1] == ""
		r.keyless = r.undated || slices.ContainsFunc(labels, mentionsTotal)
	case hasOwnID:
	case o.source.kind.idField() == "":
		// A word in a forecast's column of periods may be all that names its product.
		r.keyless = r.undated || mentionsTotal(cellIn(cells, o.time))
	default:
		r.onlyLabelled = !r.noID && !o.lacksDate(cells) && !starred
		r.keyless = !r.onlyLabelled || slices.ContainsFunc(cells, isTotalLabel)
	}
	if r.keyless {
		r.labelled = starred || slices.ContainsFunc(cells, isTotalLabel) || mentionsTotal(cellIn(cells, o.time))
		r.mentionsTotal = slices.ContainsFunc(cells, mentionsTotal)
	}
}

func (o *outliner) describeCells(r *outlineRow, cells, above []string) {
	for column, cell := range cells {
		use := &o.columns[column]
		if cell == "" || (o.wide && use.counts) {
			continue
		}
		r.members = cmp.Or(r.members, memberCount(cell))
		r.filled++
		r.pattern = r.pattern*uint64(len(cells)+1) + uint64(column+1)
		if r.keyless && !use.counts {
			r.hasNewText = r.hasNewText || (cell != above[column] && !table.IsNumber(cell))
			r.namesProduct = r.namesProduct || r.hasNewText || use.field == "line" || use.mayBeProduct
		}
	}
}
