package records

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
)

// fillMergedCells gives the value of a merged cell to each of its rows. A merged
// quantity stays in its first row, so that it counts once.
func (s *source) fillMergedCells(sh *shape) {
	merges := s.table.Merges
	if len(merges) == 0 {
		return
	}
	s.tally.addNote(fmt.Sprintf(
		"the sheet has %s over several rows. Each of those rows takes the value, but a merged quantity counts once",
		format.Count(len(merges), "merged cell")))

	type openMerge struct {
		value    string
		lastLine int
	}
	s.table = s.table.Edit(func() func(*table.Row) {
		ahead := merges
		open := make([]openMerge, len(sh.columns))
		return func(row *table.Row) {
			for ; len(ahead) > 0 && ahead[0].FirstLine <= row.Line; ahead = ahead[1:] {
				if m := ahead[0]; m.FirstLine == row.Line {
					open[m.Column] = openMerge{value: row.Cells[m.Column], lastLine: m.LastLine}
				}
			}
			// A total is known by its lack of a date and an id.
			isTotal := slices.ContainsFunc(row.Cells, isTotalLabel)
			for column, m := range open {
				switch {
				case row.Line > m.lastLine || m.value == "" || row.Cells[column] != "":
				case isTotal && (column == sh.time || column == sh.id):
				case !sh.columns[column].counts:
					row.Cells[column] = m.value
				case !sh.wide && column == sh.quantities[0]:
					row.Err = errMergedRow
				}
			}
		}
	})
}

// labelColumn gathers what speaks for a column's having each label only in the first
// row of its group.
type labelColumn struct {
	last string
	// blanks counts the rows that would take a label from above.
	blanks int
	// headsRows is set if a label has a row to itself: a heading above its rows, or their total.
	headsRows bool
	// ruledOut is set if two neighbouring rows repeat a label, or a cell is empty though
	// there is no label above it, or though the label to its left is new.
	ruledOut bool
}

// fillLabels fills in the first columns of a pivot table, which name each product,
// customer or year only once:
//
//	Pump  Alder  5        Pump  Alder  5
//	      Birch  7    →   Pump  Birch  7
func (s *source) fillLabels(sh *shape) {
	once := s.countColumnsWrittenOnce(sh)
	if once == 0 {
		return
	}
	s.tally.addNote(fmt.Sprintf("an empty cell under %s takes the value above it, as in a pivot table",
		table.List(slices.DeleteFunc(slices.Clone(s.table.Header[:once]), func(h string) bool { return h == "" }))))

	s.table = s.table.Edit(func() func(*table.Row) {
		labels := make([]string, once)
		return func(row *table.Row) {
			first := slices.IndexFunc(row.Cells[:sh.labels], isFilled)
			if first < 0 || row.Err != nil || isTotalLabel(row.Cells[first]) {
				return
			}
			first = min(first, once)
			if !sh.wide && !slices.ContainsFunc(row.Cells[once:], isFilled) {
				row.Err = errHeadingRow
			}
			copy(labels[first:], row.Cells[first:once])
			copy(row.Cells, labels[:first])
		}
	})
}

// countColumnsWrittenOnce returns how many of the first columns [source.fillLabels] fills.
func (s *source) countColumnsWrittenOnce(sh *shape) int {
	// The last label tells a row from its neighbours, and an order's id is for parents.go.
	most := sh.labels - 1
	if sh.id != noColumn {
		most = min(most, sh.id)
	}
	if most < 1 || !s.hasEarlyBlank(sh) {
		return 0
	}
	columns, rows := s.surveyLabels(sh, most)
	once := 0
	for i, c := range columns {
		if c.ruledOut {
			break
		}
		if c.blanks > 0 && s.isWrittenOnce(sh, i, columns, rows) {
			once = i + 1
		} else if c.blanks > 0 && (i == sh.time || sh.columns[i].mayBeEmpty()) {
			break
		}
	}
	return once
}

// hasEarlyBlank is a quick test, which spares a plain list of orders a further pass.
func (s *source) hasEarlyBlank(sh *shape) bool {
	if sh.wide || s.kind.idField() == "" {
		return true
	}
	sample := s.table.Sample()
	first := slices.IndexFunc(sample, func(cells []string) bool { return len(cells) > 0 })
	return first >= 0 && len(sample[first]) < len(sample[sh.quantities[0]])
}

// surveyLabels looks at some of the first columns, and counts the rows with labels.
func (s *source) surveyLabels(sh *shape, count int) (columns []labelColumn, rows int) {
	columns = make([]labelColumn, count)
	// heading is the column of the label that had the last row to itself, if one had.
	heading := noColumn
	for row := range s.table.Rows() {
		labels := row.Cells[:sh.labels]
		first := slices.IndexFunc(labels, isFilled)
		if first < 0 || row.Err != nil {
			continue
		}
		standsAlone := !slices.ContainsFunc(labels[first+1:], isFilled)
		if heading != noColumn && first > heading {
			columns[heading].headsRows = true
		}
		heading = noColumn
		if mentionsTotal(labels[first]) {
			if first < count && columns[first].last != "" && strings.Contains(labels[first], columns[first].last) {
				columns[first].headsRows = true
			}
			continue
		}
		if first < count && standsAlone {
			heading = first
		}
		rows++
		for i := range columns {
			c := &columns[i]
			switch {
			case i < first && c.last == "":
				// A margin has neither a header nor any label.
				c.ruledOut = c.ruledOut || s.table.Header[i] != ""
			case i < first:
				c.blanks++
			case labels[i] == "" && slices.ContainsFunc(labels[i:], isFilled):
				c.ruledOut = true
			case i == first && labels[i] == c.last && !standsAlone:
				c.ruledOut = true
			default:
				c.last = labels[i]
			}
		}
	}
	return columns, rows
}

// isWrittenOnce judges a column that nothing rules out. Single orders and purchases may
// simply lack a cell, so their tables must show more.
func (s *source) isWrittenOnce(sh *shape, column int, columns []labelColumn, rows int) bool {
	c := columns[column]
	switch {
	case c.headsRows || sh.columns[column].field == "year":
		return true
	case sh.id != noColumn || (column != sh.time && sh.columns[column].mayBeEmpty()):
		return false
	case column == sh.time:
		isBlankWithOthers := column > 0 && columns[column-1].blanks >= c.blanks
		return isBlankWithOthers || (c.blanks >= 2 && 3*c.blanks >= rows)
	}
	return sh.wide || s.kind.idField() == "" || s.isDatedByPeriods(sh)
}

// mayBeEmpty reports whether an empty cell in the column has a meaning of its own.
func (u columnUse) mayBeEmpty() bool { return u.field == "status" || holdsDates(u.field) }

// isDatedByPeriods reports whether the rows are totals of weeks, months or quarters.
func (s *source) isDatedByPeriods(sh *shape) bool {
	if sh.time == noColumn {
		return false
	}
	return sh.timeIsPart || mostly(s.table.Sample()[sh.time], func(cell string) bool {
		unit, ok := table.DateUnit(cell)
		return ok && unit != engine.Day
	})
}
