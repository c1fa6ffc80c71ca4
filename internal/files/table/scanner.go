package table

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/timefence/timefence/internal/base/charset"
)

// scanner cuts CSV text into rows. Unlike encoding/csv, it takes a bare CR as
// a line end. It also allocates nothing for a row, unless a cell holds an escaped
// quote, so that a further pass to settle a column's format is cheap.
//
// A copy of a scanner goes on from the same place, independently of the original.
type scanner struct {
	text      string // what is left to read
	line      int    // the line on which text begins
	separator byte
	// fromSheet is set for the text made of a sheet. No cell there holds the
	// separator or a line end, so a quote is a character like any other.
	fromSheet bool
	ruling
}

var errAfterQuote = errors.New(`a cell goes on after its closing quote; write a quote inside a quoted cell as ""`)

// scan reads the next row that is not blank, and reports whether there is one.
// It reuses the memory of row.Cells.
func (s *scanner) scan(row *Row) bool {
	for s.text != "" {
		if s.skipDecoration() {
			continue
		}
		var filled bool
		if s.starts != nil {
			filled = s.readAlignedRow(row)
		} else {
			filled = s.readRow(row)
		}
		if s.framed {
			unframe(row)
		}
		if filled || row.Err != nil {
			return true
		}
	}
	return false
}

// skipDecoration passes the next line if it is a rule or the like, and reports whether
// it was. Most lines of a plain file are cleared by their first byte.
func (s *scanner) skipDecoration() bool {
	first := s.text[0]
	mayBeDecoration := s.ruled || first == '-' || first == '=' || first == '(' || first == '`'
	if s.fromSheet || !mayBeDecoration {
		return false
	}
	line := firstLine(s.text)
	if !s.isDecoration(line) {
		return false
	}
	s.skipLine(len(line))
	return true
}

// readRow reads one row with its line end, and reports whether it has a filled
// cell. Empty cells beyond [MaxColumns] are dropped, and a filled one is an error.
func (s *scanner) readRow(row *Row) (filled bool) {
	row.Line = s.line
	row.Cells = row.Cells[:0]
	row.Err = nil
	for {
		cell, err := s.readCell()
		if err != nil {
			row.Err = err
		}
		if len(row.Cells) < MaxColumns {
			row.Cells = append(row.Cells, cell)
			filled = filled || cell != ""
		} else if cell != "" {
			row.Err = errTooManyColumns
		}
		if !s.skipDelimiter() {
			return filled
		}
	}
}

// readCell reads one cell, and returns it without surrounding space.
func (s *scanner) readCell() (string, error) {
	for s.text != "" && s.text[0] == ' ' {
		s.text = s.text[1:]
	}
	if !s.fromSheet && s.text != "" && s.text[0] == '"' {
		cell, err := s.readQuoted()
		return strings.TrimSpace(cell), err
	}
	return s.readUnquoted(), nil
}

// readUnquoted reads up to the next separator or line end. A quote on the way is
// part of the cell, as in 12" pipe.
func (s *scanner) readUnquoted() string {
	text := s.text
	separator := s.separator
	end := 0
	for end < len(text) && text[end] != separator && text[end] != '\n' && text[end] != '\r' {
		end++
	}
	s.text = text[end:]
	cell := text[:end]
	// Nearly every cell begins and ends in a plain character, and needs no call.
	if end > 0 && isPlain(cell[0]) && isPlain(cell[end-1]) {
		return cell
	}
	return strings.TrimSpace(cell)
}

// isPlain reports whether a byte is an ASCII character that is no space.
func isPlain(b byte) bool { return ' ' < b && b < utf8.RuneSelf }

// readQuoted reads a cell that begins with a quote. The cell may span lines.
func (s *scanner) readQuoted() (string, error) {
	body := s.text[1:]
	end := indexClosingQuote(body)
	if end < 0 {
		return "", s.stopAtOpenQuote()
	}
	cell := body[:end]
	lineEnds := charset.LineEnds(cell)
	s.text = body[end+1:]

	if afterQuote := s.readUnquoted(); afterQuote != "" {
		if lineEnds > 0 {
			// The quote that seems to close this cell opens one in a later row.
			return "", s.stopAtOpenQuote()
		}
		return "", errAfterQuote
	}
	s.line += lineEnds
	return strings.ReplaceAll(cell, `""`, `"`), nil
}

// indexClosingQuote returns the index of the first quote that is not doubled, or -1.
func indexClosingQuote(text string) int {
	end := 0
	for {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return -1
		}
		end += next
		if !strings.HasPrefix(text[end:], `""`) {
			return end
		}
		end += len(`""`)
	}
}

// stopAtOpenQuote ends the scan and returns the error for a quote that is not
// closed. After such a quote, there is no telling where the later rows begin.
func (s *scanner) stopAtOpenQuote() error {
	s.text = ""
	return lineErrorf(s.line, "a quote opens a cell and is not closed; close it or remove it")
}

// skipDelimiter passes the separator or line end that follows a cell, and reports
// whether the row has another cell.
func (s *scanner) skipDelimiter() bool {
	if s.text == "" {
		return false
	}
	delimiter := s.text[0]
	s.text = s.text[1:]
	if delimiter == s.separator {
		return true
	}
	if delimiter == '\r' {
		s.text = strings.TrimPrefix(s.text, "\n")
	}
	s.line++
	return false
}
