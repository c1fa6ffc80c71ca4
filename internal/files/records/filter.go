package records

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/files/table"
)

// Filter keeps the rows that have exactly the given value under a header. It
// applies to each file that has the header.
type Filter struct {
	Header, Value string
}

// ParseFilter reads the value of a --where flag, and returns an error unless it has
// the form HEADER=VALUE. An empty value keeps the rows whose cell is empty.
func ParseFilter(flag string) (Filter, error) {
	header, value, found := strings.Cut(flag, "=")
	f := Filter{Header: strings.TrimSpace(header), Value: strings.TrimSpace(value)}
	if !found || f.Header == "" {
		return Filter{}, fmt.Errorf(`--where %q is not HEADER=VALUE; write it like --where "Product Group=Pumps"`, flag)
	}
	return f, nil
}

// String returns the flag as a user types it.
func (f Filter) String() string { return fmt.Sprintf("--where %q", f.Header+"="+f.Value) }

// matches reports whether a cell has the filter's value, however either stores
// its accents.
func (f Filter) matches(cell string) bool {
	if cell == f.Value {
		return true
	}
	return !isPrintableASCII(cell) && composeAccents(cell) == composeAccents(f.Value)
}

// condition holds the filters on one column. A row meets it by matching any of them.
type condition struct {
	column  int
	filters []Filter
	// matched[i] is set once any row has matched filters[i].
	matched []bool
}

// checkFiltersApply refuses a filter whose header is in none of the files.
func checkFiltersApply(sources []*source, filters []Filter) error {
	for _, f := range filters {
		if !anyHasHeader(sources, f.Header) {
			return noSuchHeaderError(sources, f, f.Header)
		}
	}
	return nil
}

// bindFilters groups the filters whose headers the file has into conditions.
func (s *source) bindFilters() error {
	for _, f := range s.opts.Where {
		column, err := s.columnHeaded(f.Header)
		if err != nil {
			return err
		}
		if column == noColumn {
			continue
		}
		c := s.conditionOn(column)
		c.filters = append(c.filters, f)
		c.matched = append(c.matched, false)
	}
	return nil
}

// conditionOn returns the condition on a column, and adds one if there is none.
func (s *source) conditionOn(column int) *condition {
	for _, c := range s.conditions {
		if c.column == column {
			return c
		}
	}
	c := &condition{column: column}
	s.conditions = append(s.conditions, c)
	return c
}

// isFilteredOut reports whether a row surely fails a filter. It does not if its cells may
// have shifted, or if the cell is unknown: in a missing head, or a formula with no value.
func (s *source) isFilteredOut(row *table.Row) bool {
	if mayHaveShifted(row) || s.passesFilters(row) {
		return false
	}
	return !slices.ContainsFunc(s.conditions, func(c *condition) bool {
		cell := row.Cells[c.column]
		_, uncomputed := table.UncomputedCell(cell)
		return uncomputed || (cell == "" && row.Err != nil && lacksItsHead(row))
	})
}

// passesFilters reports whether a row meets every condition. It tries every filter
// even when the answer is known, to learn which filters match no row at all.
func (s *source) passesFilters(row *table.Row) bool {
	passes := true
	for _, c := range s.conditions {
		met := false
		for i, f := range c.filters {
			if f.matches(row.Cells[c.column]) {
				met = true
				c.matched[i] = true
			}
		}
		passes = passes && met
	}
	return passes
}

// checkFiltersMatch refuses a filter that matched no row of any file, as its value
// is likely mistyped. A single file may lack the value: a product with orders may
// have no purchases yet.
func checkFiltersMatch(sources []*source, filters []Filter) error {
	for _, f := range filters {
		if anyRowMatched(sources, f) {
			continue
		}
		var errs []error
		for _, s := range sources {
			if c, _ := s.findFilter(f); c != nil {
				errs = append(errs, s.noMatchError(c, f))
			}
		}
		return errors.Join(errs...)
	}
	return nil
}

func anyRowMatched(sources []*source, f Filter) bool {
	for _, s := range sources {
		if _, matched := s.findFilter(f); matched {
			return true
		}
	}
	return false
}

// findFilter returns the condition that holds a filter, and whether any row matched
// the filter. The condition is nil if the file lacks the filter's header.
func (s *source) findFilter(f Filter) (_ *condition, matched bool) {
	for _, c := range s.conditions {
		if i := slices.Index(c.filters, f); i >= 0 {
			return c, c.matched[i]
		}
	}
	return nil, false
}

// noMatchError returns the error for a filter that matched no row. It lists the
// values that the column does have.
func (s *source) noMatchError(c *condition, f Filter) error {
	// One value more than List shows makes it say that there are more.
	values := s.distinctValues(c.column, table.LongestList+1)
	if len(values) == 0 {
		return s.headerErrorf("%s matches no row, as the file has no readable rows", f)
	}
	slices.Sort(values)
	return s.headerErrorf("%s matches no row; the column has %s", f, table.List(values))
}

// distinctValues returns the first different cells of a column, up to a limit.
func (s *source) distinctValues(column, limit int) []string {
	var values []string
	for row := range s.table.Rows() {
		if row.Err != nil || slices.Contains(values, row.Cells[column]) {
			continue
		}
		values = append(values, row.Cells[column])
		if len(values) == limit {
			break
		}
	}
	return values
}
