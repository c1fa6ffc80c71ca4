package cli_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv/live"
)

// openOrders has, once January is closed, a line in the frozen horizon (A) and three beyond it.
const openOrders = "order_id,date,due,quantity,Plant\n" +
	"A,2024-01-03,2024-02-10,10,North\n" +
	"B,2024-01-04,2024-05-10,20,North\n" +
	"C,2024-01-05,2024-06-10,30,South\n" +
	"D,2024-01-06,2024-07-10,40,South\n"

// lacking writes a file without the rows that begin with some ids, and returns its path.
func lacking(t *testing.T, file string, ids ...string) string {
	var kept strings.Builder
	for line := range strings.Lines(file) {
		id, _, _ := strings.Cut(line, ",")
		if !strings.Contains(" "+strings.Join(ids, " ")+" ", " "+id+" ") {
			kept.WriteString(line)
		}
	}
	return writeFile(t, "export.csv", kept.String())
}

func withOpenOrders(t *testing.T, shipments string) terminal {
	c := newTerminal(t)
	c.exits(0, "import --plan "+writeFile(t, "plan.yaml", plainPlan)+" --set customers.shipments="+shipments+
		" --orders "+lacking(t, openOrders))
	c.exits(0, "close --through 2024-01")
	return c
}

func (c terminal) sends(events ...string) {
	c.t.Helper()
	live.Client{URL: c.server.URL}.Send(c.t, "pumps", events...).Is(http.StatusAccepted)
}

func TestAMissingLineHasShipped(t *testing.T) {
	t.Parallel()
	c := withOpenOrders(t, "reported")
	c.exits(0, "ship B --quantity 5")
	c.sends(live.Order("Newer", "2024-02-02", 7))
	complete := "import --complete --orders " + lacking(t, openOrders, "B")

	c.says(complete+" --dry-run", "Would close 1 of 5 open order lines, with a quantity of 15", "B 15")
	c.gives("order B", `{"on_book": 15}`)
	c.gives(complete, `{"closed": {"orders": {"closed": 1, "rows": [{"id": "B", "quantity": 15}]}}}`)
	c.gives("order B", `{"on_book": 0, "shipped": 20, "cancelled": 0}`)
	c.gives(complete, `{"closed": {"orders": {"open": 4, "closed": 0}}, "facts": {"accepted": 0}}`)

	back := "import --orders " + lacking(t, openOrders)
	c.gives(back, `{"changed": 1, "same": 3}`)
	c.gives("order B", `{"on_book": 15, "shipped": 5}`)
	c.gives(back, `{"changed": 0, "same": 4}`)

	c.exits(0, "import --complete --orders "+lacking(t, openOrders, "C"))
	cancelled := "order_id,date,due,quantity,status\nC,2024-01-05,2024-06-10,30,cancelled\n"
	c.exits(0, "import --orders "+writeFile(t, "cancelled.csv", cancelled))
	c.gives("order C", `{"on_book": 0, "shipped": 0, "cancelled": 30}`)
	c.gives("verify", `{"equal": true}`)
}

func TestASimulatingPlanKeepsWhatItBuilds(t *testing.T) {
	t.Parallel()
	c := withOpenOrders(t, "simulated")
	complete := "import --complete --orders " + lacking(t, openOrders, "A", "C")
	c.gives(complete, `{"closed": {"orders": {"open": 4, "closed": 1, "quantity": 30, "left": 1}}}`)
	c.gives("order A", `{"on_book": 10, "cancelled_frozen": 0}`)
	c.gives("order C", `{"on_book": 0, "cancelled": 30}`)

	c.exits(0, "close --through 2024-02")
	c.gives(complete, `{"closed": {"orders": {"open": 2, "closed": 0}}, "facts": {"accepted": 0}}`)
	c.gives("order A", `{"built": 10}`)
	c.exits(0, "import --orders "+lacking(t, openOrders))
	c.gives("order C", `{"on_book": 30}`)
}

func TestACompleteBookWithOnlyDueDates(t *testing.T) {
	t.Parallel()
	const book = "order_id,due,quantity\nA,2024-04-10,10\nB,2024-05-10,20\nC,2024-09-10,30\n"
	c := newTerminal(t)
	c.exits(0, "import --plan "+writeFile(t, "plan.yaml", plainPlan)+" --orders "+lacking(t, book))
	c.sends(live.Order("Newer", "2024-01-20", 7))
	c.gives("import --complete --orders "+lacking(t, book, "B"), `{"closed": {"orders": {"rows": [{"id": "B"}]}}}`)
	c.gives("status --name pumps", `{"on_book": 47}`)
}

