package study

import (
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/optimize"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/show/terms"
)

// measure is a figure that every replication has.
type measure struct {
	// key names the measure in JSON and in the tables, and name does so in the report.
	key, name, unit string
	format          func(engine.Figure) string
	// value reads the figure from one replication of a scenario.
	value func(*engine.Model, *sim.Outcome) engine.Figure
}

// samples returns the measure's value in each replication of a result.
func (m *measure) samples(result *optimize.Result) []engine.Figure {
	figures := make([]engine.Figure, len(result.Outcomes))
	for i := range figures {
		figures[i] = m.value(result.Model, &result.Outcomes[i])
	}
	return figures
}

// estimateMeasures returns the estimate of every measure, by its key.
func (s *Study) estimateMeasures(result *optimize.Result) map[string]sim.Estimate {
	estimates := map[string]sim.Estimate{}
	for _, m := range s.measures() {
		estimates[m.key] = sim.NewEstimate(m.samples(result))
	}
	return estimates
}

// measures returns all the measures, in the order of the tables.
func (s *Study) measures() []measure {
	return slices.Concat(s.kpiMeasures(), s.quantityMeasures(), s.moneyMeasures())
}

// paperKPIs returns the KPIs that a study reports. The paper's model has no lateness.
func paperKPIs() []engine.KPI {
	return append([]engine.KPI{engine.Profit, engine.CashProfit}, engine.HorizonKPIs()...)
}

// kpiMeasures returns the paper's KPIs, which the report calls objectives.
func (s *Study) kpiMeasures() []measure {
	var measures []measure
	for _, kpi := range paperKPIs() {
		term := terms.For(kpi)
		measures = append(measures, measure{
			key:    string(kpi),
			name:   term.Name,
			unit:   terms.Unit(kpi, &s.Plan),
			format: term.Format,
			value:  func(_ *engine.Model, o *sim.Outcome) engine.Figure { return *o.Summary.Figure(kpi) },
		})
	}
	return measures
}

// quantityMeasures returns those of the paper's key performance measures (section 5)
// that are ratios or units.
func (s *Study) quantityMeasures() []measure {
	perPeriod := "units a " + string(s.Plan.Calendar.Period)
	measures := []measure{
		newMeasure("flexibility", "Flexibility degree", "", 3,
			func(m *sim.Measures) float64 { return m.Flexibility }),
		newMeasure("safety_stock", "Safety stock ratio", "", 3,
			func(m *sim.Measures) float64 { return m.SafetyStock }),
		newMeasure("production", "Production", perPeriod, 1,
			func(m *sim.Measures) float64 { return m.Production }),
		newMeasure("requirement", "Normal supply required", "units a purchase", 1,
			func(m *sim.Measures) float64 { return m.Requirement }),
		newMeasure("received", "Normal supply received", perPeriod, 1,
			func(m *sim.Measures) float64 { return m.Received }),
	}
	for _, supplier := range s.Plan.Suppliers {
		measures = append(measures, receivedFrom(supplier.Name, perPeriod))
	}
	return append(measures,
		newMeasure("primary_backup", "Primary backup", perPeriod, 2,
			func(m *sim.Measures) float64 { return m.PrimaryBackup }),
		newMeasure("negotiated", "Negotiated backup", perPeriod, 2,
			func(m *sim.Measures) float64 { return m.Negotiated }),
		newMeasure("stock", "Stock", "units", 1,
			func(m *sim.Measures) float64 { return m.Stock }))
}

// moneyMeasures returns the rest of the paper's key performance measures: sales and costs.
func (s *Study) moneyMeasures() []measure {
	unit := terms.Unit(engine.Profit, &s.Plan)
	return []measure{
		newMeasure("sales", "Sales", unit, 0,
			func(m *sim.Measures) float64 { return m.Sales }),
		newMeasure("supply_cost", "Normal supply cost", unit, 0,
			func(m *sim.Measures) float64 { return m.SupplyCost }),
		newMeasure("backup_cost", "Backup supply cost", unit, 0,
			func(m *sim.Measures) float64 { return m.BackupCost }),
		newMeasure("holding_cost", "Holding cost", unit, 0,
			func(m *sim.Measures) float64 { return m.HoldingCost }),
		newMeasure("manufacturing_cost", "Manufacturing cost", unit, 0,
			func(m *sim.Measures) float64 { return m.ManufacturingCost }),
	}
}

// newMeasure returns a measure that is one field of [sim.Measures].
func newMeasure(key, name, unit string, decimals int, field func(*sim.Measures) float64) measure {
	return measure{
		key:    key,
		name:   name,
		unit:   unit,
		format: withDecimals(decimals),
		value:  func(_ *engine.Model, o *sim.Outcome) engine.Figure { return engine.Figure(field(&o.Measures)) },
	}
}

// receivedFrom returns the measure of what one supplier delivered. It is undefined in
// a scenario without that supplier.
func receivedFrom(supplier, unit string) measure {
	return measure{
		key:    "received_from." + supplier,
		name:   "Received from " + supplier,
		unit:   unit,
		format: withDecimals(1),
		value: func(model *engine.Model, o *sim.Outcome) engine.Figure {
			i := slices.IndexFunc(model.Suppliers, func(s engine.Supplier) bool { return s.Name == supplier })
			if i < 0 {
				return engine.Undefined()
			}
			return engine.Figure(o.Measures.ReceivedFrom[i])
		},
	}
}
