package twin

import (
	"context"
	"math"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// Column is one period of a plan's past or future.
type Column struct {
	Period string         `json:"period"`
	Zone   orderbook.Zone `json:"zone"`
	// Orders is the quantity that was built in a closed period, or is booked in a later one.
	Orders float64 `json:"orders"`
	// Planned is the quantity that is or was booked in the period. It differs from Orders
	// only in a closed period that built more or less than that.
	Planned float64 `json:"planned"`
	// Forecast and SalesLimit are the figures on which the period froze, or would
	// freeze today. SalesLimit is null where there is none, as in a period that was
	// frozen from the start.
	Forecast   engine.Figure `json:"forecast"`
	SalesLimit engine.Figure `json:"sales_limit"`
	// LimitSetBy says what set the sales limit. It is absent where there is no limit,
	// or where the ledger does not tell.
	LimitSetBy LimitSource `json:"limit_set_by,omitzero"`
	// Override is the most that a planner lets an open or later period hold, or null.
	Override engine.Figure `json:"override"`
	// Projected is what really happened in a closed period. In a later one it counts
	// what is on order and not overdue, and no purchase that is yet to be made.
	engine.Projected
	// IfOverdueCame is present in the coming periods while any purchase is overdue.
	IfOverdueCame *OverdueCase `json:"if_overdue_came,omitzero"`
	// Awaited is the part of the open period's arrivals that has yet to come. The preview
	// builds without it.
	Awaited float64 `json:"awaited,omitzero"`
	// LateArrivals is the part of the open period's arrivals that is overdue, and counts
	// all the same: simulated purchases that the simulation delivers in this period.
	LateArrivals float64 `json:"late_arrivals,omitzero"`
}

// OverdueCase is a period as it would turn out if all overdue purchases came now.
type OverdueCase struct {
	// Quantity is what those purchases have open. It is the same in every period.
	Quantity float64 `json:"quantity"`
	engine.Projected
}

// LimitSource names what set a period's sales limit.
type LimitSource string

// The kinds of [LimitSource].
const (
	SetByForecast LimitSource = "forecast"
	// SetByMinimum means that the forecast would have given less than min_sales_limit.
	SetByMinimum  LimitSource = "minimum"
	SetByCapacity LimitSource = "capacity"
	SetByOverride LimitSource = "override"
)

// Outlook returns a column for each of the last closed periods, up to past of them, and
// for each coming one: the horizon, the lead time, and two more. The state must be aligned.
func (s *State) Outlook(past int) []Column {
	cuts := cutsByPeriod{}
	for i := range s.Rows {
		cuts[s.Rows[i].Fence] = &s.Rows[i]
	}
	return append(s.pastColumns(cuts, past), s.comingColumns(cuts)...)
}

// cutsByPeriod maps a period's label to the row of the cycle that froze the period.
type cutsByPeriod map[string]*engine.Row

// newColumn begins period j's column, with the figures on which it froze if it has.
func (s *State) newColumn(cuts cutsByPeriod, j engine.Period, orders float64) Column {
	column := Column{
		Period:     s.Model.Periods.Label(j),
		Zone:       orderbook.ZoneOf(s.Model, &s.Book, j),
		Orders:     orders,
		Planned:    orders,
		Forecast:   engine.Undefined(),
		SalesLimit: engine.Undefined(),
		Override:   engine.Undefined(),
	}
	if limit, overridden := s.Book.Overrides[j]; overridden && j >= s.Open {
		column.Override = engine.Figure(limit)
	}
	if row := cuts[column.Period]; row != nil {
		column.Forecast = row.Forecast
		column.SalesLimit = row.SalesLimit
		column.LimitSetBy = s.recordedSource(row, column.Override)
	}
	return column
}

// recordedSource works out what set the limit that a row has recorded. A row does not
// tell an override from the capacity, so today's figures have to match.
func (s *State) recordedSource(row *engine.Row, override engine.Figure) LimitSource {
	capacity := s.Model.Economics.MaxCapacity
	switch {
	case row.Flexibility.Defined():
		return s.ruleSource(float64(row.Forecast), float64(row.Flexibility), float64(row.SalesLimit))
	case row.SalesLimit == override:
		return SetByOverride
	case capacity != nil && float64(row.SalesLimit) == s.sellable(*capacity):
		return SetByCapacity
	}
	return ""
}

// ruleSource says whether a limit that follows the forecast was raised to the minimum,
// or cut to the capacity.
func (s *State) ruleSource(forecast, flexibility, limit float64) LimitSource {
	byRule := (1 + flexibility) * forecast
	switch {
	case limit > byRule+engine.Epsilon:
		return SetByMinimum
	case limit < s.sellable(byRule)-engine.Epsilon:
		return SetByCapacity
	}
	return SetByForecast
}

// sellable rounds a limit down if the plan counts whole units, as the engine does.
func (s *State) sellable(limit float64) float64 {
	if s.Model.Units == engine.WholeUnits {
		return math.Floor(limit + engine.Epsilon)
	}
	return limit
}

func (s *State) pastColumns(cuts cutsByPeriod, past int) []Column {
	var columns []Column
	rows := lastOf(s.Rows, past)
	first := engine.Period(len(s.Rows) - len(rows))
	for i, row := range rows {
		column := s.newColumn(cuts, first+engine.Period(i), row.Production)
		column.Planned = row.Demand()
		column.Projected = engine.Projected{
			Demand:   row.Production - row.Negotiated,
			Arrivals: row.Received,
			Backup:   row.PrimaryBackup,
			Stock:    row.Stock,
			Backlog:  row.Backlog,

			CancelledFrozen: row.CancelledFrozen,
		}
		if row.BacklogCause == engine.ShortOfParts {
			column.WaitsForParts = row.Backlog
		}
		columns = append(columns, column)
	}
	return columns
}

func (s *State) comingColumns(cuts cutsByPeriod) []Column {
	model := s.Model
	// A frozen horizon that was longer once may still reach further than today's.
	end := max(s.Open+model.Reach()+2, s.Book.Unfrozen)
	book := model.Window(&s.Book, s.Open)
	model.ForecastUntil(&book, end)
	book.Unfrozen = model.FirstUnfrozen(&book)

	var columns []Column
	for j := s.Open; j < end; j++ {
		column := s.newColumn(cuts, j, book.Demand.At(j))
		column.Forecast = engine.Figure(book.Forecast.At(j))
		if column.Zone != orderbook.FrozenZone {
			column.SalesLimit, column.LimitSetBy = s.comingLimit(&book, j)
		}
		columns = append(columns, column)
	}
	s.project(&book, columns)
	return columns
}

// comingLimit returns the sales limit that unfrozen period j would get today.
func (s *State) comingLimit(book *engine.Book, j engine.Period) (engine.Figure, LimitSource) {
	flexibility, limit := s.Model.SalesLimit(book, j)
	switch s.Model.LimitBasis(book, j) {
	case engine.NoLimit:
		return engine.Undefined(), ""
	case engine.OverrideBasis:
		return engine.Figure(limit), SetByOverride
	case engine.CapacityBasis:
		return engine.Figure(limit), SetByCapacity
	default:
		return engine.Figure(limit), s.ruleSource(book.Forecast.At(j), flexibility, limit)
	}
}

// project fills in the stock of the coming columns. It may lower the book's forecast.
func (s *State) project(book *engine.Book, columns []Column) {
	// An overridden period will not sell its whole forecast, so that leaves no backlog.
	for j, limit := range book.Overrides {
		if book.Forecast.At(j) > limit {
			book.Forecast.Set(j, limit)
		}
	}
	end := s.Open + engine.Period(len(columns))
	expected := s.expectedSupply()
	for j, projected := range engine.Project(book, s.Stock.OnHand(), &expected, end) {
		columns[j-s.Open].Projected = projected
	}
	columns[0].Awaited = s.supply.outlook.Pipeline.Expected.At(s.Open)
	columns[0].LateArrivals = s.lateArrivals()

	overdue := s.OverdueSupply()
	if overdue == 0 {
		return
	}
	expected.Add(s.Open, overdue)
	for j, projected := range engine.Project(book, s.Stock.OnHand(), &expected, end) {
		columns[j-s.Open].IfOverdueCame = &OverdueCase{Quantity: overdue, Projected: projected}
	}
}

// expectedSupply returns what is on order and not overdue, by the period in which it
// should arrive.
func (s *State) expectedSupply() engine.Series {
	expected := s.supply.outlook.Pipeline.Expected.Since(s.Open)
	expected.Add(s.Open, s.supply.outlook.Arrivals.Quantity())
	return expected
}

// OverdueSupply returns the quantity that projections and promises leave out: it was
// expected in a closed period, and nothing says when it will come.
func (s *State) OverdueSupply() float64 {
	return engine.Positive(engine.Overdue(&s.supply.outlook.Pipeline.Expected, s.Open))
}

// lateArrivals returns the overdue quantity that the simulation delivers in the open period.
func (s *State) lateArrivals() float64 {
	if len(s.supply.outlook.Arrivals) == 0 {
		return 0
	}
	quantity := 0.0
	for _, purchase := range s.supply.current() {
		if purchase.Origin == supply.Simulated && purchase.Expected < s.Open && purchase.Arrives <= s.Open {
			quantity += purchase.Open()
		}
	}
	return quantity
}

// Outlook returns [State.Outlook] once the services have caught up. The error is
// bus.ErrUnavailable if they are still in the middle of a close.
func (p *Plan) Outlook(ctx context.Context, past int) ([]Column, error) {
	state, err := p.alignedState(ctx)
	if err != nil {
		return nil, err
	}
	return state.Outlook(past), nil
}
