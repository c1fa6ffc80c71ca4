package table

import (
	"errors"
	"fmt"

	"github.com/timefence/timefence/internal/base/charset"
)

// layout says where the header and the rows lie in a text, when the text is cut
// by one separator. The zero layout is that of an empty text.
type layout struct {
	header Row
	// body is placed just after the header.
	body scanner
	// recognition says which of the caller's tests accepts the header.
	recognition recognition
	// regularRows counts the sampled rows that have the most common number of
	// cells. It is 0 if they or the header have only one cell, as they do when the
	// text is cut by the wrong separator.
	regularRows int
	// trailingSeparator is set if each sampled row below the header ends in a
	// separator that the header lacks.
	trailingSeparator bool
}

// findLayout looks for the header among the first rows of a text.
func findLayout(text scanner, opts *Options) layout {
	start := text
	var rows []Row
	var rests []scanner // rests[i] is placed just after rows[i]
	for len(rows) < sampleRows {
		var row Row
		if !text.scan(&row) {
			break
		}
		rows = append(rows, row)
		rests = append(rests, text)
	}
	if len(rows) == 0 {
		return layout{}
	}

	i, recognition := opts.recognizeHeader(rows)
	if recognition == unrecognized {
		i = guessHeader(rows)
	}
	l := layout{header: rows[i], body: rests[i], recognition: recognition}
	below := rows[i+1:]
	if recognition == unrecognized {
		if bottom, header := findYearHeader(rows, i); bottom >= 0 {
			l.header, l.body, below = header, rests[bottom], rows[bottom+1:]
		} else if isLikeTheRowsBelow(l.header, below, opts) {
			l.header, l.body, below = numberedHeader(rows, text.fromSheet), start, rows
		}
	}
	l.regularRows = countRegularRows(l.header, rows)
	l.trailingSeparator = allHaveTrailingSeparator(l.header, below)
	return l
}

// guessHeader returns the index of the first row that is as wide as the table.
// That passes over titles, which fill fewer cells than most rows do. A header may
// leave some cells empty, but it must fill more than half.
func guessHeader(rows []Row) int {
	width, _ := mostCommon(rows, countFilled)
	for i, row := range rows {
		if 2*countFilled(row) > width && trimmedWidth(row) >= width {
			return i
		}
	}
	return 0
}

// countRegularRows computes [layout.regularRows].
func countRegularRows(header Row, rows []Row) int {
	width, count := mostCommon(rows, func(row Row) int { return len(row.Cells) })
	if width <= 1 || len(header.Cells) <= 1 {
		return 0
	}
	return count
}

// allHaveTrailingSeparator reports whether every row has exactly one cell more
// than the header, and that cell is empty.
func allHaveTrailingSeparator(header Row, rows []Row) bool {
	width := len(header.Cells)
	for _, row := range rows {
		if len(row.Cells) != width+1 || row.Cells[width] != "" {
			return false
		}
	}
	return true
}

// mostCommon returns the measure that most rows have, and how many have it. In a
// tie, the larger measure wins. Rows with an error do not count.
func mostCommon(rows []Row, measure func(Row) int) (value, count int) {
	counts := map[int]int{}
	for _, row := range rows {
		if row.Err != nil {
			continue
		}
		m := measure(row)
		counts[m]++
		if counts[m] > count || (counts[m] == count && m > value) {
			value = m
			count = counts[m]
		}
	}
	return value, count
}

// countFilled counts a row's cells that are not empty.
func countFilled(row Row) int {
	count := 0
	for _, cell := range row.Cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// trimmedWidth counts a row's cells up to the last filled one.
func trimmedWidth(row Row) int {
	n := len(row.Cells)
	for n > 0 && row.Cells[n-1] == "" {
		n--
	}
	return n
}

// isEmpty reports whether the text had no row at all.
func (l *layout) isEmpty() bool { return l.header.Line == 0 && len(l.header.Cells) == 0 }

// beats reports whether l should be kept over the layout that a less preferred
// separator gives. A recognized header counts first, then the number of regular
// rows. In a tie l is kept, unless it has no regular rows at all.
func (l *layout) beats(other layout) bool {
	if l.recognition != other.recognition {
		return l.recognition > other.recognition
	}
	return l.regularRows > 0 && l.regularRows >= other.regularRows
}

// newTable returns the table that a layout describes, if its header is readable
// and its size is within the limits.
func newTable(l layout, origin Origin, opts Options) (*Table, error) {
	if l.isEmpty() {
		return nil, fileErrorf("the file is empty; it needs a line of headers, then the rows")
	}
	if err := l.header.Err; err != nil {
		if _, fatal := errors.AsType[*Error](err); fatal {
			return nil, err
		}
		// Any other row with this fault could be skipped, but the header cannot.
		return nil, &Error{Line: l.header.Line, Cause: err.Error()}
	}
	lineEnds := charset.LineEnds(l.body.text)
	if err := checkShape(lineEnds, len(l.header.Cells)); err != nil {
		return nil, err
	}
	return &Table{
		Header:     l.header.Cells,
		HeaderLine: l.header.Line,
		Origin:     origin,
		opts:       opts,
		rows:       l.rows,
		maxRows:    lineEnds + 1, // the last line need not have an end
		lines:      l.body.line + lineEnds,
	}, nil
}

// rows is the iterator that [Table.Rows] returns.
func (l *layout) rows(yield func(*Row) bool) {
	var row Row
	width := len(l.header.Cells)
	body := l.body // a copy, so that each loop starts at the first row
	for body.scan(&row) {
		if len(row.Cells) > width && row.Err == nil {
			l.trimOrReject(&row)
		}
		for len(row.Cells) < width {
			row.Cells = append(row.Cells, "")
		}
		if !yield(&row) {
			return
		}
	}
}

// trimOrReject deals with a row that has more cells than the header. In a text
// file, a separator without quotes has probably shifted the cells after it, so
// the row gets an error. A sheet's cells cannot shift, so the extra ones there
// are notes beside the table, and are dropped.
func (l *layout) trimOrReject(row *Row) {
	width := len(l.header.Cells)
	onlyTrailingSeparator := l.trailingSeparator && len(row.Cells) == width+1 && row.Cells[width] == ""
	if l.body.fromSheet || onlyTrailingSeparator {
		row.Cells = row.Cells[:width]
		return
	}
	row.Err = fmt.Errorf("the row has %d cells but the header has %d; put quotes around a cell that holds %q",
		len(row.Cells), width, string(l.body.separator))
}
