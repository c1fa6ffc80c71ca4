package cli_test

import (
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

func (c terminal) importsPurchases(rows string) outcome {
	c.t.Helper()
	return c.exits(0, "import --purchases", writeFile(c.t, "p.csv", "purchase_id,date,supplier,quantity\n"+rows))
}

// awaitsAlert waits for the monitor to hold an alert of double counting, or none.
func (c terminal) awaitsAlert(open bool) {
	c.t.Helper()
	testenv.Eventually(c.t, "the alerts are as expected", func() bool {
		return strings.Contains(c.exits(0, "alerts --json").stdout, "ordered_twice") == open
	})
}

func TestAPurchaseTakesThePlaceOfItsApproval(t *testing.T) {
	t.Parallel()
	c := withOpenOrders(t, "simulated")
	// An approval that names no quantity has that of its proposal.
	c.gives("proposals", `{"items": [{"quantity": 210}]}`)
	c.sends(live.Event("yes", "proposal.approved", "", `{"proposal_id": "2024-01-acme"}`))

	const rows = "PO-0,2023-12-05,acme,210\nPO-1,2024-02-02,acme,210\n"
	contains(t, c.importsPurchases(rows).stdout, "Purchase PO-1 takes the place of the approval 2024-01-acme")
	c.gives("status --name pumps", `{"on_order": 420}`)
	c.gives("proposals", `{"items": [{"status": "ordered"}]}`)
	contains(t, c.importsPurchases(rows).stdout, "0 new, 0 changed, 2 the same")
	c.gives("verify", `{"equal": true}`)
}

func TestADoubtfulPurchaseRaisesAnAlert(t *testing.T) {
	t.Parallel()
	for name, rows := range map[string]string{
		"another quantity":        "PO-1,2024-02-02,acme,48\n",
		"two that fit":            "PO-1,2024-02-02,acme,50\nPO-2,2024-02-03,acme,50\n",
		"older than the proposal": "PO-1,2024-01-04,acme,50\n",
		"an event":                "",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := withOpenOrders(t, "simulated")
			c.exits(0, "approve 2024-01-acme --quantity 50")
			if rows == "" {
				const purchase = `{"purchase_id": "PO-1", "supplier": "acme", "quantity": 50}`
				c.sends(live.Event("1", "purchase.placed", "", purchase))
			} else {
				c.importsPurchases(rows)
			}
			c.gives("proposals", `{"items": [{"status": "approved"}]}`)
			c.awaitsAlert(true)
			c.says("alerts", "The approval 2024-01-acme, for 50", "PO-1 for", "timefence reject 2024-01-acme")
			c.exits(0, "reject 2024-01-acme")
			c.awaitsAlert(false)
		})
	}
}

func TestAPurchaseThatFitsTwoApprovalsReplacesNeither(t *testing.T) {
	t.Parallel()
	c := withOpenOrders(t, "simulated")
	c.exits(0, "approve 2024-01-acme --quantity 5")
	c.exits(0, "close --through 2024-02")
	c.exits(0, "approve 2024-02-acme --quantity 5")
	c.importsPurchases("PO-1,2024-03-02,acme,5\n")
	c.gives("proposals", `{"items": [{"status": "approved"}, {"status": "approved"}]}`)
	c.awaitsAlert(true)
}

func TestAPurchaseThatTheProposalAllowedForRaisesNoAlert(t *testing.T) {
	t.Parallel()
	c := withOpenOrders(t, "simulated")
	c.importsPurchases("PO-1,2024-02-27,acme,5\n")
	c.exits(0, "close --through 2024-02")
	c.exits(0, "approve 2024-02-acme --quantity 6")
	c.importsPurchases("PO-2,2024-03-02,acme,7\n")
	c.awaitsAlert(true)
	c.says("alerts", "that supplier also has PO-2 for 7, with no proposal_id")
}
