package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/testenv"
)

// onShippedOrders returns a what-if on four months. Of the 100 that are due in them, 30
// shipped on time, 40 a month late and 10 two months late. The other 20 never did.
func onShippedOrders(t *testing.T, shipments, receipts string, more ...string) []string {
	t.Helper()
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	testenv.Check(t, os.WriteFile(plan, []byte(`
calendar: {start: 2021-01}
horizon: {frozen: 0, placing: [1], sales_limit: capacity}
customers: {patience: unlimited, shipments: `+shipments+`}
supply: {opening_stock: 70, receipts: `+receipts+`}
suppliers: [{name: acme, share: 1, lead_time: 6, unit_cost: 5}]
economics: {price: 30, primary_backup: 20, negotiated_backup: 16}
`), 0o666))
	orders := filepath.Join(t.TempDir(), "orders.csv")
	testenv.Check(t, os.WriteFile(orders, []byte(`order_id,date,due,quantity,shipped_date
A,2021-01-04,2021-01-20,30,2021-01-15
B,2021-01-05,2021-02-20,40,2021-03-02
C,2021-01-06,2021-02-20,10,2021-04-02
D,2021-01-07,2021-03-20,20,
`), 0o666))
	return append([]string{"whatif", "--plan", plan, "--orders", orders, "--through", "2021-04"}, more...)
}

func TestActualHoldsOnlyWhatReportedFactsShow(t *testing.T) {
	t.Parallel()
	for _, shipments := range []string{"reported", "simulated"} {
		matchesJSON(t, succeed(t, onShippedOrders(t, shipments, "simulated", "--json")...).stdout, `{
			"actual": {
				"from": "2021-01", "production": 20, "backlog": 25, "stock": null, "backup": null,
				"summary": {"on_time_pct": 30, "lost_pct": 0, "profit": null, "cash_profit": null, "late_pct": null,
					"delayed_pct": null, "delivery_time": null, "instability": null},
				"movement": {"churn": null, "weighted_churn": null}},
			"fidelity": {"shipped": 80, "same_period_pct": 37.5, "within_one_pct": 87.5},
			"baseline": {"summary": {"on_time_pct": 100}, "quantities": {"production": {"mean": 25}}}}`)
		// The stock falls to 40, 40, 0 and 0, and April's shipment uses 10 beyond it.
		matchesJSON(t, succeed(t, onShippedOrders(t, shipments, "reported", "--json")...).stdout,
			`{"actual": {"stock": 20, "backup": 2.5, "summary": {"cash_profit": 550, "profit": 462.5}}}`)
	}
	matchesJSON(t, succeed(t, onShippedOrders(t, "reported", "simulated", "--json", "--from", "2021-03")...).stdout,
		`{"actual": {"from": "2021-03", "production": 25, "backlog": 25}, "fidelity": {"shipped": 50}}`)

	contains(t, succeed(t, onShippedOrders(t, "reported", "simulated")...).stdout,
		"Actual", "need reported receipts too", "builds 37.5% of what was shipped in the same month")
	if text := succeed(t, onCase("whatif", "two-suppliers")...).stdout; strings.Contains(text, "Actual") {
		t.Errorf("without shipments, the what-if says:\n%s", text)
	}
}

