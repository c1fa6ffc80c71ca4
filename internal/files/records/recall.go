package records

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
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
	// matching are the reused filters, without the values that no row has.
	matching []engine.RowFilter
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
	own := r.reused.Where
	for _, k := range plannedKinds {
		others := without(engine.Reading{Where: memory.Of(k.name).Where}, With(r.reused, given))
		r.borrowFilters(others.Where)
	}
	for i, filter := range r.reused.Where {
		// A borrowed filter that matches nothing may not be meant for this file, so Read asks.
		isTrusted := i < len(own) || strings.EqualFold(filter.Column, memory.SplitBy)
		if isTrusted {
			filter.Values = in.valuesFound(filter)
		}
		r.matching = append(r.matching, filter)
	}
	return r
}

// fitColumns passes over the remembered columns that the input does not have. If there are
// any, its layout is another one, so the fields that were left unread are read again.
func (r *recall) fitColumns() {
	isLacking := func(c engine.FieldColumn) bool {
		byNumber := isColumnNumber(c.Header) && !r.namesItsColumns()
		return c.Header != "" && !r.hasHeader(c.Header) && !byNumber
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
func (r *recall) borrowFilters(filters []engine.RowFilter) {
	for _, filter := range filters {
		switch {
		case !r.canFilter(filter):
		case r.isStatusColumn(filter.Column):
			r.unfiltered = append(r.unfiltered, filter.Column)
		default:
			r.reused.Where = append(r.reused.Where, filter)
		}
	}
}

// hasNoRow reports whether the input has rows, and the filter on some column keeps none.
func (r *recall) hasNoRow() bool {
	matchesNone := func(filter engine.RowFilter) bool { return len(filter.Values) == 0 }
	return slices.ContainsFunc(r.matching, matchesNone) && r.hasRows()
}

// finish checks that each reused filter was applied, and notes what was reused.
func (r *recall) finish(report *Report) error {
	for _, filter := range r.reused.Where {
		if !report.Layout.listsHeader(filter.Column) && !r.hasHeader(filter.Column) {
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

// recalls has an entry for each kind of file that is read.
type recalls []recall

// checkAgree refuses kinds of file that are remembered to differ in something that holds
// for all the files of one reading.
func (all recalls) checkAgree() error {
	type claim struct{ kind, value string }
	claims := map[string]claim{}
	var conflict error
	for _, r := range all {
		add := func(subject, value string) {
			earlier, claimed := claims[strings.ToLower(subject)]
			if claimed && earlier.kind != r.kind.name && earlier.value != value {
				conflict = fmt.Errorf("the plan remembers %s in one way for the %s, and in another for the %s; "+
					"give one file at a time, or say what holds for both", subject, earlier.kind, r.kind.name)
			}
			claims[strings.ToLower(subject)] = claim{r.kind.name, value}
		}
		for _, filter := range r.reused.Where {
			add("--where "+strconv.Quote(filter.Column), valuesOf(filter))
		}
		for _, column := range r.unfiltered {
			add("--where "+strconv.Quote(column), "")
		}
		for _, status := range r.reused.Statuses {
			add("--status "+strconv.Quote(status.Status), status.Meaning)
		}
		for _, unit := range r.reused.Units {
			add("--unit "+strconv.Quote(unit.Unit), fmt.Sprint(unit.Factor))
		}
		formats := map[string]string{
			"--date-order": r.reused.DateOrder, "--decimal": r.reused.Decimal, "--encoding": r.reused.Encoding,
		}
		for flag, value := range formats {
			if value != "" {
				add(flag, value)
			}
		}
	}
	return conflict
}

// withoutFormats returns the recalls with the order of dates and the decimal mark passed
// over, and whether any had one.
func (all recalls) withoutFormats() (_ recalls, differs bool) {
	all = slices.Clone(all)
	for i := range all {
		r := &all[i]
		differs = differs || r.reused.DateOrder != "" || r.reused.Decimal != ""
		r.unfit.DateOrder, r.reused.DateOrder = r.reused.DateOrder, ""
		r.unfit.Decimal, r.reused.Decimal = r.reused.Decimal, ""
	}
	return all, differs
}

// read reads the files with the reused options added. A kind of file that has no row for
// the plan is not passed on, since Read would take its filter for a typing mistake.
func (all recalls) read(files Files, given Options, read ReadFunc) (*Set, error) {
	options := given
	lists := map[*kind]*[]File{ordersKind: &files.Orders, forecastKind: &files.Forecast, purchasesKind: &files.Purchases}
	var toRead recalls
	for _, r := range all {
		if r.hasNoRow() {
			*lists[r.kind] = nil
		} else {
			toRead = append(toRead, r)
			r.addTo(&options)
		}
	}
	set := new(Set)
	if len(toRead) < len(all) {
		toRead.dropFlagsOfOthers(&files, &options)
	}
	if !files.IsEmpty() {
		var err error
		if set, err = read(files, options); err != nil {
			return nil, err
		}
	}
	for i, r := range all {
		if r.hasNoRow() {
			set.Reports = slices.Insert(set.Reports, i, r.allFiltered())
		}
	}
	return set, nil
}

// addTo adds the reused options to those of a reading.
func (r *recall) addTo(options *Options) {
	reused := r.reused
	reused.Where = r.matching
	// Several filters may each match a row, and yet leave none.
	options.AllowEmpty = options.AllowEmpty || (r.kind == ordersKind && reused.Where != nil && r.hasRows())
	more, _ := optionsOf(r.kind, &reused) // it is part of what has been checked
	options.Columns = addNew(options.Columns, more.Columns)
	options.Where = addNew(options.Where, more.Where)
	options.Statuses = addNew(options.Statuses, more.Statuses)
	options.Units = addNew(options.Units, more.Units)
	options.Sheets = addNew(options.Sheets, more.Sheets)
	options.DateOrder = cmp.Or(options.DateOrder, more.DateOrder)
	options.Decimal = cmp.Or(options.Decimal, more.Decimal)
	if more.CodePage.Encoding != nil {
		options.CodePage = more.CodePage
	}
}

// dropFlagsOfOthers leaves out the user's columns, filters and joins that apply to none of
// these inputs, as they were meant for a file that is not read.
func (all recalls) dropFlagsOfOthers(files *Files, options *Options) {
	options.Columns = slices.DeleteFunc(slices.Clone(options.Columns), func(c Column) bool {
		return !slices.ContainsFunc(all, func(r recall) bool { return r.takesColumn(c) })
	})
	options.Where = slices.DeleteFunc(slices.Clone(options.Where), func(f Filter) bool {
		filter := engine.RowFilter{Column: f.Header, Values: []string{f.Value}}
		return !slices.ContainsFunc(all, func(r recall) bool { return r.canFilter(filter) })
	})
	if !slices.ContainsFunc(all, func(r recall) bool { return r.kind != forecastKind }) {
		files.Joins = nil
	}
}

// explain adds to an error of Read what the plan's memory has to do with it.
func (all recalls) explain(err error) error {
	errs := []error{err}
	for _, r := range all {
		for _, filter := range r.reused.Where {
			if !r.canFilter(filter) && strings.Contains(err.Error(), strconv.Quote(filter.Column)) {
				return r.lostColumnError(filter)
			}
		}
		if flags := FlagsOf(r.reused); flags != "" {
			errs = append(errs, fmt.Errorf("The %s were read as the plan remembers: %s", r.kind.name, flags))
		}
	}
	if len(errs) > 1 {
		errs = append(errs, errors.New("A flag overrides the one that is remembered; to do without all of them, "+
			"add --ignore-remembered"))
	}
	return errors.Join(errs...)
}
