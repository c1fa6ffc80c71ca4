package records

import (
	"errors"
	"fmt"
	"slices"

	"github.com/timefence/timefence/internal/files/table"
)

// isFatal reports whether an error makes the whole file unusable, so that skipping
// the row would not be enough.
func isFatal(err error) bool {
	_, fatal := errors.AsType[*table.Error](err)
	return fatal
}

// place names the file for a message, and its sheet if it has one.
func (s *source) place() string {
	if s.table == nil || s.table.Sheet == "" || s.parts != nil {
		return s.name
	}
	return s.name + ", sheet " + table.Quote(s.table.Sheet)
}

// placeOfLine says where a row is, as [Report.Place] does. Use it for the Line of a
// row in any message, as in "first on " + s.placeOfLine(r.Line).
func (s *source) placeOfLine(line int) string { return s.tally.Place(line) }

// withPlace puts the file's name before an error of package table. The result
// reads "orders.csv, line 3: …" or, without a line, "orders.csv: …".
func (s *source) withPlace(err error) error {
	if tableErr, ok := errors.AsType[*table.Error](err); ok && tableErr.Line > 0 {
		if s.parts != nil {
			part, line := s.table.Parts.Locate(tableErr.Line)
			return s.parts[part].withPlace(&table.Error{Line: line, Cause: tableErr.Cause})
		}
		return fmt.Errorf("%s, %w", s.place(), err)
	}
	return fmt.Errorf("%s: %w", s.place(), err)
}

const adviceNameEncoding = "the file is not UTF-8; name its code page, as in --encoding windows-1250, " +
	"or save it as CSV UTF-8"

// headerErrorf returns an error that points at the file's header line. If the
// message has letters that a wrongly guessed encoding could garble, it says so.
func (s *source) headerErrorf(format string, args ...any) error {
	cause := fmt.Sprintf(format, args...)
	if s.table.Guessed && !isPrintableASCII(cause) {
		cause += ". If letters look wrong: " + adviceNameEncoding
	}
	return s.withPlace(&table.Error{Line: s.table.HeaderLine, Cause: cause})
}

// noSuchHeaderError returns the error for a flag whose header is in none of the
// sources that the flag could apply to. It lists the headers that each does have.
func noSuchHeaderError(sources []*source, flag fmt.Stringer, header string) error {
	if len(sources) == 0 {
		return fmt.Errorf("%s applies to none of the files given; remove it", flag)
	}
	errs := make([]error, len(sources))
	for i, s := range sources {
		errs[i] = s.headerErrorf("%s names no column: there is no header %s; use one of %s",
			flag, table.Quote(header), table.List(s.table.Header))
	}
	if _, isNumber := parseColumnNumber(header); isNumber && sources[0].kind != sources[len(sources)-1].kind {
		errs = append(errs, errors.New(
			`a number holds for one kind of file; name that, as in --column "orders.date=3", or use the header`))
	}
	return errors.Join(errs...)
}

// noUsableRowError explains why a file gave no record.
func (s *source) noUsableRowError() error {
	if s.tally.Unreadable() > 0 {
		return fmt.Errorf(
			"%s: no row is usable, so --skip-invalid cannot help; correct the file or the --column flags. %s",
			s.place(), s.tally.listUnreadable())
	}
	if s.tally.Filtered == 0 {
		return s.headerErrorf("the file has a header but no rows; export it again with the %s", s.kind.name)
	}
	for _, c := range s.conditions {
		if !slices.Contains(c.matched, true) {
			return s.noMatchError(c, c.filters[0])
		}
	}
	return fmt.Errorf("%s: no row matches all the --where flags at once; remove one", s.place())
}

// checkAllRowsReadable returns an error that lists the unreadable rows of every
// file, if there are any.
func checkAllRowsReadable(sources []*source) error {
	const advice = "Correct the file, or add --skip-invalid to go on without such rows"
	var errs []error
	for _, s := range sources {
		if s.tally.Unreadable() > 0 {
			errs = append(errs, fmt.Errorf("%s: %s\n%s", s.place(), s.tally.listUnreadable(), advice))
		}
	}
	return errors.Join(errs...)
}
