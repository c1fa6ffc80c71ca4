package records

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
)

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

// read reads the files with the reused options added. [Read] takes a filter that matches
// no row for a typing mistake, so after an error it is tried again without any such.
func (all recalls) read(files Files, given Options, read ReadFunc) (*Set, error) {
	set, err := all.readMatching(files, given, read)
	if err == nil {
		return set, nil
	}
	if matching, differs := all.withoutUnmatched(files, given); differs {
		return matching.readMatching(files, given, read)
	}
	return nil, err
}

// withoutUnmatched returns the recalls without the filters' values that no row has, and
// whether there were any. It keeps those of a borrowed filter, which may not be meant for
// the file, so that the user is asked.
func (all recalls) withoutUnmatched(files Files, options Options) (_ recalls, differs bool) {
	options.Location = cmp.Or(options.Location, time.UTC)
	for _, r := range all {
		r.addTo(&options)
	}
	sources, err := openSources(files, &options)
	if err != nil {
		return all, false
	}
	all = slices.Clone(all)
	for i := range all {
		r, s := &all[i], sources[i]
		for row := range s.table.Rows() {
			if row.Err == nil {
				s.passesFilters(row)
			}
		}
		r.filters = nil
		for _, filter := range r.reused.Where {
			filter.Values = slices.DeleteFunc(slices.Clone(filter.Values), func(value string) bool {
				condition, matched := s.findFilter(Filter{Header: filter.Column, Value: value})
				unmatched := condition != nil && !matched && !slices.Contains(r.borrowed, filter.Column)
				differs = differs || unmatched
				return unmatched
			})
			r.filters = append(r.filters, filter)
		}
	}
	return all, differs
}

// readMatching reads the kinds of file that may have a row for the plan, and reports the
// others as filtered.
func (all recalls) readMatching(files Files, options Options, read ReadFunc) (*Set, error) {
	lists := []*[]File{&files.Orders, &files.Forecast, &files.Purchases}
	var toRead recalls
	for _, r := range all {
		if r.hasNoRow() {
			*lists[slices.Index(plannedKinds, r.kind)] = nil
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
	reused.Where = r.filters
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
	var reused []string
	for _, r := range all {
		for _, filter := range r.reused.Where {
			isLost := !r.canFilter(filter) && !r.hasNumber(filter.Column)
			if isLost && strings.Contains(err.Error(), strconv.Quote(filter.Column)) {
				return r.lostColumnError(filter)
			}
		}
		if flags := FlagsOf(r.reused); flags != "" {
			reused = append(reused, flags+" for the "+r.kind.name)
		}
	}
	if reused == nil {
		return err
	}
	return fmt.Errorf("%w\nThe plan remembers %s. A flag overrides its like; to do without them all, "+
		"add --ignore-remembered", err, strings.Join(reused, ", and "))
}
