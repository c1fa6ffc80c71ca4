package records

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// unpivotIfWide looks at a table that has no column of quantities. It may be a wide
// table, which has its quantities in a column for each period, version or product.
// If so, it is made a long one. Any other table is left as it is.
func (s *source) unpivotIfWide() error {
	if s.kind == versionsKind && s.opts.ByLag {
		return s.unpivotLags()
	}
	if s.candidates.has("quantity") || s.hasNoHeader() {
		return nil
	}
	// With a row for each year, the headers are months without a year.
	if months := s.columnsWhere(table.IsMonthName); len(months) > 1 && s.candidates.has("year") {
		return s.unpivotIntoField(months, "month")
	}
	if periods := s.columnsWhere(isDate); len(periods) > 0 {
		return s.unpivotPeriods(periods)
	}
	if s.kind == versionsKind {
		return s.unpivotVersions()
	}
	return s.unpivotProducts()
}

// unpivotPeriods unpivots the columns whose headers are dates or periods. Those are
// the time field, unless the time field has a column of its own. They are then the
// second axis, such as the due dates of orders.
func (s *source) unpivotPeriods(columns []int) error {
	if err := s.checkOneUnit(s.headersOf(columns)); err != nil {
		return err
	}
	s.noteStrayColumns(columns)
	c := &s.candidates
	timeField := s.kind.timeField
	secondAxis := s.kind.secondAxis
	if !c.has(timeField) {
		return s.unpivotIntoField(columns, timeField)
	}
	if c.explicit[timeField] && !c.has(secondAxis) {
		return s.unpivotIntoField(columns, secondAxis)
	}
	header := s.table.Header[c.columns[timeField][0]]
	return s.headerErrorf("both column %s and the headers hold dates; say what the column is, with %s or %s",
		table.Quote(header), Column{Field: timeField, Header: header}, Column{Field: secondAxis, Header: header})
}

// noteStrayColumns notes the columns of numbers that stand among or beside those of the
// periods. One whose header is mistyped would otherwise be left out in silence.
func (s *source) noteStrayColumns(periods []int) {
	sample := s.table.Sample()
	first, last := periods[0], periods[len(periods)-1]
	stray := slices.DeleteFunc(s.unclaimedNumberColumns(), func(column int) bool {
		header := s.table.Header[column]
		words := vocabulary.ParseHeader(header)
		isNear := column >= max(first-1, 1) && column <= last+1
		isKnown := words.MayBeProduct() || words.RulesOutQuantity() || mentionsTotal(header)
		return !isNear || isKnown || len(sample[column]) == 0 || slices.Contains(periods, column)
	})
	if len(stray) > 0 {
		s.tally.addNote(fmt.Sprintf("the numbers under %s are not read, as that is no period; if it is one, "+
			"write it like %s", table.List(s.headersOf(stray)), table.Quote(s.table.Header[first])))
	}
}

// checkOneUnit refuses headers that name periods of different lengths. A quarter
// beside its months would count their quantities twice.
func (s *source) checkOneUnit(headers []string) error {
	for i := 1; i < len(headers); i++ {
		previousUnit, _ := table.DateUnit(headers[i-1])
		unit, _ := table.DateUnit(headers[i])
		if unit != previousUnit {
			return s.headerErrorf(
				"column %s is a %s but %s is a %s, so one may sum up others; keep one kind of period",
				table.Quote(headers[i-1]), previousUnit, table.Quote(headers[i]), unit)
		}
	}
	return nil
}

// unpivotVersions unpivots a table of versions whose headers are no dates. Of the
// version and the period, one must have a column, and the headers are the other.
func (s *source) unpivotVersions() error {
	columns := s.unclaimedNumberColumns()
	if len(columns) < 2 {
		return nil
	}
	hasVersion := s.candidates.has("version")
	hasPeriod := s.candidates.has("period")
	lags := s.lagColumns()
	switch {
	case hasVersion && !hasPeriod:
		if _, stated := statedLags(s.headersOf(lags)); stated && !s.hasFlagFor("version") {
			return s.lagQuestion(lags, "version", "period")
		}
		return s.unpivotIntoField(columns, "period")
	case hasPeriod && !hasVersion:
		if lookLikeLags(s.headersOf(lags)) && !s.hasFlagFor("period") {
			return s.lagQuestion(lags, "period", "version")
		}
		return s.unpivotIntoField(columns, "version")
	}
	return nil
}

