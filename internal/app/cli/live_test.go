package cli_test

import (
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/app/server"
)

const trucksPlan = `
name: Light Trucks
calendar: {period: month, start: 2024-01}
units: whole
horizon: {frozen: 3, placing: [1], moving_average: 1}
policy: {flexibility: {alpha: 0.18, beta: 0}}
customers: {patience: 10, accept_negotiation: 0.5}
supply: {receipts: reported}
suppliers: [{name: acme, share: 1, lead_time: 3, unit_cost: 10}]
economics: {price: 30, primary_backup: 14, negotiated_backup: 13}
`

// terminal runs commands against a server of its own, whose clock stands still.
type terminal struct {
	t      *testing.T
	server *server.Server
}

// newTerminal sets the server's clock to 2024-03-15.
func newTerminal(t *testing.T) terminal {
	t.Helper()
	return newTerminalAt(t, time.Date(2024, time.March, 15, 12, 0, 0, 0, time.UTC))
}

func newTerminalAt(t *testing.T, now time.Time) terminal {
	t.Helper()
	s, err := server.Start(t.Context(), server.Config{
		Data: t.TempDir(), Listen: "127.0.0.1:0", Logger: slog.New(slog.DiscardHandler),
		Now: func() time.Time { return now },
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return terminal{t, s}
}

// exits runs a command, and expects an exit status. The command is split at its
// spaces, so arguments that may hold a space go in args.
func (c terminal) exits(status int, command string, args ...string) outcome {
	c.t.Helper()
	args = append(append(strings.Fields(command), args...), "--server", c.server.URL)
	o := runWith(c.t, map[string]string{"USER": "planner"}, args...)
	if o.status != status {
		c.t.Fatalf("timefence %s: exit status %d, want %d\n%s%s",
			strings.Join(args, " "), o.status, status, o.stdout, o.stderr)
	}
	return o
}

// says expects some parts of the output, whatever the widths of its columns.
func (c terminal) says(command string, parts ...string) {
	c.t.Helper()
	contains(c.t, strings.Join(strings.Fields(c.exits(0, command).stdout), " "), parts...)
}

// gives expects some JSON from a command.
func (c terminal) gives(command, want string) {
	c.t.Helper()
	matchesJSON(c.t, c.exits(0, command, "--json").stdout, want)
}

// refuses expects a command to fail as bad input, for a reason, and with no output.
func (c terminal) refuses(command, reason string) {
	c.t.Helper()
	o := c.exits(2, command)
	contains(c.t, o.stderr, reason)
	if o.stdout != "" {
		c.t.Errorf("timefence %s wrote %q", command, o.stdout)
	}
}

func TestAPlannersMonthOnTheCommandLine(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	orders := writeFile(t, "orders.csv", `order_id,date,quantity,due
A,2024-01-05,106,2024-04-10
SO/2?#ä,2024-01-20,20,2024-04-15
..,2024-03-01,5,
`)
	forecast := writeFile(t, "forecast.csv", "period,quantity\n2024-04,100\n2024-05,100\n2024-06,100\n")

	c.says("status", "no plan yet")
	c.gives("status", `{"items":[]}`)
	c.refuses("preview", "no plan yet")
	plan := writeFile(t, "plan.yaml", trucksPlan)
	contains(t, c.exits(0, "import", "--plan", plan, "--orders", orders, "--forecast", forecast).stdout,
		"light-trucks has version 1", "orders.csv: 3 new, 0 changed, 0 the same", "3 accepted, 1 waiting")
	matchesJSON(t, c.exits(0, "import --json --orders", orders).stdout,
		`{"plan":"light-trucks","new":0,"changed":0,"same":3}`)
	newOrders := writeFile(t, "new.csv", "date,quantity\n2024-01-09,50\n")
	contains(t, c.exits(0, "import --dry-run --orders", newOrders).stdout, "1 new", "nothing was imported")

	c.says("status", "light-trucks 2024-01 126 0 0 2 periods to close")
	c.says("facts --status waiting", "order .. waiting waits for 2024-03 to open")
	c.says("preview", "If 2024-01 closed now",
		"2024-04 would freeze with 126 ordered against a sales limit of 118: 8 delayed", "Buy 118 from acme")
	c.gives("preview", `{"row":{"delayed":8},"proposals":[{"quantity":118}]}`)
	c.says("promise --quantity 120",
		"120 can be built by 2024-06: 110 in 2024-05, 10 in 2024-06. The sales limit decides", "Nothing was booked.")
	c.gives("promise --quantity 20 --due 2024-06-10", `{"complete":"2024-06"}`)

	c.says("close", "Closed 1 month, through 2024-01")
	c.says("close --through 2024-01", "2024-01 was closed already.")
	c.says("order SO/2?#ä",
		"8 of 20 moved to May: April's sales limit is 118, and 106 were ordered earlier", "12 in 2024-04 (frozen)")
	c.gives("order SO/2?#ä", `{"ordered":20,"delayed":8}`)
	c.says("orders --limit 1", "A 2024-01-05 106 0 106 0 0 2024-04", "There are more: add --after")
	c.gives("orders --search so/", `{"items":[{"order_id":"SO/2?#ä"}]}`)

	c.says("proposals --status open", "2024-01-acme (open) Buy 118 from acme, due 2024-04-01 118 frozen + 0 expected")
	c.says("reject 2024-01-acme", "2024-01-acme is rejected.")
	c.says("purchases", "No purchases.")
	c.says("approve 2024-01-acme --quantity 70", "2024-01-acme is approved for 70.")
	c.gives("approve 2024-01-acme", `{"status":"approved","approved":70}`)
	c.says("purchases --status open", "2024-01-acme acme 2024-01 2024-04 70 0 70 open")

	c.says("import --set horizon.frozen=4", "version 2", "holds from 2024-02 (horizon.frozen: 3 → 4)")
	c.says("settings", "planner 2024-01 created", "planner 2024-02 horizon.frozen: 3 → 4")
	c.refuses("close --through 2024-03", "2024-03 has not ended")
	c.gives("close --through 2024-03 --force", `{"closed":2,"ledger":[{"period":"2024-02"},{"arrived":5}]}`)
	c.gives("order ..", `{"ordered":5}`)
	c.says("status --plan light-trucks", "light-trucks: 2024-04 is open", "on order 70", "Summary through 2024-03")
	c.says("ledger", "2024-03", "Demand delayed")
	c.gives("ledger", `{"ledger":[{"delayed":8},{},{}]}`)
	c.says("verify", "with 3 cycles, follows from the log")
	c.gives("verify", `{"equal":true,"cycles":3}`)
}

func TestLiveCommandsSayWhatIsWrong(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	plan := writeFile(t, "plan.yaml", trucksPlan)
	orders := writeFile(t, "orders.csv", "order_id,date,quantity\nA,2023-01-05,10\n")
	c.exits(0, "import --plan", plan, "--orders", orders)
	for command, reason := range map[string]string{
		"import": "nothing to import",
		"import --dry-run --set units=fractional": "--dry-run",
		"import --set horizon.frozn=4":            "frozen",
		"import --set calendar.start=2024-02":     "a running plan keeps",
		"status --name vans":                      `no plan "vans"`,
		"close --through 2024-13":                 "is not a month",
		"close --through 2206-01 --force":         "check the year",
		"promise":                                 `"quantity" not set`,
		"promise --quantity 1.5":                  "whole units",
		"promise --quantity 1 --due soon":         "soon",
		"order B":                                 `has not booked an order "B"`,
		"approve 2024-01-acme":                    "no proposal",
		"facts --status lost":                     "status",
		"orders --limit 0":                        "limit",
	} {
		c.refuses(command, reason)
	}
	reused := writeFile(t, "reused.csv", "order_id,date,quantity\nA,2024-01-05,7\nB,2024-01-05,8\n")
	o := c.exits(2, "import --orders", reused)
	contains(t, o.stdout, `line 2, as timefence.order.placed: order "A" was placed before`)
	contains(t, o.stderr, "rejected 1 change; the rest is imported")

	c.exits(0, "import --name vans --plan", plan)
	c.refuses("preview", "give --name with one of light-trucks, vans")
	c.gives("status", `{"items":[{"plan":"light-trucks","on_book":8},{"plan":"vans","on_book":0}]}`)
}

func TestAStoppedServerIsAFailureNotBadInput(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	c.server.Close()
	contains(t, c.exits(1, "status").stderr, "is 'timefence serve' running there?")
}
