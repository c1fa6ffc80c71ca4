package cli_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/testenv"
)

func TestInitMeasuresAHistory(t *testing.T) {
	t.Parallel()
	orders := writeFile(t, "orders.csv", `date,due,quantity
2024-01-01,2024-04-10,60
2024-01-01,2024-05-10,20
2024-02-01,2024-05-10,90
2024-02-01,2024-06-10,30
`)
	forecast := writeFile(t, "forecast.csv", "period,quantity\n2024-05,100\n")
	purchases := writeFile(t, "purchases.csv", `date,supplier,quantity,received_date
2024-01-05,"far: ""east"" #1",50,2024-04-02
2024-02-05,"far: ""east"" #1",25,2024-07-02
2024-01-05,near,25,2024-02-20
`)
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	files := []string{"--orders", orders, "--forecast", forecast, "--purchases", purchases}
	o := succeed(t, append([]string{"init", "--json", "--out", plan}, files...)...)
	matchesJSON(t, o.stdout, `{"settings": {
		"calendar": {"period": "month", "start": "2024-01"},
		"horizon": {"frozen": 3, "placing": [0.75, 0.25]},
		"suppliers": [
			{"name": "far: \"east\" #1", "share": 0.75, "lead_time": {"observed": [3, 5]}},
			{"name": "near", "share": 0.25, "lead_time": {"observed": [1]}}],
		"simulation": {"demand": {"observed": [80, 120]}, "forecast_error": {"observed": [-10]}}}}`)
	written := string(testenv.ReadFile(t, plan))
	contains(t, written, "# MEASURED", "unit_cost: 60  # TO SUPPLY")
	completed := writeFile(t, "plan.yaml", strings.Replace(written, "placeholders: true", "", 1))

	for _, command := range []string{"replay", "whatif", "simulate"} {
		args := append([]string{command, "--plan", plan}, files...)
		contains(t, succeed(t, args...).stdout, "costs are placeholders")
		matchesJSON(t, succeed(t, append(args, "--json")...).stdout, `{"placeholder_costs": true}`)
		if text := succeed(t, append(args, "--plan", completed)...).stdout; strings.Contains(text, "placeholders") {
			t.Errorf("%s calls real costs placeholders:\n%s", command, text)
		}
	}
}

func TestInitOverwritesNothingUnasked(t *testing.T) {
	t.Parallel()
	const export = "date,quantity\n2024-01-05,10\n"
	orders := writeFile(t, "orders.csv", export)
	plan := writeFile(t, "plan.yaml", "mine")
	contains(t, run(t, "init", "--orders", orders, "--out", plan).stderr, "--force")
	contains(t, run(t, "init", "--orders", orders, "--out", orders, "--force").stderr, "one of the files to read")
	if string(testenv.ReadFile(t, plan)) != "mine" || string(testenv.ReadFile(t, orders)) != export {
		t.Fatal("a file was overwritten")
	}
	succeed(t, "init", "--orders", orders, "--out", plan, "--force")
	succeed(t, "replay", "--orders", orders, "--plan", plan)
}

func TestInitRecoversTheUSAIDLeadTimes(t *testing.T) {
	t.Parallel()
	file := testenv.PublicData(t, "SCMS_Delivery_History_Dataset.csv")
	o := succeed(t, "init", "--json", "--orders", file, "--purchases", file, "--skip-invalid",
		"--column", "date=PO Sent to Vendor Date", "--column", "received_date=Delivered to Client Date")
	found := decode[fit.Findings](t, o)
	i := slices.IndexFunc(found.Suppliers, func(s fit.Supplier) bool { return s.Name == "Orgenics, Ltd" })
	if i < 0 {
		t.Fatalf("Orgenics is not among %d suppliers", len(found.Suppliers))
	}
	if s := found.Suppliers[i]; s.Receipts != 747 || s.Median != 3 || s.P90 != 6 {
		t.Errorf("Orgenics has %d lines, median %v and p90 %v; want 747, 3 and 6", s.Receipts, s.Median, s.P90)
	}
}

func TestTheFlagsInAPlanFileDoWhatItSays(t *testing.T) {
	t.Parallel()
	export := "date,due,quantity\n"
	for month, quantity := range []int{100, 100, 100, 100, 100, 100, 100, 900, 100, 100, 100, 100} {
		export += fmt.Sprintf("2023-%02d-28,2023-%02[1]d-28,%d\n", month+1, quantity)
	}
	orders := writeFile(t, "orders.csv", export)
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	succeed(t, "init", "--orders", orders, "--out", plan)
	written := string(testenv.ReadFile(t, plan))
	contains(t, written, "timefence whatif --plan "+plan+" --orders "+orders)
	lines := regexp.MustCompile(`(?m)^#   (--set .*)$`).FindAllStringSubmatch(written, -1)
	if len(lines) != 3 {
		t.Fatalf("the file has %d lines of flags, want 3:\n%s", len(lines), written)
	}
	salesLimit, backup, late := lines[0][1], lines[1][1], lines[2][1]
	summary := func(flags string) engine.LedgerSummary {
		args := append([]string{"replay", "--json", "--plan", plan, "--orders", orders}, strings.Fields(flags)...)
		return decode[engine.Ledger](t, succeed(t, args...)).Summary
	}

	if s := summary(""); s.LostPct != 0 || s.DelayedPct != 0 || s.OnTimePct != 100 {
		t.Errorf("the baseline does not serve every order on time: %+v", s)
	}
	if s := summary(salesLimit); s.LostPct <= 0 || s.DelayedPct <= 0 {
		t.Errorf("%s delays %v%% and loses %v%%", salesLimit, s.DelayedPct, s.LostPct)
	}
	short := summary(backup)
	if short.LatePct <= 0 || short.LostPct != 0 {
		t.Errorf("%s makes %v%% late and loses %v%%", backup, short.LatePct, short.LostPct)
	}
	if s := summary(backup + " " + late); s.Profit >= short.Profit {
		t.Errorf("%s leaves a profit of %v, against %v", late, s.Profit, short.Profit)
	}
}

func TestOneProductsShipmentsMakeEveryPlanFollowThem(t *testing.T) {
	t.Parallel()
	orders := writeFile(t, "orders.csv", `product,date,due,quantity,shipped_date
fans,2024-01-05,2024-02-10,10,2024-02-12
pumps,2024-01-05,2024-02-10,4,
fans,2024-07-25,2024-08-10,5,
`)
	o := succeed(t, "init", "--json", "--orders", orders, "--split-by", "product", "--out", t.TempDir())
	matchesJSON(t, o.stdout, `{"plans": [
		{"name": "fans", "settings": {"customers": {"shipments": "reported"}}},
		{"name": "pumps", "settings": {"customers": {"shipments": "reported"}}, "shipments": {"overdue": 4}}]}`)
	o = succeed(t, "init", "--orders", orders, "--out", filepath.Join(t.TempDir(), "plan.yaml"))
	contains(t, o.stdout, "Shipments come to 10", "Orders for 4", "overdue and not shipped")
}
