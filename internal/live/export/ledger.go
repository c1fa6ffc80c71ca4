package export

import (
	"maps"
	"slices"

	"github.com/timefence/timefence/engine"
)

// ledgerTable has a row for each closed period, and a column of purchases for each
// supplier. If any period was closed with placeholder costs, a further column says which.
func ledgerTable(rows []engine.Row) *Table {
	suppliers := supplierNames(rows)
	havePlaceholders := engine.HavePlaceholderCosts(rows)
	return tabulate("ledger", rows, func(row *engine.Row) []field {
		fields := flowFields(row)
		for _, supplier := range suppliers {
			fields = append(fields, quantity("ordered: "+supplier, row.Ordered[supplier]))
		}
		fields = append(fields, resultFields(row)...)
		if havePlaceholders {
			fields = append(fields, yesOrNo("placeholder_costs", row.PlaceholderCosts))
		}
		// Users' spreadsheets count columns, so newer ones go last.
		return append(fields, deliveryFields(row)...)
	})
}

// supplierNames returns, sorted, the suppliers that any of the rows names.
func supplierNames(rows []engine.Row) []string {
	named := map[string]float64{}
	for i := range rows {
		maps.Copy(named, rows[i].Ordered)
	}
	return slices.Sorted(maps.Keys(named))
}

// flowFields returns what happened to a period's orders, production and stock.
func flowFields(row *engine.Row) []field {
	return []field{
		label("period", row.Period),
		quantity("arrived", row.Arrived),
		label("fence", row.Fence),
		quantity("forecast", row.Forecast),
		ratio("flexibility", row.Flexibility),
		quantity("sales_limit", row.SalesLimit),
		quantity("fresh", row.Fresh),
		quantity("delayed", row.Delayed),
		quantity("rescued", row.Rescued),
		quantity("lost", row.Lost),
		quantity("production", row.Production),
		quantity("cancelled_frozen", row.CancelledFrozen),
		quantity("received", row.Received),
		quantity("negotiated", row.Negotiated),
		quantity("primary_backup", row.PrimaryBackup),
		quantity("count_difference", row.CountDifference),
		quantity("stock", row.Stock),
		ratio("safety_stock", row.SafetyStock),
		quantity("requirement", row.Requirement),
	}
}

// resultFields returns a period's money, delivery time and nervousness.
func resultFields(row *engine.Row) []field {
	return []field{
		money("sales", row.Sales),
		money("supply_cost", row.SupplyCost),
		money("backup_cost", row.BackupCost),
		money("holding_cost", row.HoldingCost),
		money("manufacturing_cost", row.ManufacturingCost),
		money("cash_profit", row.CashProfit),
		money("profit", row.Profit),
		ratio("delivery_time", row.DeliveryTime),
		quantity("instability", row.Instability),
		ratio("local_nervousness", row.LocalNervousness),
		ratio("global_nervousness", row.GlobalNervousness),
		ratio("churn", row.Churn),
		ratio("weighted_churn", row.WeightedChurn),
	}
}

// deliveryFields returns what a period has left unbuilt, and how much was on time.
func deliveryFields(row *engine.Row) []field {
	return []field{
		quantity("backlog", row.Backlog),
		label("backlog_cause", string(row.BacklogCause)),
		money("late_cost", row.LateCost),
		quantity("due", row.Due),
		quantity("on_time", row.OnTime),
		quantity("shipped", row.Shipped),
	}
}
