package cli_test

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/testenv"
)

const shippingPlan = `
name: kits
calendar: {period: month, start: 2024-01}
horizon: {frozen: 1, placing: [1], sales_limit: capacity}
policy:
  flexibility: {alpha: 0.2, beta: 0}
  safety_stock: {alpha: 0.2, beta: 0}
customers: {patience: 0, accept_negotiation: 0, shipments: reported}
supply: {opening_stock: 12}
suppliers:
  - {name: Acme, share: 1, lead_time: 6, unit_cost: 1}
economics: {price: 5, primary_backup: 3, negotiated_backup: 2, holding: 0, manufacturing: 0}
`

const shippedOrders = "order_id,date,due,quantity,Shipped Date,Qty Shipped\n" +
	"A,2024-01-05,2024-01-25,10,2024-01-20,10\n" +
	"B,2024-01-06,2024-02-25,20,2024-02-21,15\n" +
	"C,2024-02-07,2024-04-25,30,2024-04-22,30\n"

func TestInspectShowsShipments(t *testing.T) {
	t.Parallel()
	orders := writeFile(t, "orders.csv", shippedOrders)
	contains(t, succeed(t, "inspect", "--orders", orders).stdout, "Shipped: 55, on 3 lines. Still to ship: 5.")
	matchesJSON(t, succeed(t, "inspect", "--json", "--orders", orders).stdout,
		`{"quantity": 60, "open": 5, "shipments": {"quantity": 55, "months": {"2024-02": 15, "2024-04": 30}}}`)

	purchases := writeFile(t, "purchases.csv",
		"date,supplier,quantity,received_date,received_quantity\n2024-01-05,Acme,10,2024-02-01,4\n")
	matchesJSON(t, succeed(t, "inspect", "--json", "--purchases", purchases).stdout, `{"open": 6}`)
}

func TestReplayShowsShipments(t *testing.T) {
	t.Parallel()
	args := []string{
		"replay", "--plan", writeFile(t, "plan.yaml", shippingPlan),
		"--orders", writeFile(t, "orders.csv", shippedOrders),
	}
	followed := succeed(t, args...)
	contains(t, followed.stderr, "1 later shipment, with a quantity of 30", "--through 2024-04")
	contains(t, followed.stdout, "Shipped", "Backlog", "Not on time", "13.0 in all, last in 2024-02", "count the stock")
	for _, absent := range []string{"Sales", "Rescued", "Lost", "Built  ", "NaN"} {
		if table, _, _ := strings.Cut(followed.stdout, "Summary"); strings.Contains(table, absent) {
			t.Errorf("%q is in:\n%s", absent, table)
		}
	}

	simulated := succeed(t, append(args, "--set", "customers.shipments=simulated")...)
	contains(t, simulated.stderr, "set customers.shipments to reported")
	contains(t, simulated.stdout, "Built", "Shipped is what really left")
}

func TestImportCountsShipments(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	c.exits(0, "import --plan", writeFile(t, "plan.yaml", shippingPlan))
	first := c.exits(0, "import --orders", writeFile(t, "orders.csv", shippedOrders))
	contains(t, first.stdout, "shipments: 2 new, 0 corrected")
	// The server's clock stands in March.
	contains(t, first.stderr, "1 row with a ship date in the future, first on line 4")
	c.exits(0, "close --through 2024-02")

	edits := strings.NewReplacer("2024-01-20,10", "2024-01-20,8", "2024-02-21,15", "2024-02-28,16")
	newer := edits.Replace(shippedOrders)
	second := c.exits(0, "import --orders", writeFile(t, "newer.csv", newer))
	contains(t, second.stdout, "0 new, 2 changed, 1 the same", "1 new, 1 corrected", "1 row shipped in a closed period")
	contains(t, c.exits(0, "close --force --through 2024-03").stdout, "-1.0", "corrects an earlier month")
	c.gives("ledger", `{"ledger": [{"production": 10}, {"production": 15}, {"production": -1, "backlog": 6}]}`)
}

// cutUSAID returns the USAID export as it would have been at the end of a day: without
// later orders, and with later ship dates blank.
func cutUSAID(t *testing.T, whole string, last time.Time) string {
	text := strings.ReplaceAll(string(testenv.ReadFile(t, whole)), "\r", "\n")
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	testenv.Check(t, err)
	ordered := slices.Index(rows[0], "PO Sent to Vendor Date")
	shipped := slices.Index(rows[0], "Delivered to Client Date")
	isLater := func(layout, cell string) bool {
		date, err := time.Parse(layout, cell)
		return err == nil && date.After(last)
	}
	rows = slices.DeleteFunc(rows, func(row []string) bool { return isLater("1/2/06", row[ordered]) })
	for _, row := range rows {
		if isLater("2-Jan-06", row[shipped]) {
			row[shipped] = ""
		}
	}
	var cut strings.Builder
	testenv.Check(t, csv.NewWriter(&cut).WriteAll(rows))
	return writeFile(t, "cut.csv", cut.String())
}

func TestACutUSAIDExportAndThenTheWholeOne(t *testing.T) {
	t.Parallel()
	whole := testenv.PublicData(t, "SCMS_Delivery_History_Dataset.csv")
	cut := cutUSAID(t, whole, time.Date(2014, time.May, 31, 0, 0, 0, 0, time.UTC))
	c := newTerminal(t)
	c.exits(0, "import --set customers.shipments=reported --plan", testenv.Case("scms-test-kits.yaml"))
	imports := func(file, want string) {
		t.Helper()
		got := c.exits(0, "import --json --skip-invalid --orders", file, "--where", "Product Group=HRDT",
			"--column", "date=PO Sent to Vendor Date", "--column", "shipped_date=Delivered to Client Date")
		matchesJSON(t, got.stdout, want)
	}
	const nothingSent = `{"new": 0, "changed": 0, "facts": {"accepted": 0, "waiting": 0, "duplicate": 0}}`

	imports(cut, `{"new": 1262, "facts": {"rejected": 0}}`)
	imports(cut, nothingSent)
	c.exits(0, "close --through 2014-05")
	rows := decode[engine.Ledger](t, c.exits(0, "ledger --json")).Rows
	if may := rows[len(rows)-1]; may.Period != "2014-05" || may.Production != 25917 {
		t.Errorf("the production of %s is %v, want 25917 in 2014-05", may.Period, may.Production)
	}
	c.gives("status --name test-kits", `{"on_book": 164263}`)

	// Each new row is placed and shipped, and each of the lines that were open is shipped.
	imports(whole, `{"new": 226, "changed": 69, "same": 1193, "shipments": 295}`)
	imports(whole, nothingSent)
	c.exits(0, "close --through 2015-09")
	c.gives("status --name test-kits", `{"on_book": 0}`)
	imports(whole, nothingSent)
}
