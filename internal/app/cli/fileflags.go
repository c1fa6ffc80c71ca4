package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
)

// fileFlags name the files of a history, and say how to read them.
type fileFlags struct {
	orders, forecast, purchases, joins pathList
	reading                            readingFlags
	ignoreRemembered                   bool
}

func (f *fileFlags) register(flags *pflag.FlagSet) {
	flags.Var(&f.orders, "orders",
		"a `FILE` of orders, with at least a date and a quantity (repeatable, for files of one layout);\n"+
			"'timefence inspect' shows how a file is read, and docs/files.md lists the fields")
	flags.Var(&f.forecast, "forecast", "a `FILE` of forecasts, with at least a period and a quantity (repeatable)")
	flags.Var(&f.purchases, "purchases",
		"a `FILE` of purchases, with at least a date, a supplier and a quantity (repeatable)")
	flags.Var(&f.joins, "join",
		"a `FILE` that adds its columns to the rows with the same key, as order headers do to lines (repeatable)")
	f.reading.register(flags)
}

// registerForPlan adds the flag for a command that reads the files with a plan.
func (f *fileFlags) registerForPlan(flags *pflag.FlagSet) {
	flags.BoolVar(&f.ignoreRemembered, "ignore-remembered", false,
		"read the files without the columns, filters and formats that the plan remembers")
}

// request loads the files, and returns them with the way to read them.
func (f *fileFlags) request() (importer.Request, error) {
	options, err := f.reading.options()
	if err != nil {
		return importer.Request{}, err
	}
	files, err := f.load()
	return importer.Request{Files: files, Options: options, IgnoreRemembered: f.ignoreRemembered}, err
}

// given reports whether the flags name any file of records.
func (f *fileFlags) given() bool { return len(f.orders)+len(f.forecast)+len(f.purchases) > 0 }

// paths returns the path of every file.
func (f *fileFlags) paths() []string {
	return slices.Concat(f.orders, f.forecast, f.purchases, f.joins)
}

// load reads the named files into memory, without parsing them. Its error names
// every file that cannot be read.
func (f *fileFlags) load() (records.Files, error) {
	orders, ordersErr := f.orders.load()
	forecast, forecastErr := f.forecast.load()
	purchases, purchasesErr := f.purchases.load()
	joins, joinsErr := f.joins.load()
	files := records.Files{Orders: orders, Forecast: forecast, Purchases: purchases, Joins: joins}
	return files, errors.Join(ordersErr, forecastErr, purchasesErr, joinsErr)
}

// pathList is a [pflag.Value] that collects the files of a repeated flag.
type pathList []string

func (l *pathList) Type() string { return "string" }

func (l *pathList) String() string { return strings.Join(*l, ", ") }

// Set adds a path. It passes over one that it has, whose rows would count twice, and
// an empty one, which is how a script leaves a file out.
func (l *pathList) Set(path string) error {
	if path != "" && !slices.Contains(*l, path) {
		*l = append(*l, path)
	}
	return nil
}

// load reads the files into memory. Its error names every file that cannot be read.
func (l *pathList) load() ([]records.File, error) {
	var files []records.File
	var errs []error
	for _, path := range *l {
		data, err := readFile(path)
		files = append(files, records.File{Name: path, Data: data})
		errs = append(errs, err)
	}
	return files, errors.Join(errs...)
}
