package cli_test

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/testenv"
)

// These tests hold init to its promise on public data: untuned, its plan reproduces the history.

// fittedProduct is one of the plans that init writes with --split-by.
type fittedProduct struct {
	Name     string `json:"name"`
	File     string `json:"file"`
	Settings struct {
		Units engine.Units `json:"units"`
	} `json:"settings"`
}

// initEach fits a plan to each value of a column, and checks that each has a file.
func initEach(t *testing.T, files []string, column string, want int) []fittedProduct {
	t.Helper()
	folder := t.TempDir()
	o := succeed(t, slices.Concat([]string{"init", "--json", "--split-by", column, "--out", folder}, files)...)
	plans := decode[struct {
		Plans []fittedProduct `json:"plans"`
	}](t, o).Plans
	if written, _ := os.ReadDir(folder); len(plans) != want || len(written) != want {
		t.Fatalf("%d plans in %d files, want %d", len(plans), len(written), want)
	}
	return plans
}

// replayUntuned replays a plan, and fails if the fence holds any order back or a
// quantity has a fraction.
func replayUntuned(t *testing.T, plan string, files []string, more ...string) engine.Ledger {
	t.Helper()
	args := slices.Concat([]string{"replay", "--json", "--plan", plan}, files, more)
	ledger := decode[engine.Ledger](t, succeed(t, args...))
	for _, row := range ledger.Rows {
		if row.Lost+row.Delayed+row.Rescued > 0 {
			t.Errorf("%s, %s: %v lost, %v delayed, %v rescued", plan, row.Period, row.Lost, row.Delayed, row.Rescued)
		}
		if !engine.IsWhole(row.Production) || !engine.IsWhole(row.Stock) {
			t.Errorf("%s, %s: a quantity has a fraction: %+v", plan, row.Period, row.Output)
		}
	}
	return ledger
}

// total adds up one figure of a ledger's rows.
func total(ledger engine.Ledger, figure func(engine.Row) float64) float64 {
	sum := 0.0
	for _, row := range ledger.Rows {
		sum += figure(row)
	}
	return sum
}

func arrived(row engine.Row) float64  { return row.Arrived }
func built(row engine.Row) float64    { return row.Production }
func backlog(row engine.Row) float64  { return row.Backlog }
func backedUp(row engine.Row) float64 { return row.PrimaryBackup }

// usaidFiles returns the flags that read the USAID file, without its shipments.
func usaidFiles(t *testing.T) []string {
	t.Helper()
	return []string{
		"--orders", testenv.PublicData(t, "SCMS_Delivery_History_Dataset.csv"), "--skip-invalid",
		"--column", "date=PO Sent to Vendor Date", "--column", "due=Scheduled Delivery Date",
	}
}

func TestEveryUSAIDGroupIsBuiltWhenItIsDue(t *testing.T) {
	t.Parallel()
	files := usaidFiles(t)
	units := 0.0
	for _, plan := range initEach(t, files, "Product Group", 5) {
		ledger := replayUntuned(t, plan.File, files, "--where", "Product Group="+plan.Name, "--through", "2015-12")
		units += total(ledger, built)
		// A few lines are due before they were ordered, which no plan can meet.
		onTime := float64(ledger.Summary.OnTimePct)
		if onTime < 99.99 || math.IsNaN(onTime) || total(ledger, backlog) > 0 {
			t.Errorf("%s: %v%% is on time, and the backlogs add up to %v", plan.Name, onTime, total(ledger, backlog))
		}
	}
	if units != 53_737_127 {
		t.Errorf("the ledgers build %v units, want 53,737,127", units)
	}
}

func TestUSAIDTestKitsFollowTheirShipments(t *testing.T) {
	t.Parallel()
	files := append(usaidFiles(t), "--column", "shipped_date=Delivered to Client Date", "--where", "Product Group=HRDT")
	plan := writeFile(t, "plan.yaml", succeed(t, append([]string{"init"}, files...)...).stdout)

	ledger := replayUntuned(t, plan, files, "--through", "2015-12")
	if total(ledger, built) != 3_618_564 || ledger.Rows[len(ledger.Rows)-1].Backlog > 0 {
		t.Errorf("the ledger builds %v, want all of 3,618,564", total(ledger, built))
	}
	// The export has no purchases, so the plan must buy nearly all the parts itself.
	if share := total(ledger, backedUp) / total(ledger, built); share > 0.05 {
		t.Errorf("%.1f%% of the parts come from backup", 100*share)
	}

	whatIf := slices.Concat([]string{"whatif", "--json", "--plan", plan, "--set", "horizon.frozen=2"}, files)
	fidelity := decode[struct {
		Fidelity sim.Fidelity `json:"fidelity"`
	}](t, succeed(t, whatIf...)).Fidelity
	isFaithful := fidelity.SamePeriodPct >= 90 && fidelity.WithinOnePct >= 97
	if !isFaithful {
		t.Errorf("the baseline's fidelity is %+v, want 90%% in the same month and 97%% within one", fidelity)
	}
}

func TestOnlineRetailLosesNothing(t *testing.T) {
	t.Parallel()
	files := []string{"--orders", testenv.PublicData(t, "online_retail_sample.csv")}
	plan := writeFile(t, "plan.yaml", succeed(t, append([]string{"init"}, files...)...).stdout)
	ledger := replayUntuned(t, plan, files, "--through", "2012-06")
	if total(ledger, arrived) != 200_996 || total(ledger, built) != 200_996 || total(ledger, backlog) > 0 {
		t.Errorf("%v arrive and %v are built, want 200,996 without backlog",
			total(ledger, arrived), total(ledger, built))
	}
}

func TestEveryMakeInNorwayReplays(t *testing.T) {
	testenv.Long(t) // it runs 65 replays
	t.Parallel()
	files := []string{"--orders", testenv.PublicData(t, "norway_new_car_sales_by_make.csv")}
	cars := 0.0
	for _, plan := range initEach(t, files, "Make", 65) {
		ledger := replayUntuned(t, plan.File, files, "--where", "Make="+plan.Name)
		cars += total(ledger, arrived)
		if plan.Settings.Units != engine.WholeUnits || total(ledger, backlog) > 0 {
			t.Errorf("%s counts %s units, with backlogs of %v", plan.Name, plan.Settings.Units, total(ledger, backlog))
		}
	}
	if cars != 1_334_179 {
		t.Errorf("the ledgers hold %v cars, want 1,334,179", cars)
	}
}
