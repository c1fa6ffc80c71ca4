package records

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// A plan counts in one unit, but a row may count in boxes, dozens or metres. A row's
// quantities are converted by the first of these that it has:
//
//  1. a --unit for its unit of measure
//  2. its quantity in the stock unit
//  3. its conversion factor
//
// The other rows are taken as they are. If those have several units, the user is asked.

// unit is one spelling of a unit of measure.
type unit struct {
	cell string
	// name is the same for all spellings of a known unit.
	name  string
	known bool
	// factor is that of a --unit, or 0.
	factor float64
}

// unitTotal sums up the rows of one group that are in one unit, and were not converted.
type unitTotal struct {
	*unit
	quantity float64
}

// unitReader converts each row's quantities to the plan's unit. Its fields may be nil.
type unitReader struct {
	source                        *source
	unit, quantity, stock, factor *field
	// quantityIsStock is set if the column of quantities is in the stock unit already.
	quantityIsStock bool

	units map[string]*unit // by cell
	// current is the unit of the row that was read last. It is nil if the row has none,
	// or was converted.
	current *unit
	// unconverted holds the totals by group, and groups the order in which those came.
	unconverted map[string][]unitTotal
	groups      []string
	// converted holds the rows whose quantities the file's own columns have changed.
	converted Skipped
}

func (s *source) newUnitReader() *unitReader {
	s.distrustConversions()
	u := &unitReader{
		source:      s,
		unit:        s.fields["unit"],
		quantity:    s.fields["quantity"],
		stock:       s.fields["stock_quantity"],
		factor:      s.fields["conversion_factor"],
		units:       map[string]*unit{},
		unconverted: map[string][]unitTotal{},
	}
	u.quantityIsStock = s.kind.isUsualHeader("stock_quantity", u.quantity.header)
	return u
}

// distrustConversions unbinds the guessed columns that may be something else. Without a
// unit, a "Factor" may be any factor. And "Stock Qty" may be what is in the warehouse.
func (s *source) distrustConversions() {
	hasUnit := s.fields["unit"] != nil
	if f := s.fields["conversion_factor"]; f != nil && f.lenient && !hasUnit && s.fields["stock_quantity"] == nil {
		delete(s.fields, "conversion_factor")
	}
	if f := s.fields["stock_quantity"]; f != nil && f.lenient && !s.restatesQuantity(f) {
		delete(s.fields, "stock_quantity")
	}
}

// restatesQuantity reports whether the first rows of a column could be their quantities
// in another unit. They then agree with the conversion factor. Without one, they leave
// pieces as they are, and make nothing 0.
func (s *source) restatesQuantity(stock *field) bool {
	factor, unit := s.fields["conversion_factor"], s.fields["unit"]
	if factor == nil && unit == nil {
		return false
	}
	for _, pair := range s.sampleBesideQuantity(stock.column) {
		ratio := pair.other / pair.quantity
		expected := ratio
		if factor != nil {
			if value, err := factor.numbers.Parse(pair.cells[factor.column]); err == nil {
				expected = value
			}
		} else if isPiece(pair.cells[unit.column]) {
			expected = 1
		}
		// A factor such as a third is written rounded.
		const tolerance = 0.01
		if ratio <= 0 || math.Abs(ratio-expected) > tolerance*ratio {
			return false
		}
	}
	return true
}

func isPiece(cell string) bool {
	name, _ := vocabulary.Unit(cell)
	piece, _ := vocabulary.Unit("piece")
	return name == piece
}

// read sets the factors by which the row's quantities are read from now on.
func (u *unitReader) read(r *rowReader) {
	if u.unit == nil && u.stock == nil && u.factor == nil {
		return
	}
	u.current = u.lookUp(r.cell(u.unit))
	factor := 0.0
	if u.current != nil {
		factor = u.current.factor
	}
	if factor == 0 {
		factor = u.factorInFile(r)
	}
	if factor == 0 && !u.quantityIsStock {
		return
	}
	u.current = nil
	if factor != 0 {
		r.unitFactor = factor
		r.mainIsConverted = u.quantityIsStock
	}
}

