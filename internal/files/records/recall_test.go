package records_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/xlsx"
)

func TestReadingAsAPlanRemembers(t *testing.T) {
	t.Parallel()
	pumps := []engine.RowFilter{{Column: "Family", Values: []string{"Pumps"}}}
	byFamily := engine.Files{Orders: engine.Reading{Where: pumps}}
	const (
		mixed    = "date,Family,Plant,quantity\n2024-01-05,Pumps,N,1\n2024-01-06,Fans,S,20\n"
		forecast = "period,quantity\n2024-03,300\n"
	)
	for _, tt := range []struct {
		name                        string
		memory                      engine.Files
		flags                       records.Flags
		orders, forecast, purchases string
		total                       float64
		says                        string
	}{
		{name: "a filter", memory: byFamily, orders: mixed, total: 1, says: `remembers: --where "Family=Pumps"`},
		{name: "a file without rows", memory: byFamily, orders: "date,Family,quantity\n", says: "a header but no rows"},
		{name: "a forecast without the orders' column", memory: byFamily, forecast: forecast, total: 300},
		{
			name: "a first forecast with that column", memory: byFamily, total: 3,
			forecast: "period,Family,quantity\n2024-03,Pumps,3\n2024-04,Fans,40\n",
		},
		{
			name: "a first forecast in which the filter matches nothing", memory: byFamily,
			forecast: "period,Family,quantity\n2024-04,Kits,40\n", says: "matches no row",
		},
		{
			name: "a column for each product", memory: byFamily, total: 3,
			forecast: "period,Pumps,Fans\n2024-03,3,40\n",
		},
		{
			name: "no row for the plan, beside a forecast", memory: byFamily, forecast: forecast, total: 300,
			orders: "Stamp,Family,quantity\n2024-01-06,Fans,20\n",
			flags:  records.Flags{Columns: []string{"date=Stamp"}},
		},
		{
			name: "one of two values has no row", orders: mixed, total: 1,
			memory: engine.Files{Orders: engine.Reading{
				Where: []engine.RowFilter{{Column: "Family", Values: []string{"Vans", "Pumps"}}},
			}},
		},
		{
			name: "two filters that no row passes together", orders: mixed, says: "remembers",
			memory: engine.Files{Orders: engine.Reading{
				Where: append([]engine.RowFilter{{Column: "Plant", Values: []string{"S"}}}, pumps...),
			}},
		},
		{
			name: "the filter's column has gone", memory: byFamily, orders: "date,quantity\n2024-01-05,1\n",
			says: `there is no column "Family"`,
		},
		{
			name: "it has gone from one of two files", orders: mixed, forecast: forecast,
			memory: engine.Files{Orders: byFamily.Orders, Forecast: byFamily.Orders},
			says:   `forecast.csv: the plan takes only the rows with --where "Family=Pumps"`,
		},
		{
			name: "the orders' statuses are not the purchases'", total: 5,
			memory: engine.Files{Orders: engine.Reading{
				Where: []engine.RowFilter{{Column: "Status", Values: []string{"Open"}}},
			}},
			purchases: "date,supplier,quantity,Status\n2024-01-05,acme,2,Open\n2024-01-06,acme,3,Released\n",
		},
		{
			name: "kinds that disagree", orders: mixed, forecast: forecast, says: "give one file at a time",
			memory: engine.Files{Orders: engine.Reading{Decimal: "point"}, Forecast: engine.Reading{Decimal: "comma"}},
		},
		{
			name: "another layout", orders: "date,quantity\n01/25/2024,1.5\n", total: 1.5, says: "does not fit",
			memory: engine.Files{Orders: engine.Reading{
				Columns: []engine.FieldColumn{{Field: "date", Header: "Stamp"}, {Field: "quantity", Header: "1"}},
				Sheets:  []string{"Open"}, DateOrder: "dmy", Decimal: "comma",
			}},
		},
		{
			name: "a format settles what the file leaves open", total: 1234,
			orders: "date;quantity\n2024-01-05;1.234\n", memory: engine.Files{Orders: engine.Reading{Decimal: "comma"}},
		},
		{
			name: "a flag overrides one unit, and a rule may go unused", total: 34,
			orders: "date,quantity,unit\n2024-01-05,1,Box\n2024-01-06,2,Crate\n",
			flags:  records.Flags{Units: []string{"box=10"}},
			memory: engine.Files{Orders: engine.Reading{
				Units: []engine.UnitFactor{
					{Unit: "Box", Factor: 6}, {Unit: "Crate", Factor: 12}, {Unit: "Bag", Factor: 2},
				},
				Statuses: []engine.StatusMeaning{{Status: "Z9", Meaning: "not-firm"}},
			}},
		},
		{
			name: "a field that does not exist", orders: mixed, says: `files.orders: --column "orders.dat=Stamp"`,
			memory: engine.Files{Orders: engine.Reading{
				Columns: []engine.FieldColumn{{Field: "dat", Header: "Stamp"}},
			}},
		},
	} {
		t.Run(tt.name, func(t *testing.T) {
			t.Parallel()
			options, err := tt.flags.Options()
			testenv.Check(t, err)
			files := records.Files{
				Orders:    fileIfAny("orders.csv", tt.orders),
				Forecast:  fileIfAny("forecast.csv", tt.forecast),
				Purchases: fileIfAny("purchases.csv", tt.purchases),
			}
			total, said := totalAndWords(records.ReadRemembered(files, options, tt.memory, records.Read))
			if total != tt.total || !strings.Contains(said, tt.says) {
				t.Errorf("got %v and %q, want %v and %q", total, said, tt.total, tt.says)
			}
		})
	}
}

