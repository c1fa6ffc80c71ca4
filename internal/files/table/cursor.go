package table

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// cursor reads a cell from left to right. A method that does not find what it
// looks for leaves the cursor where it was.
type cursor struct{ rest string }

func (c *cursor) atEnd() bool { return c.rest == "" }

// peek returns the next byte without passing it, or 0 at the end.
func (c *cursor) peek() byte {
	if c.rest == "" {
		return 0
	}
	return c.rest[0]
}

// mayBeAtWord is a quick test for a letter. It is true at every letter, and false
// at digits and at the separators of a date.
func (c *cursor) mayBeAtWord() bool { return c.peek() > '9' }

// maxDigits is the most digits that a cursor reads as one number. Nine fit any
// int, and are the decimals of a nanosecond.
const maxDigits = 9

// readNumber reads up to maxDigits digits. It returns their value and their count,
// which is 0 if the cursor is not at a digit.
func (c *cursor) readNumber() (value, digits int) {
	for digits < min(len(c.rest), maxDigits) && '0' <= c.rest[digits] && c.rest[digits] <= '9' {
		value = value*10 + int(c.rest[digits]-'0')
		digits++
	}
	c.rest = c.rest[digits:]
	return value, digits
}

// readFraction reads a decimal mark and the digits after it, as a fraction of a
// second. It returns 0 if the cursor is not at a decimal mark.
func (c *cursor) readFraction() time.Duration {
	if !c.skip(".") && !c.skip(",") {
		return 0
	}
	nanos, digits := c.readNumber()
	for range maxDigits - digits {
		nanos *= 10
	}
	return time.Duration(nanos)
}

// readWord reads a run of letters.
func (c *cursor) readWord() string {
	rest := strings.TrimLeftFunc(c.rest, unicode.IsLetter)
	word := c.rest[:len(c.rest)-len(rest)]
	c.rest = rest
	return word
}

// readSeparator reads the character between two parts of a date, and any space
// after it. It returns that character, or 0 if there is none. A comma, as in
// "March 4, 2024", is returned as a space.
func (c *cursor) readSeparator() byte {
	separator := c.peek()
	switch separator {
	case '-', '/', '.', ',', ' ':
		c.rest = c.rest[1:]
		c.skipSpace()
		if separator == ',' {
			return ' '
		}
		return separator
	}
	return 0
}

// skip passes a prefix in any case, and reports whether it was there.
func (c *cursor) skip(prefix string) bool {
	if len(c.rest) < len(prefix) || !strings.EqualFold(c.rest[:len(prefix)], prefix) {
		return false
	}
	c.rest = c.rest[len(prefix):]
	return true
}

// skipSpace passes spaces, including the no-break ones that spreadsheets write.
func (c *cursor) skipSpace() {
	// TrimLeft is slow with characters beyond ASCII, and most cells have no space.
	if next := c.peek(); next == ' ' || next >= utf8.RuneSelf {
		c.rest = strings.TrimLeft(c.rest, " \u00a0\u202f")
	}
}
