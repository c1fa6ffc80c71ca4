package records

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strconv"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// Rows for different products add up. But rows may also be alternatives: two versions of
// a forecast, or a forecast beside the orders and the stock. Their sum means nothing, and
// only the user knows which is wanted.

// checkAlternatives asks about a column under which rows differ that would be added up,
// if it looks like one of versions or key figures.
func (s *source) checkAlternatives() error {
	sample := s.table.Sample()
	for _, column := range slices.Concat(s.unusedColumns(), s.unheadedLabels()) {
		// With several --where on the column, the user asks for the sum.
		isPicked := slices.ContainsFunc(s.conditions, func(c *condition) bool { return c.column == column })
		isGroup := s.group != nil && s.group.column == column
		if isPicked || isGroup || !s.looksLikeAlternatives(s.table.Header[column], sample[column]) {
			continue
		}
		if values := s.findAlternatives(column); values != nil {
			return s.alternativesError(column, values)
		}
	}
	return nil
}

// unheadedLabels returns the columns that have no header, and hold words. The first column
// of a wide table often is one.
func (s *source) unheadedLabels() []int {
	sample := s.table.Sample()
	return slices.DeleteFunc(s.columnsWhere(func(header string) bool { return header == "" }), func(column int) bool {
		return !mostly(sample[column], func(cell string) bool { return !table.IsNumber(cell) })
	})
}

// looksLikeAlternatives goes by the header, or by cells that are mostly names of alternatives.
func (s *source) looksLikeAlternatives(header string, cells []string) bool {
	if vocabulary.ParseHeader(header).NamesAlternatives() {
		return true
	}
	isName := func(cell string) bool { return !table.IsNumber(cell) && vocabulary.IsAlternative(cell) }
	return mostly(cells, isName)
}

// findAlternatives returns the different cells in a column, if there are rows that are about
// the same thing and differ there. Otherwise it returns nil.
func (s *source) findAlternatives(column int) (values []string) {
	identity := slices.DeleteFunc(s.identityColumns(), func(other int) bool { return other == column })
	var hash maphash.Hash
	firstValue := map[uint64]string{}
	found := false
	for row := range s.table.Rows() {
		if row.Err != nil || !s.passesFilters(row) || !s.hasIdentity(row) {
			continue
		}
		value := row.Cells[column]
		if len(values) <= table.LongestList && !slices.Contains(values, value) {
			values = append(values, value)
		}
		key := hashCells(&hash, row.Cells, identity)
		if first, seen := firstValue[key]; !seen {
			firstValue[key] = value
		} else if first != value {
			found = true
		}
	}
	if !found {
		return nil
	}
	return values
}

// identityColumns returns the columns that say what a row is about.
func (s *source) identityColumns() []int {
	fields := []*field{s.group, s.fields["order_id"], s.fields["purchase_id"], s.fields["line"]}
	if !s.namesLines() {
		fields = append(fields, s.timeField(), s.fields[s.kind.secondAxis])
	}
	columns := s.productColumns()
	for _, f := range fields {
		if f != nil {
			columns = append(columns, f.column)
		}
	}
	return columns
}

// namesLines reports whether each row names a line of an order or a purchase.
func (s *source) namesLines() bool {
	return s.fields["line"] != nil && (s.fields["order_id"] != nil || s.fields["purchase_id"] != nil)
}

// hasIdentity reports whether a row is about something of which there is only one: a named
// line, or the quantity of a period. Two orders of one day are just two orders.
func (s *source) hasIdentity(row *table.Row) bool {
	cell := row.Cells[s.timeField().column]
	if cell == "" || slices.ContainsFunc(row.Cells, isTotalLabel) {
		return false
	}
	if s.namesLines() {
		return row.Cells[s.fields["line"].column] != ""
	}
	return s.kind == forecastKind || s.kind == versionsKind || s.unpivoted || isPeriod(cell)
}

// isPeriod reports whether a cell names a week, a month or a quarter.
func isPeriod(cell string) bool {
	unit, ok := table.DateUnit(cell)
	return ok && unit != engine.Day
}

// alternativesError suggests the first value that is a forecast, or else the last value.
func (s *source) alternativesError(column int, values []string) error {
	header := cmp.Or(s.table.Header[column], strconv.Itoa(column+1))
	suggested := values[len(values)-1]
	if i := slices.IndexFunc(values, vocabulary.IsForecast); i >= 0 && s.kind == forecastKind {
		suggested = values[i]
	}
	return s.headerErrorf("which rows are meant? Column %s has %s, which look like alternatives whose sum "+
		"means nothing; choose one, as in %s. To add several up, give a --where for each",
		table.Quote(header), table.List(values), Filter{Header: header, Value: suggested})
}
