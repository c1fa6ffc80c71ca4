package dashboard_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

const (
	familyHeader = "order_id,date,due,Family,quantity,status\n"
	familyExport = familyHeader +
		"P1,2021-01-04,2021-06-10,Pumps,10,open\nP2,2021-01-05,2021-07-10,Pumps,20,Z9\n" +
		"F1,2021-01-06,2021-06-10,Fans,400,open\n"
)

func TestAnUploadIsReadAsThePlanRemembers(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	s.upload("/new", "name", "p", "step", "fit", "period", "month",
		"orders:o.csv", familyExport, "where", "Family=Pumps").shows(ok, "values: [Pumps]")
	s.upload("/new", "name", "p", "file", live.Plan, "orders:o.csv", familyExport, "where", "Family=Pumps").next()

	s.open("/plans/p/data").shows(ok, "For orders: “Only rows where”: \"Family=Pumps\"")
	s.open("/plans/p/settings").shows(ok, "values: [Pumps]")
	s.upload("/plans/p/data", "orders:o.csv", familyExport).
		shows(ok, "New rows 0", "read as the plan remembers", "Z9", "Not known").lacks("--")
	s.upload("/plans/p/data", "orders:o.csv", familyExport, "ignore_remembered", "on").shows(ok, "New rows 1")
	s.upload("/plans/p/data", "orders:o.csv", "date,quantity\n2021-01-04,5\n").
		shows(http.StatusBadRequest, "tick “Ignore what the plan remembers”")

	s.upload("/plans/p/data", "step", "import", "orders:o.csv", familyExport, "statuses", "Z9=open", "remember", "on")
	s.upload("/plans/p/data", "orders:o.csv", familyExport).lacks("Not known")
}

func TestAnApprovalThatMayCountTwiceCanBeWithdrawn(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	s.Send(t, "p", live.Order("A", "2021-01-10", 40)).Is(http.StatusAccepted)
	s.Close(t, "p", "2021-01").Is(ok)
	s.post("/plans/p/supply", "proposal", "2021-01-acme", "answer", "approve", "quantity", "50").next()

	const header = "purchase_id,date,supplier,quantity\n"
	s.upload("/plans/p/data", "purchases:p.csv", header+"PO-1,2021-02-01,acme,50\n").
		shows(ok, "Purchase PO-1 takes the place of the approval 2021-01-acme")
	s.upload("/plans/p/data", "step", "import", "purchases:p.csv", header+"PO-1,2021-02-01,acme,48\n")
	s.await("/plans/p", "Check the approvals that may count twice")
	s.await("/plans/p/supply", "Withdraw the approval")
	s.post("/plans/p/supply", "proposal", "2021-01-acme", "answer", "reject").next()
	s.Get(t, "/v1/plans/p/status").Holds(`{"on_order": 48}`)
}

func TestACompleteExportInChromium(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	s.upload("/plans/p/data", "step", "import", "orders:o.csv", familyExport, "where", "Family=Pumps\nFamily=Fans")
	export := filepath.Join(t.TempDir(), "open.csv")
	testenv.Check(t, os.WriteFile(export, []byte(familyHeader+"P2,2021-01-05,2021-07-10,Pumps,20,Z9\n"), 0o600))

	b := openBrowser(t)
	b.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(s.URL+"/plans/p/data"))
	b.do(chromedp.SetUploadFiles(field("orders"), []string{export}), chromedp.Click(field("complete")))
	b.press("Preview", "2 of 3 open order lines, with a quantity of 410")
	b.sees("Check that the export is whole")
	s.Get(t, "/v1/plans/p/status").Holds(`{"on_book": 430}`)
	b.press("It is whole", "Imported")
	s.Get(t, "/v1/plans/p/status").Holds(`{"on_book": 20}`)
}
