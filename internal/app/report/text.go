package report

import (
	"strings"
	"time"
	"unicode"

	"github.com/timefence/timefence/internal/base/format"
)

// timestampLayout is how every table shows a point in time.
const timestampLayout = time.DateTime + " MST"

// emptyCell stands in a table for a zero or absent quantity, so that the others stand out.
const emptyCell = "·"

// Plain replaces each control character other than a newline with U+FFFD. Text from
// a file or a fact could otherwise hold escape sequences that take over the terminal.
func Plain(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// upperFirst capitalises a text, which must begin with an ASCII character.
func upperFirst(s string) string { return strings.ToUpper(s[:1]) + s[1:] }

// lowerFirst is the opposite of upperFirst.
func lowerFirst(s string) string { return strings.ToLower(s[:1]) + s[1:] }

// integer writes a count with separators between its thousands.
func integer(n int) string { return format.Fixed(float64(n), 0) }
