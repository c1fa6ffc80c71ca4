package dashboard

import (
	"math"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/show/chart"
)

// pastPeriods is how many closed periods the outlook begins with.
const pastPeriods = 6

// outlook is a plan's recent and coming periods.
type outlook []twin.Column

// DemandChart is the paper's Fig. 1: orders against the forecast and the sales limit.
func (o outlook) DemandChart() chart.Chart {
	orders := valuesOf(o, func(c twin.Column) float64 { return c.Planned })
	salesLimit := valuesOf(o, func(c twin.Column) engine.Figure { return c.SalesLimit })
	forecast := valuesOf(o, func(c twin.Column) engine.Figure { return c.Forecast })
	demand := o.chart("Orders against forecast and sales limit",
		chart.Series{Name: "Orders", Kind: chart.Bars, Values: orders},
		chart.Series{Name: "Sales limit", Kind: chart.Steps, Values: salesLimit},
		chart.Series{Name: "Forecast", Values: forecast})
	// A plan that sells up to an unnamed capacity has no limit to draw.
	if !o.has(func(c twin.Column) bool { return c.SalesLimit.Defined() }) {
		demand.Title = "Orders against forecast"
		demand.Series = slices.Delete(demand.Series, 1, 2)
	}
	if o.has(isOverridden) {
		overrides := valuesOf(o, func(c twin.Column) engine.Figure { return c.Override })
		demand.Series = append(demand.Series, chart.Series{Name: "Override", Kind: chart.Points, Values: overrides})
	}
	if o.has(func(c twin.Column) bool { return math.Abs(c.Orders-c.Planned) >= engine.Epsilon }) {
		built := chart.Series{Name: "Built or shipped", Values: valuesOf(o, production)}
		demand.Series = append(demand.Series, built)
	}
	demand.Height = 230
	return demand
}

// production returns what a closed period has built. It is undefined for a later one.
func production(c twin.Column) engine.Figure {
	if c.Zone != orderbook.BuiltZone {
		return engine.Undefined()
	}
	return engine.Figure(c.Orders)
}

func isOverridden(c twin.Column) bool { return c.Override.Defined() }

// DemandNote is the caption of [outlook.DemandChart].
func (o outlook) DemandNote() string {
	flexible := "Flexible ones have no sales limit."
	if o.has(func(c twin.Column) bool { return c.LimitSetBy != "" && c.LimitSetBy != twin.SetByOverride }) {
		flexible = "Flexible ones take them up to the sales limit; " +
			"what is over it when a period freezes is delayed, or rescued or lost if it will not wait."
	}
	note := "Frozen periods take no new orders. " + flexible + " Free ones lie past the horizon."
	if o.has(isOverridden) {
		note += " An override is the most that a planner lets a period hold, frozen or not."
	}
	return note
}

// StockChart shows the projected stock, with the arrivals and the backup behind it. It
// adds the backlog, and the stock that overdue purchases would give, where there are any.
func (o outlook) StockChart() chart.Chart {
	stock := valuesOf(o, func(c twin.Column) float64 { return c.Stock })
	backup := valuesOf(o, func(c twin.Column) float64 { return c.Backup })
	arrivals := valuesOf(o, func(c twin.Column) float64 { return c.Arrivals })
	series := []chart.Series{
		{Name: "Stock at the period's end", Values: stock},
		{Name: "Short, so from backup", Kind: chart.Bars, Values: backup},
		{Name: "Arrivals", Kind: chart.Bars, Values: arrivals},
	}
	if o.has(func(c twin.Column) bool { return c.Backlog > 0 }) {
		backlog := valuesOf(o, func(c twin.Column) float64 { return c.Backlog })
		series = append(series, chart.Series{Name: "Backlog", Values: backlog})
	}
	if overdue := o.openColumn().IfOverdueCame; overdue != nil {
		name := "Stock if the " + format.Quantity(overdue.Quantity) + " overdue came now"
		series = append(series, chart.Series{Name: name, Values: valuesOf(o, stockIfOverdueCame)})
	}
	return o.chart("Projected stock", series...)
}

func stockIfOverdueCame(c twin.Column) engine.Figure {
	if c.IfOverdueCame == nil {
		return engine.Undefined()
	}
	return engine.Figure(c.IfOverdueCame.Stock)
}

// StockNote is the caption of [outlook.StockChart]. It says what the projection rests on.
func (o outlook) StockNote() string {
	note := "The projection counts what is on order and no purchase that is yet to be made, " +
		"so distant periods look short."
	open := o.openColumn()
	if open.IfOverdueCame != nil {
		note += " It leaves out the " + format.Quantity(open.IfOverdueCame.Quantity) +
			" that are overdue; a line of its own shows the stock if they came now."
	}
	if open.Awaited > 0 {
		note += " It counts " + format.Quantity(open.Awaited) + " that are due in " + open.Period +
			" and have not come yet; the preview of the close does not."
	}
	if open.LateArrivals > 0 {
		note += " Of the arrivals in " + open.Period + ", " + format.Quantity(open.LateArrivals) +
			" are overdue simulated purchases, which the simulation delivers then."
	}
	return note
}

// openColumn returns the open period's column, or the zero one if the outlook is empty.
func (o outlook) openColumn() twin.Column {
	for _, column := range o {
		if column.Zone != orderbook.BuiltZone {
			return column
		}
	}
	return twin.Column{}
}

// has reports whether any column passes a test.
func (o outlook) has(test func(twin.Column) bool) bool { return slices.ContainsFunc(o, test) }

// chart draws some series over the outlook's periods and zones.
func (o outlook) chart(title string, series ...chart.Series) chart.Chart {
	return chart.Chart{
		Title:  title,
		Unit:   "units",
		Labels: labelsOf(o, func(c twin.Column) string { return c.Period }),
		Series: series,
		Zones:  o.zones(),
	}
}

// zones joins neighbouring periods that lie in the same zone, such as the frozen one.
func (o outlook) zones() []chart.Zone {
	var zones []chart.Zone
	for i, column := range o {
		if i == 0 || column.Zone != o[i-1].Zone {
			name := string(column.Zone)
			label := strings.ToUpper(name[:1]) + name[1:]
			zones = append(zones, chart.Zone{Label: label, First: i, Look: name})
		}
		zones[len(zones)-1].Last = i
	}
	return zones
}