func TestAWhatIfSaysWhatAShortageDoes(t *testing.T) {
	t.Parallel()
	args := onShippedOrders(t, "reported", "simulated", "--set", "supply.max_backup=0")
	contains(t, succeed(t, args...).stdout,
		"earns 75 a month less", "On-time delivery falls from 100.00% to 70.00%.",
		"The mean backlog rises from 0.0 to 17.5.")
	result := decode[analysis.Comparison](t, succeed(t, append(args, "--json")...))
	if verdict := analysis.Verdict(engine.OnTimePct, result.Difference[engine.OnTimePct]); verdict != "worse" {
		t.Errorf("less on time is %q", verdict)
	}
	matchesJSON(t, string(testenv.JSON(t, result.QuantityDifference)),
		`{"backlog": {"mean": 17.5}, "backup": {"mean": -7.5}, "stock": {"mean": 0}, "production": {"mean": -7.5}}`)

	o := succeed(t, onPickup("whatif", "--json", "--set", "supply.max_backup=0")...)
	sampled := decode[analysis.Comparison](t, o)
	backlog := sampled.QuantityDifference[sim.Backlog]
	if !(backlog.Low > 0) || sampled.Candidate.Quantities[sim.Backup].Mean != 0 {
		t.Errorf("without backup, the backlog differs by %+v, and the what-if has %+v",
			backlog, sampled.Candidate.Quantities)
	}
	contains(t, sampled.Conclusion(&engine.Plan{}), "The share built late rises from 0.00% to ")
}

func TestAWhatIfSaysWhenItsBaselineIsTooPunctual(t *testing.T) {
	t.Parallel()
	contains(t, succeed(t, onShippedOrders(t, "reported", "reported")...).stdout,
		"more punctual than your shipments: since 2021-01, it has 100.00% on time against an actual 30.00%",
		"Set supply.max_backup", "--from", "--shock late:", "Orders that have not shipped do not count")

	// Simulated receipts have no real arrivals to keep.
	if text := succeed(t, onShippedOrders(t, "reported", "simulated")...).stdout; strings.Contains(text, "--from") {
		t.Errorf("without reported receipts, the what-if says:\n%s", text)
	}
	onTime := onShippedOrders(t, "reported", "reported", "--through", "2021-01", "--json")
	if cautions := decode[analysis.Comparison](t, succeed(t, onTime...)).Cautions; cautions != nil {
		t.Errorf("where all has shipped on time, it cautions: %q", cautions)
	}
}

func TestDelaysThatPileUpAreNoBetterDeliveryTime(t *testing.T) {
	t.Parallel()
	files := append(usaidFiles(t), "--where", "Product Group=ARV")
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	succeed(t, append([]string{"init", "--out", plan}, files...)...)
	tight := append([]string{"--plan", plan, "--set", "economics.max_capacity=600000"}, files...)

	result := decode[analysis.Comparison](t, succeed(t, append([]string{"whatif", "--json"}, tight...)...))
	contains(t, strings.Join(result.Cautions, "\n"), "In the what-if, delays pile up", "just behind the fence")
	for _, m := range result.Measures() {
		if m.KPI == engine.DeliveryTime && m.Verdict != "lower" {
			t.Errorf("a delivery time of %v after %v is %q", m.After, m.Before, m.Verdict)
		}
	}
	contains(t, succeed(t, append([]string{"simulate", "--replications", "20"}, tight...)...).stdout,
		"With these settings, delays pile up")

	if text := succeed(t, onCase("whatif", "two-suppliers")...).stdout; strings.Contains(text, "pile up") {
		t.Errorf("with a few delays, the what-if says:\n%s", text)
	}
}

func TestAGainFromLatenessSaysThatLatenessIsFree(t *testing.T) {
	t.Parallel()
	const caution = "lateness costs nothing in this plan while economics.late is 0"
	// At this price, each unit that is built from backup loses money.
	late := onShippedOrders(t, "reported", "simulated", "--set", "supply.max_backup=0")
	plan := late[2]
	cheap := strings.Replace(string(testenv.ReadFile(t, plan)), "price: 30", "price: 18", 1)
	if text := succeed(t, late...).stdout; strings.Contains(text, caution) {
		t.Errorf("without a gain, the what-if says:\n%s", text)
	}
	testenv.Check(t, os.WriteFile(plan, []byte(cheap), 0o666))
	contains(t, succeed(t, late...).stdout, "a month more", caution)

	priced := succeed(t, append(late, "--set", "economics.late=0.1")...).stdout
	if strings.Contains(priced, caution) || !strings.Contains(priced, "a month more") {
		t.Errorf("with a cost of lateness, the what-if says:\n%s", priced)
	}
}
