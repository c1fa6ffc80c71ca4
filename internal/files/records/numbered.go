package records

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/internal/files/table"
)

// A flag may give a column by its number, from 1. A file without a header has these
// numbers for headers. In any other file, a number stands for the header in that place,
// unless it is a header itself.

// parseColumnNumber returns the number that a flag gives in place of a header.
func parseColumnNumber(header string) (number int, ok bool) {
	number, err := strconv.Atoi(header)
	return number, err == nil && number >= 1 && number <= table.MaxColumns && header == strconv.Itoa(number)
}

func (c Column) givesNumber() bool {
	_, ok := parseColumnNumber(c.Header)
	return ok
}

// hasNoHeader reports whether the file's first row is one like the others.
func (s *source) hasNoHeader() bool { return s.table.HeaderLine == 0 }

// resolveNumbers makes the flags that give numbers name the columns in those places. A
// number that could be meant for any of several kinds of file stays as it is, since the
// same place holds something else in each.
func (s *source) resolveNumbers(given []*kind) {
	opts := *s.opts
	opts.Columns = slices.Clone(opts.Columns)
	s.opts = &opts
	s.numbered = map[string]string{}
	if s.hasNoHeader() {
		s.tally.addNote("the file has no header, so its columns go by their numbers, and its first row is read too")
	}
	for i, flag := range opts.Columns {
		others := slices.ContainsFunc(given, func(k *kind) bool { return k != s.kind && flag.appliesTo(k) })
		if flag.appliesTo(s.kind) && !others {
			opts.Columns[i].Header = s.resolveNumber(flag.Header)
		}
	}
	if len(given) == 1 {
		s.resolveNumber(opts.SplitBy)
		for _, f := range opts.Where {
			s.resolveNumber(f.Header)
		}
	}
}

// resolveNumber returns the header that a flag's text stands for. A column whose header is
// empty or not its own gets a new one.
func (s *source) resolveNumber(text string) string {
	if header, resolved := s.numbered[text]; resolved {
		return header
	}
	number, ok := parseColumnNumber(text)
	if !ok || number > len(s.table.Header) || len(s.table.Find(text)) > 0 {
		return text
	}
	header := &s.table.Header[number-1]
	if *header == "" || len(s.table.Find(*header)) > 1 {
		*header = strings.TrimSpace(fmt.Sprintf("%s (column %d)", *header, number))
	}
	s.numbered[text] = *header
	return *header
}

// noHeaderError asks for the numbers of the required fields that no flag has given.
func (s *source) noHeaderError(missing []string) error {
	var cells []string
	line := 0
	for row := range s.table.Rows() {
		line = row.Line
		for i, cell := range row.Cells[:min(len(row.Cells), table.LongestList)] {
			cells = append(cells, fmt.Sprintf("%d: %s", i+1, table.Quote(cell)))
		}
		break
	}
	flags := make([]string, len(missing))
	for i, name := range missing {
		flags[i] = Column{Field: name, Header: "NUMBER"}.String()
	}
	cause := fmt.Sprintf("the file has no header, so give its columns by number: add %s. Its first row has %s",
		strings.Join(flags, " "), strings.Join(cells, ", "))
	return s.withPlace(&table.Error{Line: line, Cause: cause})
}
