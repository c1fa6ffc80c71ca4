package records

import "slices"

// Reads reports whether the file has a column for any of some fields.
func (r *Report) Reads(fields ...string) bool {
	return slices.ContainsFunc(r.Layout.Columns, func(c ChosenColumn) bool { return slices.Contains(fields, c.Field) })
}
