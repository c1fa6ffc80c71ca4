package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv"
)

// withClosedPlan makes a plan with orders for 10 in January and 20 in February of 2024,
// and closes both months. With "close: auto" among its settings, the clock does that.
func (c terminal) withClosedPlan(name string, flags ...string) {
	c.t.Helper()
	orders := writeFile(c.t, "orders.csv", "order_id,date,quantity\nA,2024-01-05,10\nB,2024-02-05,20\n")
	files := []string{"--plan", writeFile(c.t, "plan.yaml", trucksPlan), "--orders", orders}
	c.exits(0, "import --name "+name, append(files, flags...)...)
	c.exits(0, "close --through 2024-02 --name "+name)
}

const byClock = "--set=calendar.close=auto"

func (c terminal) awaitOpen(name, period string) {
	c.t.Helper()
	testenv.Eventually(c.t, period+" is open", func() bool {
		return strings.Contains(c.exits(0, "status --name "+name).stdout, period+" is open")
	})
}

func TestReopen(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	c.withClosedPlan("a")
	c.exits(0, "approve 2024-02-acme --quantity 9")
	c.says("reopenings", "No close has been withdrawn")

	const kept = "2024-02-acme acme 2024-05 9"
	c.says("reopen --from 2024-01 --dry-run --yes", "would withdraw 2 closes, of 2024-01 to 2024-02", kept, "dry run")
	c.gives("reopen --from 2024-02 --dry-run", `{"plan": "a", "dry_run": true, "withdrawn": 1}`)
	c.refuses("reopen --from 2024-01", "add --yes to reopen 2 periods of plan a")
	c.refuses("reopen --from 2024-04 --yes", "2024-04 has not been closed")
	c.refuses("reopen --yes", `"from" not set`)
	c.says("reopen --from 2024-03", "2024-03 is open already")
	c.gives("status --name a", `{"open": "2024-03"}`)

	c.says("reopen --from 2024-02 --yes --reason early\x1b[2J",
		"withdrew the close of 2024-02", "wait again", "stay on order", kept, "timefence close --name a")
	c.gives("status --name a", `{"open": "2024-02", "on_order": 9}`)
	c.says("reopenings", "2024-03-15 12:00:00 UTC: planner withdrew", "Reason: early\uFFFD[2J", "2024-02 20", kept)
	c.gives("reopenings", `{"items": [{"by": "planner", "ledger": [{"arrived": 20}], "approved": [{"quantity": 9}]}]}`)

	// The kept approval answers the same period's proposal, when that is made again.
	c.exits(0, "close")
	c.says("proposals", "2024-02-acme (approved for 9)")
}

func TestAHeldClockIsShownUntilItIsReleased(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	for _, name := range []string{"a", "b"} {
		c.withClosedPlan(name, byClock)
		c.says("reopen --from 2024-01 --yes --name "+name, "The clock is held", "timefence release --name "+name)
	}
	c.withClosedPlan("manual")
	c.says("status", "the clock is held until 'timefence release --name b'")
	c.gives("status --name a", `{"open": "2024-01", "clock_held": true}`)
	c.refuses("release", "several plans")
	c.refuses("release --all --name a", "either --name or --all")

	c.says("release --name a", "a: the clock runs again, and now closes 2 periods")
	c.awaitOpen("a", "2024-03")
	c.says("release --name a", "no clock was held")
	c.gives("release --all", `{"plans": [{"plan": "b", "was_held": true, "due": 2}]}`)
	c.awaitOpen("b", "2024-03")
	c.says("release --all", "No clock was released")
}

func TestRenameAndDeleteNeverGuess(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	c.withClosedPlan("a")
	ledger := c.exits(0, "ledger --json").stdout
	for command, reason := range map[string]string{
		"delete --yes":                   `"name" not set`,
		"delete --yes --name=":           "--name: ",
		"delete --name a":                "add --yes to delete plan a",
		"delete --name b --yes":          `there is no plan "b"`,
		"rename b --yes":                 `"name" not set`,
		"rename b --yes --name=":         "--name: ",
		"rename b --name a":              "add --yes to rename plan a to b",
		"rename --name a --yes":          "give the new name",
		"rename b --to c --name a --yes": "either as the argument or with --to",
		"rename b/c --name a --yes":      "b/c",
		"rename a --name a --yes":        "there already is a plan a",
		"repair --yes --name=":           "--name: ",
		"repair --name a":                "nothing to repair",
		"repair --name a --yes":          "nothing to repair",
	} {
		c.refuses(command, reason)
	}

	c.says("rename b --name a --yes", "now called b", "Senders must switch", "timefence.facts.b")
	c.gives("rename --to c --name b --yes", `{"from": "b", "to": "c"}`)
	c.gives("ledger --name c", ledger)
	c.says("delete --name c --yes --reason done", "Plan c is deleted")
	c.gives("status", `{"items": []}`)
}

func TestRestoreSomePlans(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	c.withClosedPlan("a", byClock)
	c.withClosedPlan("b", byClock)
	c.withClosedPlan("c")
	file := filepath.Join(t.TempDir(), "plans.backup")
	c.exits(0, "backup", file)

	restore := func(on terminal, status int, flags string) outcome { return on.exits(status, "restore "+flags, file) }
	contains(t, restore(c, 0, "--dry-run").stdout, "Plans: a, b, c\n")
	contains(t, restore(c, 0, "--dry-run --name a --as old").stdout, "1 plan,", "Plans: old\n")
	for flags, reason := range map[string]string{
		"--name d":   `the backup has no plan "d"`,
		"--as old":   "exactly one plan",
		"--name=":    "--name: ",
		"--name a,b": "--name: ",
	} {
		contains(t, restore(c, 2, flags).stderr, reason)
		contains(t, restore(c, 2, flags+" --dry-run").stderr, reason)
	}
	contains(t, restore(c, 0, "--name a --as old").stdout, "Clock held: old\n", "'timefence release --name old'")
	c.gives("ledger --name old", c.exits(0, "ledger --json --name a").stdout)

	fresh := newTerminal(t)
	contains(t, restore(fresh, 0, "--name a --name b").stdout, "Clock held: a, b\n", "'timefence release --all'")
	fresh.gives("status", `{"items": [{"plan": "a", "clock_held": true}, {"plan": "b", "clock_held": true}]}`)
}