func fileIfAny(name, content string) []records.File {
	if content == "" {
		return nil
	}
	return []records.File{{Name: name, Data: []byte(content)}}
}

// totalAndWords returns the quantity of all records, and the error or else the notes.
func totalAndWords(set *records.Set, err error) (total float64, words string) {
	if err != nil {
		return 0, err.Error()
	}
	for _, inspection := range set.Inspect() {
		total += inspection.Quantity
		words += fmt.Sprintln(inspection.Layout.Notes)
	}
	return total, words
}

func TestEachKindRemembersTheFlagsThatAppliedToIt(t *testing.T) {
	t.Parallel()
	files := records.Files{
		Orders:   fileIfAny("orders.csv", "Stamp,Family,quantity,S1,S2\n2024-01-05,Pumps,1,open,open\n"),
		Forecast: fileIfAny("forecast.csv", "period,Heap\n2024-03,300\n"),
	}
	options, err := records.Flags{
		Columns: []string{"date=Stamp", "quantity=Heap", "status=S1", "status=S2"},
		Where:   []string{"Family=Pumps"},
		Sheets:  []string{"Open"},
	}.Options()
	testenv.Check(t, err)
	set, err := records.Read(files, options)
	testenv.Check(t, err)

	given := records.Given(files, options, engine.Files{}, set.Reports)
	for kind, want := range map[string]string{
		"orders":   `--where "Family=Pumps" --column "date=Stamp" --column "status=S1" --column "status=S2"`,
		"forecast": `--column "quantity=Heap"`,
	} {
		if got := records.FlagsOf(*given.Of(kind)); got != want {
			t.Errorf("%s: got %s, want %s", kind, got, want)
		}
	}
}

func TestRememberedSheets(t *testing.T) {
	t.Parallel()
	memory := engine.Files{Orders: engine.Reading{Sheets: []string{"North", "Gone", "South"}}}
	sheet := func(name string, quantity int) xlsx.Sheet {
		return xlsx.Sheet{Name: name, Rows: [][]any{{"date", "quantity"}, {"2024-01-05", quantity}}}
	}
	book := xlsx.Workbook(t, false, sheet("North", 1), sheet("Archive", 400), sheet("South", 20))
	files := records.Files{Orders: []records.File{{Name: "orders.xlsx", Data: book}}}
	total, said := totalAndWords(records.ReadRemembered(files, records.Options{}, memory, records.Read))
	if total != 21 || !strings.Contains(said, `does not fit this file: --sheet "Gone"`) {
		t.Errorf("got %v and %q", total, said)
	}
}
