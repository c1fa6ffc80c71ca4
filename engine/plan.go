package engine

import "time"

// Plan holds the settings of one product family, as a plan file gives them.
// A key tagged omitzero or omitempty is optional; [DefaultPlan] holds the
// defaults that are not zero. Where zero is a valid value other than the
// default, the tag is omitempty, so that JSON keeps it.
type Plan struct {
	// Name is the plan's title in reports.
	Name       string     `json:"name,omitzero"`
	Calendar   Calendar   `json:"calendar"`
	Units      Units      `json:"units,omitzero"`
	Horizon    Horizon    `json:"horizon"`
	Policy     Policy     `json:"policy,omitzero"`
	Customers  Customers  `json:"customers,omitzero"`
	Supply     Supply     `json:"supply,omitzero"`
	Suppliers  []Supplier `json:"suppliers"`
	Economics  Economics  `json:"economics"`
	Limits     Limits     `json:"limits,omitzero"`
	Monitor    Monitor    `json:"monitor,omitzero"`
	Search     Search     `json:"search,omitempty"` //nolint:modernize // omitzero would drop bounds of 0
	Simulation Simulation `json:"simulation,omitzero"`
	Files      Files      `json:"files,omitzero"`
}

// DefaultPlan returns the values that a plan file's optional keys take when
// they are left out.
func DefaultPlan() Plan {
	return Plan{
		Calendar:  Calendar{Period: Month, Close: CloseManually},
		Units:     FractionalUnits,
		Horizon:   Horizon{MovingAverage: 6, SalesLimit: ForecastLimit},
		Customers: Customers{Shipments: SimulatedShipments},
		Supply:    Supply{Interval: 1, Receipts: SimulatedReceipts, Netting: PositionNetting},
		Economics: Economics{OvertimeRatio: 1},
		Monitor:   Monitor{ChurnWeight: 0.8, Window: 12, ShortagePct: 25, CloseWithin: Duration(72 * time.Hour)},
		Search: Search{
			Flexibility: RuleBounds{Alpha: Range{0, 0.5}, Beta: Range{0, 0.5}},
			SafetyStock: RuleBounds{Alpha: Range{0, 0.5}, Beta: Range{0, 0.5}},
			Cover:       Range{0, 3},
		},
		Simulation: Simulation{Periods: 144, Replications: 50, Seed: 1},
	}
}

// Units says whether quantities may have fractions.
type Units string

// The kinds of [Units].
const (
	FractionalUnits Units = "fractional"
	WholeUnits      Units = "whole"
)

// Horizon shapes the rolling plan.
type Horizon struct {
	// Frozen is how many periods, from the current one, take no new orders.
	Frozen int `json:"frozen"`
	// Placing spreads an order without a due date over the periods from the
	// fence on. It sums to 1, and its length is the flexible horizon.
	Placing []float64 `json:"placing"`
	// MovingAverage is how many periods are averaged into normal demand.
	MovingAverage int `json:"moving_average,omitzero"`
	// SalesLimit says what limits the quantity that is sold for one period.
	SalesLimit LimitKind `json:"sales_limit,omitzero"`
	// MinSalesLimit is the lowest that a limit which follows the forecast may fall.
	MinSalesLimit float64 `json:"min_sales_limit,omitzero"`
}

// LimitKind says what a period's sales limit follows.
type LimitKind string

// The kinds of sales limit. An empty LimitKind means [ForecastLimit].
const (
	// ForecastLimit is the forecast plus the flexibility, as in the paper.
	ForecastLimit LimitKind = "forecast"
	// CapacityLimit is the maximum capacity. Without one, there is no limit.
	CapacityLimit LimitKind = "capacity"
)

// Policy holds what a planner tunes.
type Policy struct {
	// Flexibility is the share above the forecast that may be sold.
	Flexibility Rule `json:"flexibility,omitzero"`
	// SafetyStock is the share above unfrozen demand that is bought.
	SafetyStock Rule `json:"safety_stock,omitzero"`
	// Cover is a buffer of parts, in periods of usual demand. Unlike the safety
	// stock, it also works where the lead time lies inside the frozen horizon.
	Cover float64 `json:"cover,omitzero"`
}

