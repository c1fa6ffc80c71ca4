package fit_test

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/records"
)

// date returns a day, or no day for an empty text.
func date(day string) engine.Date {
	d, _ := engine.ParseDate(day)
	return d
}

// at returns the start of a day in UTC, or the zero time for an empty text.
func at(day string) time.Time {
	t, _ := time.Parse(time.DateOnly, day)
	return t
}

func newYork(t *testing.T) engine.Zone {
	var zone engine.Zone
	if err := zone.UnmarshalText([]byte("America/New_York")); err != nil {
		t.Fatal(err)
	}
	return zone
}

func order(day string, quantity float64, due string) records.Order {
	return records.Order{Time: at(day), Quantity: quantity, Due: date(due)}
}

func shipped(o records.Order, quantity float64, day string) records.Order {
	o.Shipping = records.ShippingStated
	o.ShippedQuantity = quantity
	o.ShippedDate = at(day)
	return o
}

func cancelled(day string) records.Order {
	return records.Order{Time: at(day), Quantity: 1000, Cancelled: true}
}

func forecast(asOf, period string, quantity float64) records.Forecast {
	return records.Forecast{AsOf: at(asOf), Period: date(period), Quantity: quantity}
}

// purchase returns one that was placed in January 2024.
func purchase(supplier string, quantity float64, due, received string) records.Purchase {
	return records.Purchase{
		Supplier: supplier, Time: at("2024-01-10"), Quantity: quantity, Due: date(due), Received: at(received),
	}
}

// monthly returns one order near the end of each month from January 2024 on.
func monthly(quantities ...float64) (orders []records.Order) {
	for i, quantity := range quantities {
		orders = append(orders, records.Order{Time: at("2024-01-28").AddDate(0, i, 0), Quantity: quantity})
	}
	return orders
}

