package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
)

// Periods prints rows of the ledger as a table, with notes on how to read it.
func Periods(w io.Writer, plan *engine.Plan, rows []engine.Row) {
	periodsTable(plan, rows).Write(w)

	notes := slices.Concat(fenceNotes(plan, rows), deliveryNotes(plan, rows))
	for _, note := range notes {
		fmt.Fprintf(w, "  %s\n", note)
	}
	if len(notes) > 0 {
		fmt.Fprintln(w)
	}
	writeStockAdvice(w, plan, rows)
}

func followsShipments(plan *engine.Plan) bool {
	return plan.Customers.Shipments == engine.ReportedShipments
}

// turnsNoOrderAway reports whether the fence only ever delays, and neither rescues nor loses.
func turnsNoOrderAway(plan *engine.Plan) bool {
	return followsShipments(plan) || plan.Customers.Patience.Unlimited()
}

func hasSalesLimit(row engine.Row) bool { return row.SalesLimit.Defined() }

// fenceNotes explains the sales limit, if there is one.
func fenceNotes(plan *engine.Plan, rows []engine.Row) []string {
	if !slices.ContainsFunc(rows, hasSalesLimit) {
		return nil
	}
	unit := string(plan.Calendar.Period)
	fence := "the " + unit + " itself"
	if plan.Horizon.Frozen > 0 {
		fence = "the " + unit + " that freezes, " + format.Count(plan.Horizon.Frozen, unit) + " later"
	}
	first := "The sales limit is that of " + fence + ". Orders above it are delayed"
	if turnsNoOrderAway(plan) {
		return []string{first + " by a " + unit + "."}
	}
	return []string{first, "by a " + unit + ", rescued with backup parts at the customer's cost, or lost."}
}

func isCorrected(row engine.Row) bool {
	return min(row.Production, row.Shipped, notOnTimeOf(&row)) <= -engine.Epsilon
}

// deliveryNotes explains those columns on delivery that the table has.
func deliveryNotes(plan *engine.Plan, rows []engine.Row) []string {
	unit := string(plan.Calendar.Period)
	verb := "built"
	if followsShipments(plan) {
		verb = "shipped"
	}
	var notes []string
	if anyNonZero(rows, backlogOf) {
		notes = append(notes, "The backlog is what should have been "+verb+" by the end of the "+unit+", and was not.")
	}
	if anyNonZero(rows, notOnTimeOf) {
		notes = append(notes, "Not on time is what was due in the "+unit+", and was not "+verb+" by its end.")
	}
	if slices.ContainsFunc(rows, isCorrected) {
		notes = append(notes, "A figure below 0 corrects an earlier "+unit+", whose row stays as it was closed.")
	}
	if !followsShipments(plan) && anyNonZero(rows, shippedOf) {
		notes = append(notes, "Shipped is what really left. It decides nothing unless customers.shipments is reported.")
	}
	return notes
}

// writeStockAdvice speaks up if real shipments have used parts that the plan did not have.
func writeStockAdvice(w io.Writer, plan *engine.Plan, rows []engine.Row) {
	if !followsShipments(plan) {
		return
	}
	beyond := 0.0
	last := ""
	for i := range rows {
		if row := &rows[i]; row.PrimaryBackup > engine.Epsilon {
			beyond += row.PrimaryBackup
			last = row.Period
		}
	}
	if beyond == 0 {
		return
	}
	fmt.Fprintf(w, "Shipments used parts beyond the stock that the plan knew of: %s in all, last in %s.\n",
		format.Fixed(beyond, quantityDecimals(plan, rows)), last)
	if plan.Supply.Receipts == engine.ReportedReceipts {
		fmt.Fprint(w, "They are priced as backup. Report the receipts that are missing, or count the stock.\n\n")
		return
	}
	fmt.Fprint(w, "They are priced as backup. Report your receipts, with --purchases and supply.receipts: reported,\n"+
		"or count the stock.\n\n")
}

// ledgerColumn is a column of quantities in the table of periods.
type ledgerColumn struct {
	header string
	shown  bool
	value  func(*engine.Row) float64
	// zeroCounts is set where 0 must not look like no value, as for a shutdown's limit.
	zeroCounts bool
}

