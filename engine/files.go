package engine

import (
	"cmp"
	"fmt"
	"strings"
)

// Files says how the plan's exports are read, so that the flags need not be given
// again. It plays no part in planning.
type Files struct {
	// SplitBy is the header of the column that names the product, in an export that is
	// divided among several plans. A filter on that column keeps this plan's own rows.
	SplitBy   string  `json:"split_by,omitzero"`
	Orders    Reading `json:"orders,omitzero"`
	Forecast  Reading `json:"forecast,omitzero"`
	Purchases Reading `json:"purchases,omitzero"`
}

// Reading says how one kind of file is read. Each key stands for the flag of that name.
type Reading struct {
	Columns []FieldColumn `json:"columns,omitzero"`
	// Where keeps the rows that pass all of these filters.
	Where    []RowFilter     `json:"where,omitzero"`
	Statuses []StatusMeaning `json:"statuses,omitzero"`
	Units    []UnitFactor    `json:"units,omitzero"`
	// Sheets are the sheets to read from a workbook.
	Sheets []string `json:"sheets,omitzero"`
	// DateOrder is dmy, mdy or ymd.
	DateOrder string `json:"date_order,omitzero"`
	// Decimal is point or comma.
	Decimal string `json:"decimal,omitzero"`
	// Encoding is the code page of a file that is neither UTF-8 nor UTF-16.
	Encoding string `json:"encoding,omitzero"`
}

// FieldColumn says under which header a field is found. Only a status may have several.
type FieldColumn struct {
	Field string `json:"field"`
	// Header leaves the field unread if it is empty.
	Header string `json:"header"`
}

// RowFilter keeps the rows that have one of some values in a column.
type RowFilter struct {
	Column string   `json:"column"`
	Values []string `json:"values"`
}

// StatusMeaning says what a status in a file means.
type StatusMeaning struct {
	Status string `json:"status"`
	// Meaning is open, finished, not-firm or cancelled.
	Meaning string `json:"meaning"`
}

// UnitFactor says how many of the plan's units one unit of measure is.
type UnitFactor struct {
	Unit   string  `json:"unit"`
	Factor float64 `json:"factor"`
}

// FileKinds returns the keys of the readings in [Files].
func FileKinds() []string { return []string{"orders", "forecast", "purchases"} }

// Of returns the reading of a kind of file: orders, forecast or purchases. It returns nil
// for any other name.
func (f *Files) Of(kind string) *Reading {
	return map[string]*Reading{"orders": &f.Orders, "forecast": &f.Forecast, "purchases": &f.Purchases}[kind]
}

// IsEmpty reports whether nothing is remembered of any kind of file.
func (f Files) IsEmpty() bool {
	return f.Orders.IsEmpty() && f.Forecast.IsEmpty() && f.Purchases.IsEmpty()
}

// IsEmpty reports whether the reading says nothing.
func (r Reading) IsEmpty() bool {
	entries := len(r.Columns) + len(r.Where) + len(r.Statuses) + len(r.Units) + len(r.Sheets)
	return entries == 0 && r.DateOrder == "" && r.Decimal == "" && r.Encoding == ""
}

// Keeping returns f, with each key that it leaves out taken from earlier. A list that
// is empty, and not nil, is not left out.
func (f Files) Keeping(earlier Files) Files {
	f.SplitBy = cmp.Or(f.SplitBy, earlier.SplitBy)
	for _, kind := range FileKinds() {
		r := f.Of(kind)
		old := earlier.Of(kind)
		r.Columns = givenOr(r.Columns, old.Columns)
		r.Where = givenOr(r.Where, old.Where)
		r.Statuses = givenOr(r.Statuses, old.Statuses)
		r.Units = givenOr(r.Units, old.Units)
		r.Sheets = givenOr(r.Sheets, old.Sheets)
		r.DateOrder = cmp.Or(r.DateOrder, old.DateOrder)
		r.Decimal = cmp.Or(r.Decimal, old.Decimal)
		r.Encoding = cmp.Or(r.Encoding, old.Encoding)
	}
	return f
}

func givenOr[T any](list, otherwise []T) []T {
	if list == nil {
		return otherwise
	}
	return list
}

// Bounds on a [Reading].
const (
	maxReadingEntries = 200  // of each list
	maxCellLength     = 1000 // in bytes, of a header or a value
)

func (c *checker) files(f *Files) {
	c.cell("files.split_by", f.SplitBy)
	for _, kind := range FileKinds() {
		c.reading("files."+kind, f.Of(kind))
	}
}

// reading checks all that can be told without a file. The names of the fields and of
// the code page are checked when one is read.
func (c *checker) reading(key string, r *Reading) {
	c.entries(key+".columns", len(r.Columns))
	for i, column := range r.Columns {
		entry := fmt.Sprint(key, ".columns.", i)
		if column.Field == "" || strings.Trim(column.Field, "abcdefghijklmnopqrstuvwxyz_") != "" {
			c.fail(entry+".field", "is %q; name a field, such as date or quantity", column.Field)
		}
		c.cell(entry+".header", column.Header)
	}
	c.filters(key+".where", r.Where)
	c.entries(key+".statuses", len(r.Statuses))
	for i, status := range r.Statuses {
		entry := fmt.Sprint(key, ".statuses.", i)
		c.cell(entry+".status", status.Status)
		oneOf(c, entry+".meaning", status.Meaning, "open", "finished", "not-firm", "cancelled")
	}
	c.entries(key+".units", len(r.Units))
	for i, unit := range r.Units {
		entry := fmt.Sprint(key, ".units.", i)
		c.cell(entry+".unit", unit.Unit)
		if c.amount(entry+".factor", unit.Factor) && unit.Factor == 0 {
			c.fail(entry+".factor", "is 0; use a number above 0")
		}
	}
	c.entries(key+".sheets", len(r.Sheets))
	for i, sheet := range r.Sheets {
		c.cell(fmt.Sprint(key, ".sheets.", i), sheet)
	}
	oneOf(c, key+".date_order", cmp.Or(r.DateOrder, "dmy"), "dmy", "mdy", "ymd")
	oneOf(c, key+".decimal", cmp.Or(r.Decimal, "point"), "point", "comma")
	c.text(key+".encoding", r.Encoding)
}

func (c *checker) filters(key string, filters []RowFilter) {
	c.entries(key, len(filters))
	columns := map[string]bool{}
	for i, filter := range filters {
		entry := fmt.Sprint(key, ".", i)
		column := strings.ToLower(strings.TrimSpace(filter.Column))
		if column == "" {
			c.fail(entry+".column", "is empty; give the column's header")
		} else if columns[column] {
			c.fail(entry+".column", "%q is listed twice; give all its values in one entry", filter.Column)
		}
		columns[column] = true
		c.cell(entry+".column", filter.Column)
		c.length(entry+".values", len(filter.Values), MaxObservations)
		for j, value := range filter.Values {
			c.cell(fmt.Sprint(entry, ".values.", j), value)
		}
	}
}

func (c *checker) entries(key string, count int) {
	if count > maxReadingEntries {
		c.fail(key, "has %d entries; list at most %d", count, maxReadingEntries)
	}
}

// cell checks a text that stands in a user's file. Unlike a name, it may have several lines.
func (c *checker) cell(key, value string) {
	if len(value) > maxCellLength {
		c.fail(key, "is longer than %d bytes; shorten it", maxCellLength)
	}
}