// fitPlan fits a plan, by default a monthly one. Its file must parse, and give
// the settings that the findings hold.
func fitPlan(t *testing.T, set records.Set, options fit.Options) (string, *fit.Findings) {
	t.Helper()
	options.Name = cmp.Or(options.Name, "Pumps")
	options.Period = cmp.Or(options.Period, engine.Month)
	text, findings, err := fit.Plan(&set, options)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	settings, err := planfile.Parse("plan.yaml", text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	if differences := planfile.Compare(settings, findings.Settings); len(differences) > 0 {
		t.Errorf("the file and the findings differ in %v", differences)
	}
	return string(text), findings
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func TestAFullHistoryGivesMeasuredSettings(t *testing.T) {
	_, f := fitPlan(t, records.Set{
		Orders: []records.Order{
			cancelled("2023-06-01"),
			order("2024-01-28", 30, "2024-02-15"),
			order("2024-02-28", 50, "2024-03-15"),
		},
		Purchases: []records.Purchase{
			purchase("Brio", 10, "2024-03-01", ""),
			purchase("Acme", 30, "", "2024-05-01"),
		},
	}, fit.Options{})

	expect(t, "order lines", f.OrderLines, 2)
	expect(t, "periods", []string{f.First, f.Last}, []string{"2024-01", "2024-02"})
	expect(t, "measured", f.Measured, []string{
		"calendar.start", "simulation.demand", "horizon.min_sales_limit", "horizon.frozen", "horizon.placing",
		"suppliers[].share", "suppliers[].lead_time", "simulation.forecast_error",
	})
	expect(t, "to supply", f.ToSupply, []string{
		"economics", "suppliers[].unit_cost", "supply.interval", "supply.opening_stock", "limits",
	})

	s := f.Settings
	expect(t, "start", s.Calendar.Start, "2024-01")
	expect(t, "frozen", s.Horizon.Frozen, 1)
	expect(t, "placing", s.Horizon.Placing, []float64{1})
	expect(t, "demand", s.Simulation.Demand.Observed, []float64{30, 50})
	expect(t, "forecast error", s.Simulation.ForecastError.Observed, []float64{-20})
	expect(t, "receipts", s.Supply.Receipts, engine.ReportedReceipts)
	expect(t, "first supplier", s.Suppliers[0].Name, "Acme")
	expect(t, "its share", s.Suppliers[0].Share, 0.75)
	expect(t, "placeholders", s.Economics.Placeholders, true)
	// The mean lead time is three months, which use 80. One month of cover adds a third.
	expect(t, "opening stock", s.Supply.OpeningStock, 107)
}

func TestThePlanSetsNoLimitThatTheHistoryDoesNotShow(t *testing.T) {
	_, f := fitPlan(t, records.Set{Orders: monthly(10, 500, 10)}, fit.Options{})
	s := f.Settings
	expect(t, "sales limit", s.Horizon.SalesLimit, engine.CapacityLimit)
	expect(t, "max capacity", s.Economics.MaxCapacity, nil)
	expect(t, "max backup", s.Supply.MaxBackup, nil)
	expect(t, "unlimited patience", s.Customers.Patience.Unlimited(), true)
	expect(t, "limits", s.Limits, engine.Limits{})
}

func TestShipmentsAreReportedWhereTheExportHasThem(t *testing.T) {
	open := []records.Order{order("2024-01-10", 10, "2024-02-15"), order("2024-03-28", 7, "2024-03-29")}
	_, f := fitPlan(t, records.Set{Orders: open}, fit.Options{})
	expect(t, "without any", f.Settings.Customers.Shipments, engine.SimulatedShipments)
	expect(t, "their findings", f.Shipments, fit.Shipments{})

	_, f = fitPlan(t, records.Set{Orders: open}, fit.Options{ReportsShipments: true})
	expect(t, "with those of other products", f.Settings.Customers.Shipments, engine.ReportedShipments)

	// The second order is due in the last month, and so is not overdue yet.
	_, f = fitPlan(t, records.Set{Orders: []records.Order{shipped(open[0], 6, "2024-02-20"), open[1]}}, fit.Options{})
	expect(t, "with its own", f.Settings.Customers.Shipments, engine.ReportedShipments)
	expect(t, "their findings", f.Shipments, fit.Shipments{Reported: true, Quantity: 6, Overdue: 4})
}

func TestOneOrderGivesPlaceholders(t *testing.T) {
	for _, period := range []engine.Unit{engine.Day, engine.Week, engine.Month, engine.Quarter} {
		_, f := fitPlan(t, records.Set{Orders: monthly(5)}, fit.Options{Period: period})
		expect(t, "period", f.Settings.Calendar.Period, period)
		expect(t, "receipts", f.Settings.Supply.Receipts, engine.SimulatedReceipts)
		expect(t, "measured", f.Measured, []string{"calendar.start", "simulation.demand", "horizon.min_sales_limit"})
		expect(t, "to supply", f.ToSupply, []string{
			"economics", "suppliers[].unit_cost", "horizon.frozen", "horizon.placing",
			"suppliers[].share", "suppliers[].lead_time", "simulation.forecast_error",
			"supply.interval", "supply.opening_stock", "limits",
		})
	}
}

func TestTheCalendarFollowsTheOrdersAndTheZone(t *testing.T) {
	set := records.Set{Orders: []records.Order{order("2024-03-01", 1, ""), order("2024-03-08", 1, "")}}
	_, f, err := fit.Plan(&set, fit.Options{Name: "Pumps", Zone: newYork(t)})
	if err != nil {
		t.Fatal(err)
	}
	calendar := f.Settings.Calendar
	expect(t, "period", calendar.Period, engine.Day)
	expect(t, "start", calendar.Start, "2024-02-29")
	expect(t, "zone", calendar.Timezone.String(), "America/New_York")
}

func TestUnitsAreWholeWhereEveryQuantityIs(t *testing.T) {
	ten := monthly(10)
	half := []records.Purchase{purchase("Acme", 0.5, "", "")}
	halfReceived := []records.Purchase{{Supplier: "Acme", Quantity: 1, ReceivedQuantity: 0.5}}
	cases := map[string]struct {
		set  records.Set
		want engine.Units
	}{
		"whole orders":         {records.Set{Orders: ten}, engine.WholeUnits},
		"small demand":         {records.Set{Orders: monthly(1, 0, 0, 2)}, engine.WholeUnits},
		"an order":             {records.Set{Orders: monthly(10.5)}, engine.FractionalUnits},
		"a purchase":           {records.Set{Orders: ten, Purchases: half}, engine.FractionalUnits},
		"a receipt":            {records.Set{Orders: ten, Purchases: halfReceived}, engine.FractionalUnits},
		"a withdrawn purchase": {records.Set{Orders: ten, Withdrawn: half}, engine.FractionalUnits},
		"a shipment": {
			records.Set{Orders: []records.Order{shipped(ten[0], 0.5, "2024-02-01")}}, engine.FractionalUnits,
		},
		"a reduction": {
			records.Set{Orders: ten, Reductions: []records.Reduction{{Quantity: 0.5}}}, engine.FractionalUnits,
		},
		"a forecast": {
			records.Set{Orders: ten, Forecasts: []records.Forecast{forecast("", "2024-02-01", 0.5)}},
			engine.FractionalUnits,
		},
	}
	for name, c := range cases {
		_, f := fitPlan(t, c.set, fit.Options{})
		expect(t, name, f.Settings.Units, c.want)
	}
}

func TestAwkwardTextStaysInItsPlace(t *testing.T) {
	const name = `Pumps: "big" #1`
	set := records.Set{Orders: monthly(5), Purchases: []records.Purchase{purchase("- Müller & Co: {x}", 1, "", "")}}
	text, f := fitPlan(t, set, fit.Options{Name: name, Command: "timefence replay\nunits: whole", WhatIf: "a\nb"})
	expect(t, "name", f.Settings.Name, name)
	expect(t, "supplier", f.Settings.Suppliers[0].Name, "- Müller & Co: {x}")
	if !strings.Contains(text, "#   timefence replay?units: whole\n") {
		t.Errorf("the command left its comment:\n%s", text)
	}
}

func TestLongListsAreWrapped(t *testing.T) {
	text, f := fitPlan(t, records.Set{Orders: monthly(slices.Repeat([]float64{1000}, 40)...)}, fit.Options{})
	expect(t, "demand", f.Settings.Simulation.Demand.Observed, slices.Repeat([]float64{1000}, 40))
	if want := "observed: [" + strings.Repeat("1000, ", 13) + "1000,\n      1000, "; !strings.Contains(text, want) {
		t.Errorf("the first line does not end after 14 numbers:\n%s", text)
	}
}

func TestHistoriesThatFitNoPlan(t *testing.T) {
	crowd := records.Set{Orders: monthly(5)}
	for i := range engine.MaxSuppliers + 1 {
		crowd.Purchases = append(crowd.Purchases, purchase(fmt.Sprint("S", i), 1, "", ""))
	}
	cases := []struct {
		set      records.Set
		possible bool
		want     string
	}{
		{records.Set{}, false, "Pumps: there is no order to fit a plan to"},
		{records.Set{Orders: []records.Order{cancelled("2024-01-05")}}, false, "Pumps: there is no order"},
		{crowd, true, "Pumps: the purchases name 201 suppliers, and a plan has at most 200; keep to one product with"},
		{records.Set{Orders: monthly(2 * engine.MaxQuantity)}, true, `the plan for "Pumps"`},
	}
	for _, c := range cases {
		expect(t, "possible", fit.Possible(&c.set), c.possible)
		_, _, err := fit.Plan(&c.set, fit.Options{Name: "Pumps"})
		if fault.KindOf(err) != fault.Invalid || !strings.Contains(err.Error(), c.want) {
			t.Errorf("the error is %v, want invalid input with %q", err, c.want)
		}
	}
}
