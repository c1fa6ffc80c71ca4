package records

import (
	"slices"

	"github.com/timefence/timefence/internal/files/table"
)

// source is one file while it is being read, or several of one layout. Its fields are
// filled in the order in which they stand here.
type source struct {
	name string
	size int // in bytes
	kind *kind
	opts *Options
	// numbered holds the header for each column's number that a flag gives.
	numbered map[string]string
	// parts are the files or sheets that the source was put together from, if several.
	parts []*source

	// table is replaced by each step that reshapes it, and candidates is kept in
	// step with it.
	table      *table.Table
	candidates candidates
	// unpivoted is set if the file has a wide table, which was made a long one.
	unpivoted bool
	// datePartColumns are the columns that the date was joined from, if it was.
	datePartColumns []int

	// outlineNotes are kept apart from the tally, because they may come up only once, during
	// a reading of the rows that is then started afresh.
	outlineNotes []string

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

	sums       runningSums
	uncomputed uncomputedCells
	tally      tally
}

// openSources finds each file's table and the columns of its fields, so that its
// rows are ready to be read. The sources are in the order of the fields of [Files].
func openSources(files Files, opts *Options) ([]*source, error) {
	partsByKind, err := findAllParts(files, opts)
	if err != nil {
		return nil, err
	}
	allParts := slices.Concat(partsByKind...)
	joins, err := findJoins(files.Joins, opts, allParts)
	if err != nil {
		return nil, err
	}
	// A --column names a header as the file has it, so it is checked before reshaping.
	if err := checkColumnsApply(allParts, joins, opts.Columns); err != nil {
		return nil, err
	}
	sources := make([]*source, len(partsByKind))
	for i, parts := range partsByKind {
		if sources[i], err = reshapeAndCombine(parts, len(joins) > 0); err != nil {
			return nil, err
		}
	}
	if err := checkJoinFlagsApply(sources, joins, opts.Columns); err != nil {
		return nil, err
	}
	for _, heads := range joins {
		if err := joinAll(sources, heads); err != nil {
			return nil, err
		}
	}
	for _, s := range sources {
		if err := s.bind(); err != nil {
			return nil, err
		}
	}
	// A --where may name a column that only reshaping has made.
	if err := checkFiltersApply(sources, opts.Where); err != nil {
		return nil, err
	}
	return sources, nil
}

// findAllParts finds the tables of each kind of file that is given, and the candidates
// for their fields.
func findAllParts(files Files, opts *Options) ([][]*source, error) {
	var partsByKind [][]*source
	var given []*kind
	for i, list := range [][]File{files.Orders, files.Forecast, files.Purchases, files.Versions} {
		if len(list) == 0 {
			continue
		}
		k := kinds[i]
		parts, err := findParts(k, list, opts, func(file File) ([]*table.Table, error) {
			return findTables(k, file, files.Joins, opts)
		})
		if err != nil {
			return nil, err
		}
		partsByKind = append(partsByKind, parts)
		given = append(given, k)
	}
	for _, part := range slices.Concat(partsByKind...) {
		part.resolveNumbers(given)
		part.candidates = findCandidates(part.kind, part.table.Header, part.opts.Columns)
	}
	return partsByKind, nil
}

// findTables finds the table in a file, or in each of its chosen sheets.
func findTables(k *kind, file File, joins []File, opts *Options) ([]*table.Table, error) {
	// A column's number must not be found among a row's quantities, and make it the header.
	flags := slices.DeleteFunc(slices.Clone(opts.Columns), Column.givesNumber)
	options := table.Options{
		Conventions: opts.Conventions,
		Subject:     k.name,
		NamesColumnsByNumber: slices.ContainsFunc(opts.Columns, func(c Column) bool {
			return c.givesNumber() && c.appliesTo(k)
		}),
		IsHeader: func(cells []string) bool {
			if len(cells) == 1 {
				return false // as every row is under the wrong separator
			}
			c := findCandidates(k, cells, flags)
			return c.coverRequiredFields()
		},
		// An order book may have only due dates, and lines may have their dates in a join.
		MayBeHeader: func(cells []string) bool {
			if len(cells) == 1 || (k != ordersKind && len(joins) == 0) {
				return false
			}
			c := findCandidates(k, cells, flags)
			return c.has("quantity") && (c.has("due") || (len(joins) > 0 && c.has(k.idField())))
		},
	}
	if slices.ContainsFunc(joins, file.hasSameContent) {
		options.NotSheets = opts.sheetsNamedFor(joinName)
	}
	return table.ReadSheets(file.Data, opts.sheetsFor(k), options)
}

// reshapeAndCombine brings each part into the shape of one row a record, and returns
// one source for them all.
func reshapeAndCombine(parts []*source, hasJoins bool) (*source, error) {
	for _, part := range parts {
		part.makeRowsStandAlone(hasJoins)
		if err := part.unpivotIfWide(); err != nil {
			return nil, err
		}
	}
	return combine(parts)
}

// bind binds the fields, the group and the filters to their columns.
func (s *source) bind() error {
	if err := s.joinDateParts(); err != nil {
		return err
	}
	if err := s.bindFields(); err != nil {
		return err
	}
	if err := s.bindGroup(); err != nil {
		return err
	}
	if err := s.bindFilters(); err != nil {
		return err
	}
	return s.dropOverlaps()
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
