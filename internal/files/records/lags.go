package records

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
)

// A table by lag has a row for each version, and a column for each distance from the
// period in which the version was made:
//
//	made     t   t+1          version  period   quantity
//	2024-01  10  20      →    2024-01  2024-01  10
//	                          2024-01  2024-02  20

var (
	// numberedHeader splits a header such as "t+1" or "+2 months" at its last number.
	numberedHeader = regexp.MustCompile(`^(.*?)(\d{1,3})(\D*)$`)
	// offsetStem matches what stands around a number that plainly counts periods ahead.
	offsetStem = regexp.MustCompile(`(?i)\+|lag|lead|ahead|horizon|offset|^h[ _=]?$`)
	// versionStem matches what stands around the number of a version.
	versionStem = regexp.MustCompile(
		`(?i)(^|[^\pL])(v|ver|rev|run|plan|cycle|lauf|stand|iteration)([^\pL]|$)|vers|revis|snapshot|scenario|版`)
)

// splitNumber returns the number in a header, and the rest of the header in lower case.
func splitNumber(header string) (number int, stem string, ok bool) {
	match := numberedHeader.FindStringSubmatch(header)
	if match == nil {
		return 0, "", false
	}
	number, _ = strconv.Atoi(match[2])
	return number, strings.ToLower(match[1] + match[3]), true
}

// lookLikeLags reports whether some headers count periods ahead, and not versions: they
// say so, or they are one stem with consecutive numbers.
func lookLikeLags(headers []string) bool {
	if _, ok := statedLags(headers); ok {
		return true
	}
	numbers, stem, ok := numbersOfOneStem(headers)
	if !ok || slices.Max(numbers)-slices.Min(numbers) != len(numbers)-1 {
		return false
	}
	if stem == "" {
		// Versions are often just numbered, but not from 0.
		return slices.Min(numbers) == 0
	}
	return !versionStem.MatchString(stem)
}

// numbersOfOneStem returns the numbers of headers that differ in nothing else.
func numbersOfOneStem(headers []string) (numbers []int, stem string, ok bool) {
	_, stem, _ = splitNumber(headers[0])
	for _, header := range headers {
		number, ownStem, numbered := splitNumber(header)
		if !numbered || ownStem != stem || hasDigit(stem) {
			return nil, "", false
		}
		numbers = append(numbers, number)
	}
	return numbers, stem, true
}

// statedLags returns the offsets that headers such as "t", "t+1" and "t+3" state. One
// of them may do without a number, if it stands before those that are ahead.
func statedLags(headers []string) (lags []int, ok bool) {
	for i, header := range headers {
		number, stem, numbered := splitNumber(header)
		switch {
		case numbered && offsetStem.MatchString(stem):
			lags = append(lags, number)
			ok = true
		case numbered && strings.HasSuffix(stem, "-") && !ok:
			lags = append(lags, -number)
		case number == 0 && !ok && !slices.Contains(lags[:i], 0):
			lags = append(lags, 0)
		default:
			return nil, false
		}
	}
	return lags, ok
}

// lagQuestion asks whether some columns are lags. The other reading is that they are the
// values of a field, and a flag that names the rows' own column chooses that.
func (s *source) lagQuestion(columns []int, rowField, columnField string) error {
	header := s.table.Header[s.candidates.columns[rowField][0]]
	return s.headerErrorf("are the columns from %s to %s lags, or %ss? If each row is one version, with its "+
		"own period and those that follow, add --by-lag. If each column is one %[3]s, add %s",
		table.Quote(s.table.Header[columns[0]]), table.Quote(s.table.Header[columns[len(columns)-1]]),
		columnField, Column{Field: rowField, Header: header})
}

