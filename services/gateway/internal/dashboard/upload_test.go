package dashboard_test

import (
	"html"
	"net/http"
	"regexp"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv/live"
)

func TestAPreviewStoresNothing(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	const export = "order_id,date,Menge 2\n" +
		"SO-1,2021-01-10,40\n" +
		"SO-2,2021-02-10,65\n" +
		"SO-3,2021-03-02,7\n" +
		"SO-4,2021-03-03,some\n"
	send := func(fields ...string) page {
		always := []string{"orders:export.csv", export, "columns", "quantity=Menge 2"}
		return s.upload("/plans/p/data", append(always, fields...)...)
	}
	s.upload("/plans/p/data").shows(refused, "choose a file")
	send().shows(refused, "line 5", "tick “Skip unreadable rows”").lacks("--")
	send("skip", "on").
		shows(ok, "New rows 1 Changed 1 The same 1", "3 of 4 rows used", "(line 5)", "Import the differences")
	s.open("/plans/p").shows(ok, "On the book 100")
	send("skip", "on", "step", "import").shows(ok, "Imported", "2 accepted")
	s.open("/plans/p").shows(ok, "On the book 112")
	send("skip", "on").shows(ok, "nothing to import")
}

func TestWhatAFileLeavesOpenIsSettledOnThePage(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	const export = "Order Date;Qty\n02/01/2021;1.200\n"
	send := func(fields ...string) page {
		return s.upload("/plans/p/data", append([]string{"orders:export.csv", export}, fields...)...)
	}
	send().shows(refused, "“Dates”: dmy").lacks("--")
	send("date_order", "dmy").shows(refused, "“Decimal mark”: comma").lacks("--")
	send("date_order", "dmy", "decimal", "comma", "step", "import").shows(ok, "Imported", "date from Order Date")
	s.open("/plans/p").shows(ok, "On the book 1,300")
}

func TestRejectedFactsAreListed(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	cancel := func(id string) string { return live.Event(id, "order.cancelled", "", `{"order_id": "`+id+`"}`) }
	s.Send(t, "p", cancel("older"), cancel("newer")).Is(http.StatusAccepted)
	text := s.open("/plans/p/data").shows(ok, "Rejected 2").text()
	if !regexp.MustCompile(`/erp newer.*/erp older`).MatchString(text) {
		t.Errorf("the newest is not first: %s", text)
	}
}

func TestAPlanFromAnExport(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	const export = "date,quantity\n2021-01-10,40\n2021-02-10,60\n2021-03-28,50\n"
	fitted := s.upload("/new", "step", "fit", "name", "p", "period", "month", "orders:export.csv", export).
		shows(ok, "3 of 3 rows used")
	textarea := regexp.MustCompile(`(?s)name="file"[^>]*>(.*?)</textarea>`)
	file := html.UnescapeString(string(textarea.FindSubmatch(fitted.Body)[1]))

	s.upload("/new", "name", "p", "file", file, "orders:export.csv", export+"never,1\n").shows(refused, "line 5")
	s.upload("/new", "name", "p").shows(refused, "there are no settings yet")
	s.upload("/new", "name", "a b", "file", file).shows(refused, `"a b"`)
	s.open("/plans/p").Is(http.StatusNotFound)

	s.upload("/new", "name", "p", "file", file, "orders:export.csv", export).follow().
		shows(ok, "The plan is created", "On the book 40")
	s.upload("/new", "name", "p", "file", live.Plan).shows(http.StatusConflict, "there is a plan p already")
	s.upload("/new", "name", "q", "plan:plan.yaml", live.Plan).follow().shows(ok, "2021-01 is open")
}

func TestAnotherSystemsPlan(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{})
	const versions = "version,period,quantity\n1,2024-01,100\n1,2024-02,100\n2,2024-02,150\n2,2024-03,90\n"
	s.upload("/new",
		"kind", "outside", "name", "mrp", "frozen", "2", "limits", "instability=5", "versions:v.csv", versions,
	).follow().shows(ok, "Version 2 moved 50.0% of the plan", "Instability Over 5.00").lacks("Supply")
	s.await("/plans/mrp", "changed 2024-02, which 1 had frozen")
	s.open("/plans/mrp/waterfall?version=2&period=2024-02").shows(ok, "150 ▲50", "went from 100 to 150")
	s.upload("/plans/mrp/data", "versions:v.csv", versions+"3,2024-03,95\n").
		shows(ok, "Added 1 version", "2 duplicate")
	s.open("/plans/mrp/supply").shows(http.StatusNotFound, "another system's")
}

func TestAnUploadCountsShipments(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	const export = "order_id,date,quantity,shipped_date,Priority\nSO-9,2021-03-02,7,2021-03-05,High\n"
	s.upload("/plans/p/data", "orders:export.csv", export).
		shows(ok, "New shipments 1", "set customers.shipments to reported", "gives no priority in 1 row").
		lacks("--")
}

func TestLateRowsArePointedOut(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withPlan()
	const export = "order_id,date,quantity\nL-1,2021-02-10,4\nL-2,2021-03-02,7\n"
	s.upload("/plans/p/data", "orders:export.csv", export).shows(ok, "1 row would come late")
	s.upload("/plans/p/data", "orders:export.csv", export, "step", "import").
		shows(ok, "1 row came late", "timefence reopen --name p --from 2021-02")
}
