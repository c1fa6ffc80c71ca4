package records

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
)

// ReadFunc is [Read], or a function that calls it with further options.
type ReadFunc func(Files, Options) (*Set, error)

// ReadRemembered reads files with the given options, and with those that a plan
// remembers and that the given ones do not override. Each report notes what was reused.
//
// What is remembered describes earlier files, so it is held less strictly than a flag. A
// column, a sheet or a format that does not fit the file is passed over, with a note, and
// a filter may match no row. But a filter whose column has gone is an error, since the
// file may hold other plans' rows.
func ReadRemembered(files Files, given Options, memory engine.Files, read ReadFunc) (*Set, error) {
	if memory.IsEmpty() {
		return read(files, given)
	}
	var recalls recalls
	for _, in := range inputsOf(files, &given, memory) {
		if _, err := optionsOf(in.kind, &in.remembered); err != nil {
			return nil, err
		}
		recalls = append(recalls, newRecall(in, memory))
	}
	if err := recalls.checkAgree(); err != nil {
		return nil, err
	}

	set, err := recalls.read(files, given, read)
	// A format that leaves rows unreadable is not this file's, if the file does without it.
	if withoutFormats, differs := recalls.withoutFormats(); differs && !isWhollyRead(set, err) {
		if other, otherErr := withoutFormats.read(files, given, read); isWhollyRead(other, otherErr) {
			recalls, set, err = withoutFormats, other, nil
		}
	}
	if err != nil {
		return nil, recalls.explain(err)
	}
	for i := range recalls {
		if err := recalls[i].finish(&set.Reports[i]); err != nil {
			return nil, err
		}
	}
	return set, nil
}

func isWhollyRead(set *Set, err error) bool {
	return err == nil && !slices.ContainsFunc(set.Reports, func(r Report) bool { return r.Unreadable() > 0 })
}

// recall is what a plan remembers that bears on one input.
type recall struct {
	*input
	// reused is what the input is read with, and unfit what is passed over.
	reused, unfit engine.Reading
	// borrowed are the columns of the filters that are remembered for another kind of file,
	// and that do not name the plan's product.
	borrowed []string
	// unfiltered are the columns that the input has, and on which only other kinds of
	// file are filtered.
	unfiltered []string
}

func newRecall(in *input, memory engine.Files) recall {
	given := in.givenReading()
	r := recall{input: in, reused: without(in.remembered, given)}
	r.fitColumns()
	if r.reused.Sheets != nil {
		in.open()
		r.unfit.Sheets = keep(r.reused.Sheets, in.sheets, strings.TrimSpace)
		r.reused.Sheets = in.sheets
	}
	for _, k := range plannedKinds {
		others := without(engine.Reading{Where: memory.Of(k.name).Where}, With(r.reused, given))
		r.borrowFilters(others.Where, memory.SplitBy)
	}
	return r
}

// fitColumns passes over the remembered columns that the input does not have. If there are
// any, its layout is another one, so the fields that were left unread are read again.
func (r *recall) fitColumns() {
	isLacking := func(c engine.FieldColumn) bool {
		column := Column{Field: c.Field, Header: c.Header}
		// A number says nothing of a file whose headers tell its columns.
		return !r.takesColumn(column) || (column.givesNumber() && !r.hasHeader(c.Header) && r.namesItsColumns())
	}
	remembered := r.reused.Columns
	if !slices.ContainsFunc(remembered, isLacking) {
		return
	}
	r.reused.Columns = nil
	for _, column := range remembered {
		if column.Header == "" || isLacking(column) {
			r.unfit.Columns = append(r.unfit.Columns, column)
		} else {
			r.reused.Columns = append(r.reused.Columns, column)
		}
	}
}

// borrowFilters takes over the filters of another kind of file, where the input has
// their column: the first forecast is for the same product as the orders. Statuses are
// the exception, since each kind has its own.
func (r *recall) borrowFilters(filters []engine.RowFilter, splitBy string) {
	for _, filter := range filters {
		_, isNumber := parseColumnNumber(filter.Column)
		switch {
		case isNumber || !r.canFilter(filter):
		case r.isStatusColumn(filter.Column):
			r.unfiltered = append(r.unfiltered, filter.Column)
		default:
			r.reused.Where = append(r.reused.Where, filter)
			if !strings.EqualFold(filter.Column, splitBy) {
				r.borrowed = append(r.borrowed, filter.Column)
			}
		}
	}
}

// finish checks that each reused filter was applied, and notes what was reused.
func (r *recall) finish(report *Report) error {
	for _, filter := range r.reused.Where {
		if !report.Layout.listsHeader(filter.Column) && !r.hasColumn(filter.Column) {
			return r.lostColumnError(filter)
		}
	}
	notes := &report.Layout.Notes
	if flags := FlagsOf(r.reused); flags != "" {
		*notes = append(*notes, "read as the plan remembers: "+flags)
	}
	if flags := FlagsOf(r.unfit); flags != "" {
		*notes = append(*notes, "read without what the plan remembers, but does not fit this file: "+flags)
	}
	return nil
}

func (r *recall) lostColumnError(filter engine.RowFilter) error {
	return fmt.Errorf("%s: the plan takes only the rows with %s, but there is no column %q. "+
		"Export the %s with that column or, if all these rows are the plan's, add --ignore-remembered",
		r.name(), FlagsOf(engine.Reading{Where: []engine.RowFilter{filter}}), filter.Column, r.kind.name)
}