// unpivotLags makes a long table of one by lag.
func (s *source) unpivotLags() error {
	columns := s.lagColumns()
	if err := s.joinDateParts(); err != nil {
		return err
	}
	rowField := "period"
	if !s.candidates.has(rowField) {
		rowField = "version"
	}
	made, err := s.soleCandidate(rowField)
	if err != nil {
		return err
	}
	if made == noColumn || len(columns) == 0 {
		return s.headerErrorf("--by-lag needs a column for the period in which each version was made, "+
			"and columns of numbers beside it; name the first with %s, where HEADER is one of %s",
			Column{Field: "period", Header: "HEADER"}, table.List(s.table.Header))
	}
	lagOf, err := s.lagsOf(columns)
	if err != nil {
		return err
	}
	labels, scale, err := s.periodLabels(made)
	if err != nil {
		return err
	}

	long, err := s.table.Unpivot(columns, "lag", "quantity")
	if err != nil {
		return s.withPlace(err)
	}
	s.tally.addNote(fmt.Sprintf("read by lag: each row is a version, and its %s begin with %s, %s",
		format.Count(len(columns), "column"), table.Quote(s.table.Header[columns[0]]),
		describeLag(lagOf[s.table.Header[columns[0]]])))
	// The columns that were kept have moved.
	afterUnpivot := func(column int) int {
		before, _ := slices.BinarySearch(columns, column)
		return column - before
	}
	made = afterUnpivot(made)
	for i, column := range s.datePartColumns {
		s.datePartColumns[i] = afterUnpivot(column)
	}
	lag := len(long.Header) - 2
	s.datePartColumns = append(s.datePartColumns, lag)
	s.table = long.Derive("period", func([]string) string { return "" }).Edit(func() func(*table.Row) {
		return func(row *table.Row) {
			period, err := scale.Parse(cmp.Or(labels[row.Cells[made]], row.Cells[made]))
			if err == nil {
				row.Cells[lag+2] = scale.Label(period + engine.Period(lagOf[row.Cells[lag]]))
			} else if row.Err == nil {
				row.Err = err
			}
		}
	})
	s.unpivoted = true
	s.candidates = candidates{
		kind:    s.kind,
		columns: map[string][]int{"version": {made}, "quantity": {lag + 1}, "period": {lag + 2}},
	}
	return nil
}

func describeLag(lag int) string {
	if lag == 0 {
		return "which is the row's own period"
	}
	return fmt.Sprintf("which is the row's period %+d", lag)
}

// lagColumns returns the columns of numbers. If some are numbered, it leaves out the others,
// such as a product's number, but for a "t" before "t+1".
func (s *source) lagColumns() []int {
	columns := slices.Concat(s.unclaimedNumberColumns(), s.candidates.columns["quantity"])
	slices.Sort(columns)
	if _, ok := statedLags(s.headersOf(columns)); ok {
		return columns
	}
	numbered := slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return !hasDigit(s.table.Header[c]) })
	if len(numbered) > 1 {
		return numbered
	}
	return columns
}

// lagsOf returns the lag of each column by its header. Unless the headers state them, the
// lags count from 0: by the headers' numbers, or else from left to right.
func (s *source) lagsOf(columns []int) (map[string]int, error) {
	headers := s.headersOf(columns)
	lags, stated := statedLags(headers)
	numbers, _, numbered := numbersOfOneStem(headers)
	lagOf := map[string]int{}
	for i, header := range headers {
		if _, err := s.columnHeaded(header); err != nil {
			return nil, err
		}
		switch {
		case stated:
			lagOf[header] = lags[i]
		case numbered:
			lagOf[header] = numbers[i] - slices.Min(numbers)
		default:
			lagOf[header] = i
		}
	}
	return lagOf, nil
}

// periodLabels returns the label of each date or period in a column, and their scale.
func (s *source) periodLabels(column int) (map[string]string, nervousness.Scale, error) {
	dates := s.table.Dates(column, s.opts.Location)
	labels := map[string]string{}
	var ordered []string
	for row := range s.table.Rows() {
		cell := row.Cells[column]
		if _, seen := labels[cell]; seen || row.Err != nil {
			continue
		}
		if m, err := dates.Parse(cell); err == nil {
			labels[cell] = m.Unit().Label(m.Day)
			ordered = append(ordered, labels[cell])
		} else if isFatal(err) {
			return nil, "", s.withPlace(err)
		}
	}
	scale := nervousness.Detect(ordered)
	if scale == nervousness.Days && !hasNeighbouringDays(ordered) {
		return nil, "", s.headerErrorf("the dates under %s do not show how long a period is; "+
			"write them as periods, like 2024-03, 2024-W13 or 2024-Q1", table.Quote(s.table.Header[column]))
	}
	return labels, scale, nil
}

// hasNeighbouringDays reports whether a day is followed by the next, as in a daily plan.
func hasNeighbouringDays(labels []string) bool {
	for i := 1; i < len(labels); i++ {
		previous, _ := engine.ParseDate(labels[i-1])
		day, _ := engine.ParseDate(labels[i])
		if day-previous == 1 || previous-day == 1 {
			return true
		}
	}
	return false
}
