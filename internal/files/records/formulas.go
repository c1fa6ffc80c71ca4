package records

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
)

// isStoredValue reports whether a cell is filled, and not by a formula without a value.
func isStoredValue(cell string) bool {
	_, uncomputed := table.UncomputedCell(cell)
	return cell != "" && !uncomputed
}

// uncomputedCells counts the formulas without a stored value that cost no row.
type uncomputedCells struct {
	count int
	first string
}

// checkFormulas makes a row unreadable if it needs a cell whose formula has no stored value.
// It empties any other such cell, and counts it for a note.
func (r *rowReader) checkFormulas() {
	s := r.source
	for column, cell := range r.Cells {
		name, uncomputed := table.UncomputedCell(cell)
		switch {
		case !uncomputed:
		case s.needsColumn(column):
			r.fail(nil, fmt.Errorf("cell %s has a formula with no stored value; %s", name, table.AdviceCompute))
		default:
			r.Cells[column] = ""
			s.uncomputed.first = cmp.Or(s.uncomputed.first, name)
			s.uncomputed.count++
		}
	}
}

// needsColumn reports whether a row would be misread without its cell in a column.
func (s *source) needsColumn(column int) bool {
	for name, f := range s.fields {
		// A row is complete without its customer and its priority.
		isDispensable := f.lenient && (name == "customer" || name == "priority")
		if f.column == column && !isDispensable {
			return true
		}
	}
	return (s.group != nil && s.group.column == column) || slices.Contains(s.datePartColumns, column) ||
		slices.ContainsFunc(s.conditions, func(c *condition) bool { return c.column == column }) ||
		slices.ContainsFunc(s.alsoRead, func(c readColumn) bool { return c.column == column })
}

func (s *source) noteUncomputed() {
	if s.uncomputed.count > 0 {
		s.tally.addNote(fmt.Sprintf("no value is stored for %s, first in cell %s, so they are taken as empty; %s",
			format.Count(s.uncomputed.count, "formula"), s.uncomputed.first, table.AdviceCompute))
	}
}
