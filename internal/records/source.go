package records

import (
	"errors"
	"fmt"
	"slices"

	"github.com/timefence/timefence/internal/table"
)

// source is one file while it is read.
type source struct {
	name       string
	size       int
	kind       kind
	table      *table.Table
	opts       *Options
	fields     map[string]*field
	group      *field
	conditions []*condition
	tally      tally
}

// open finds each file's header, and the columns that the options name.
func open(files Files, opts *Options) ([]*source, error) {
	var sources []*source
	for i, file := range []*File{files.Orders, files.Forecast, files.Purchases, files.Versions} {
		if file == nil {
			continue
		}
		t, err := table.Read(file.Data)
		if err != nil {
			return nil, fmt.Errorf("%s, %w", file.Name, err)
		}
		s := &source{name: file.Name, size: len(file.Data), kind: kinds[i], table: t, opts: opts}
		s.tally.File = file.Name
		sources = append(sources, s)
	}
	if err := checkColumnsApply(sources, opts.Columns); err != nil {
		return nil, err
	}
	if err := checkFiltersApply(sources, opts.Where); err != nil {
		return nil, err
	}
	for _, s := range sources {
		if err := s.bindFields(); err != nil {
			return nil, err
		}
		if err := s.bindGroup(); err != nil {
			return nil, err
		}
		if err := s.bindFilters(); err != nil {
			return nil, err
		}
	}
	return sources, nil
}

// collect returns a record for each row that is wanted and readable, and
// counts every row.
func collect[Record any](s *source, read func(*row) Record) ([]Record, error) {
	// Room is made once, as growing would take several times the final size. The
	// second bound keeps a file of blank lines from claiming much.
	const shortestRow = len("1/1/24,1\n")
	records := make([]Record, 0, min(s.table.MaxRows(), s.size/shortestRow))

	var r row
	for next := range s.table.Rows() {
		s.tally.Rows++
		r = row{Row: next, opts: s.opts, fault: next.Err}
		// A row whose cells have slipped cannot be trusted to fail a filter.
		if r.fault == nil {
			if !s.wants(next) {
				s.tally.Filtered++
				continue
			}
			if record := read(&r); r.fault == nil {
				records = append(records, record)
				continue
			}
		}
		if isFatal(r.fault) {
			return nil, fmt.Errorf("%s, %w", s.name, r.fault)
		}
		s.tally.skip(&r)
	}

	s.tally.Used = len(records)
	if len(records) < cap(records)/2 {
		records = append([]Record(nil), records...)
	}
	return records, nil
}

func (s *source) has(header string) bool { return len(s.table.Find(header)) > 0 }

// column returns the one column that has a header, or -1 where none has.
func (s *source) column(header string) (int, error) {
	switch columns := s.table.Find(header); len(columns) {
	case 0:
		return -1, nil
	case 1:
		return columns[0], nil
	default:
		return 0, s.headerError("columns %d and %d are both headed %s; rename one", columns[0]+1, columns[1]+1, table.Quote(header))
	}
}

func (s *source) headerError(format string, args ...any) error {
	return fmt.Errorf("%s, line %d: %s", s.name, s.table.HeaderLine, fmt.Sprintf(format, args...))
}

// noSuchHeader says of each file that it lacks a header, and what it has.
func noSuchHeader(sources []*source, flag fmt.Stringer, header string) error {
	if len(sources) == 0 {
		return fmt.Errorf("%s applies to none of the files given; remove it", flag)
	}
	faults := make([]error, len(sources))
	for i, s := range sources {
		faults[i] = s.headerError("%s names no column: there is no header %s; use one of %s", flag, table.Quote(header), list(s.table.Header))
	}
	return errors.Join(faults...)
}

// noUsableRow explains why a file gave no record.
func (s *source) noUsableRow() error {
	switch t := &s.tally; {
	case t.Rows == 0:
		return s.headerError("the file has a header but no rows; export it again with the orders")
	case t.Unreadable() > 0:
		return fmt.Errorf("%s: no row is usable, so --skip-invalid cannot help; correct the file or the --column flags. %s", s.name, t.listUnreadable())
	}
	for _, c := range s.conditions {
		if !slices.Contains(c.matched, true) {
			return s.noMatch(c, c.filters[0])
		}
	}
	return fmt.Errorf("%s: no row matches all the --where flags at once; remove one", s.name)
}
