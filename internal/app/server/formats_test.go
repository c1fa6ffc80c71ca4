package server_test

import (
	"archive/zip"
	"context"
	"flag"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
	"github.com/timefence/timefence/services"
)

// Each folder testdata/format-N holds what a release stored in that format: a data
// folder, a backup, and the answers that the release gave. A fixture is written once,
// with this flag, and never again.
var storeFormat = flag.Bool("store-format", false, "write the fixture of a new format")

func fixturePath(format int, file string) string {
	return filepath.Join("testdata", fmt.Sprint("format-", format), file)
}

// inMarch2024 is the clock of the servers that write and read the fixtures.
func inMarch2024() time.Time { return time.Date(2024, time.March, 15, 12, 0, 0, 0, time.UTC) }

func TestEveryFormatOpensWhole(t *testing.T) {
	if *storeFormat {
		writeFixture(t)
	}
	t.Parallel()
	for format := 1; format <= bus.Format; format++ {
		t.Run(fmt.Sprint("the data folder of ", format), func(t *testing.T) {
			archive, err := zip.OpenReader(fixturePath(format, "data.zip"))
			testenv.Check(t, err)
			defer archive.Close()
			data := t.TempDir()
			testenv.Check(t, os.CopyFS(data, archive))
			checkFixture(t, format, startForFixture(t, data))
		})
		t.Run(fmt.Sprint("the backup of ", format), func(t *testing.T) {
			s := startForFixture(t, t.TempDir())
			file := testenv.ReadFile(t, fixturePath(format, "plans.backup"))
			uploader := s.With("Content-Type", "application/gzip")
			uploader.Do(t, http.MethodPost, "/v1/restore", string(file)).Is(http.StatusOK)
			checkFixture(t, format, s)
		})
	}
}

// startForFixture starts a server whose NATS has a port, for [checkSound].
func startForFixture(t *testing.T, data string) *live.Server {
	t.Helper()
	return live.Start(t, server.Config{Data: data, Now: inMarch2024, NATSListen: live.AnyPort})
}

// checkFixture checks that a server which holds a fixture's data gives the recorded
// answers, and that its plans can go on. An answer may have gained JSON members.
func checkFixture(t *testing.T, format int, s *live.Server) {
	var answers map[string]jsontext.Value
	testenv.Check(t, json.Unmarshal(testenv.ReadFile(t, fixturePath(format, "answers.json")), &answers))
	if len(answers) == 0 {
		t.Fatal("the fixture has no answers")
	}
	for path, want := range answers {
		s.Get(t, "/v1/plans/"+path).Holds(string(want))
	}

	checkSound(t, s, "p", "case")

	// The plan remembers the ids that it has seen, the fact that waits, and what is on order.
	duplicate := live.Order("A", "2021-01-10", 40)
	receipt := live.Event("received", "purchase.received", "", `{"purchase_id": "PO-1"}`)
	s.Send(t, "p", duplicate, receipt).Is(http.StatusAccepted)
	s.Close(t, "p", "2021-04").Holds(`{"ledger": [{"arrived": 0, "received": 20}, {"arrived": 7}]}`)
	s.Get(t, "/v1/plans/p/status").Holds(`{"facts": {"duplicate": 2, "waiting": 0, "rejected": 1}}`)
	s.Close(t, "case", "2023-12").Is(http.StatusOK)
	s.Get(t, "/v1/plans/case/ledger").Holds(caseFile(t, "two-suppliers", "expected.json"))
	checkSound(t, s, "p", "case")

	takeOverridesAndShipments(t, s)
	goLive(t, s)
	checkSound(t, s, "p", "case")
	if format >= 2 {
		workOffBacklogs(t, s)
		s.Close(t, "undone", "2021-03").Holds(`{"ledger": [{"arrived": 30}]}`)
		s.Get(t, "/v1/plans/undone/status").Holds(`{"on_order": 12}`)
		for _, free := range []string{"mistaken", "deleted"} {
			s.Put(t, free, live.Plan).Is(http.StatusCreated)
		}
		checkSound(t, s, "short", "real", "undone")
	}
}

// checkSound checks that every service has finished with some plans, and that their
// ledgers follow from their facts. A service would never finish if its stored
// consumers had not taken on a topic that it has come to read.
func checkSound(t *testing.T, s *live.Server, plans ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	b, err := bus.Open(ctx, bus.Config{URL: s.NATSURL})
	testenv.Check(t, err)
	defer b.Close()
	for _, plan := range plans {
		for _, service := range services.Planning() {
			if err := b.Await(ctx, plan, service); err != nil {
				t.Fatalf("%s has not finished with %s: %v", service.Name, plan, err)
			}
		}
		s.Get(t, "/v1/plans/"+plan+"/verification").Holds(`{"equal": true}`)
	}
}

