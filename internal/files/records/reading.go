package records

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
)

// A plan keeps the flags for each kind of file as an [engine.Reading]. This file
// translates between the two, and says which entry overrides which.

// columnsOf returns a reading's columns, as flags for one kind of file.
func columnsOf(k *kind, r *engine.Reading) []Column {
	var columns []Column
	for _, c := range r.Columns {
		columns = append(columns, Column{File: k.name, Field: c.Field, Header: strings.TrimSpace(c.Header)})
	}
	return columns
}

// filtersOf returns a flag for each value of some filters.
func filtersOf(filters ...engine.RowFilter) []Filter {
	var flags []Filter
	for _, filter := range filters {
		for _, value := range filter.Values {
			flags = append(flags, Filter{Header: filter.Column, Value: value})
		}
	}
	return flags
}

// optionsOf returns the options that a reading gives for one kind of file.
func optionsOf(k *kind, r *engine.Reading) (Options, error) {
	flags := Flags{DateOrder: r.DateOrder, Decimal: r.Decimal, Encoding: r.Encoding}
	for _, status := range r.Statuses {
		flags.Statuses = append(flags.Statuses, status.Status+"="+status.Meaning)
	}
	for _, unit := range r.Units {
		flags.Units = append(flags.Units, unit.Unit+"="+strconv.FormatFloat(unit.Factor, 'g', -1, 64))
	}
	for _, sheet := range r.Sheets {
		flags.Sheets = append(flags.Sheets, k.name+"="+sheet)
	}
	options, err := flags.Options()
	options.Where = filtersOf(r.Where...)
	options.Columns = columnsOf(k, r)
	for _, column := range options.Columns {
		err = cmp.Or(err, column.checkFieldExists())
	}
	if err != nil {
		return options, fmt.Errorf("the plan's files.%s: %w", k.name, err)
	}
	return options, nil
}

// FlagsOf writes a reading as the flags that a user would type, or the first few of
// many. It is empty for an empty reading.
func FlagsOf(r engine.Reading) string {
	const most = 20
	var flags []string
	add := func(name, value string) { flags = append(flags, fmt.Sprintf("--%s %q", name, value)) }
	for _, filter := range filtersOf(r.Where...) {
		flags = append(flags, filter.String())
	}
	for _, column := range r.Columns {
		add("column", column.Field+"="+column.Header)
	}
	for _, status := range r.Statuses {
		add("status", status.Status+"="+status.Meaning)
	}
	for _, unit := range r.Units {
		add("unit", unit.Unit+"="+strconv.FormatFloat(unit.Factor, 'f', -1, 64))
	}
	for _, sheet := range r.Sheets {
		add("sheet", sheet)
	}
	for _, format := range [][2]string{{"date-order", r.DateOrder}, {"decimal", r.Decimal}, {"encoding", r.Encoding}} {
		if format[1] != "" {
			flags = append(flags, "--"+format[0]+" "+format[1])
		}
	}
	if len(flags) > most {
		flags = append(flags[:most], fmt.Sprintf("and %d more", len(flags)-most))
	}
	return strings.Join(flags, " ")
}

// without returns the entries of a reading that a newer one does not override: those
// about another field, column, status, unit or format.
func without(r, newer engine.Reading) engine.Reading {
	kept := engine.Reading{
		Columns:  keep(r.Columns, newer.Columns, fieldOf),
		Where:    keep(r.Where, newer.Where, func(f engine.RowFilter) string { return f.Column }),
		Statuses: keep(r.Statuses, newer.Statuses, func(s engine.StatusMeaning) string { return s.Status }),
		Units:    keep(r.Units, newer.Units, func(u engine.UnitFactor) string { return u.Unit }),
	}
	if newer.Sheets == nil {
		kept.Sheets = r.Sheets
	}
	if newer.DateOrder == "" {
		kept.DateOrder = r.DateOrder
	}
	if newer.Decimal == "" {
		kept.Decimal = r.Decimal
	}
	if newer.Encoding == "" {
		kept.Encoding = r.Encoding
	}
	return kept
}

