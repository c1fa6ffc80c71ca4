package server_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"testing"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// writeFixture writes the fixture of the current format. It fails if there is one.
func writeFixture(t *testing.T) {
	testenv.Check(t, os.MkdirAll("testdata", 0o777))
	testenv.Check(t, os.Mkdir(fixturePath(bus.Format, ""), 0o777))
	write := func(name string, content []byte) {
		testenv.Check(t, os.WriteFile(fixturePath(bus.Format, name), content, 0o666))
	}
	data := t.TempDir()
	s := live.Start(t, server.Config{Data: data, Now: inMarch2024})
	sendEveryKindOfFact(t, s)
	sendShortageAndShipments(t, s)
	undo(t, s)

	paths := []string{
		"case/ledger",
		"p", "p/ledger", "p/settings", "p/facts", "p/orders", "p/orders/A",
		"p/proposals", "p/purchases", "p/versions", "p/jobs",
		"mrp/versions",
		"short", "short/ledger", "short/facts", "short/orders", "short/orders/A", "short/versions",
		"real", "real/ledger", "real/facts", "real/orders", "real/orders/A", "real/purchases", "real/versions",
		"real/settings",
		"undone/ledger", "undone/facts", "undone/purchases", "undone/reopenings",
	}
	answers := map[string]jsontext.Value{}
	for _, path := range paths {
		answers[path] = s.Get(t, "/v1/plans/"+path).Is(http.StatusOK).Restorable()
	}
	write("answers.json", testenv.JSON(t, answers))
	write("plans.backup", s.Get(t, "/v1/backup").Is(http.StatusOK).Body)
	s.Stop()

	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	testenv.Check(t, archive.AddFS(os.DirFS(data)))
	testenv.Check(t, archive.Close())
	write("data.zip", packed.Bytes())
}

// sendEveryKindOfFact fills a server with three plans of a fixture: "case" is a
// reference case that is partly closed, "p" has orders, purchases, proposals
// and a job, and "mrp" has only the versions that another planner reported.
func sendEveryKindOfFact(t *testing.T, s *live.Server) {
	s.Put(t, "case", caseFile(t, "two-suppliers", "plan.yaml")).Is(http.StatusCreated)
	s.Send(t, "case", live.CaseEvents(t, "two-suppliers")...).Is(http.StatusAccepted)
	s.Close(t, "case", "2021-06").Is(http.StatusOK)

	sent := 0
	send := func(plan, kind, data string) {
		sent++
		s.Send(t, plan, live.Event(fmt.Sprint(sent), kind, "", data)).Is(http.StatusAccepted)
	}
	first := live.Order("A", "2021-01-10", 40)
	second := live.Order("B", "2021-01-11", 30)
	waiting := live.Order("waits", "2021-04-02", 7)
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	s.Send(t, "p", first, first, second, waiting).Is(http.StatusAccepted)
	send("p", "forecast.revised", `{"periods": {"2021-03": 20, "2021-04": 60, "2021-05": 60}}`)
	send("p", "order.changed", `{"order_id": "A", "quantity": 50}`)
	send("p", "order.cancelled", `{"order_id": "unknown"}`)
	send("p", "purchase.placed", `{"purchase_id": "PO-1", "supplier": "acme", "quantity": 25}`)
	send("p", "purchase.placed", `{"purchase_id": "PO-2", "supplier": "acme", "quantity": 9}`)
	s.Close(t, "p", "2021-01").Is(http.StatusOK)
	send("p", "proposal.rejected", `{"proposal_id": "2021-01-acme"}`)
	send("p", "order.cancelled", `{"order_id": "B"}`)
	send("p", "purchase.changed", `{"purchase_id": "PO-1", "quantity": 30, "due": "2021-03-05"}`)
	send("p", "purchase.received", `{"purchase_id": "PO-1", "quantity": 10}`)
	send("p", "purchase.closed", `{"purchase_id": "PO-2"}`)
	send("p", "stock.counted", `{"quantity": 8}`)
	s.Put(t, "p?set=customers.patience=5", live.Plan).Is(http.StatusOK)
	s.Close(t, "p", "2021-02").Is(http.StatusOK)
	send("p", "proposal.approved", `{"proposal_id": "2021-02-acme", "quantity": 70}`)
	const job = `{"kind": "whatif", "set": ["horizon.frozen=1"]}`
	s.Do(t, http.MethodPost, "/v1/plans/p/jobs", job).Is(http.StatusAccepted)
	testenv.Eventually(t, "the job is done", func() bool {
		return bytes.Contains(s.Get(t, "/v1/plans/p/jobs").Body, []byte(`"done"`))
	})

	send("mrp", "version.reported", `{"version": "1", "periods": {"2024-01": 100, "2024-02": 100}, "frozen": 2}`)
	send("mrp", "version.reported", `{"version": "2", "periods": {"2024-02": 150, "2024-03": 90}, "frozen": 2}`)
	testenv.Eventually(t, "an alert is on record", func() bool {
		return bytes.Contains(s.Get(t, "/v1/alerts").Body, []byte(`"mrp"`))
	})
}

