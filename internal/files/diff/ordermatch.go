package diff

import (
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// An order may have several lines, which an export need not name, nor list in the
// same order twice. So a row finds its line by likeness, under a list of rules that
// runs from strict to loose. For each rule in turn:
//
//  1. Every line that no row has taken is filed under the keys that the rule gives it.
//  2. Every row that has no line yet works out its own key, and takes the oldest
//     line that is filed under that key.
//
// A row that is left over after the last rule stands for no known line.

// matchRule says what a row and a line must have in common. Under every rule they
// share the order id, and the line's name if the row gives one.
type matchRule struct {
	// cancelled says whether the rule is for the cancelled rows or for the others.
	cancelled bool
	// quantity, if set, returns what the line must hold. Unless that is 0, the line
	// must also have the row's due date.
	quantity func(*records.Order) float64
	// anyPeriod waives the need for the line to be placed in the row's period.
	anyPeriod bool
	// reusedID marks the rule for a row that is another order than the line.
	reusedID bool
	// onlyUnnamed keeps the rule to the lines whose names an import has made up.
	onlyUnnamed bool
	// details are what else the two must agree in.
	details details
}

// details is a set of what can tell lines apart that have the same quantity and dates.
type details uint8

const (
	byCustomer details = 1 << iota
	byPriority
	byShipped
	byShipDate
)

// detailRules go before the [matchRules], for a file that has any such details. Without
// them, rows that are otherwise alike would trade their shipments and customers whenever
// the export lists them in another order.
var detailRules = []matchRule{
	{quantity: demandOf, details: byCustomer | byPriority | byShipped | byShipDate},
	{quantity: demandOf, details: byCustomer | byPriority | byShipped},
	{quantity: demandOf, details: byCustomer | byShipped | byShipDate},
	{quantity: demandOf, details: byCustomer | byPriority},
	{quantity: demandOf, details: byCustomer},
	{quantity: demandOf, details: byShipped | byShipDate},
	{quantity: demandOf, details: byShipped},
}

func hasDetails(row records.Order) bool {
	return row.Shipping != records.ShippingUnknown || row.Customer != "" || row.Priority != nil
}

// detailValues are the details of a row or a line.
type detailValues struct {
	customer string
	priority int
	shipped  float64
	shipDay  engine.Date
}

// only returns the values of some details, and leaves the others zero.
func (v detailValues) only(wanted details) detailValues {
	var kept detailValues
	if wanted&byCustomer != 0 {
		kept.customer = v.customer
	}
	if wanted&byPriority != 0 {
		kept.priority = v.priority
	}
	if wanted&byShipped != 0 {
		// A line's total is a sum, which may have a rounding error.
		kept.shipped = math.Round(v.shipped * 1e6)
	}
	if wanted&byShipDate != 0 && v.shipped > 0 {
		kept.shipDay = v.shipDay
	}
	return kept
}

// matchRules are tried in turn. Rows that have not changed find their lines first,
// so that an export in another order changes nothing.
var matchRules = []matchRule{
	// The row has not changed.
	{quantity: demandOf},
	// The row was already cancelled, so its line is empty.
	{cancelled: true, quantity: demandOf},
	// The row is newly cancelled, so its line still holds what the row says.
	{cancelled: true, quantity: func(row *records.Order) float64 { return row.Quantity }},
	// The row was edited.
	{},
	// The row is cancelled, and its quantity or due date was edited or blanked.
	{cancelled: true},
	// The row uses the id of another period's order. It takes that order's line
	// only so that placeReusedID can have the row rejected.
	{anyPeriod: true, reusedID: true},
}

// matchKey is what a row and a line have in common under a rule. The parts that
// the rule does not compare are the same in every key.
type matchKey struct {
	lineKey
	period   engine.Period
	quantity float64
	due      engine.Date
	details  detailValues
}

// undated is the period in the key of a line or purchase that fits rows of any date.
const undated engine.Period = math.MinInt

// setContent puts a quantity and a due date into the key. Empty lines are all
// alike, whatever their due dates.
func (key *matchKey) setContent(quantity float64, due engine.Date) {
	if quantity > 0 {
		key.quantity = quantity
		key.due = due
	}
}

// matchOrders returns, for each row, the known line for which it stands, or nil.
// No two rows get the same line.
func (k *Known) matchOrders(rows []records.Order) []*knownLine {
	lines := make([]*knownLine, len(rows))
	if len(k.lines) == 0 {
		return lines
	}
	firstDay := k.firstDay(rows)
	rules := matchRules
	if slices.ContainsFunc(rows, hasDetails) {
		rules = slices.Concat(detailRules, matchRules)
	}
	for _, rule := range rules {
		k.matchUnder(rule, rows, lines, firstDay)
	}
	k.matchUnnamedLines(rows, lines, rules, firstDay)
	return lines
}

// matchUnder fills in the lines that rows without one find under a rule.
func (k *Known) matchUnder(rule matchRule, rows []records.Order, lines []*knownLine, firstDay engine.Date) {
	// An order book with only due dates does not say in which period a line was placed.
	if len(rows) > 0 && rows[0].DueOnly {
		rule.anyPeriod = true
	}
	free := k.indexFreeLines(rule, firstDay)
	for i := 0; i < len(rows) && len(free) > 0; i++ {
		if lines[i] == nil && k.ruleApplies(rule, &rows[i]) {
			lines[i] = k.takeLine(free, rule, &rows[i])
		}
	}
}

// firstDay returns the day on which an export begins.
func (k *Known) firstDay(rows []records.Order) engine.Date {
	first := engine.Date(math.MaxInt32)
	for i := range rows {
		first = min(first, k.periods.Day(rows[i].Time))
	}
	return first
}

// ruleApplies reports whether a row may look for its line under a rule.
func (k *Known) ruleApplies(rule matchRule, row *records.Order) bool {
	switch {
	case row.Cancelled != rule.cancelled:
		return false
	case rule.quantity == nil && k.isLaterCancellation(row):
		return false // the row may cancel only a part, so it must not empty just any line
	case rule.reusedID && k.isFurtherLine(row):
		return false // the row adds to its order, and does not use the id again
	}
	return true
}

// isFurtherLine reports whether a row names no line, and is dated in a period in
// which its order already has one.
func (k *Known) isFurtherLine(row *records.Order) bool {
	inRowsPeriod := func(line *knownLine) bool { return !k.inOtherPeriod(line.placed, row.Time) }
	return row.Line == "" && slices.ContainsFunc(k.orders[row.ID], inRowsPeriod)
}

// lineIndex holds lines under their keys, oldest first. A line has several keys,
// so it may have been taken under another one.
type lineIndex map[matchKey][]*knownLine

// indexFreeLines files each line that no row has taken under the names by which a
// row may ask for it. Line 10#2 answers to "10#2", to "10", and to a row that names
// no line.
//
// The exception is an imported line from before the export's first day. The export
// does not reach back to it, so a row that names no line is taken to be another one.
func (k *Known) indexFreeLines(rule matchRule, firstDay engine.Date) lineIndex {
	free := lineIndex{}
	for order, lines := range k.orders {
		for _, line := range lines {
			if line.matched || (rule.onlyUnnamed && !line.isFreeAndUnnamed()) {
				continue
			}
			key := k.keyOfLine(rule, line)
			beforeExport := !rule.anyPeriod && line.imported && k.periods.Day(line.placed) < firstDay
			for _, name := range slices.Compact([]string{"", unnumbered(line.name), line.name}) {
				if name == "" && beforeExport {
					continue
				}
				key.lineKey = lineKey{order, name}
				free[key] = append(free[key], line)
			}
		}
	}
	return free
}

// keyOfLine returns a line's key under a rule, with the names left empty.
func (k *Known) keyOfLine(rule matchRule, line *knownLine) matchKey {
	key := matchKey{period: undated}
	if !rule.anyPeriod && !line.placed.IsZero() {
		key.period = k.periods.At(line.placed)
	}
	if rule.quantity != nil {
		key.setContent(line.quantity, line.due)
	}
	if rule.details != 0 {
		shipped := line.finalShipments()
		values := detailValues{line.customer, line.listedPriority, shipped.total(), shipped.lastDay()}
		key.details = values.only(rule.details)
	}
	return key
}

// takeLine gives a row the line that it is like under a rule, or nil. A line of the
// row's own period goes before an undated one.
func (k *Known) takeLine(free lineIndex, rule matchRule, row *records.Order) *knownLine {
	key := matchKey{lineKey: lineKey{k.orderID(row), row.Line}, period: k.periods.At(row.Time)}
	if rule.quantity != nil {
		key.setContent(rule.quantity(row), row.Due)
	}
	if rule.details != 0 {
		shipDay := k.periods.Day(row.ShippedDate)
		values := detailValues{row.Customer, priorityOf(row.Priority), row.ShippedQuantity, shipDay}
		key.details = values.only(rule.details)
	}
	if line := free.take(key); line != nil {
		return line
	}
	key.period = undated
	return free.take(key)
}

// take marks the oldest free line under a key as matched, and returns it, or nil.
// It drops the lines that it passes, so that a long order is walked only once.
func (free lineIndex) take(key matchKey) *knownLine {
	for i, line := range free[key] {
		if !line.matched {
			line.matched = true
			free[key] = free[key][i+1:]
			return line
		}
	}
	delete(free, key)
	return nil
}
