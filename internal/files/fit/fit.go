// Package fit writes a first plan file from a user's history. It measures what
// the history can tell, and marks the rest for the user to supply.
//
// [Plan] does the work in steps, each of which has a file: it chooses the calendar,
// fits the horizon to the due dates and the suppliers to the purchases, and
// measures demand and forecast errors. It books the history as the plan would, to
// size the buffers. It then fills in plan.yaml.tmpl and parses the result, so the
// settings that it reports are those that the file gives.
//
// The plan is a baseline that reproduces the history. It sets no limit that the
// history does not show, so it loses no order and books each in its due period.
package fit

import (
	"slices"
	"strconv"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
)

// Options is what the history cannot tell.
type Options struct {
	// Name is the plan's name.
	Name string
	// Period is by default what [PeriodFor] returns.
	Period engine.Unit
	Zone   engine.Zone
	// End is the export's last day, by default that of the last order. If a product's
	// orders stop earlier, the periods in between count as having no demand.
	End engine.Date
	// ReportsShipments says that the export reports shipments, even if nothing of this
	// product has shipped yet.
	ReportsShipments bool
	// Files says how the history's files were read, for the plan to remember.
	Files engine.Files
	// Command is a command line that replays the history under the plan, and WhatIf
	// one to which --set flags can be added. The file shows them in comments.
	Command, WhatIf string
}

// Findings is what a history tells, and the settings that follow.
type Findings struct {
	// OrderLines counts the lines that are not cancelled.
	OrderLines int `json:"order_lines"`
	// First and Last are the periods of the first and the last order.
	First   string  `json:"first"`
	Last    string  `json:"last"`
	Demand  Demand  `json:"demand"`
	Horizon Horizon `json:"horizon"`
	// MinSalesLimit is the quantity booked in a typical busy period.
	MinSalesLimit float64   `json:"min_sales_limit"`
	Cover         Cover     `json:"cover"`
	Shipments     Shipments `json:"shipments"`
	// Suppliers has the largest first. Without purchases, it holds one placeholder.
	Suppliers []Supplier `json:"suppliers"`
	// Measured lists the keys of the plan file that come from the history, and
	// ToSupply those that hold placeholders.
	Measured []string `json:"measured"`
	ToSupply []string `json:"to_supply"`
	// Settings is the plan file, parsed.
	Settings engine.Plan `json:"settings"`
}

// Plan returns a commented plan file, and the findings on which it rests.
//
// Every error is of the kind [fault.Invalid]: there is no order that is not
// cancelled, there are too many suppliers, or the fitted settings are not a valid
// plan. In the last case the text and the findings are returned too.
func Plan(set *records.Set, options Options) ([]byte, *Findings, error) {
	orders := slices.DeleteFunc(slices.Clone(set.Orders), func(o records.Order) bool { return o.Cancelled })
	if len(orders) == 0 {
		return nil, nil, fault.Invalid.Errorf("%s: there is no order to fit a plan to", options.Name)
	}
	if options.Period == "" {
		options.Period = PeriodFor(set, options.Zone)
	}
	first, last := Span(orders, options.Zone)
	calendar := engine.Calendar{Period: options.Period, Start: options.Period.Label(first), Timezone: options.Zone}
	periods := calendar.Periods()

	f := &Findings{
		OrderLines: len(orders),
		First:      calendar.Start,
		Last:       options.Period.Label(last),
		Horizon:    fitHorizon(orders, periods),
		Suppliers:  fitSuppliers(set.Purchases, periods),
	}
	if len(f.Suppliers) > engine.MaxSuppliers {
		return nil, nil, fault.Invalid.Errorf(
			"%s: the purchases name %d suppliers, and a plan has at most %d; "+
				"keep to one product with --where, or use --split-by",
			options.Name, len(f.Suppliers), engine.MaxSuppliers)
	}
	lastDay := max(last, options.End)
	whole := !hasFraction(set)
	f.Demand = fitDemand(orders, set.Forecasts, periods, &f.Horizon, lastDay)
	booked := bookHistory(orders, set.Forecasts, calendar, f, lastDay)
	f.MinSalesLimit = roundUpForFile(fitMinSalesLimit(&booked), whole)
	f.Cover = fitCover(&booked, f.Suppliers)
	if options.ReportsShipments || set.HasShipments() {
		f.Shipments = fitShipments(orders, periods, lastDay)
	}
	f.listKeys()

	file := draft{
		Options:      options,
		Findings:     f,
		Whole:        whole,
		OpeningStock: roundUpForFile(guessOpeningStock(&booked, f.Cover), whole),
	}
	text, err := file.write()
	if err != nil {
		return text, f, fault.Invalid.Wrap(err)
	}
	f.Settings, err = planfile.Parse("the plan for "+strconv.Quote(options.Name), text)
	return text, f, fault.Invalid.Wrap(err)
}

// Possible reports whether some records hold an order to fit a plan to.
func Possible(set *records.Set) bool {
	return slices.ContainsFunc(set.Orders, func(o records.Order) bool { return !o.Cancelled })
}

// hasFraction reports whether any quantity in the records is not a whole number.
func hasFraction(set *records.Set) bool {
	inOrder := func(o records.Order) bool {
		return !engine.IsWhole(o.Quantity) || !engine.IsWhole(o.ShippedQuantity)
	}
	inReduction := func(r records.Reduction) bool { return !engine.IsWhole(r.Quantity) }
	inForecast := func(f records.Forecast) bool { return !engine.IsWhole(f.Quantity) }
	inPurchase := func(p records.Purchase) bool {
		return !engine.IsWhole(p.Quantity) || !engine.IsWhole(p.ReceivedQuantity)
	}
	return slices.ContainsFunc(set.Orders, inOrder) ||
		slices.ContainsFunc(set.Reductions, inReduction) ||
		slices.ContainsFunc(set.Forecasts, inForecast) ||
		slices.ContainsFunc(set.Purchases, inPurchase) ||
		slices.ContainsFunc(set.Withdrawn, inPurchase)
}

// listKeys fills in Measured and ToSupply. It must agree with the marks in the template.
func (f *Findings) listKeys() {
	add := func(measured bool, keys ...string) {
		if measured {
			f.Measured = append(f.Measured, keys...)
		} else {
			f.ToSupply = append(f.ToSupply, keys...)
		}
	}
	lacksLeadTimes := slices.ContainsFunc(f.Suppliers, func(s Supplier) bool { return s.LeadTimes == nil })

	add(true, "calendar.start", "simulation.demand", "horizon.min_sales_limit")
	add(false, "economics", "suppliers[].unit_cost")
	add(f.Horizon.Measured(), "horizon.frozen", "horizon.placing")
	add(f.HasPurchases(), "suppliers[].share")
	add(!lacksLeadTimes, "suppliers[].lead_time")
	add(f.Demand.Misses != nil, "simulation.forecast_error")
	add(false, "supply.interval", "supply.opening_stock", "limits")
	if f.Cover.Measured {
		add(true, "policy.cover")
	}
	if f.Shipments.Reported {
		add(true, "customers.shipments")
	}
}

// HasPurchases reports whether the suppliers come from the history's purchases,
// and are not a placeholder.
func (f *Findings) HasPurchases() bool { return f.Suppliers[0].Purchases > 0 }

// HasReceipts reports whether the history shows the arrival of any purchase.
func (f *Findings) HasReceipts() bool {
	return slices.ContainsFunc(f.Suppliers, func(s Supplier) bool { return s.Receipts+s.Undated > 0 })
}
