package demo_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/app/demo"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/live/monitor"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
)

func TestTheDemoShowsCalmPlansAndAShakenOne(t *testing.T) {
	s, err := server.Start(t.Context(), server.Config{Data: t.TempDir(), Listen: "127.0.0.1:0"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	plans := twin.New(s.History, time.Now)
	if err := demo.Load(t.Context(), plans); err != nil {
		t.Fatal(err)
	}
	board := monitor.NewBoard(plans)
	go board.Run(t.Context())                                //nolint:errcheck // the entries show whether it ran
	go demo.Trickle(t.Context(), plans, 50*time.Millisecond) //nolint:errcheck // the order below shows whether it ran
	testenv.Eventually(t, "the board is loaded", board.Loaded)

	for _, business := range demo.Businesses() {
		e := board.Entry(business.Name)
		if e.Versions != int(business.Closed) || e.Ended != 0 || e.Facts.Rejected+e.Facts.Waiting > 0 {
			t.Errorf("%s has %d versions, %d periods to close, and the facts %+v",
				business.Name, e.Versions, e.Ended, e.Facts)
		}
	}
	shaken := board.Entry("pumps")
	kinds := []events.AlertKind{events.AlertLimit, events.AlertOverdue, events.AlertFrozenChange, events.AlertShortage}
	for _, kind := range kinds {
		if !slices.ContainsFunc(shaken.Alerts, func(a events.Alert) bool { return a.Kind == kind }) {
			t.Errorf("the shaken plan has no %s alert among %v", kind, shaken.Alerts)
		}
	}
	isOverdue := func(a events.Alert) bool {
		return a.Kind == events.AlertOverdue && strings.Contains(a.Message, "Harbor Motors")
	}
	if short := board.Entry("compressors"); !slices.ContainsFunc(short.Alerts, isOverdue) {
		t.Errorf("no alert names the supplier that has stopped: %v", short.Alerts)
	}
	calm := board.Entry("switchgear")
	if len(calm.Alerts) > 0 || calm.OpenProposals == 0 {
		t.Errorf("the calm plan has %v and %d proposals", calm.Alerts, calm.OpenProposals)
	}
	// The critical shortage ranks before any number of warnings.
	if entries := board.Entries(); entries[0].Plan != "compressors" || entries[1].Plan != "pumps" {
		t.Errorf("%s and %s come first", entries[0].Plan, entries[1].Plan)
	}
	checkShortage(t, plans)
	trucks, _ := plans.Plan("trucks")
	testenv.Eventually(t, "a new order arrives", func() bool {
		_, err := trucks.Order(t.Context(), "WEB-1")
		return err == nil
	})
}

// checkShortage looks for all that the plan with reported shipments is there to show.
func checkShortage(t *testing.T, plans *twin.Twin) {
	t.Helper()
	plan, err := plans.Plan("compressors")
	if err != nil {
		t.Fatal(err)
	}
	ledger, err := plan.Ledger(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range ledger.Rows {
		isShort := i >= len(ledger.Rows)-3 // the supplier stopped three months ago
		if row.Production != row.Shipped || row.PrimaryBackup > 20 || row.Lost > 0 || isShort != (row.Backlog > 0) {
			t.Errorf("%s shipped %v and lost %v, with %+v", row.Period, row.Shipped, row.Lost, row.Output)
		}
	}

	state, err := plan.State(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if len(state.Book.Overrides) != 1 {
		t.Errorf("the overrides are %v, want one", state.Book.Overrides)
	}
	fates, err := plan.Fates(t.Context(), state)
	if err != nil {
		t.Fatal(err)
	}
	isLate := func(fate orderbook.Fate) bool { return fate.Late != nil && fate.Backlog > 0 && fate.Customer != "" }
	if !slices.ContainsFunc(fates, isLate) {
		t.Error("no customer's order is late")
	}
	isExpedited := func(fate orderbook.Fate) bool { return fate.Priority == 0 && fate.Customer != "County Hospitals" }
	if !slices.ContainsFunc(fates, isExpedited) {
		t.Error("the planner has put no order first")
	}
}
