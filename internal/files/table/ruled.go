package table

import (
	"errors"
	"regexp"
	"strings"
	"unicode"
)

// A ruled list is a table that was drawn for people to read, as SAP's lists, the
// output of database shells and Markdown are:
//
//	+------------+-----+        Date       Qty
//	| Date       | Qty |        ---------- -----
//	+------------+-----+        2025-01-15   100
//	| 2025-01-15 | 100 |
//	+------------+-----+        (1 row affected)

// rowCount matches the line with which a database shell ends its output.
var rowCount = regexp.MustCompile(`(?i)^(\(\d+ \pL+( \pL+)?\)|\d+ rows? (in set|selected)\b.*|Completion time: .*)$`)

// isRule reports whether a line holds only dashes or the like, and separators.
func isRule(line string) bool {
	if strings.TrimLeft(line, "-=_+|:,; \t\f") != "" {
		return false
	}
	// A single dash is a cell, which says that there is nothing.
	return strings.Contains(line, "--") || strings.Contains(line, "==") || strings.Contains(line, "__") ||
		strings.Contains(line, "|-") || strings.Contains(line, ":-")
}

// isDecoration reports whether a line of a ruled list is no row of it.
func (s *scanner) isDecoration(line string) bool {
	line = strings.TrimSpace(line)
	switch {
	case isRule(line) || strings.HasPrefix(line, "```"):
		return true
	case s.framed:
		// What stands outside the frame is the title or the foot of a page.
		return !strings.Contains(line, "|")
	}
	mayCountRows := strings.HasPrefix(line, "(") || strings.Contains(line, " row") || strings.HasPrefix(line, "Compl")
	return mayCountRows && rowCount.MatchString(line)
}

// firstLine returns a text up to its first line end.
func firstLine(text string) string {
	if end := strings.IndexAny(text, "\r\n"); end >= 0 {
		return text[:end]
	}
	return text
}

// skipLine passes a line of the given length, and its end.
func (s *scanner) skipLine(length int) {
	s.text = s.text[length:]
	s.skipDelimiter()
}

// firstLines returns the lines of a text in which the header is sought.
func firstLines(text string) []string {
	var lines []string
	s := scanner{text: text}
	for s.text != "" && len(lines) < sampleRows {
		line := firstLine(s.text)
		lines = append(lines, line)
		s.skipLine(len(line))
	}
	return lines
}

// boxDrawingToASCII redraws a list that is ruled with Unicode's own characters.
func boxDrawingToASCII(text string) string {
	const start = 4 << 10
	if !strings.Contains(text[:min(len(text), start)], "───") {
		return text
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r == '│' || r == '┃' || r == '║' || r == '┆':
			return '|'
		case r >= '─' && r <= '╿':
			return '-'
		}
		return r
	}, text)
}

// ruling says how a list is drawn. The zero value is for plain delimited text.
type ruling struct {
	// ruled is set if there are rules among the first lines.
	ruled bool
	// framed is set if each row begins and ends with a vertical bar.
	framed bool
	// starts holds the place in a line, in characters, at which each column starts.
	// It is set if the columns are told apart by nothing else.
	starts []int
}

// findRuling looks at the first lines of a text. It gives the starts of the columns
// if a rule has gaps, though a separator may yet do better.
func findRuling(text string) ruling {
	var r ruling
	withBar, inFrame := 0, 0
	for _, line := range firstLines(text) {
		if isRule(line) {
			r.ruled = true
			if r.starts == nil {
				r.starts = columnStarts(line)
			}
		} else if line = strings.TrimSpace(line); strings.Contains(line, "|") {
			withBar++
			if line[0] == '|' && line[len(line)-1] == '|' {
				inFrame++
			}
		}
	}
	r.framed = r.ruled && 2*inFrame > withBar
	return r
}

// columnStarts returns where the runs of a rule such as "---- -----" start, or nil if
// it has only one.
func columnStarts(rule string) []int {
	var starts []int
	for i := range len(rule) {
		if rule[i] != ' ' && (i == 0 || rule[i-1] == ' ') {
			starts = append(starts, i)
		}
	}
	if len(starts) < 2 {
		return nil
	}
	return starts
}

// unframe drops the empty cells that a frame gives at both ends of a row.
func unframe(row *Row) {
	if last := len(row.Cells) - 1; last > 0 && row.Cells[last] == "" {
		row.Cells = row.Cells[:last]
	}
	if row.Cells[0] == "" {
		row.Cells = append(row.Cells[:0], row.Cells[1:]...)
	}
}

var errMisaligned = errors.New("a cell runs over the edge of its column, so the row cannot be cut into cells")

// readAlignedRow reads a line whose columns start at fixed places, and reports whether
// it has a filled cell.
func (s *scanner) readAlignedRow(row *Row) (filled bool) {
	line := firstLine(s.text)
	*row = Row{Line: s.line, Cells: row.Cells[:0]}
	s.skipLine(len(line))

	cellStart, place := 0, 0
	previous := ' '
	for i, character := range line {
		if next := len(row.Cells) + 1; next < len(s.starts) && place == s.starts[next] {
			if !unicode.IsSpace(previous) {
				row.Err = errMisaligned
			}
			row.Cells = append(row.Cells, strings.TrimSpace(line[cellStart:i]))
			cellStart = i
		}
		previous = character
		place++
	}
	row.Cells = append(row.Cells, strings.TrimSpace(line[cellStart:]))
	row.Cells = extendTo(row.Cells, len(s.starts)-1)
	return countFilled(*row) > 0
}
