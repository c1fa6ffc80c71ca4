package cli_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv/live"
)

// lacks expects none of some parts in the output.
func (c terminal) lacks(command string, parts ...string) {
	c.t.Helper()
	output := c.exits(0, command).stdout
	for _, part := range parts {
		if strings.Contains(output, part) {
			c.t.Errorf("timefence %s wrote %q:\n%s", command, part, output)
		}
	}
}

func TestShipmentsAndTheBacklogOnTheCommandLine(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	orders := writeFile(t, "orders.csv",
		"order_id,date,quantity,due\nA,2023-12-05,30,2024-01-10\nB,2024-01-05,20,2024-03-10\n")
	purchases := writeFile(t, "purchases.csv",
		"purchase_id,date,supplier,quantity,due\nPO-7,2024-01-02,acme,40,2024-01-20\n")
	c.exits(0, "import --set customers.shipments=reported --set supply.opening_stock=18 --plan",
		writeFile(t, "plan.yaml", trucksPlan), "--orders", orders, "--purchases", purchases)
	c.says("orders --late", "No orders.")
	c.lacks("orders", "Shipped", "backlog", "Priority", "Customer", "Needs attention")
	customer := live.Event("c", "order.changed", "", `{"order_id": "A", "customer": "Harbor Works"}`)
	live.Client{URL: c.server.URL}.Send(t, "light-trucks", customer).Is(http.StatusAccepted)

	c.says("ship A --quantity 18 --date 2024-01-09", "18 shipped on 2024-01-09, as planned")
	c.says("status --name light-trucks", "Shipped in 2024-01 so far: 18")
	c.says("ship B --quantity 5 --date 2024-02-02", "Note: this is stored, and waits for 2024-02 to open")
	c.exits(0, "close --through 2024-02")
	const why = "are overdue to ship, probably for lack of parts: " +
		"the stock is 0, and PO-7 from acme is 2 months overdue"
	c.says("order A", "A 2023-12-05 Harbor Works 30 18 18 12 12 0 0", "Attention: late since 2024-01; 12 of 30 "+why)
	c.says("orders --late", "late since 2024-01; 12 of 30 "+why)
	c.gives("orders --late", `{"items":[{"order_id":"A","backlog":12}]}`)
	c.says("status", "a backlog of 12 since 2024-01")
	c.says("status --name light-trucks", "a backlog of 12 since 2024-01", "12 of 27 "+why, "On-time delivery 60.00%")
	c.says("compare", "Early", "shipments")

	c.says("ship A --quantity 14", "Attention: 2 more shipped than ordered")
	c.gives("orders --flagged", `{"items":[{"order_id":"A"}]}`)
	c.gives("ship A --quantity -2", `{"shipped":30,"shipped_beyond":0}`)
	c.gives("ship B", `{"shipped":20,"on_book":0}`)
	for command, reason := range map[string]string{
		"ship C":                   `has not booked an order "C"`,
		"ship A --quantity 0":      "quantity is 0",
		"ship A --line 2":          "has no lines",
		"ship A --date 2024-04-01": "has not come yet",
		"ship A --date 9.1.2024":   "is not a date",
	} {
		c.refuses(command, reason)
	}
}

func TestThePlannersWordOnTheCommandLine(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	orders := writeFile(t, "orders.csv",
		"order_id,date,quantity,due\nA,2024-01-05,30,2024-04-10\nB,2024-01-06,30,2024-04-10\n")
	c.exits(0, "import --set customers.accept_negotiation=0 --set horizon.placing=[0.5,0.5] --plan",
		writeFile(t, "plan.yaml", trucksPlan), "--orders", orders)
	c.says("override", "No period is overridden.")
	c.says("override 2024-04 --limit 35 --reason audit", "2024-04 35 60 25 will be cut at the fence planner", "audit")
	c.says("priority B 0 --reason urgent", "priority set to 0, by planner: urgent")
	c.exits(0, "close")
	c.gives("order A", `{"lost":15,"delayed":10}`)
	c.says("reinstate A --reason agreed", "15 that were lost are booked again in May, by planner: agreed")
	c.says("override 2024-04 --limit 0", "2024-04 0 35 frozen, so 35 will be late")
	c.gives("override", `{"items":[{"period":"2024-04","sales_limit":0,"by":"planner"}]}`)
	c.says("status --name light-trucks", "Overridden: 1 period")
	c.says("override 2024-04 --withdraw", "No period is overridden.")
	c.exits(0, "override 2024-05 --limit 20")
	c.exits(0, "close")
	c.says("compare", "Planner")
	c.lacks("compare", "shipments")

	for command, reason := range map[string]string{
		"override 2024-01 --limit 5":            "2024-01 is closed",
		"override 2024-06":                      "either --limit N or --withdraw",
		"override 2024-06 --limit 5 --withdraw": "either --limit N or --withdraw",
		"override --limit 5":                    "name the period",
		"override 2024-06 --withdraw":           "no override of 2024-06",
		"priority A high":                       `"high" is no priority`,
		"reinstate B":                           "has lost nothing",
		"import --set supply.max_backup=-1":     "supply.max_backup",
	} {
		c.refuses(command, reason)
	}
}

func TestGoingLiveOnTheCommandLine(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	plan := writeFile(t, "plan.yaml", trucksPlan)
	orders := writeFile(t, "orders.csv", "order_id,date,quantity\nA,2024-01-05,30\n")
	forecast := writeFile(t, "forecast.csv", "period,quantity\n2024-04,100\n")
	c.exits(0, "import --set supply.receipts=simulated --plan", plan, "--orders", orders, "--forecast", forecast)
	c.exits(0, "close")
	c.lacks("status --name light-trucks", "On-time delivery", "Built late")
	c.refuses("drop-simulated", "still simulates its purchases")

	// With a file, import sends the settings twice, and only the first time drops anything.
	contains(t, c.exits(0, "import --plan", plan, "--orders", orders).stdout,
		"going live dropped 1 simulated purchase, for 30 in all")
	c.says("purchases --status dropped", "30 0 0 dropped")
	c.says("drop-simulated", "No simulated purchase was on order.")
}
