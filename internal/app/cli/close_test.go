package cli_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv/live"
)

func TestCloseAllGoesOnPastARefusal(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	plan := writeFile(t, "plan.yaml", trucksPlan)
	c.exits(0, "import --name a --set calendar.period=week --set calendar.start=2024-W01 --plan", plan)
	c.exits(0, "import --name b --plan", plan)
	c.exits(0, "import --name c --plan", plan)
	c.refuses("close --all", "--through")
	o := c.exits(2, "close --all --through 2024-02")
	contains(t, o.stdout, "Closed 4 periods in 2 plans")
	contains(t, o.stderr, "plan a:")
}

// withOrders creates a plan that starts in 2023-09, with one order on each of some days.
func (c terminal) withOrders(name string, days ...string) {
	c.t.Helper()
	c.exits(0, "import --set calendar.start=2023-09 --name "+name+" --plan", writeFile(c.t, "plan.yaml", trucksPlan))
	if len(days) > 0 {
		orders := "date,quantity\n" + strings.Join(days, ",5\n") + ",5\n"
		c.exits(0, "import --name "+name+" --orders", writeFile(c.t, "orders.csv", orders))
	}
}

func TestADryRunOfCloseSaysWhatWouldClose(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	c.withOrders("a", "2023-09-05", "2023-11-20")
	c.says("close --dry-run", "a: would close 2023-09. This was a dry run")
	c.says("close --dry-run --through 2023-11", "would close 3 periods, 2023-09 to 2023-11. This was")
	c.refuses("close --dry-run --through 2024-03", "2024-03")
	c.refuses("close --dry-run --through soon", "soon")
	c.gives("status", `{"items": [{"open": "2023-09"}]}`)

	// The last order waits at first, is then in the open period, and last in a closed one.
	for _, through := range []string{"2023-09", "2023-10", "2023-12"} {
		if o := c.exits(0, "close --through "+through); o.stderr != "" {
			t.Errorf("without a terminal, close says %q", o.stderr)
		}
		c.says("close --dry-run --through 2024-02", "goes 3 months past the last order, of 2023-11")
	}
	c.says("close --dry-run --through 2023-12", "a: 2023-12 is closed already. This was")
	c.gives("close --dry-run --through 2024-02",
		`{"dry_run": true, "closed": 2, "periods": ["2024-01", "2024-02"], "last_order": "2023-11", "ledger": []}`)

	c.withOrders("b")
	c.says("close --all --dry-run --through 2024-01",
		"a: would close 2024-01. Warning: Closing through 2024-01 goes 2 months",
		"b: would close 5 periods, 2023-09 to 2024-01. Warning: The plan has no order yet.",
		"Would close 6 periods in 2 plans")
	c.gives("close --all --dry-run --through 2024-01",
		`{"dry_run": true, "closed": {"a": 1, "b": 5}, "plans": {"a": {"periods": ["2024-01"]}}}`)
	live.Client{URL: c.server.URL}.Do(t, http.MethodPost, "/v1/plans/b/close?dry_run=true", `{"through": "2023-10"}`).
		Holds(`{"dry_run": true, "closed": 2}`)
	c.gives("status --name a", `{"open": "2024-01"}`)
	c.gives("status --name b", `{"open": "2023-09"}`)
}
