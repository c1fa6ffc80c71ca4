package cli

import (
	"errors"

	"github.com/spf13/pflag"

	"github.com/timefence/timefence/internal/files/records"
)

// fileFlags name the files of a history, and say how to read them.
type fileFlags struct {
	orders, forecast, purchases string
	reading                     readingFlags
}

func (f *fileFlags) register(flags *pflag.FlagSet) {
	flags.Var((*singlePath)(&f.orders), "orders",
		"a `FILE` of orders, with the columns date and quantity\n"+
			"(optional: order_id, line, due, status, customer, priority,\n"+
			"shipped_date, shipped_quantity, open_quantity)")
	flags.Var((*singlePath)(&f.forecast), "forecast",
		"a `FILE` of forecasts, with the columns period and quantity (optional: as_of)")
	flags.Var((*singlePath)(&f.purchases), "purchases",
		"a `FILE` of purchases, with the columns date, supplier and quantity\n"+
			"(optional: purchase_id, due, received_date, received_quantity, proposal_id, status)")
	f.reading.register(flags)
}

// given reports whether the flags name any file.
func (f *fileFlags) given() bool { return f.orders != "" || f.forecast != "" || f.purchases != "" }

// load reads the named files into memory, without parsing them. Its error names
// every file that cannot be read.
func (f *fileFlags) load() (records.Files, error) {
	orders, ordersErr := loadTable(f.orders)
	forecast, forecastErr := loadTable(f.forecast)
	purchases, purchasesErr := loadTable(f.purchases)
	files := records.Files{Orders: orders, Forecast: forecast, Purchases: purchases}
	return files, errors.Join(ordersErr, forecastErr, purchasesErr)
}

// loadTable reads a table's file into memory. It returns nil for an empty path,
// which is a flag that was not given.
func loadTable(path string) ([]records.File, error) {
	if path == "" {
		return nil, nil
	}
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return []records.File{{Name: path, Data: data}}, nil
}

// singlePath is a [pflag.Value] that refuses a second file. With a plain string
// flag, the second file would silently replace the first.
type singlePath string

func (p *singlePath) String() string { return string(*p) }
func (p *singlePath) Type() string   { return "string" }

func (p *singlePath) Set(path string) error {
	if *p != "" && string(*p) != path {
		return errors.New("it takes one file; join the files first, or import one after the other")
	}
	*p = singlePath(path)
	return nil
}
