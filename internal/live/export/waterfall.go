package export

import (
	"maps"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/engine/orderbook"
)

// versionPeriod picks out one period of one version.
type versionPeriod struct {
	version *nervousness.Version
	// previous is the version before, or nil for a plan's first.
	previous *nervousness.Version
	// index counts the version's periods from 0.
	index int
}

// periodsOf returns each period of the ith version.
func periodsOf(versions []nervousness.Version, i int) []versionPeriod {
	var previous *nervousness.Version
	if i > 0 {
		previous = &versions[i-1]
	}
	periods := make([]versionPeriod, len(versions[i].Periods))
	for index := range periods {
		periods[index] = versionPeriod{version: &versions[i], previous: previous, index: index}
	}
	return periods
}

func (p versionPeriod) isFrozen() bool { return p.index < p.version.Frozen }

// change returns how much the period's expected quantity has moved since the previous
// version. It is undefined if there is no such version, or if that lacks the period.
func (p versionPeriod) change() engine.Figure {
	if p.previous == nil {
		return engine.Undefined()
	}
	shift := int(p.version.First - p.previous.First)
	return engine.Figure(p.version.Expected[p.index]) - figureAt(p.previous.Expected, p.index+shift)
}

// figureAt returns values[i], or an undefined figure if i is out of range.
func figureAt(values []float64, i int) engine.Figure {
	if i < 0 || i >= len(values) {
		return engine.Undefined()
	}
	return engine.Figure(values[i])
}

// waterfallRow is one period of one version, with its change and the change's causes.
type waterfallRow struct {
	version, period            string
	frozen                     bool
	expected, booked, forecast engine.Figure

	change                                               engine.Figure
	byOrders, byChanges, byForecast, byFence, bySettings engine.Figure
	byShipments, byPlanner                               engine.Figure
}

func (p versionPeriod) row() waterfallRow {
	causes := p.version.Causes
	if causes == nil { // another system's versions have none, so their cells stay empty
		causes = new(orderbook.Causes)
	}
	return waterfallRow{
		version:    p.version.Name,
		period:     p.version.Periods[p.index],
		frozen:     p.isFrozen(),
		expected:   figureAt(p.version.Expected, p.index),
		booked:     figureAt(p.version.Plan, p.index),
		forecast:   figureAt(p.version.Forecast, p.index),
		change:     p.change(),
		byOrders:   figureAt(causes.Orders, p.index),
		byChanges:  figureAt(causes.Changes, p.index),
		byForecast: figureAt(causes.Forecast, p.index),
		byFence:    figureAt(causes.Fence, p.index),
		bySettings: figureAt(causes.Settings, p.index),

		byShipments: p.optionalCause(causes, causes.Shipments),
		byPlanner:   p.optionalCause(causes, causes.Planner),
	}
}

// optionalCause returns the period's amount of a cause that a version leaves out if it
// has moved nothing. That is 0 wherever the other causes have an amount.
func (p versionPeriod) optionalCause(causes *orderbook.Causes, amounts []float64) engine.Figure {
	if amounts == nil && p.index < len(causes.Orders) {
		return 0
	}
	return figureAt(amounts, p.index)
}

// waterfallTable has a row for each period of each version. Its column "quantity"
// holds the expected quantity, and not the booked one, so that measuring the exported
// file gives the same churn as the ledger.
func waterfallTable(versions []nervousness.Version) *Table {
	var rows []waterfallRow
	for i := range versions {
		for _, period := range periodsOf(versions, i) {
			rows = append(rows, period.row())
		}
	}
	return tabulate("waterfall", rows, func(row *waterfallRow) []field {
		return []field{
			label("version", row.version),
			label("period", row.period),
			quantity("quantity", row.expected),
			quantity("booked", row.booked),
			quantity("forecast_used", row.forecast),
			yesOrNo("frozen", row.frozen),
			quantity("change", row.change),
			quantity("by_orders", row.byOrders),
			quantity("by_changes", row.byChanges),
			quantity("by_forecast", row.byForecast),
			quantity("by_fence", row.byFence),
			quantity("by_settings", row.bySettings),
			quantity("by_shipments", row.byShipments),
			quantity("by_planner", row.byPlanner),
		}
	})
}

// maxGridVersions bounds the grid. Each version adds a row and a column, so the number
// of cells grows with the square of the number of versions.
const maxGridVersions = 120

// waterfallGrid lays out the latest versions as planners draw them, with a row for
// each version and a column for each period.
func waterfallGrid(versions []nervousness.Version) *Table {
	first := max(0, len(versions)-maxGridVersions)
	labels := map[engine.Period]string{}
	for _, version := range versions[first:] {
		for index, label := range version.Periods {
			labels[version.First+engine.Period(index)] = label
		}
	}
	periods := slices.Sorted(maps.Keys(labels))

	t := &Table{Name: "waterfall grid", Columns: []Column{{"version", Label}}}
	for _, period := range periods {
		t.Columns = append(t.Columns, Column{labels[period], Quantity})
	}
	for i := first; i < len(versions); i++ {
		row := make([]Cell, len(t.Columns))
		row[0] = Text(versions[i].Name)
		periodCells := row[1:]
		start, _ := slices.BinarySearch(periods, versions[i].First)
		for _, period := range periodsOf(versions, i) {
			periodCells[start+period.index] = period.gridCell()
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// gridCell returns the expected quantity, highlighted if it has changed, or else if it is frozen.
func (p versionPeriod) gridCell() Cell {
	cell := Number(p.version.Expected[p.index])
	change := p.change()
	switch {
	case change >= engine.Epsilon:
		cell.highlight = raised
	case change <= -engine.Epsilon:
		cell.highlight = lowered
	case p.isFrozen():
		cell.highlight = frozen
	}
	return cell
}