// Rule gives a ratio that falls as demand rises.
type Rule struct {
	// Alpha is the ratio when there is no demand.
	Alpha float64 `json:"alpha"`
	// Beta is how much the ratio falls for each multiple of normal demand.
	Beta float64 `json:"beta"`
}

// Customers describes how buyers take bad news.
type Customers struct {
	// Patience is the quantity that will wait one more period. It may be unlimited.
	Patience Patience `json:"patience,omitzero"`
	// AcceptNegotiation is the share of the customers who will not wait that pays
	// for backup supply, to be served on time.
	AcceptNegotiation float64 `json:"accept_negotiation,omitzero"`
	// Shipments says whether the model or reported facts decide what has been built.
	Shipments Shipments `json:"shipments,omitzero"`
}

// Shipments says who decides what has been built.
type Shipments string

// The kinds of [Shipments]. An empty one means [SimulatedShipments].
const (
	// SimulatedShipments lets step 3 decide. Reported shipments are only recorded.
	SimulatedShipments Shipments = "simulated"
	// ReportedShipments counts as built only what is reported as shipped.
	ReportedShipments Shipments = "reported"
)

// Supply says when and how parts are bought.
type Supply struct {
	// Interval is the number of periods between purchases.
	Interval int      `json:"interval,omitzero"`
	Receipts Receipts `json:"receipts,omitzero"`
	Netting  Netting  `json:"netting,omitzero"`
	// OpeningStock is the stock before the first period.
	OpeningStock float64 `json:"opening_stock,omitzero"`
	// MaxBackup is the most that one period can buy at once to cover a shortage.
	// Without it, there is no limit.
	MaxBackup *float64 `json:"max_backup,omitzero"`
}

// Receipts says where purchases and their arrivals come from.
type Receipts string

// The kinds of [Receipts].
const (
	// SimulatedReceipts orders every proposal at once and draws its lead time.
	SimulatedReceipts Receipts = "simulated"
	// ReportedReceipts counts only what is approved here or reported by an ERP.
	ReportedReceipts Receipts = "reported"
)

// Netting says what is set against demand to find the purchase requirement.
type Netting string

// The kinds of [Netting].
const (
	// PositionNetting sets stock and all that is on order against all demand
	// over the lead time.
	PositionNetting Netting = "position"
	// ProjectedNetting does not buy for shortages that backup will have
	// covered before the purchase arrives.
	ProjectedNetting Netting = "projected"
)

// Supplier is one source of normal supply.
type Supplier struct {
	Name string `json:"name"`
	// Share is this supplier's part of each requirement. Shares sum to 1.
	Share    float64  `json:"share"`
	LeadTime LeadTime `json:"lead_time"`
	UnitCost float64  `json:"unit_cost"`
	// MinOrder is the least that the supplier sells at a time.
	MinOrder float64 `json:"min_order,omitzero"`
	// MaxOrder is the most that the supplier sells at a time.
	MaxOrder *float64 `json:"max_order,omitzero"`
	// Multiple is the pack size to which purchases are rounded up.
	Multiple float64 `json:"multiple,omitzero"`
}