// sendShortageAndShipments adds two plans, which use the facts and settings that came
// with format 2. Both are left with April open, and with a backlog.
func sendShortageAndShipments(t *testing.T, s *live.Server) {
	// In "short", March may hold 50 of the 60 that are due, and has parts for 15.
	short := url.Values{"set": {
		"supply.max_backup=15", "horizon.min_sales_limit=50", "policy.cover=1.5", "customers.patience=0",
		"economics.late=2", "limits.late_pct=5", "search.cover=[0, 2]",
	}}
	s.Put(t, "short?"+short.Encode(), live.Plan).Is(http.StatusCreated)
	tell(t, s, "short", "2021-01-02", "forecast.revised", `{"periods": {"2021-03": 20, "2021-04": 20, "2021-05": 20}}`)
	tell(t, s, "short", "2021-01-10", "order.placed", `{"order_id": "A", "quantity": 50, "due": "2021-03-15"}`)
	tell(t, s, "short", "2021-01-11", "order.placed",
		`{"order_id": "B", "quantity": 10, "due": "2021-03-15", "customer": "Harbor", "priority": 2}`)
	tell(t, s, "short", "2021-01-12", "order.changed", `{"order_id": "B", "priority": 0, "reason": "a penalty"}`)
	s.Close(t, "short", "2021-01").Holds(`{"ledger": [{"sales_limit": 50, "lost": 10}]}`)
	tell(t, s, "short", "2021-02-01", "order.changed", `{"order_id": "A", "reinstate": true, "reason": "they wait"}`)
	tell(t, s, "short", "2021-02-02", "limit.overridden", `{"period": "2021-07", "sales_limit": 0, "reason": "refit"}`)
	tell(t, s, "short", "2021-02-03", "limit.overridden", `{"period": "2021-06", "sales_limit": 5}`)
	tell(t, s, "short", "2021-02-04", "limit.overridden", `{"period": "2021-06", "sales_limit": null}`)
	s.Close(t, "short", "2021-03").Holds(`{"ledger": [{"backlog": 0}, {"production": 15, "backlog": 35}]}`)

	// "real" follows shipments, and goes live in February. Its one simulated purchase is
	// for the 40 that are due in March, and as many forecast for April.
	shipping := url.Values{"set": {
		"customers.shipments=reported", "customers.patience=unlimited", "horizon.sales_limit=capacity",
	}}
	s.Put(t, "real?"+shipping.Encode()+"&set=supply.receipts=simulated", live.Plan).Is(http.StatusCreated)
	tell(t, s, "real", "2021-01-10", "order.placed",
		`{"order_id": "A", "line": 1, "quantity": 30, "due": "2021-03-15"}`)
	tell(t, s, "real", "2021-01-11", "order.placed", `{"order_id": "B", "quantity": 10, "due": "2021-03-15"}`)
	s.Close(t, "real", "2021-01").Holds(`{"ledger": [{"sales_limit": null, "ordered": {"acme": 80}}]}`)
	s.Put(t, "real?"+shipping.Encode(), live.Plan).Is(http.StatusOK)
	s.Send(t, "real", live.Event("drop", "simulated.dropped", "2021-02-01", `{}`)).Is(http.StatusAccepted)
	tell(t, s, "real", "2021-02-10", "order.shipped", `{"order_id": "B", "total": 12}`)
	s.Close(t, "real", "2021-02").Holds(`{"ledger": [{"production": 12}]}`)
	tell(t, s, "real", "2021-03-10", "order.shipped", `{"order_id": "A", "line": 1, "quantity": 25}`)
	tell(t, s, "real", "2021-03-11", "order.shipped", `{"order_id": "A", "line": 1, "quantity": -5}`)
	s.Close(t, "real", "2021-03").Holds(`{"ledger": [{"production": 20, "backlog": 10}]}`)

	// Its first import is remembered. Of the purchase's line, 9 arrive and 2 go back.
	const form = "--x\r\nContent-Disposition: form-data; name=purchases; filename=purchases.csv\r\n\r\n" +
		"PO,Line,Part,Supplier,Order Date,Qty,Received Qty,Plant\nPO-7,10,bolt,acme,2021-04-01,20,9,North\n" +
		"\r\n--x--\r\n"
	s.With("Content-Type", "multipart/form-data; boundary=x").
		Do(t, http.MethodPost, "/v1/plans/real/import?where=Plant%3DNorth", form).Holds(`{"new": 1}`)
	tell(t, s, "real", "2021-04-02", "purchase.returned", `{"purchase_id": "PO-7", "quantity": 2}`)
}

// undo adds the plan "undone", which was closed too far, reopened and renamed, and has March
// open. It also leaves the traces of a plan that was deleted.
func undo(t *testing.T, s *live.Server) {
	s.Put(t, "mistaken", live.Plan).Is(http.StatusCreated)
	tell(t, s, "mistaken", "2021-01-02", "forecast.revised", `{"periods": {"2021-06": 20, "2021-07": 20}}`)
	s.Send(t, "mistaken", live.Order("A", "2021-03-10", 30)).Is(http.StatusAccepted)
	s.Close(t, "mistaken", "2021-04").Is(http.StatusOK)
	tell(t, s, "mistaken", "", "proposal.approved", `{"proposal_id": "2021-04-acme", "quantity": 12}`)
	s.Do(t, http.MethodPost, "/v1/plans/mistaken/reopen", `{"from": "2021-02", "reason": "a typo"}`).
		Holds(`{"withdrawn": 3}`)
	s.Do(t, http.MethodPost, "/v1/plans/mistaken/rename", `{"to": "undone"}`).Is(http.StatusOK)
	s.Close(t, "undone", "2021-02").Is(http.StatusOK)

	s.Put(t, "deleted", live.Plan).Is(http.StatusCreated)
	s.Do(t, http.MethodDelete, "/v1/plans/deleted", "").Holds(`{}`)
}
