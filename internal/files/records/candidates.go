package records

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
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
	for _, field := range fields {
		m.offer(field, m.columnsWithKey(headersOfKind[k.name][field].likely))
	}
	for _, field := range fields {
		m.offer(field, m.columnsWithKey(headersOfKind[k.name][field].possible))
	}
	m.offer(k.timeField, m.columnsWithKey(periodHeaders))

	// A part of a date may share its column with a field. A column "Month" can hold
	// whole dates or only months, and its cells will tell which.
	for _, part := range datePartFields {
		columns := m.columnsWithKey(datePartHeaders[part])
		if columns != nil && !m.explicit[part] {
			m.columns[part] = columns
		}
	}
	return m.candidates
}

// guessExtra returns the unused columns whose headers fit an extra best.
func (s *source) guessExtra(name string) []int {
	m := newHeaderMatcher(s.kind, s.table.Header)
	for _, f := range s.fields {
		m.taken[f.column] = true
	}
	m.offer(name, m.columnsHeaded(name))
	m.offer(name, m.columnsWithKey(headersOfKind[s.kind.name][name].likely))
	m.offer(name, m.columnsWithKey(headersOfKind[s.kind.name][name].possible))
	return m.columns[name]
}

// isUsualHeader reports whether other systems export a field under a header.
func (k *kind) isUsualHeader(field, header string) bool {
	return headersOfKind[k.name][field].has(header)
}

// headerMatcher holds the state of [findCandidates] between its rounds.
type headerMatcher struct {
	candidates
	headers []string
	keys    []string // the headerKey of each header
	taken   []bool   // whether each column has been given to a field
}

func newHeaderMatcher(k *kind, headers []string) headerMatcher {
	keys := make([]string, len(headers))
	for i, header := range headers {
		keys[i] = headerKey(header)
	}
	return headerMatcher{
		candidates: candidates{kind: k, columns: map[string][]int{}, explicit: map[string]bool{}},
		headers:    headers,
		keys:       keys,
		taken:      make([]bool, len(headers)),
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

// columnsWithKey returns the columns whose header has one of the wanted keys.
func (m *headerMatcher) columnsWithKey(wanted []string) []int {
	var columns []int
	for i, key := range m.keys {
		if key != "" && slices.Contains(wanted, key) {
			columns = append(columns, i)
		}
	}
	return columns
}

var (
	// trailingRemark matches a unit or a format in brackets, as in "Qty (pcs)".
	trailingRemark = regexp.MustCompile(`\s*(\([^()]*\)|\[[^][]*\])$`)
	// abbreviations brings the spellings of a word to one, also inside other words.
	abbreviations = strings.NewReplacer(
		"quantity", "qty",
		"number", "no",
		"num", "no",
		"nbr", "no",
		"nr", "no",
		"#", "no",
	)
)

// headerKey reduces a header to the form in which it is compared with the usual
// headers. "Order No.", "order_number" and "ORDER #" all give "orderno". A cell
// that is too long to be a header gives "".
func headerKey(header string) string {
	const maxHeaderBytes = 100
	if len(header) > maxHeaderBytes {
		return ""
	}
	key := trailingRemark.ReplaceAllString(composeAccents(header), "")
	key = abbreviations.Replace(strings.ToLower(key))
	return strings.Map(keepLetterOrDigit, key)
}

// keepLetterOrDigit makes [strings.Map] drop every other character.
func keepLetterOrDigit(r rune) rune {
	if unicode.IsLetter(r) || unicode.IsDigit(r) {
		return r
	}
	return -1
}
