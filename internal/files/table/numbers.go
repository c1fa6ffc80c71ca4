package table

import (
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
)

// Numbers reads the cells of one column as numbers, such as 1,234.5, 1.234,5,
// 1 234, 1'234, 1.2e3, -5, 5- or (5).
//
// Whether a point or a comma marks decimals is decided once for the whole column:
// by [Conventions.Decimal], or else by the column's cells. A Numbers is not safe
// for concurrent use.
type Numbers struct {
	// givenMark is the decimal mark of the conventions. If it is empty, the resolver
	// finds the mark.
	givenMark Decimal
	resolver  resolver
	storage   *storage // nil for a text file
	// seenFraction is set once a number with a fraction has been read.
	seenFraction bool
}

var pointOrComma = question{
	first:  "a decimal point",
	second: "a decimal comma",
	either: "a decimal mark or a thousands mark",
	flags:  "--decimal point (1,234.5) or --decimal comma (1.234,5)",
}

var causeTooLarge = "is too large; the most is " + format.Quantity(engine.MaxQuantity)

// Numbers returns a new reader for a column's numbers.
func (t *Table) Numbers(column int) *Numbers {
	n := &Numbers{givenMark: t.opts.Decimal, storage: t.storage}
	n.resolver = resolver{question: &pointOrComma, table: t, column: column, evidenceOf: n.evidenceOf}
	return n
}

// Follow makes n take another column's decimal mark, if its own cells do not show one.
func (n *Numbers) Follow(model *Numbers) { n.resolver.model = &model.resolver }

// evidenceOf returns what a cell shows about the decimal mark. A workbook's stored
// numbers always have a point, so they show nothing about the text beside them.
func (n *Numbers) evidenceOf(cell string) evidence {
	if _, stored := n.storage.storedNumber(cell); stored {
		return noEvidence
	}
	return parseNumber(cell).evidence()
}

// IsNumber reports whether a cell reads as a number under either decimal mark.
func IsNumber(cell string) bool { return parseNumber(cell).isValid() }

// Parse reads a cell of the column. The result is finite and no further from
// zero than [engine.MaxQuantity].
//
// It returns an [*Error] if the cell needs the decimal mark and the column does not
// show it, or if the column uses both marks. It returns [ErrEmpty] for an empty
// cell, and another error for a cell that is no number or is too large.
func (n *Numbers) Parse(cell string) (float64, error) {
	// Most cells are a few digits and nothing else.
	c := cursor{cell}
	whole, digits := c.readNumber()
	if digits > 0 && c.atEnd() {
		return float64(whole), nil
	}

	value, stored := n.storage.storedNumber(cell)
	if !stored {
		var err error
		value, err = n.parseText(cell)
		if err != nil {
			return 0, err
		}
	}
	if math.Abs(value) > engine.MaxQuantity {
		return 0, cellError(cell, causeTooLarge)
	}
	if value == 0 {
		return 0, nil // never -0
	}
	if value != math.Trunc(value) {
		n.seenFraction = true
	}
	return value, nil
}

// parseText reads a cell that is stored as text, under the column's decimal mark.
func (n *Numbers) parseText(cell string) (float64, error) {
	number := parseNumber(cell)
	if !number.isValid() {
		return 0, cellError(cell, "is not a number")
	}
	if n.givenMark == "" {
		if err := n.resolver.observe(number.evidence()); err != nil {
			return 0, err
		}
	}
	value, ok := number.under(n.mark())
	if !ok {
		return 0, cellError(cell, "is not a number under --decimal "+string(n.givenMark))
	}
	return value, nil
}

// mark returns the column's decimal mark, or "" if it is not known yet.
func (n *Numbers) mark() Decimal {
	switch n.resolver.answer {
	case fitsFirst:
		return Point
	case fitsSecond:
		return Comma
	}
	return n.givenMark
}

// Check returns an [*Error] if the column as a whole may have been misread. Call
// it after the last [Numbers.Parse]. Set partial if some rows were not parsed, as
// their cells may contradict the decimal mark that was used.
func (n *Numbers) Check(partial bool) error {
	if !partial {
		return nil
	}
	return n.resolver.checkWholeColumn()
}

// Format says in words how the cells that were read are written.
func (n *Numbers) Format() string {
	if mark := n.mark(); mark != "" {
		return "numbers with a decimal " + string(mark)
	}
	if n.seenFraction {
		return "numbers"
	}
	return "whole numbers"
}
