package table

import (
	"errors"
	"slices"
	"strings"
)

// scanner cuts CSV text into rows. Unlike encoding/csv, it takes a bare CR as
// a line end, and it allocates nothing for a row, which makes a further pass
// to settle a column's format cheap.
type scanner struct {
	text string // what is left to read
	line int    // the line on which text begins
}

var errAfterQuote = errors.New(`a cell goes on after its closing quote; write a quote inside a quoted cell as ""`)

// scan reads the next row that is not blank, and reports whether there is one.
func (s *scanner) scan(row *Row) bool {
	for s.text != "" {
		*row = Row{Line: s.line, Cells: row.Cells[:0]}
		for more := true; more; more = s.skipDelimiter() {
			cell, err := s.cell()
			if err != nil {
				row.Err = err
			}
			row.Cells = append(row.Cells, strings.TrimSpace(cell))
		}
		if row.Err != nil || slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" }) {
			return true
		}
	}
	return false
}

func (s *scanner) cell() (string, error) {
	for s.text != "" && s.text[0] == ' ' {
		s.text = s.text[1:]
	}
	if s.text != "" && s.text[0] == '"' {
		return s.quoted()
	}
	return s.plain(), nil
}

// plain reads up to a delimiter. A quote on the way is text, as in 12" pipe.
func (s *scanner) plain() string {
	text, end := s.text, 0
	for end < len(text) && text[end] != ',' && text[end] != '\n' && text[end] != '\r' {
		end++
	}
	s.text = text[end:]
	return text[:end]
}

func (s *scanner) quoted() (string, error) {
	body, end := s.text[1:], 0
	for {
		next := strings.IndexByte(body[end:], '"')
		if next < 0 {
			return "", s.abandon()
		}
		end += next
		if !strings.HasPrefix(body[end:], `""`) {
			break
		}
		end += len(`""`)
	}
	s.text = body[end+1:]
	lines := countLineEnds(body[:end])
	if strings.TrimSpace(s.plain()) != "" {
		if lines > 0 {
			// The quote that seems to close this cell opens one in a later row.
			return "", s.abandon()
		}
		return "", errAfterQuote
	}
	s.line += lines
	return strings.ReplaceAll(body[:end], `""`, `"`), nil
}

// abandon ends the scan at an open quote, which hides where later rows begin.
func (s *scanner) abandon() error {
	s.text = ""
	return &Error{s.line, "a quote opens a cell and is not closed; close it or remove it"}
}

// skipDelimiter passes the end of a cell, and reports whether the row goes on.
func (s *scanner) skipDelimiter() bool {
	if s.text == "" {
		return false
	}
	delimiter := s.text[0]
	s.text = s.text[1:]
	if delimiter == ',' {
		return true
	}
	if delimiter == '\r' {
		s.text = strings.TrimPrefix(s.text, "\n")
	}
	s.line++
	return false
}

func countLineEnds(text string) int {
	count := strings.Count(text, "\n")
	if returns := strings.Count(text, "\r"); returns > 0 {
		count += returns - strings.Count(text, "\r\n")
	}
	return count
}