// keep returns the entries whose key, in any case, no newer entry has.
func keep[T any](entries, newer []T, key func(T) string) []T {
	var kept []T
	for _, entry := range entries {
		if !slices.ContainsFunc(newer, func(other T) bool { return strings.EqualFold(key(other), key(entry)) }) {
			kept = append(kept, entry)
		}
	}
	return kept
}

// With returns a reading with the entries of a newer one added, in place of those that
// they override.
func With(r, newer engine.Reading) engine.Reading {
	joined := without(r, newer)
	joined.Columns = append(joined.Columns, newer.Columns...)
	joined.Where = append(joined.Where, newer.Where...)
	joined.Statuses = append(joined.Statuses, newer.Statuses...)
	joined.Units = append(joined.Units, newer.Units...)
	joined.Sheets = append(joined.Sheets, newer.Sheets...)
	joined.DateOrder = cmp.Or(joined.DateOrder, newer.DateOrder)
	joined.Decimal = cmp.Or(joined.Decimal, newer.Decimal)
	joined.Encoding = cmp.Or(joined.Encoding, newer.Encoding)
	return joined
}

func fieldOf(c engine.FieldColumn) string { return c.Field }

// givenReading returns the user's flags as a reading of one input. It leaves out the
// columns that are meant for other files.
func (in *input) givenReading() engine.Reading {
	given := in.given
	r := engine.Reading{
		Sheets:    given.sheetsFor(in.kind),
		DateOrder: string(given.DateOrder),
		Decimal:   string(given.Decimal),
		Encoding:  given.CodePage.Name,
	}
	// A flag for this file wins over a flag for any file.
	for _, file := range []string{anyFile, in.kind.name} {
		var columns []engine.FieldColumn
		for _, c := range given.Columns {
			if c.File == file && in.takesColumn(c) {
				columns = append(columns, engine.FieldColumn{Field: c.Field, Header: in.inWords(c.Header)})
			}
		}
		r.Columns = append(keep(r.Columns, columns, fieldOf), columns...)
	}
	for _, filter := range given.Where {
		filter.Header = in.inWords(filter.Header)
		i := indexOfFilter(r.Where, filter.Header)
		if i < 0 {
			i = len(r.Where)
			r.Where = append(r.Where, engine.RowFilter{Column: filter.Header})
		}
		r.Where[i].Values = addNew(r.Where[i].Values, []string{filter.Value})
	}
	for _, rule := range given.Statuses {
		meaning := strings.ReplaceAll(string(rule.Meaning), " ", "-")
		r.Statuses = append(r.Statuses, engine.StatusMeaning{Status: rule.Value, Meaning: meaning})
	}
	for _, rule := range given.Units {
		r.Units = append(r.Units, engine.UnitFactor{Unit: rule.Name, Factor: rule.Factor})
	}
	return r
}

// indexOfFilter returns the index of the filter on a column, or -1.
func indexOfFilter(filters []engine.RowFilter, column string) int {
	return slices.IndexFunc(filters, func(f engine.RowFilter) bool { return strings.EqualFold(f.Column, column) })
}

// valuesOf returns a filter's values as a text that does not depend on their order.
func valuesOf(f engine.RowFilter) string {
	return fmt.Sprintf("%q", slices.Sorted(slices.Values(f.Values)))
}

// addNew returns a new list, with those of more entries that the list lacks.
func addNew[T comparable](list, more []T) []T {
	return slices.Concat(list, notIn(list, more))
}

// notIn returns the entries that a list lacks. It returns nil if there are none.
func notIn[T comparable](list, entries []T) []T {
	var lacking []T
	for _, entry := range entries {
		if !slices.Contains(list, entry) {
			lacking = append(lacking, entry)
		}
	}
	return lacking
}

// takesColumn reports whether a --column flag has an effect on the input.
func (in *input) takesColumn(c Column) bool {
	if c.Field == joinName {
		return c.isForFile(in.kind) && in.hasJoinKey(c)
	}
	return c.appliesTo(in.kind) && (c.Header == "" || in.hasColumn(c.Header))
}

// plannedKinds are the kinds of file that a plan reads.
var plannedKinds = []*kind{ordersKind, forecastKind, purchasesKind}
