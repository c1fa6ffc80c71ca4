package records

import (
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// candidates holds, for each field, the columns whose headers fit it best. If a
// field has more than one, the user is asked to choose.
type candidates struct {
	kind *kind
	// columns has no entry for a field that no column fits.
	columns map[string][]int
	// explicit is true for a field that needed no guess: a flag gave its column or
	// turned it off, or a header is the field's own name.
	explicit map[string]bool
	// unsure holds the columns that fit an optional field only by the words in their
	// headers, until [source.settleUnsureFields] has looked at their cells.
	unsure map[string][]int
}

// has reports whether a field has a candidate.
func (c *candidates) has(field string) bool { return c.columns[field] != nil }

// hasTime reports whether the rows can be placed in time, by one column or by the
// parts of a date.
func (c *candidates) hasTime() bool { return c.has(c.kind.timeField) || c.hasDateParts() }

// coverRequiredFields reports whether every required field has a candidate.
func (c *candidates) coverRequiredFields() bool {
	for _, field := range c.kind.required {
		if field != c.kind.timeField && !c.has(field) {
			return false
		}
	}
	return c.hasTime()
}

// findCandidates matches headers with the fields of a kind of file. It works in
// rounds, from the surest match to the least sure. A field keeps the columns from
// the first round that gives it any.
func findCandidates(k *kind, headers []string, flags []Column) candidates {
	m := newHeaderMatcher(k, headers)

	// A flag for this file wins over a flag for any file.
	for _, field := range k.allFields() {
		m.applyFlags(field, k.name, flags)
		m.applyFlags(field, anyFile, flags)
	}

	fields := k.mainFields()
	for _, field := range fields {
		m.offer(field, m.columnsHeaded(field))
		if m.has(field) {
			m.explicit[field] = true
		}
	}
	for _, least := range []int{vocabulary.LikelyFit, vocabulary.PossibleFit} {
		for _, field := range fields {
			m.offer(field, m.bestColumns(field, least))
		}
	}
	m.offerPeriodsAndDateParts(vocabulary.PossibleFit)
	m.offerByWords()
	return m.candidates
}

// anyFit is the least fit of a header that fits at all.
const anyFit = 1

// headerMatcher holds the state of [findCandidates] between its rounds.
type headerMatcher struct {
	candidates
	headers []string
	parsed  []vocabulary.Header
	taken   []bool // whether each column has been given to a field
}

func newHeaderMatcher(k *kind, headers []string) headerMatcher {
	return headerMatcher{
		candidates: candidates{
			kind: k, columns: map[string][]int{}, explicit: map[string]bool{}, unsure: map[string][]int{},
		},
		headers: headers,
		parsed:  vocabulary.ParseHeaders(headers),
		taken:   make([]bool, len(headers)),
	}
}

// offerByWords is the last round, for the headers that no list has but whose words fit.
// It only fills gaps, and never changes how the listed headers shape the table.
func (m *headerMatcher) offerByWords() {
	if !m.mayBeWide() {
		m.offer("quantity", m.bestColumns("quantity", anyFit))
		// A list of open orders may have no other quantity than the open one.
		m.offer("quantity", m.bestColumns("open_quantity", anyFit))
		if !m.hasTime() {
			m.offer(m.kind.timeField, m.bestColumns(m.kind.timeField, anyFit))
			m.offerPeriodsAndDateParts(anyFit)
		}
	} else if !m.has("year") {
		m.offerDatePart("year", anyFit)
	}
	for _, field := range m.kind.mainFields() {
		if field == "quantity" || field == m.kind.timeField || m.has(field) || m.explicit[field] {
			continue
		}
		columns := m.bestColumns(field, anyFit)
		if slices.Contains(m.kind.required, field) {
			m.offer(field, columns)
			continue
		}
		// A file can do without the field, so a tie must not stop it from being read.
		m.unsure[field] = columns
		if len(columns) == 1 && field != "line" {
			m.offer(field, columns)
		}
	}
}

// mayBeWide reports whether the quantities may stand under periods or versions. A column
// such as "Total Qty" or "Stock Qty" beside those is not the quantity.
func (m *headerMatcher) mayBeWide() bool {
	if m.has("quantity") {
		return false
	}
	if m.kind == versionsKind && m.has("version") != m.has("period") {
		other := "version"
		if m.has("version") {
			other = "period"
		}
		return m.bestColumns(other, anyFit) == nil
	}
	// Most rows that are tried as the header are data, which need not be searched for dates.
	saysAnything := slices.ContainsFunc([]string{"quantity", m.kind.timeField, anyPeriod, "year"},
		func(field string) bool { return m.bestColumns(field, anyFit) != nil })
	return saysAnything && slices.ContainsFunc(m.headers, func(header string) bool {
		return isDate(header) || table.IsMonthName(header)
	})
}

// anyPeriod is the vocabulary's name for headers such as "Month", which are the last
// resort for the time field of every kind of file.
const anyPeriod = "any_period"

func (m *headerMatcher) offerPeriodsAndDateParts(least int) {
	m.offer(m.kind.timeField, m.bestColumns(anyPeriod, least))
	for _, part := range datePartFields {
		m.offerDatePart(part, least)
	}
}

// offerDatePart lets a part of a date share its column with a field. A column "Month"
// can hold whole dates or only months, and its cells will tell which.
func (m *headerMatcher) offerDatePart(part string, least int) {
	if m.has(part) || m.explicit[part] {
		return
	}
	if columns := m.bestAmong(part, least, func(int) bool { return true }); columns != nil {
		m.columns[part] = columns
	}
}

// applyFlags gives a field the columns that the flags for one file name, unless
// earlier flags have settled it. A flag may name a column that is already taken.
func (m *headerMatcher) applyFlags(field, file string, flags []Column) {
	if m.explicit[field] {
		return
	}
	for _, flag := range flags {
		if flag.File != file || flag.Field != field {
			continue
		}
		m.assign(field, m.columnsHeaded(flag.Header))
		turnedOff := flag.Header == ""
		if m.has(field) || turnedOff {
			m.explicit[field] = true
		}
	}
}

// offer gives a field those of the columns that are not taken, unless an earlier
// round has settled the field.
func (m *headerMatcher) offer(field string, columns []int) {
	if m.has(field) || m.explicit[field] {
		return
	}
	free := slices.DeleteFunc(columns, func(column int) bool { return m.taken[column] })
	m.assign(field, free)
}

// assign adds columns to a field's candidates, and marks them as taken.
func (m *headerMatcher) assign(field string, columns []int) {
	for _, column := range columns {
		if !slices.Contains(m.columns[field], column) {
			m.columns[field] = append(m.columns[field], column)
			m.taken[column] = true
		}
	}
}

// columnsHeaded returns the columns that have a header, in any case. An empty
// header matches none.
func (m *headerMatcher) columnsHeaded(wanted string) []int {
	var columns []int
	for i, header := range m.headers {
		if wanted != "" && strings.EqualFold(header, wanted) {
			columns = append(columns, i)
		}
	}
	return columns
}

// bestColumns returns the free columns that fit a field best, if they fit well enough.
func (m *headerMatcher) bestColumns(field string, least int) []int {
	return m.bestAmong(field, least, func(column int) bool { return !m.taken[column] })
}

func (m *headerMatcher) bestAmong(field string, least int, eligible func(column int) bool) []int {
	var best []int
	for column, header := range m.parsed {
		fit := header.Fit(m.kind.name, field)
		if fit < least || !eligible(column) {
			continue
		}
		if fit > least {
			best, least = nil, fit
		}
		best = append(best, column)
	}
	return best
}
