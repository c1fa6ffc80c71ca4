package records

import (
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
)

// Given returns the flags with which some files were read, in the form in which a plan
// remembers them. Each kind of file gets those that applied to it. Memory is what the
// plan remembered during that reading, and the reports are its result.
func Given(files Files, given Options, memory engine.Files, reports []Report) engine.Files {
	var flags engine.Files
	for i, in := range inputsOf(files, &given, memory) {
		*flags.Of(in.kind.name) = in.applied(&reports[i])
	}
	return flags
}

// Unremembered returns those of some flags that a plan does not remember as they are.
func Unremembered(flags, remembered engine.Reading) engine.Reading {
	differing := engine.Reading{
		Statuses: notIn(remembered.Statuses, flags.Statuses),
		Units:    notIn(remembered.Units, flags.Units),
	}
	// A field's columns are remembered together, or not at all.
	changed := notIn(remembered.Columns, flags.Columns)
	differing.Columns = notIn(keep(flags.Columns, changed, fieldOf), flags.Columns)
	for _, filter := range flags.Where {
		i := indexOfFilter(remembered.Where, filter.Column)
		if i < 0 || valuesOf(remembered.Where[i]) != valuesOf(filter) {
			differing.Where = append(differing.Where, filter)
		}
	}
	if !slices.EqualFunc(remembered.Sheets, flags.Sheets, strings.EqualFold) {
		differing.Sheets = flags.Sheets
	}
	if flags.DateOrder != remembered.DateOrder {
		differing.DateOrder = flags.DateOrder
	}
	if flags.Decimal != remembered.Decimal {
		differing.Decimal = flags.Decimal
	}
	if flags.Encoding != remembered.Encoding {
		differing.Encoding = flags.Encoding
	}
	return differing
}

// ForAllProducts returns what a product's plan remembers, without the filter that keeps
// that product's rows, for files that are split by a column.
func ForAllProducts(memory engine.Files, splitBy string) engine.Files {
	product := engine.Reading{Where: []engine.RowFilter{{Column: splitBy}, {Column: memory.SplitBy}}}
	for _, k := range plannedKinds {
		*memory.Of(k.name) = without(*memory.Of(k.name), product)
	}
	memory.SplitBy = splitBy
	return memory
}

// ForProduct returns what the plan of one product is to remember, once the files of some
// reports have been split by a column.
func ForProduct(memory engine.Files, reports []Report, splitBy, product string) engine.Files {
	forProduct := ForAllProducts(memory, splitBy)
	own := engine.Reading{Where: []engine.RowFilter{{Column: splitBy, Values: []string{product}}}}
	for _, k := range plannedKinds {
		wasSplit := indexOfFilter(memory.Of(k.name).Where, splitBy) >= 0
		if wasSplit || slices.ContainsFunc(reports, func(r Report) bool { return r.Kind == k.name }) {
			*forProduct.Of(k.name) = With(*forProduct.Of(k.name), own)
		}
	}
	return forProduct
}

// applied returns the user's flags that had an effect on the input, given its report.
func (in *input) applied(report *Report) engine.Reading {
	r := in.givenReading()
	layout := &report.Layout
	var filters []engine.RowFilter
	for _, filter := range r.Where {
		if layout.listsHeader(filter.Column) || in.hasColumn(filter.Column) {
			filters = append(filters, filter)
		}
	}
	r.Where = filters
	if layout.Sheet == "" {
		r.Sheets = nil
	}
	if in.kind == forecastKind {
		r.Statuses = nil
	}
	return r
}
