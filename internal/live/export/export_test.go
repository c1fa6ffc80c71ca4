package export_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/timefence/timefence/internal/live/export"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
)

func TestMain(m *testing.M) { planner.Main(m) }

// sheet is the cells of an exported table, header first.
type sheet [][]string

func exported(t *testing.T, p *planner.Planner, table, format string) *bytes.Buffer {
	t.Helper()
	file, err := export.Prepare(p.Ctx, p.Plan, table, format)
	testenv.Check(t, err)
	written := new(bytes.Buffer)
	testenv.Check(t, file.Write(written))
	return written
}

func exportedCSV(t *testing.T, p *planner.Planner, table string) sheet {
	t.Helper()
	text := strings.TrimPrefix(exported(t, p, table, "csv").String(), "\uFEFF")
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	testenv.Check(t, err)
	return rows
}

// cell returns a row's cell in a named column.
func (s sheet) cell(t *testing.T, row []string, column string) string {
	t.Helper()
	index := slices.Index(s[0], column)
	if index < 0 {
		t.Fatalf("there is no column %s in %q", column, s[0])
	}
	return row[index]
}

// has checks some cells, by column, of the first row that starts with a key.
func (s sheet) has(t *testing.T, key string, want map[string]string) {
	t.Helper()
	index := slices.IndexFunc(s, func(row []string) bool { return row[0] == key })
	if index < 0 {
		t.Fatalf("there is no row %s in %q", key, s)
	}
	for column, text := range want {
		got := s.cell(t, s[index], column)
		if got != text {
			t.Errorf("%s of %s is %q, want %q", column, key, got, text)
		}
	}
}

func TestTheFirstReleasesColumnsKeepTheirPlaces(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "economics.placeholders=true")
	p.CloseThrough("2024-01")
	for table, first := range map[string]string{
		"ledger": "period,arrived,fence,forecast,flexibility,sales_limit,fresh,delayed,rescued,lost,production," +
			"cancelled_frozen,received,negotiated,primary_backup,count_difference,stock,safety_stock,requirement," +
			"ordered: acme,sales,supply_cost,backup_cost,holding_cost,manufacturing_cost,cash_profit,profit," +
			"delivery_time,instability,local_nervousness,global_nervousness,churn,weighted_churn,placeholder_costs",
		"waterfall": "version,period,quantity,booked,forecast_used,frozen,change," +
			"by_orders,by_changes,by_forecast,by_fence,by_settings",
		"orders": "order_id,date,ordered,built,on_book,lost,cancelled,cancelled_frozen,delayed,rescued,schedule,story",
	} {
		header := strings.Join(exportedCSV(t, p, table)[0], ",")
		if !strings.HasPrefix(header, first+",") {
			t.Errorf("%s has the columns %s, want these first: %s", table, header, first)
		}
	}
}

// shortOfParts returns a plan without a sales limit, whose April has parts for only 18 of
// the 40 that are due. The urgent order gets its 10, so 22 of the other's 30 wait.
func shortOfParts(t *testing.T) *planner.Planner {
	t.Helper()
	p := planner.New(t, "horizon.sales_limit=capacity", "supply.max_backup=18", "economics.late=2", "limits.late_pct=5")
	const urgent = `"order_id":"urgent","quantity":10,"due":"2024-04-20","customer":"=Harbor","priority":0`
	p.Accept(planner.Order("2024-01-05", "waits", 30, "2024-04-10"), planner.Fact("2024-01-06", "order.placed", urgent))
	p.CloseThrough("2024-04")
	return p
}

func TestABacklogShowsInTheLedgerAndTheOrders(t *testing.T) {
	t.Parallel()
	p := shortOfParts(t)
	exportedCSV(t, p, "ledger").has(t, "2024-04", map[string]string{
		"flexibility": "", "sales_limit": "", "production": "18",
		"backlog": "22", "backlog_cause": "parts", "late_cost": "44", "due": "40", "on_time": "18", "shipped": "0",
	})

	orders := exportedCSV(t, p, "orders")
	orders.has(t, "urgent", map[string]string{
		"customer": "'=Harbor", "priority": "0", "backlog": "0", "late_since": "", "late_reason": "",
	})
	orders.has(t, "waits", map[string]string{"customer": "", "priority": "1", "backlog": "22", "late_since": "2024-04"})
	explains := func(row []string) bool {
		return strings.HasPrefix(orders.cell(t, row, "late_reason"), "22 of 30 wait for parts")
	}
	if !slices.ContainsFunc(orders, explains) {
		t.Errorf("no order says why it is late: %q", orders)
	}
}

func TestAWorkbookEndsWithASummary(t *testing.T) {
	t.Parallel()
	book, err := excelize.OpenReader(exported(t, shortOfParts(t), export.Everything, "xlsx"))
	testenv.Check(t, err)
	defer book.Close()
	want := []string{"ledger", "waterfall", "waterfall grid", "orders", "proposals", "summary"}
	if !slices.Equal(book.GetSheetList(), want) {
		t.Fatalf("the sheets are %q, want %q", book.GetSheetList(), want)
	}
	rows, err := book.GetRows("summary")
	testenv.Check(t, err)
	sheet(rows).has(t, "late_pct", map[string]string{"value": "55.0", "limit": "5.0"})
	sheet(rows).has(t, "on_time_pct", map[string]string{"value": "45.0", "limit": ""})
}

func TestShipmentsAndOverridesShowInEveryTable(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "customers.shipments=reported", "horizon.placing=[0.5, 0.5]")
	p.Accept(planner.Order("2024-01-05", "early", 30, "2024-04-10"))
	p.Accept(planner.Order("2024-01-06", "cut", 50, "2024-05-10"))
	p.CloseThrough("2024-01")
	p.Accept(
		planner.Fact("2024-02-05", "order.shipped", `"order_id":"early","quantity":33`),
		planner.Fact("2024-02-06", "limit.overridden", `"period":"2024-05","sales_limit":20`),
	)
	p.CloseThrough("2024-02")

	exportedCSV(t, p, "ledger").has(t, "2024-02", map[string]string{"shipped": "33", "production": "33"})
	orders := exportedCSV(t, p, "orders")
	orders.has(t, "early", map[string]string{"shipped": "33", "shipped_beyond": "3", "flags": "over_shipped"})
	orders.has(t, "cut", map[string]string{"shipped": "0", "flags": "over_limit"})

	// Each change must be the sum of its causes, and the two new ones must have a part in that.
	waterfall := exportedCSV(t, p, "waterfall")
	moved := map[string]float64{}
	for _, row := range waterfall[1:] {
		if waterfall.cell(t, row, "change") == "" {
			continue
		}
		rest := number(t, waterfall.cell(t, row, "change"))
		for i, column := range waterfall[0] {
			if strings.HasPrefix(column, "by_") {
				rest -= number(t, row[i])
				moved[column] += math.Abs(number(t, row[i]))
			}
		}
		if math.Abs(rest) > 1e-6 {
			t.Errorf("the causes of %q leave %v unexplained", row, rest)
		}
	}
	if moved["by_shipments"] == 0 || moved["by_planner"] == 0 {
		t.Errorf("the causes have moved %v, want some by shipments and by the planner", moved)
	}
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(text, 64)
	testenv.Check(t, err)
	return value
}
