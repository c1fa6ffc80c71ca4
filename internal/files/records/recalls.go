package records

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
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

// read reads the files with the reused options added.
func (all recalls) read(files Files, options Options, read ReadFunc) (*Set, error) {
	for _, r := range all {
		r.addTo(&options)
	}
	return read(files, options)
}

// addTo adds the reused options to those of a reading.
func (r *recall) addTo(options *Options) {
	more, _ := optionsOf(r.kind, &r.reused) // it is part of what has been checked
	if r.kind == ordersKind && more.Where != nil && r.hasRows() {
		options.AllowEmpty = true
	}
	// A borrowed filter may not be meant for the file, so the user is asked if it matches nothing.
	for _, filter := range more.Where {
		if !slices.Contains(r.borrowed, filter.Header) {
			options.mayMatchNoRow = append(slices.Clip(options.mayMatchNoRow), filter)
		}
	}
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
