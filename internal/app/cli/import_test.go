package cli_test

import (
	"maps"
	"os"
	"testing"

	"github.com/timefence/timefence/internal/live/twin"
)

func TestImportGivesEachProductItsOwnPlan(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	const export = "Product,date,quantity\nA/B,2024-01-01,10\nA B,2024-01-01,20\n../x,2024-02-01,30\n"
	orders := writeFile(t, "orders.csv", export)
	folder := t.TempDir()
	succeed(t, "init", "--orders", orders, "--split-by", "Product", "--out", folder)
	if written, _ := os.ReadDir(folder); len(written) != 3 {
		t.Fatalf("the folder holds %v", written)
	}
	imports := func(want string, args ...string) {
		t.Helper()
		matchesJSON(t, c.exits(0, "import --json --split-by Product", args...).stdout, want)
	}
	imports(`{"new": 3, "fitted": []}`, "--orders", orders, "--plan", folder)
	imports(`{"new": 0, "same": 3, "created": []}`, "--orders", orders)
	newer := writeFile(t, "newer.csv", export+"fans,2024-01-01,40\nA/B,2024-01-01,1\n")
	imports(`{"new": 2, "same": 3, "fitted": ["fans"]}`, "--orders", newer)

	booked := map[string]float64{}
	for _, plan := range decode[twin.Page[twin.Status]](t, c.exits(0, "status --json")).Items {
		booked[plan.Title] = plan.OnBook
	}
	if want := (map[string]float64{"A/B": 11, "A B": 20, "../x": 30, "fans": 40}); !maps.Equal(booked, want) {
		t.Errorf("booked are %v, want %v", booked, want)
	}
}

func TestABadFileChangesNoSettings(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	c.exits(0, "import --plan", writeFile(t, "plan.yaml", trucksPlan))
	c.exits(2, "import --set horizon.frozen=4 --orders", writeFile(t, "orders.csv", "date,quantity\nsoon,1\n"))
	c.gives("settings", `{"items":[{"version":1}]}`)
}

func TestImportLoadsHistoryBeforeTheClockStarts(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	args := []string{
		"--plan", writeFile(t, "plan.yaml", trucksPlan),
		"--orders", writeFile(t, "orders.csv", "date,quantity\n2024-01-05,10\n"),
	}
	for range 2 {
		c.exits(0, "import --set calendar.close=auto", args...)
	}
	c.exits(0, "close --through 2024-02") // The clock may have closed these periods already.
	c.gives("ledger", `{"ledger":[{"arrived":10},{"arrived":0}]}`)
	c.gives("settings", `{"items":[
		{"settings":{"calendar":{"close":"manual"}}},
		{"changes":[{"key":"calendar.close"}]}]}`)
}

func TestImportSaysWhatGoingLiveDrops(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	orders := writeFile(t, "orders.csv",
		"Product,date,due,quantity\nfans,2024-01-05,2024-04-01,50\nkits,2024-01-05,2024-04-01,70\n")
	c.exits(0, "import --split-by Product --plan", writeFile(t, "plan.yaml", shippingPlan), "--orders", orders)
	c.exits(0, "close --name fans --through 2024-01")
	c.exits(0, "close --name kits --through 2024-01")

	one := c.exits(0, "import --name fans --set supply.receipts=reported --where Product=fans --orders", orders)
	contains(t, one.stdout, "going live dropped 1 simulated purchase")
	all := c.exits(0, "import --split-by Product --set supply.receipts=reported --orders", orders)
	contains(t, all.stdout, "kits: going live dropped 1 simulated purchase")
}
