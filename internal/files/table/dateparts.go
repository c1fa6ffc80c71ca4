package table

import (
	"strings"
	"unicode/utf8"
)

// The kinds of part in a date. Each is a letter, so that the kinds of a whole date
// spell a pattern: "nMY" for 31-Mar-2024.
const (
	partYear    = 'Y' // a number of four digits
	partNumber  = 'n' // a number of one or two digits
	partMonth   = 'M' // Mar, M3
	partWeek    = 'W' // W13, KW 13
	partQuarter = 'Q' // Q1
)

// periodPrefixes are the words that say what the number after them counts.
var periodPrefixes = map[string]byte{
	"w":    partWeek,
	"wk":   partWeek,
	"week": partWeek,
	"cw":   partWeek,
	"kw":   partWeek,
	"m":    partMonth,
	"q":    partQuarter,
}

// dateParts are the numbers and names that make up a date, from left to right.
type dateParts struct {
	count  int
	kinds  [3]byte
	values [3]int
	// separators[i] follows part i. It is 0 where two parts touch, as in 04MAR2024.
	separators [2]byte
	// lastDigits is how many digits the last number was written with.
	lastDigits int
}

// read reads parts until it has three or the cell ends. It reports false if it
// meets something that is no part of a date.
func (p *dateParts) read(c *cursor) bool {
	skipWeekday(c)
	for p.readPart(c) {
		p.readEastAsianMark(c)
		if p.count == len(p.kinds) || c.atEnd() {
			return true
		}
		p.separators[p.count-1] = c.readSeparator()
	}
	return false
}

// readEastAsianMark passes the sign for year, month or day after a number, as in
// 2024年3月31日. Those languages put the year first.
func (p *dateParts) readEastAsianMark(c *cursor) {
	if c.peek() < utf8.RuneSelf || p.kinds[0] != partYear {
		return
	}
	if c.skip([...]string{"年", "月", "日"}[p.count-1]) && p.count == 2 {
		p.kinds[1] = partMonth
	}
}

// readPart reads a bare number, a number with a prefix, or a month's name.
func (p *dateParts) readPart(c *cursor) bool {
	if !c.mayBeAtWord() {
		return p.readNumber(c, partNumber)
	}
	word := strings.ToLower(c.readWord())
	if kind, isPrefix := periodPrefixes[word]; isPrefix {
		c.skipSpace()
		return p.readNumber(c, kind)
	}
	month := monthNumbers[word]
	if month == 0 {
		return false
	}
	// In 3-déc.-24, the point belongs to the name, and the dash is the separator.
	if strings.HasPrefix(c.rest, ".-") {
		c.skip(".")
	}
	p.add(partMonth, month)
	return true
}

// readNumber reads a part of one or two digits, of the given kind. A bare number
// may also have four digits, and is then a year.
func (p *dateParts) readNumber(c *cursor, kind byte) bool {
	value, digits := c.readNumber()
	if kind == partNumber && digits == 4 {
		kind = partYear
	} else if digits < 1 || digits > 2 {
		return false
	}
	skipOrdinalSuffix(c)
	p.lastDigits = digits
	p.add(kind, value)
	return true
}

func (p *dateParts) add(kind byte, value int) {
	p.kinds[p.count] = kind
	p.values[p.count] = value
	p.count++
}

// hasMatchingSeparators reports whether the three parts are separated twice by the
// same character, which is not a space. That tells 3/4/24 from 3 4 24 and 3.4-24.
func (p *dateParts) hasMatchingSeparators() bool {
	separator := p.separators[0]
	return separator == p.separators[1] && separator != ' ' && separator != 0
}

// skipOrdinalSuffix passes the "th" of "March 4th", if it begins in lower case.
func skipOrdinalSuffix(c *cursor) {
	if c.peek() < 'a' {
		return
	}
	for _, suffix := range [...]string{"st", "nd", "rd", "th"} {
		if c.skip(suffix) {
			return
		}
	}
}

// skipWeekday passes the name of a weekday and the separator after it.
func skipWeekday(c *cursor) {
	if !c.mayBeAtWord() {
		return
	}
	ahead := *c
	word := strings.ToLower(ahead.readWord())
	if isWeekdayName(word) {
		ahead.readSeparator()
		*c = ahead
	}
}
