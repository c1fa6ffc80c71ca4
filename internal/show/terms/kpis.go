// Package terms names and explains the KPIs in a planner's words, so that commands,
// pages and alerts all show them alike. [For] returns a KPI's [Term], whose methods
// write its values. The package also holds the warnings on placeholder costs.
package terms

import "github.com/timefence/timefence/engine"

// Term is how one KPI is shown.
type Term struct {
	Name string
	// Meaning explains the KPI in a sentence.
	Meaning string

	// A value is written with so many decimals, and then the suffix.
	decimals int
	suffix   string
}

var byKPI = map[engine.KPI]Term{
	engine.Profit: {
		Name:    "Profit",
		Meaning: "Sales less all costs, with the change in stock valued at the cheapest supplier's cost.",
	},
	engine.CashProfit: {
		Name:    "Cash profit",
		Meaning: "Sales less all costs paid in the period.",
	},
	engine.OnTimePct: {
		Name:     "On-time delivery",
		Meaning:  "The share of the quantity due that was built or shipped by the end of its due period.",
		decimals: 2,
		suffix:   "%",
	},
	engine.LatePct: {
		Name:     "Built late",
		Meaning:  "The share of the periods' planned quantity that they left in the backlog.",
		decimals: 2,
		suffix:   "%",
	},
	engine.DelayedPct: {
		Name:     "Demand delayed",
		Meaning:  "The share of demand that was moved to a later period at the fence; a unit counts each time.",
		decimals: 2,
		suffix:   "%",
	},
	engine.LostPct: {
		Name:     "Demand lost",
		Meaning:  "The share of demand that would neither wait nor pay for backup.",
		decimals: 2,
		suffix:   "%",
	},
	engine.DeliveryTime: {
		Name:     "Delivery time",
		Meaning:  "How many periods ahead the average booked unit is built.",
		decimals: 2,
	},
	engine.Instability: {
		Name:     "Instability",
		Meaning:  "The average step in quantity from one period of a plan to the next.",
		decimals: 2,
	},
	engine.LocalNervousness: {
		Name:     "Local nervousness",
		Meaning:  "How much a period's quantity changed before it was built, for each unit built.",
		decimals: 3,
	},
	engine.GlobalNervousness: {
		Name:     "Global nervousness",
		Meaning:  "How much all the plan's periods have changed so far, for each unit planned.",
		decimals: 3,
	},
}

// For returns how a KPI is shown. It returns the zero Term for an unknown KPI.
func For(kpi engine.KPI) Term { return byKPI[kpi] }

// The terms for the two measures of [engine.Movement], which are not KPIs.
var (
	Churn = Term{
		Name: "Churn",
		Meaning: "How much of the expected plan moved since the version before; " +
			"orders that only fill the forecast do not count.",
		decimals: 3,
	}
	WeightedChurn = Term{
		Name:     "Weighted churn",
		Meaning:  "The same, with near periods counting more than distant ones.",
		decimals: 3,
	}
)

// The terms for the quantities that say how supply has kept up.
var (
	Backlog = Term{Name: "Backlog", Meaning: "What closed periods should have built or shipped, and have not yet."}
	Stock   = Term{Name: "Stock", Meaning: "The parts in the warehouse at the end of a period."}
	Backup  = Term{Name: "Backup", Meaning: "The parts bought at once, at a higher cost, to cover a shortage."}
)

// Nervousness returns the five measures of how steady a plan is.
func Nervousness() []Term {
	return []Term{
		For(engine.Instability), For(engine.LocalNervousness), For(engine.GlobalNervousness), Churn, WeightedChurn,
	}
}

// Unit returns what a KPI is counted in, such as "EUR a month". It returns "" for a
// ratio or a percentage.
func Unit(kpi engine.KPI, plan *engine.Plan) string {
	period := string(plan.Calendar.Period)
	switch kpi {
	case engine.Profit, engine.CashProfit:
		if plan.Economics.Currency == "" {
			return "a " + period
		}
		return plan.Economics.Currency + " a " + period
	case engine.DeliveryTime:
		return period + "s"
	case engine.Instability:
		return "units"
	default:
		return ""
	}
}
