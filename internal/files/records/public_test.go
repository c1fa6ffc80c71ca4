package records_test

import (
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/testenv"
)

func load(t *testing.T, path string) []records.File {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return []records.File{{Name: path, Data: data}}
}

// usaid returns the public USAID delivery history, and the options that read it as orders.
func usaid(t *testing.T) ([]records.File, records.Options) {
	t.Helper()
	return load(t, testenv.PublicData(t, "SCMS_Delivery_History_Dataset.csv")), records.Options{
		SkipInvalid: true,
		Columns: []records.Column{
			{Field: "date", Header: "PO Sent to Vendor Date"},
			{Field: "due", Header: "Scheduled Delivery Date"},
			{Field: "quantity", Header: "Line Item Quantity"},
		},
	}
}

func read(t *testing.T, files records.Files, opts records.Options) *records.Set {
	t.Helper()
	set, err := records.Read(files, opts)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

// totals returns the quantity of all orders, and that of the orders placed in one month.
func totals(orders []records.Order, year int, month time.Month) (all, inMonth float64) {
	for _, order := range orders {
		all += order.Quantity
		if order.Time.Year() == year && order.Time.Month() == month {
			inMonth += order.Quantity
		}
	}
	return all, inMonth
}

func TestUSAIDOrders(t *testing.T) {
	file, opts := usaid(t)
	set := read(t, records.Files{Orders: file}, opts)
	report := set.Reports[0]
	all, march := totals(set.Orders, 2010, time.March)
	equal(t, "rows and used", []int{report.Rows, report.Used}, []int{10_324, 4_592})
	equal(t, "quantity, and that of 2010-03", []float64{all, march}, []float64{53_737_127, 4_308_887})

	skipped := map[string]int{}
	for _, group := range report.Skipped {
		skipped[strings.Split(group.Reason, `"`)[3]] = group.Rows
	}
	equal(t, "skipped", skipped, map[string]int{"N/A - From RDC": 5_404, "Date Not Captured": 328})
}

func TestUSAIDFiltersBeforeItJudges(t *testing.T) {
	file, opts := usaid(t)
	opts.Where = []records.Filter{{Header: "Product Group", Value: "HRDT"}}
	report := read(t, records.Files{Orders: file}, opts).Reports[0]
	counts := []int{report.Used, report.Filtered, report.Unreadable()}
	equal(t, "used, filtered, unreadable", counts, []int{1_488, 8_596, 240})

	opts.SkipInvalid = false
	_, err := records.Read(records.Files{Orders: file}, opts)
	wantError(t, err,
		"240 unreadable rows",
		`line 2: column "PO Sent to Vendor Date": "Date Not Captured" is not a date`,
		"and 235 more")
}

func TestUSAIDPurchases(t *testing.T) {
	file, opts := usaid(t)
	opts.Columns = append(opts.Columns,
		records.Column{Field: "supplier", Header: "Vendor"},
		records.Column{Field: "received_date", Header: "Delivered to Client Date"})
	opts.Where = []records.Filter{{Header: "Vendor", Value: "Orgenics, Ltd"}}
	equal(t, "lines", len(read(t, records.Files{Purchases: file}, opts).Purchases), 747)
}

func TestOnlineRetail(t *testing.T) {
	file := load(t, testenv.PublicData(t, "online_retail_sample.csv"))
	set := read(t, records.Files{Orders: file}, records.Options{})
	all, november := totals(set.Orders, 2011, time.November)
	equal(t, "used and negative", []int{len(set.Orders), set.Reports[0].Skipped[0].Rows}, []int{19_602, 398})
	equal(t, "quantity, and that of 2011-11", []float64{all, november}, []float64{200_996, 27_197})
}

func TestNorway(t *testing.T) {
	file := load(t, testenv.PublicData(t, "norway_new_car_sales_by_make.csv"))
	set := read(t, records.Files{Orders: file}, records.Options{SplitBy: "Make"})
	all, january := totals(set.Orders, 2009, time.January)
	equal(t, "rows and makes", []int{len(set.Orders), len(set.Split())}, []int{4_332, 65})
	equal(t, "quantity, and that of 2009-01", []float64{all, january}, []float64{1_334_179, 5_353})
}

func TestDailyDemandHasNoDates(t *testing.T) {
	file := load(t, testenv.PublicData(t, "Daily_Demand_Forecasting_Orders.csv"))
	_, err := records.Read(records.Files{Orders: file}, records.Options{})
	wantError(t, err, "the file has no dates")
}

func TestExampleCases(t *testing.T) {
	for _, test := range []struct {
		name              string
		orders, forecasts int
		first             records.Order
	}{
		{"long-fence", 178, 52, records.Order{Row: 2, ID: "SO-0001", Time: day(2020, 10, 2).UTC(), Quantity: 6}},
		{"no-forecast", 185, 0, records.Order{Row: 2, ID: "SO-0001", Time: day(2020, 10, 13).UTC(), Quantity: 33}},
		{"two-suppliers", 174, 52, records.Order{
			Row: 2, ID: "SO-0001", Time: day(2020, 10, 1).UTC(), Due: day(2021, 2, 15), Quantity: 18,
		}},
	} {
		t.Run(test.name, func(t *testing.T) {
			files := records.Files{Orders: load(t, testenv.Case(test.name, "orders.csv"))}
			if test.forecasts > 0 {
				files.Forecast = load(t, testenv.Case(test.name, "forecast.csv"))
			}
			set := read(t, files, records.Options{Unit: engine.Month})
			counts := []int{len(set.Orders), len(set.Forecasts)}
			equal(t, "orders and forecasts", counts, []int{test.orders, test.forecasts})
			equal(t, "first order", set.Orders[0], test.first)
		})
	}
}

func day(year int, month time.Month, day int) engine.Date { return engine.NewDate(year, month, day) }

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error lacks %q:\n%v", part, err)
		}
	}
}