// defaultProductHeader heads the column of products that unpivoting makes, unless a
// flag calls it something else.
const defaultProductHeader = "product"

// unpivotProducts unpivots a table that has a column for each product. Other numbers,
// such as prices, must never be taken for demand. So it needs either a flag that
// refers to the products, or a table that can hardly be anything else.
func (s *source) unpivotProducts() error {
	products := s.unclaimedNumberColumns()
	if !s.candidates.hasTime() || len(products) == 0 {
		return nil
	}
	header := s.productHeaderInFlags(products)
	if header == "" && !s.looksLikeProductTable(products) {
		return nil
	}
	return s.unpivot(products, cmp.Or(header, defaultProductHeader), "product")
}

// productHeaderInFlags returns the header by which a flag refers to the products, or
// "". That is a header which the file lacks, named by --split-by, or by a --where
// whose value is one of the products.
func (s *source) productHeaderInFlags(products []int) string {
	if s.opts.SplitBy != "" && !s.hasHeader(s.opts.SplitBy) {
		return s.opts.SplitBy
	}
	names := s.headersOf(products)
	for _, f := range s.opts.Where {
		if !s.hasHeader(f.Header) && slices.Contains(names, f.Value) {
			return f.Header
		}
	}
	return ""
}

// notAProduct matches the headers of numbers that must never be added to demand.
var notAProduct = regexp.MustCompile(`(?i)` +
	`price|cost|value|amount|revenue|sales|margin|tax|weight|stock|q(uanti)?ty|preis|wert|betrag|` +
	`[%$€£]|\b(id|no|nr|number|code|net|gross|eur|usd)\b`)

// looksLikeProductTable reports whether the table has one row for each date, and
// beside the date only several columns of numbers whose headers could be products.
func (s *source) looksLikeProductTable(products []int) bool {
	hasOtherColumns := len(products) < len(s.unclaimedColumns())
	if len(products) < 2 || hasOtherColumns {
		return false
	}
	if slices.ContainsFunc(s.headersOf(products), notAProduct.MatchString) {
		return false
	}
	return s.hasOneRowPerDate()
}

// hasOneRowPerDate reports whether no row, other than a total, repeats the dates of
// an earlier one.
func (s *source) hasOneRowPerDate() bool {
	var dateColumns []int
	for _, field := range slices.Concat([]string{s.kind.timeField, "as_of"}, datePartFields) {
		dateColumns = append(dateColumns, s.candidates.columns[field]...)
	}
	seen := map[string]bool{}
	for row := range s.table.Rows() {
		if isLeftOut(row) {
			continue
		}
		var dates strings.Builder
		for _, column := range dateColumns {
			dates.WriteString(row.Cells[column] + "\n")
		}
		if seen[dates.String()] && !slices.ContainsFunc(row.Cells, mentionsTotal) {
			return false
		}
		seen[dates.String()] = true
	}
	return true
}

// unpivotIntoField unpivots columns whose headers are the values of a field.
func (s *source) unpivotIntoField(columns []int, field string) error {
	if err := s.unpivot(columns, field, field); err != nil {
		return err
	}
	headersColumn := len(s.table.Header) - 2
	s.candidates.columns[field] = []int{headersColumn}
	return nil
}

// unpivot makes a row of each filled cell in some columns. Two new columns end the
// table: the old headers go under the given header, and the cells are the quantity.
// The noun tells the user what each of the old columns was taken to be.
func (s *source) unpivot(columns []int, header, noun string) error {
	long, err := s.table.Unpivot(columns, header, "quantity")
	if err != nil {
		return s.withPlace(err)
	}
	first := s.table.Header[columns[0]]
	last := s.table.Header[columns[len(columns)-1]]
	s.tally.addNote(fmt.Sprintf(
		"read as a wide table, in which each of %s from %s to %s is one %s; each filled cell counts as a row",
		format.Count(len(columns), "column"), table.Quote(first), table.Quote(last), noun))

	s.table = long
	s.unpivoted = true
	// The columns that were kept have moved, so they are matched again.
	keptHeaders := long.Header[:len(long.Header)-2]
	s.candidates = findCandidates(s.kind, keptHeaders, s.opts.Columns)
	quantityColumn := len(long.Header) - 1
	s.candidates.columns["quantity"] = []int{quantityColumn}
	return nil
}
