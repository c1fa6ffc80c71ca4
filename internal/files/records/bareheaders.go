package records

import (
	"slices"

	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// A bare header such as "Received" or "Cancelled" may stand over quantities, over dates,
// or over yes and no. It is first guessed to be a quantity, and its cells then decide.

// dateFieldOf pairs a quantity with the date that the same header may stand for.
var dateFieldOf = map[string]string{
	"shipped_quantity":   "shipped_date",
	"received_quantity":  "received_date",
	"cancelled_quantity": "cancelled_date",
}

// checkBareHeaders unbinds the guessed quantities whose cells are something else. A column
// of dates goes to the field for those. It returns the columns of yes and no, which are statuses.
func (s *source) checkBareHeaders() (flags []int) {
	for _, name := range s.kind.recordFields() {
		f := s.fields[name]
		if f == nil || !isQuantityField(name) || s.candidates.explicit[name] {
			continue
		}
		words := vocabulary.ParseHeader(f.header)
		cells := slices.DeleteFunc(s.table.Sample()[f.column], func(cell string) bool {
			return isPlaceholder(cell) || isBlankDate(cell)
		})
		if words.NamesQuantity() || len(cells) == 0 {
			continue
		}
		switch {
		case mostly(cells, isDateAndNoNumber) || (mostly(cells, isDate) && s.dwarfsQuantities(f)):
			if date := dateFieldOf[name]; date != "" && s.fields[date] == nil && !s.candidates.explicit[date] {
				s.fields[date] = f
			}
		case !mostly(cells, table.IsNumber):
			if dateFieldOf[name] != "" {
				flags = append(flags, f.column)
			}
		case !s.holdsOnlyTicks(f):
			continue
		}
		delete(s.fields, name)
	}
	return flags
}

// dwarfsQuantities reports whether a field's numbers are all far above their rows'
// quantities, as a workbook's dates are.
func (s *source) dwarfsQuantities(f *field) bool {
	return all(s.sampleBesideQuantity(f.column), func(pair numberPair) bool {
		return pair.other == 0 || pair.other > 2*pair.quantity
	})
}

// holdsOnlyTicks reports whether a field's numbers are all 0 or 1, and some 1 stands
// beside a larger quantity. Only the user knows whether that is a yes or one unit.
func (s *source) holdsOnlyTicks(f *field) bool {
	pairs := s.sampleBesideQuantity(f.column)
	isTick := func(pair numberPair) bool { return pair.other == 0 || pair.other == 1 }
	isShort := func(pair numberPair) bool { return pair.other == 1 && pair.quantity > 1 }
	return all(pairs, isTick) && slices.ContainsFunc(pairs, isShort)
}