func delayedOf(row *engine.Row) float64 { return row.Delayed }
func rescuedOf(row *engine.Row) float64 { return row.Rescued }
func lostOf(row *engine.Row) float64    { return row.Lost }
func shippedOf(row *engine.Row) float64 { return row.Shipped }
func backlogOf(row *engine.Row) float64 { return row.Backlog }
func backupOf(row *engine.Row) float64  { return row.PrimaryBackup }

func notOnTimeOf(row *engine.Row) float64 { return row.Due - row.OnTime }

func anyNonZero(rows []engine.Row, value func(*engine.Row) float64) bool {
	return slices.ContainsFunc(rows, func(row engine.Row) bool { return math.Abs(value(&row)) >= engine.Epsilon })
}

// ledgerColumns returns the columns that a plan's rows need. It leaves out those that
// the plan's settings keep empty.
func ledgerColumns(plan *engine.Plan, rows []engine.Row) []ledgerColumn {
	limited := slices.ContainsFunc(rows, hasSalesLimit)
	mayLose := limited && !turnsNoOrderAway(plan)
	follows := followsShipments(plan)
	hasBackup := follows || plan.Supply.MaxBackup == nil || *plan.Supply.MaxBackup > 0
	production, backup := "Built", "Backup\nbought"
	if follows {
		production, backup = "Shipped", "Beyond\nstock"
	}
	columns := []ledgerColumn{
		{header: "New\norders", shown: true, value: func(row *engine.Row) float64 { return row.Arrived }},
		{
			header: "Sales\nlimit", shown: limited, zeroCounts: true,
			value: func(row *engine.Row) float64 { return float64(row.SalesLimit) },
		},
		{header: "Delayed", shown: limited || anyNonZero(rows, delayedOf), value: delayedOf},
		{header: "Rescued", shown: mayLose || anyNonZero(rows, rescuedOf), value: rescuedOf},
		{header: "Lost", shown: mayLose || anyNonZero(rows, lostOf), value: lostOf},
		{header: production, shown: true, value: func(row *engine.Row) float64 { return row.Production }},
		{header: "Shipped", shown: !follows && anyNonZero(rows, shippedOf), value: shippedOf},
		{header: "Backlog", shown: anyNonZero(rows, backlogOf), value: backlogOf},
		{header: "Not on\ntime", shown: anyNonZero(rows, notOnTimeOf), value: notOnTimeOf},
		{header: "Parts\nreceived", shown: true, value: func(row *engine.Row) float64 { return row.Received }},
		{header: backup, shown: hasBackup || anyNonZero(rows, backupOf), value: backupOf},
		{header: "Stock", shown: true, value: func(row *engine.Row) float64 { return row.Stock }},
		{header: "Parts\nordered", shown: true, value: totalOrdered},
	}
	return slices.DeleteFunc(columns, func(c ledgerColumn) bool { return !c.shown })
}

// cell writes the column's value in a row. A correction can make it negative.
func (c *ledgerColumn) cell(row *engine.Row, decimals int) string {
	value := c.value(row)
	if math.IsNaN(value) || (math.Abs(value) < engine.Epsilon && !c.zeroCounts) {
		return emptyCell
	}
	return format.Fixed(value, decimals)
}

func periodsTable(plan *engine.Plan, rows []engine.Row) *Table {
	decimals := quantityDecimals(plan, rows)
	columns := ledgerColumns(plan, rows)
	t := &Table{Header: []string{upperFirst(string(plan.Calendar.Period))}, Text: []int{0}}
	for _, column := range columns {
		t.Header = append(t.Header, column.header)
	}
	t.Header = append(t.Header, strings.TrimSpace("Profit\n"+plan.Economics.Currency))
	for i := range rows {
		row := &rows[i]
		cells := []string{row.Period}
		for _, column := range columns {
			cells = append(cells, column.cell(row, decimals))
		}
		t.Add(append(cells, format.Fixed(row.Profit, 0))...)
	}
	return t
}

// quantityDecimals returns how many decimals the rows' quantities are shown with.
// Small fractional quantities need one, or they would not seem to add up.
func quantityDecimals(plan *engine.Plan, rows []engine.Row) int {
	isLarge := func(row engine.Row) bool { return row.Production >= 1000 }
	if plan.Units == engine.WholeUnits || slices.ContainsFunc(rows, isLarge) {
		return 0
	}
	return 1
}

// totalOrdered adds up what a period ordered from all suppliers.
func totalOrdered(row *engine.Row) float64 {
	total := 0.0
	for _, quantity := range row.Ordered {
		total += quantity
	}
	return total
}
