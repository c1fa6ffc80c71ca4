package records

import (
	"errors"

	"github.com/timefence/timefence/internal/files/table"
)

// source is one file while it is being read. Its fields are filled in the order
// in which they stand here.
type source struct {
	name string
	size int // in bytes
	kind *kind
	opts *Options

	// table is replaced by each step that reshapes it, and candidates is kept in
	// step with it.
	table      *table.Table
	candidates candidates
	// unpivoted is set if the file has a wide table, which was made a long one.
	unpivoted bool
	// datePartColumns are the columns that the date was joined from, if it was.
	datePartColumns []int

	// fields holds the fields that the file has, by name.
	fields map[string]*field
	// dueOnly is set for an order book that has due dates, and no dates of ordering.
	// It has no field "date", and its field "due" is required.
	dueOnly bool
	// alsoRead are the columns that a reader uses beside the fields ([source.markRead]).
	alsoRead []readColumn
	// group is the column of [Options.SplitBy], or nil.
	group      *field
	conditions []*condition

	// onAccept, if set, is called by [collect] for each row that gives a record, right
	// after that record has been read. Totals and unreadable rows never reach it.
	onAccept func(*rowReader)

	sums  runningSums
	tally tally
}

// openSources finds each file's table and the columns of its fields, so that its
// rows are ready to be read. The sources are in the order of the fields of [Files].
func openSources(files Files, opts *Options) ([]*source, error) {
	var sources []*source
	if len(files.Joins) > 0 {
		return nil, errors.New("files cannot be joined; join them first")
	}
	for i, list := range [][]File{files.Orders, files.Forecast, files.Purchases, files.Versions} {
		if len(list) == 0 {
			continue
		}
		if len(list) > 1 {
			return nil, errors.New("the " + kinds[i].name + " must be one file; join the files first")
		}
		file := list[0]
		s := &source{name: file.Name, size: len(file.Data), kind: kinds[i], opts: opts}
		if err := s.findTable(file.Data); err != nil {
			return nil, err
		}
		sources = append(sources, s)
	}
	// A --column names a header as the file has it, so it is checked before reshaping.
	if err := checkColumnsApply(sources, opts.Columns); err != nil {
		return nil, err
	}
	for _, s := range sources {
		if err := s.reshapeAndBind(); err != nil {
			return nil, err
		}
	}
	// A --where may name a column that only reshaping has made.
	if err := checkFiltersApply(sources, opts.Where); err != nil {
		return nil, err
	}
	return sources, nil
}

// findTable finds the file's table, and the candidates for its fields.
func (s *source) findTable(data []byte) error {
	t, err := table.Read(data, table.Options{
		Conventions: s.opts.Conventions,
		Sheet:       s.opts.sheetFor(s.kind),
		Subject:     s.kind.name,
		IsHeader:    s.isHeader,
		MayBeHeader: s.isOrderBookHeader,
	})
	if err != nil {
		return s.withPlace(err)
	}
	s.table = t
	s.candidates = findCandidates(s.kind, t.Header, s.opts.Columns)
	return nil
}

// isHeader reports whether a row names every field that the file must have.
func (s *source) isHeader(cells []string) bool {
	c := findCandidates(s.kind, cells, s.opts.Columns)
	return c.coverRequiredFields()
}

// isOrderBookHeader reports whether a row names enough for an order book that has
// only due dates.
func (s *source) isOrderBookHeader(cells []string) bool {
	if s.kind != ordersKind {
		return false
	}
	c := findCandidates(s.kind, cells, s.opts.Columns)
	return c.has("due") && c.has("quantity")
}

// reshapeAndBind brings the table into the shape of one row a record. It then
// binds the fields, the group and the filters to their columns.
func (s *source) reshapeAndBind() error {
	if err := s.unpivotIfWide(); err != nil {
		return err
	}
	if err := s.joinDateParts(); err != nil {
		return err
	}
	if err := s.bindFields(); err != nil {
		return err
	}
	if err := s.bindGroup(); err != nil {
		return err
	}
	return s.bindFilters()
}

// readInto reads the file's rows, and puts their records into the set.
func (s *source) readInto(set *Set) error {
	switch s.kind {
	case ordersKind:
		return s.readOrders(set)
	case forecastKind:
		return s.readForecasts(set)
	case purchasesKind:
		return s.readPurchases(set)
	default:
		return s.readVersions(set)
	}
}
