package records

import (
	"errors"

	"github.com/timefence/timefence/internal/files/table"
)

// Flags are the reading options as users write them, on a command line or in a
// query.
type Flags struct {
	Columns, Where, Sheets       []string
	Statuses, Units              []string
	DateOrder, Decimal, Encoding string
	SkipInvalid, ByLag           bool
}

// Options parses the flags. Its error lists every flag that is wrong. Whether a
// flag fits the files is checked only by [Read].
func (f Flags) Options() (Options, error) {
	dateOrder, dateOrderErr := table.ParseDateOrder(f.DateOrder)
	decimal, decimalErr := table.ParseDecimal(f.Decimal)
	codePage, encodingErr := table.ParseEncoding(f.Encoding)
	sheets, sheetsErr := parseSheets(f.Sheets)
	options := Options{
		Conventions: table.Conventions{DateOrder: dateOrder, Decimal: decimal, CodePage: codePage},
		Sheets:      sheets,
		SkipInvalid: f.SkipInvalid,
		ByLag:       f.ByLag,
	}
	// Join drops the errors that are nil.
	errs := []error{dateOrderErr, decimalErr, encodingErr, sheetsErr}

	for _, flag := range f.Columns {
		column, err := ParseColumn(flag)
		options.Columns = append(options.Columns, column)
		errs = append(errs, err)
	}
	for _, flag := range f.Where {
		filter, err := ParseFilter(flag)
		options.Where = append(options.Where, filter)
		errs = append(errs, err)
	}
	for _, flag := range f.Statuses {
		rule, err := ParseStatusRule(flag)
		options.Statuses = append(options.Statuses, rule)
		errs = append(errs, err)
	}
	for _, flag := range f.Units {
		rule, err := ParseUnitRule(flag)
		options.Units = append(options.Units, rule)
		errs = append(errs, err)
	}
	return options, errors.Join(errs...)
}
