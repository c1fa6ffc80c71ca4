package table

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/words"
)

// Numbers reads the cells of one column as numbers with a decimal point.
type Numbers struct {
	// pointsInDoubt reports whether the column may use points to mark thousands.
	pointsInDoubt func() bool
}

var (
	// continental matches what can only have a decimal comma or points between
	// thousands: 13,75 and 1.234,567 and 1.234.567, but not 1,234.
	continental = regexp.MustCompile(`^[-+]?(\d+,(\d\d?|\d{4,})|\d+(\.\d{3})+,\d+|\d+(\.\d{3}){2,})$`)

	tooLarge = "is too large; the most is " + words.Quantity(engine.MaxQuantity)
)

// Numbers returns the reader for a column's numbers.
func (t *Table) Numbers(column int) *Numbers {
	return &Numbers{pointsInDoubt: sync.OnceValue(func() bool {
		for _, cell := range t.cells(column) {
			if (strings.Contains(cell, ",") || strings.Count(cell, ".") > 1) && continental.MatchString(cell) {
				return true
			}
		}
		return false
	})}
}

// Parse reads a cell of the column. The result is finite and no further from
// zero than [engine.MaxQuantity].
func (n *Numbers) Parse(cell string) (float64, error) {
	// ParseFloat alone would also take NaN, Inf, 0x1p4 and 1_000.
	if strings.ContainsFunc(cell, notDecimal) {
		if strings.Contains(cell, ",") && strings.Trim(cell, "0123456789+-., ") == "" {
			return 0, badCell(cell, "has a comma; write numbers with a decimal point and no thousands marks, like 1234.5")
		}
		return 0, badCell(cell, "is not a number")
	}
	value, err := strconv.ParseFloat(cell, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, badCell(cell, "is not a number")
	case math.Abs(value) > engine.MaxQuantity:
		return 0, badCell(cell, tooLarge)
	case value == 0:
		return 0, nil // never -0
	case hasThreeDecimals(cell) && n.pointsInDoubt():
		return 0, badCell(cell, "may have a thousands mark, as other numbers in the column suggest; write numbers like 1234.5")
	}
	return value, nil
}

func notDecimal(r rune) bool {
	return (r < '0' || r > '9') && r != '.' && r != '-' && r != '+' && r != 'e' && r != 'E'
}

func hasThreeDecimals(cell string) bool {
	_, decimals, _ := strings.Cut(cell, ".")
	return len(decimals) == 3
}