// Economics holds the price and the costs, each for one unit.
type Economics struct {
	// Placeholders says that the price and the costs are not the real ones yet.
	// Results that rest on them are then marked.
	Placeholders bool `json:"placeholders,omitzero"`

	Currency string  `json:"currency,omitzero"`
	Price    float64 `json:"price"`
	// PrimaryBackup is the cost of a unit bought at once to cover a shortage.
	PrimaryBackup float64 `json:"primary_backup"`
	// NegotiatedBackup is the cost of a unit bought to rescue an order. The
	// customer pays what it costs above the cheapest supplier.
	NegotiatedBackup float64 `json:"negotiated_backup"`
	// Holding is the cost of keeping a unit in stock for one period.
	Holding       float64 `json:"holding,omitzero"`
	Manufacturing float64 `json:"manufacturing,omitzero"`
	// Late is the cost of a unit that stands in the backlog at the end of a period.
	Late float64 `json:"late,omitzero"`
	// Capacity is what a period builds without overtime.
	Capacity *float64 `json:"capacity,omitzero"`
	// OvertimeRatio multiplies the manufacturing cost above capacity.
	OvertimeRatio float64 `json:"overtime_ratio,omitzero"`
	// MaxCapacity is the most that may be sold for one period.
	MaxCapacity *float64 `json:"max_capacity,omitzero"`
}

// Limits holds the highest acceptable mean of each service and stability KPI.
type Limits struct {
	DelayedPct        *float64 `json:"delayed_pct,omitzero"`
	LostPct           *float64 `json:"lost_pct,omitzero"`
	LatePct           *float64 `json:"late_pct,omitzero"`
	DeliveryTime      *float64 `json:"delivery_time,omitzero"`
	Instability       *float64 `json:"instability,omitzero"`
	LocalNervousness  *float64 `json:"local_nervousness,omitzero"`
	GlobalNervousness *float64 `json:"global_nervousness,omitzero"`
}

// Monitor says how churn is weighted, and when alerts open.
type Monitor struct {
	// ChurnWeight is how much a period counts in weighted churn, against the one before.
	ChurnWeight float64 `json:"churn_weight,omitzero"`
	// Window is how many of the latest periods are held against the limits.
	Window int `json:"window,omitzero"`
	// ChurnLimit is the churn above which a version is unusual. Without it, each
	// version is compared with those before it.
	ChurnLimit *float64 `json:"churn_limit,omitzero"`
	// ShortagePct is the share of frozen production that may be short of parts.
	ShortagePct float64 `json:"shortage_pct,omitzero"`
	// CloseWithin is how long a period may stay open after its end and grace time.
	CloseWithin Duration `json:"close_within,omitzero"`
}

// Search bounds the policy coefficients that the optimizer may try.
type Search struct {
	Flexibility RuleBounds `json:"flexibility,omitempty"`  //nolint:modernize // omitzero would drop bounds of 0
	SafetyStock RuleBounds `json:"safety_stock,omitempty"` //nolint:modernize // omitzero would drop bounds of 0
	Cover       Range      `json:"cover,omitempty"`
}

// RuleBounds bounds the coefficients of a [Rule].
type RuleBounds struct {
	Alpha Range `json:"alpha"`
	Beta  Range `json:"beta"`
}

// Range is a low and a high value, both included.
type Range [2]float64

// Simulation describes runs on sampled demand.
type Simulation struct {
	Periods int `json:"periods,omitzero"`
	// Warmup is how many of the first periods are left out of the summary.
	Warmup       int `json:"warmup,omitzero"`
	Replications int `json:"replications,omitzero"`
	// Seed fixes every draw, also the lead times of a replay or a live plan.
	Seed int `json:"seed,omitempty"`
	// Demand is the quantity ordered in a period.
	Demand Distribution `json:"demand,omitzero"`
	// ForecastError is added to a period's demand to give its forecast.
	ForecastError Distribution `json:"forecast_error,omitzero"`
}

// Distribution is one way to draw a quantity; at most one field is set.
type Distribution struct {
	// Uniform draws evenly between a low and a high value.
	Uniform *Range  `json:"uniform,omitzero"`
	Normal  *Normal `json:"normal,omitzero"`
	// Observed draws evenly among these values.
	Observed []float64 `json:"observed,omitzero"`
}

// Given reports whether any field is set.
func (d *Distribution) Given() bool {
	return d.Uniform != nil || d.Normal != nil || len(d.Observed) > 0
}

// Normal is a normal distribution.
type Normal struct {
	Mean float64 `json:"mean"`
	// SD is the standard deviation.
	SD float64 `json:"sd"`
}
