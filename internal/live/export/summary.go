package export

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/show/terms"
)

// summaryRow is one KPI over all closed periods.
type summaryRow struct {
	key, unit    string
	term         terms.Term
	value, limit engine.Figure
}

// summaryTable has a row for each KPI of a ledger, with the plan's limit on it.
func summaryTable(plan *engine.Plan, ledger []engine.Row) *Table {
	summary := engine.NewLedger(ledger, 0).Summary
	var rows []summaryRow
	for _, kpi := range engine.KPIs() {
		rows = append(rows, summaryRow{
			key:   string(kpi),
			unit:  terms.Unit(kpi, plan),
			term:  terms.For(kpi),
			value: *summary.Figure(kpi),
			limit: plan.Limits.On(kpi),
		})
	}
	noLimit := engine.Undefined()
	rows = append(rows,
		summaryRow{key: "churn", term: terms.Churn, value: summary.Churn, limit: noLimit},
		summaryRow{key: "weighted_churn", term: terms.WeightedChurn, value: summary.WeightedChurn, limit: noLimit},
	)

	table := tabulate("summary", rows, func(row *summaryRow) []field {
		return []field{
			phrase("kpi", row.key),
			measure("value", row.value),
			measure("limit", row.limit),
			label("unit", row.unit),
			sentence("meaning", row.term.Meaning),
		}
	})
	table.Note = moneyNote(plan, ledger)
	return table
}

// moneyNote returns a warning if any period's earnings rest on placeholders, or else "".
func moneyNote(plan *engine.Plan, ledger []engine.Row) string {
	if !engine.HavePlaceholderCosts(ledger) {
		return ""
	}
	return terms.MoneyCaveat(plan)
}