// tell sends a plan one fact of a day, and checks that the plan accepts it.
func tell(t *testing.T, s *live.Server, plan, day, kind, data string) {
	t.Helper()
	accepted := func() int {
		return live.Decode[twin.Status](s.Get(t, "/v1/plans/"+plan+"/status")).Facts.Accepted
	}
	before := accepted()
	id := fmt.Sprint(kind, "-", before)
	s.Send(t, plan, live.Event(id, kind, day, data)).Is(http.StatusAccepted)
	if accepted() != before+1 {
		t.Fatalf("%s has not accepted %s %s: %s", plan, kind, data, s.Get(t, "/v1/plans/"+plan+"/facts").Body)
	}
}

// takeOverridesAndShipments gives the plan "p", which has May open and July next to
// freeze, the facts about orders that came with format 2.
func takeOverridesAndShipments(t *testing.T, s *live.Server) {
	// July holds 10, which go to the later order since it has priority. Of the rest, 5 may wait.
	tell(t, s, "p", "2021-05-01", "order.cancelled", `{"order_id": "waits"}`)
	tell(t, s, "p", "2021-05-02", "limit.overridden", `{"period": "2021-07", "sales_limit": 10, "reason": "holidays"}`)
	tell(t, s, "p", "2021-05-03", "order.placed", `{"order_id": "X", "quantity": 40, "due": "2021-07-15"}`)
	tell(t, s, "p", "2021-05-04", "order.placed", `{"order_id": "Y", "quantity": 10, "due": "2021-07-15"}`)
	tell(t, s, "p", "2021-05-05", "order.changed", `{"order_id": "Y", "priority": 0}`)
	s.Close(t, "p", "2021-05").Holds(`{"ledger": [{"sales_limit": 10, "delayed": 5, "lost": 35}]}`)
	s.Get(t, "/v1/plans/p/orders/X").Holds(`{"on_book": 5, "lost": 35}`)
	tell(t, s, "p", "2021-06-01", "order.changed", `{"order_id": "X", "reinstate": true}`)
	s.Get(t, "/v1/plans/p/orders/X").Holds(`{"on_book": 40, "lost": 0}`)

	// Only 6 of July's 10 really leave, in June.
	s.Put(t, "p?set=customers.shipments=reported", live.Plan).Is(http.StatusOK)
	tell(t, s, "p", "2021-06-10", "order.shipped", `{"order_id": "Y"}`)
	tell(t, s, "p", "2021-06-11", "order.shipped", `{"order_id": "Y", "quantity": -4}`)
	s.Close(t, "p", "2021-07").Holds(`{"ledger": [
		{"production": 6}, {"production": 0, "backlog_cause": "not_shipped"}]}`)
	s.Get(t, "/v1/plans/p/orders/Y").Holds(`{"shipped": 6, "backlog": 4, "late": {"since": "2021-07"}}`)
}

// goLive turns the plan "case" to reported receipts, and drops its simulated purchases.
func goLive(t *testing.T, s *live.Server) {
	onOrder := func() float64 { return live.Decode[twin.Status](s.Get(t, "/v1/plans/case/status")).OnOrder }
	if onOrder() == 0 {
		t.Fatal("the plan has no simulated purchase to drop")
	}
	s.Put(t, "case?set=supply.receipts=reported", caseFile(t, "two-suppliers", "plan.yaml")).Is(http.StatusOK)
	s.Send(t, "case", live.Event("drop", "simulated.dropped", "2024-01-02", `{}`)).Is(http.StatusAccepted)
	if onOrder() != 0 {
		t.Errorf("%v are still on order", onOrder())
	}
	s.Close(t, "case", "2024-01").Holds(`{"ledger": [{"received": 0}]}`)
}

// workOffBacklogs goes on with the plans that [sendShortageAndShipments] has left.
func workOffBacklogs(t *testing.T, s *live.Server) {
	// April builds the backlog of 35 and the 10 that were reinstated.
	tell(t, s, "short", "2021-04-02", "stock.counted", `{"quantity": 100}`)
	s.Close(t, "short", "2021-04").Holds(`{"ledger": [{"production": 45, "backlog": 0, "sales_limit": 50}]}`)
	s.Close(t, "short", "2021-05").Holds(`{"ledger": [{"fence": "2021-07", "sales_limit": 0}]}`) // the stored override

	// The plan remembers that 20 of the 30 have left. It receives the 9 that were imported,
	// less the 2 that went back, and nothing of the simulated purchase.
	tell(t, s, "real", "2021-04-02", "order.shipped", `{"order_id": "A", "line": 1}`)
	s.Close(t, "real", "2021-04").Holds(`{"ledger": [{"production": 10, "backlog": 0, "received": 7}]}`)
}
