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
// The last two lead to the row's stock unit, for which there may be a --unit in turn. If
// the rows end up in several units, the user is asked.

// unit is one spelling of a unit of measure.
type unit struct {
	cell string
	// name is the same for all spellings of a known unit.
	name  string
	known bool
	// factor is that of a --unit, or 0.
	factor float64
}

// unitTotal sums up the rows of one group that have ended up in one unit.
type unitTotal struct {
	*unit
	// field is the one that names the unit.
	field    *field
	quantity float64
}

// unitReader converts each row's quantities to the plan's unit. Its fields may be nil.
type unitReader struct {
	source                  *source
	unit, stockUnit         *field
	quantity, stock, factor *field

	units map[string]*unit // by cell
	// current is the unit in which the row that was read last has ended up. It has no unit
	// if the row names none, or if a --unit has made it the plan's.
	current unitTotal
	// totals holds the totals by group, and groups the order in which those came.
	totals map[string][]unitTotal
	groups []string
	// converted holds the rows whose quantities have been changed.
	converted Skipped
}

func (s *source) newUnitReader() *unitReader {
	s.distrustConversions()
	for name, f := range s.fields {
		f.inStockUnit = strings.HasSuffix(name, "quantity") && vocabulary.ParseHeader(f.header).IsInStockUnit()
	}
	return &unitReader{
		source:    s,
		unit:      s.fields["unit"],
		stockUnit: s.fields["stock_unit"],
		quantity:  s.fields["quantity"],
		stock:     s.fields["stock_quantity"],
		factor:    s.fields["conversion_factor"],
		units:     map[string]*unit{},
		totals:    map[string][]unitTotal{},
	}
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
	if u.unit == nil && u.stockUnit == nil && u.stock == nil && u.factor == nil {
		return
	}
	own := unitTotal{unit: u.lookUp(r.cell(u.unit)), field: u.unit}
	stock := unitTotal{unit: u.lookUp(r.cell(u.stockUnit)), field: u.stockUnit}
	if stock.isRuled() {
		r.stockFactor = stock.factor
	}
	u.current = own
	if own.isRuled() {
		r.unitFactor = own.factor
	} else if factor := u.factorInFile(r); factor != 0 {
		r.unitFactor = factor * r.stockFactor
		u.current = stock
	} else if u.unit == nil {
		r.unitFactor = r.stockFactor // a row with one unit has all its quantities in that
		u.current = stock
	}
	if u.quantity.inStockUnit {
		u.current = stock
	}
}

// isRuled reports whether there is a unit, and a --unit for it.
func (u *unit) isRuled() bool { return u != nil && u.factor != 0 }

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
	if r.factorOf(u.quantity) != 1 {
		u.converted.add(r.Line)
	}
	if u.current.unit == nil || u.current.isRuled() || quantity == 0 {
		return
	}
	group := r.cell(u.source.group)
	totals, seen := u.totals[group]
	if !seen {
		u.groups = append(u.groups, group)
	}
	i := slices.IndexFunc(totals, func(total unitTotal) bool { return total.name == u.current.name })
	if i >= 0 {
		totals[i].quantity += quantity
	} else if len(totals) < table.LongestList {
		u.current.quantity = quantity
		u.totals[group] = append(totals, u.current)
	}
}

// finish notes the conversions. Its error asks about units that would be added up.
func (u *unitReader) finish() error {
	for _, group := range u.groups {
		totals := u.totals[group]
		leftOut := u.isLeftOut(totals[0])
		if len(totals) == 1 && !leftOut {
			continue
		}
		f := totals[0].field
		isKnown := func(total unitTotal) bool { return total.known }
		if f.lenient && !leftOut && !slices.ContainsFunc(totals, isKnown) {
			// A column "Unit" may just as well name a business unit.
			u.source.tally.addNote(fmt.Sprintf(
				"rows are added up, though they differ under %s: %s. If those are units of measure, %s",
				table.Quote(f.header), listUnits(totals), adviseUnits(totals)))
			break
		}
		turnOff := Column{Field: "unit"}
		if f == u.stockUnit {
			turnOff.Field = "stock_unit"
		}
		return u.source.headerErrorf("quantities in different units cannot be added up, and column %s has %s. "+
			"To go on, %s. Or keep one unit with --where, or add them as they are with %s",
			table.Quote(f.header), listUnits(totals), adviseUnits(totals), turnOff)
	}
	u.source.noteRows(u.converted, "a quantity in another unit", "it is converted, as are the row's other quantities")
	return nil
}

// isLeftOut reports whether the file converts other rows, but not some in a unit such as
// boxes. Those are then not in the stock unit.
func (u *unitReader) isLeftOut(total unitTotal) bool {
	fileConverts := (u.stock != nil || u.factor != nil) && u.converted.Rows > 0
	return fileConverts && total.field == u.unit && !isPiece(total.cell)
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