func TestLinesThatWaitAreClosedToo(t *testing.T) {
	t.Parallel()
	const waiting = openOrders + "E,2024-03-01,2024-08-10,50,South\nF,2024-03-02,2024-08-10,60,South\n"
	for _, shipments := range []string{"reported", "simulated"} {
		c := withOpenOrders(t, shipments)
		c.exits(0, "import --orders "+lacking(t, waiting))
		complete := "import --complete --orders " + lacking(t, waiting, "E")
		c.gives(complete, `{"closed": {"orders": {"open": 6, "closed": 1, "quantity": 50}}}`)
		c.gives(complete, `{"closed": {"orders": {"open": 5, "closed": 0}}}`)
		c.exits(0, "close --through 2024-02")
		c.gives("order E", `{"on_book": 0}`)
		c.gives("status --name pumps", `{"facts": {"rejected": 0}}`)
	}
}

func TestACompleteExportMustBeCredible(t *testing.T) {
	t.Parallel()
	c := withOpenOrders(t, "reported")
	few := " --complete --orders " + lacking(t, openOrders, "A", "B", "C")
	empty := " --complete --orders " + lacking(t, openOrders, "A", "B", "C", "D")
	damaged := " --complete --orders " + writeFile(t, "bad.csv", strings.Replace(openOrders, ",20,", ",x,", 1))
	c.refuses("import"+few, "close 3 of 4 open order lines, with a quantity of 60 (A, B, C)")
	c.refuses("import --set horizon.frozen=2"+few, "add --force")
	c.refuses("import"+empty, "has no row")
	c.refuses("import --skip-invalid --force"+damaged, "with 1 unreadable row skipped, the file is not complete")
	c.refuses("import --force --where Plant=South"+few, `with --where "Plant=South", the orders may not be complete`)
	c.refuses("import --complete --set horizon.frozen=2", "--complete needs a file")
	c.refuses("import --force --orders "+lacking(t, openOrders), "only for use with --complete")
	c.refuses("import --orders "+lacking(t, openOrders, "A", "B", "C", "D"), "has a header but no rows")
	c.gives("settings", `{"items": [{"version": 1}]}`)
	c.gives("status --name pumps", `{"on_book": 100}`)

	c.says("import --dry-run"+few, "The import will need --force")
	c.gives("import --force"+empty, `{"closed": {"orders": {"closed": 4, "quantity": 100}}}`)
}

func TestMissingPurchasesLeaveWhatIsOnOrder(t *testing.T) {
	t.Parallel()
	const purchases = "purchase_id,date,supplier,quantity,received_date,received_quantity\n" +
		"PO-1,2024-01-03,acme,50,2024-01-20,20\nPO-2,2024-01-04,acme,7,,\nPO-3,2024-01-05,acme,8,,\n"
	c := withOpenOrders(t, "simulated")
	c.exits(0, "approve 2024-01-acme --quantity 100")
	c.exits(0, "import --purchases "+lacking(t, purchases))
	c.sends(live.Event("new", "purchase.placed", "2024-02-01", `{"purchase_id":"PO-9","supplier":"acme","quantity":9}`))
	c.gives("status --name pumps", `{"on_order": 154}`)

	complete := "import --complete --purchases " + lacking(t, purchases, "PO-1")
	c.gives(complete, `{"closed": {"purchases": {"open": 4, "rows": [{"id": "PO-1", "quantity": 30}]}}}`)
	c.gives("status --name pumps", `{"on_order": 124}`)
	c.gives(complete, `{"closed": {"purchases": {"closed": 0}}, "facts": {"accepted": 0}}`)
	c.gives("import --purchases "+lacking(t, purchases), `{"changed": 1, "facts": {"rejected": 0}}`)
	c.gives("status --name pumps", `{"on_order": 154}`)
}

func TestACompleteExportOfSeveralProducts(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	split := "import --split-by Plant --plan " + writeFile(t, "plan.yaml", plainPlan) + " --complete --orders "
	c.gives(split+lacking(t, openOrders), `{"created": ["North", "South"]}`)

	noSouth := lacking(t, openOrders, "C", "D")
	c.refuses(split+noSouth+" --set horizon.frozen=2", "has no row for plan South")
	c.gives("settings --name North", `{"items": [{"version": 1}]}`)
	c.says("import --split-by Plant --complete --dry-run --orders "+lacking(t, openOrders, "D"), "South D 40")
	c.gives(split+noSouth+" --where Plant=North", `{"closed": {"orders": {"open": 2, "closed": 0}}}`)
	c.gives(split+noSouth+" --force", `{"closed": {"orders": {"open": 4, "closed": 2}}}`)
	c.gives("status --name South", `{"on_book": 0}`)
	c.gives("status --name North", `{"on_book": 30}`)
	c.gives(split+lacking(t, openOrders, "A", "B", "C", "D")+" --force", `{"closed": {"orders": {"quantity": 30}}}`)
}
