package cli

import (
	"net/url"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
)

// readingFlags say how to read a table: its columns, its rows and its formats.
type readingFlags struct{ records.Flags }

func (f *readingFlags) register(flags *pflag.FlagSet) {
	flags.StringArrayVar(&f.Columns, "column", nil,
		"say which column holds a field, as `FIELD=HEADER`; a column's number may stand for its header (repeatable)")
	flags.StringArrayVar(&f.Where, "where", nil,
		"keep only the rows that have this value in this column, as `HEADER=VALUE` (repeatable)")
	flags.StringArrayVar(&f.Statuses, "status", nil,
		"say what a status means, as `VALUE=MEANING`: open, finished, not-firm or cancelled (repeatable)")
	flags.StringArrayVar(&f.Units, "unit", nil,
		"say how many of the plan's units a unit of measure is, as `NAME=FACTOR`, such as Box=12 (repeatable)")
	flags.BoolVar(&f.SkipInvalid, "skip-invalid", false,
		"leave out the rows that cannot be read, and report them")
	flags.StringVar(&f.DateOrder, "date-order", "",
		"the `ORDER` of day, month and year in unclear dates like 03/04/24: dmy, mdy or ymd")
	flags.StringVar(&f.Decimal, "decimal", "",
		"the decimal `MARK` in unclear numbers like 1,234: point or comma")
	flags.StringVar(&f.Encoding, "encoding", "",
		"the code `PAGE` of a file that is neither UTF-8 nor UTF-16, such as windows-1251")
	flags.StringArrayVar(&f.Sheets, "sheet", nil,
		"the `NAME` of a sheet to read; orders=NAME applies to the order file alone (repeatable)")
}

// registerForVersions adds the flag that only a file of versions has use for.
func (f *readingFlags) registerForVersions(flags *pflag.FlagSet) {
	flags.BoolVar(&f.ByLag, "by-lag", false,
		"each row of the versions is one version, and its columns of numbers are its own period and the next ones")
}

// options parses the flags, for a table that this process reads. Every error is bad input.
func (f *readingFlags) options() (records.Options, error) {
	options, err := f.Options()
	return options, fault.Invalid.Wrap(err)
}

// query returns the flags as query parameters, for a table that a server reads.
func (f *readingFlags) query() url.Values {
	return url.Values{
		"column":       slices.Clone(f.Columns),
		"where":        slices.Clone(f.Where),
		"status":       slices.Clone(f.Statuses),
		"unit":         slices.Clone(f.Units),
		"sheet":        slices.Clone(f.Sheets),
		"date_order":   {f.DateOrder},
		"decimal":      {f.Decimal},
		"encoding":     {f.Encoding},
		"skip_invalid": {strconv.FormatBool(f.SkipInvalid)},
	}
}