// lookUp returns the unit that a cell names, or nil if it names none.
func (u *unitReader) lookUp(cell string) *unit {
	if found, cached := u.units[cell]; cached {
		return found
	}
	found := &unit{cell: strings.Clone(cell)}
	found.name, found.known = vocabulary.Unit(found.cell)
	for _, rule := range u.source.opts.Units {
		if name, _ := vocabulary.Unit(rule.Name); name == found.name {
			found.factor = rule.Factor
		}
	}
	if isPlaceholder(cell) && found.factor == 0 {
		found = nil
	}
	u.units[cell] = found
	return found
}

// factorInFile returns the factor that the row's own cells give, or 0.
func (u *unitReader) factorInFile(r *rowReader) float64 {
	stock := r.number(u.stock)
	r.forgive()
	factor := r.number(u.factor)
	if factor < 0 {
		r.failCell(u.factor, "is negative, which no conversion factor is")
		factor = 0
	}
	r.forgive()
	// A fault in the quantity is reported when the quantity itself is read.
	quantity, err := u.quantity.numbers.Parse(r.cell(u.quantity))
	if err == nil && quantity != 0 && stock != 0 {
		return math.Abs(stock / quantity)
	}
	return factor
}

// count takes in a row that gives a record, with its quantity as it was read.
func (u *unitReader) count(r *rowReader, quantity float64) {
	if r.unitFactor != 1 && !r.mainIsConverted {
		u.converted.add(r.Line)
	}
	if u.current == nil || quantity == 0 {
		return
	}
	group := r.cell(u.source.group)
	totals, seen := u.unconverted[group]
	if !seen {
		u.groups = append(u.groups, group)
	}
	i := slices.IndexFunc(totals, func(total unitTotal) bool { return total.name == u.current.name })
	if i >= 0 {
		totals[i].quantity += quantity
	} else if len(totals) < table.LongestList {
		u.unconverted[group] = append(totals, unitTotal{unit: u.current, quantity: quantity})
	}
}

// finish notes the conversions. Its error asks about units that would be added up.
func (u *unitReader) finish() error {
	for _, group := range u.groups {
		totals := u.unconverted[group]
		// Where the file converts other rows, one in boxes that it leaves out is not in stock units.
		leftOut := (u.stock != nil || u.factor != nil) && u.converted.Rows > 0 && !isPiece(totals[0].cell)
		if len(totals) == 1 && !leftOut {
			continue
		}
		isKnown := func(total unitTotal) bool { return total.known }
		if u.unit.lenient && !leftOut && !slices.ContainsFunc(totals, isKnown) {
			// A column "Unit" may just as well name a business unit.
			u.source.tally.addNote(fmt.Sprintf("rows are added up, though they differ under %s: %s. "+
				"If those are units of measure, %s",
				table.Quote(u.unit.header), listUnits(totals), adviseUnits(totals)))
			break
		}
		return u.source.headerErrorf("quantities in different units cannot be added up, and column %s has %s. "+
			"To go on, %s. Or keep one unit with --where, or add them as they are with %s",
			table.Quote(u.unit.header), listUnits(totals), adviseUnits(totals), Column{Field: "unit"})
	}
	u.source.noteRows(u.converted, "a quantity in another unit", "it is converted, as are the row's other quantities")
	return nil
}

func listUnits(totals []unitTotal) string {
	texts := make([]string, len(totals))
	for i, total := range totals {
		texts[i] = format.Quantity(total.quantity) + " in " + table.Quote(total.cell)
	}
	return strings.Join(texts, ", ")
}

// adviseUnits names the flag for the first unit that is not a piece.
func adviseUnits(totals []unitTotal) string {
	i := max(0, slices.IndexFunc(totals, func(total unitTotal) bool { return !isPiece(total.cell) }))
	return fmt.Sprintf("say how many of the plan's units each one is, as in --unit %q", totals[i].cell+"=FACTOR")
}

// convert multiplies a quantity by a factor. It rounds away the error of a factor such
// as 10 ÷ 3, so that whole quantities stay whole.
func convert(quantity, factor float64) float64 {
	if factor == 1 {
		return quantity
	}
	converted := quantity * factor
	if engine.IsWhole(converted) {
		return math.Round(converted)
	}
	return converted
}
