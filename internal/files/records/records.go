// Package records reads the orders, forecasts and purchases in users' files, and
// the plan versions of other systems.
//
// A field is something that a record needs, such as its date. A column is where a
// file has it, under some header. Each kind of file has its own fields (kinds.go).
//
// # From cells to records
//
// [Read] takes each file through these steps. A source holds the file on its way
// (source.go).
//
//  1. Package table finds the header and the rows.
//  2. The headers are matched with the fields (candidates.go), by the user's flags
//     (column.go, numbered.go) and by the words that package vocabulary knows.
//  3. The table is reshaped, if need be, so that a row is a record and a field is a
//     column. Each row of a report is made to stand alone (shape.go), a wide table is
//     unpivoted (wide.go, lags.go), several files are put together (parts.go,
//     overlap.go) or joined (join.go), and so are the parts of a date (dateparts.go).
//  4. Each field is bound to its column (field.go, extras.go, guesses.go).
//  5. The rows are read (collect.go), unless they are alternatives (alternatives.go).
//     Filters and totals leave some out (filter.go, totals.go). Each of the others
//     becomes a record (orders.go, forecasts.go, purchases.go, versions.go), whose
//     values a rowReader reads (row.go). Orders and purchases share the reading of a
//     line (lines.go): its status, its unit and its schedule lines (status.go, units.go,
//     schedule.go), and what is left of it (progress.go).
//  6. Records that belong together are combined: negative rows reduce their orders
//     and purchases (reductions.go, returns.go), part receipts are joined (receipts.go),
//     and forecasts are added up and spread (spread.go). What has left of each order
//     follows (shipments.go).
//  7. The columns that were not read are checked for any that may matter (unread.go).
//
// [ReadRemembered] first adds the flags that a plan remembers (recall.go).
//
// Each file gets a [Report], which accounts for every row and says how the file
// was read. Where a file can be read in two ways, the error asks, and names the
// flag that answers.
package records

import (
	"cmp"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/table"
)

// File is a file's content, and the name by which messages call it.
type File struct {
	Name string
	Data []byte
}

// Files are the files that are read together. Each list may be empty. The files of
// one list have the same layout, and are read as one table.
type Files struct {
	Orders, Forecast, Purchases []File
	// Versions holds another planning system's plans.
	Versions []File
	// Joins add their columns to the files that share a key with them, as a file of
	// order headers does to one of order lines.
	Joins []File
}

// IsEmpty reports whether there is no file at all.
func (f *Files) IsEmpty() bool {
	return len(f.Orders)+len(f.Forecast)+len(f.Purchases)+len(f.Versions)+len(f.Joins) == 0
}

// Options says how files are read. The zero value reads every row, and finds each
// field under its own name or one of its usual headers.
type Options struct {
	// Columns say under which headers some fields are found.
	Columns []Column
	// Where keeps only the rows that have, under each header that it names, one of
	// the values that it gives for that header. The other rows need not be readable.
	Where []Filter
	// SplitBy is the header under which each row names its group, for [Set.Split].
	// In a table with a column for each product, the product is the group.
	SplitBy string
	// Statuses say what some statuses mean, over the usual meaning of their words.
	Statuses []StatusRule
	// Units say how many of the plan's units each of some units of measure is.
	Units []UnitRule
	// ByLag says that each row of a file of versions is one version. Its columns of
	// numbers are the row's own period and the ones that follow.
	ByLag bool
	// SkipInvalid goes on without unreadable rows, and reports them.
	SkipInvalid bool
	// AllowEmpty accepts a file of orders that has a header, and no row that the filters keep.
	AllowEmpty bool
	// mayMatchNoRow are those of Where that a plan remembers, and so are no typing mistakes.
	mayMatchNoRow []Filter
	// Conventions say how dates, numbers and text are written, where a file may
	// not show it.
	table.Conventions
	// Sheets choose the sheets of workbooks.
	Sheets []Sheet
	// Location is the time zone of dates, and of time stamps without an offset.
	// Nil means UTC.
	Location *time.Location
	// Now, if set, is the present time. A later ship date is a plan, and no shipment.
	Now time.Time
	// Unit, if set, is the longest period that may stand for a date. With weeks, a
	// row that is dated by a month is unreadable, unless it is a forecast. That is spread.
	Unit engine.Unit
	// Whole makes a quantity with a fraction unreadable.
	Whole bool
	// CheckDate, if set, is called with every date and forecast period of a row. If
	// it returns an error, the row is unreadable.
	CheckDate func(engine.Date) error
	// Suppliers, if not empty, makes a purchase from any other supplier unreadable.
	Suppliers []string
}

// Set holds the records of some files, in the order of their rows. The records
// share no memory with the files.
type Set struct {
	Orders []Order
	// Reductions are in the order of the times in their rows.
	Reductions []Reduction
	Forecasts  []Forecast
	Purchases  []Purchase
	// Withdrawn are the purchases that were cancelled before anything arrived. They
	// are not among the Purchases.
	Withdrawn []Purchase
	Versions  []Planned
	// Reports has an entry for each file that was given, in the order of the fields
	// of [Files].
	Reports []Report
}

// Read reads the files into records. Every error that it returns is due to bad
// input, and names the place, the cause and the fix.
//
// It fails if a file is no usable table, if a flag fits no file, if the file of
// orders has no usable row, or if the file of versions has no row. Unless
// [Options.SkipInvalid] is set, it also fails if any row is unreadable.
func Read(files Files, opts Options) (*Set, error) {
	opts.Location = cmp.Or(opts.Location, time.UTC)

	sources, err := openSources(files, &opts)
	if err != nil {
		return nil, err
	}
	var set Set
	for _, s := range sources {
		if err := s.checkAlternatives(); err != nil {
			return nil, err
		}
		if err := s.readInto(&set); err != nil {
			return nil, err
		}
		set.Reports = append(set.Reports, s.report())
	}

	if err := checkFiltersMatch(sources, notIn(opts.mayMatchNoRow, opts.Where)); err != nil {
		return nil, err
	}
	if len(files.Orders) > 0 && len(set.Orders) == 0 && len(set.Reductions) == 0 {
		if orders := sources[0]; !opts.AllowEmpty || orders.tally.Unreadable() > 0 {
			return nil, orders.noUsableRowError()
		}
	}
	if !opts.SkipInvalid {
		if err := checkAllRowsReadable(sources); err != nil {
			return nil, err
		}
	}
	return &set, nil
}
