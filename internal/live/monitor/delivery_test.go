package monitor_test

import (
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/testenv"
)

const reported = "customers.shipments=reported"

// ship ships some of the order that the first cycle places.
func ship(quantity float64) *events.OrderShipped {
	return &events.OrderShipped{OrderID: "2021-01", Quantity: &quantity}
}

// isCalmAt waits until the board shows a quantity on the book, and expects no alert.
func (s *site) isCalmAt(onBook float64) {
	s.Helper()
	testenv.Eventually(s.T, "the board has caught up", func() bool {
		entry := s.board.Entry("p")
		return entry != nil && entry.Current && entry.Versions == int(s.open) && entry.OnBook == onBook
	})
	if alerts := s.board.Alerts("p"); len(alerts) > 0 {
		s.Errorf("the alerts are %v", alerts)
	}
}

func TestABacklogSaysWhyAndSinceWhen(t *testing.T) {
	s := newSite(t, nil)
	s.configure("supply.opening_stock=18", "supply.max_backup=0", "limits.late_pct=10")
	s.send(&events.PurchasePlaced{PurchaseID: "PO-7", Supplier: "acme", Quantity: 50, Due: engine.NewDate(2021, 2, 1)},
		&events.ForecastRevised{Periods: map[string]engine.Figure{"2021-03": 30}},
		&events.OrderPlaced{OrderID: "A", Quantity: 30})
	s.closePeriods(3)
	s.opens("p", events.AlertBacklog,
		"Backlog since 2021-03: 12 of 12 wait for parts: PO-7 from acme is 2 months overdue. Chase or buy the parts")
	s.opens("p", events.AlertLimit, "Built late was 40.00% over the last 2 versions; the limit is 10.00%. The ledger's")
	s.opens("p", events.AlertShortage, "Parts for 12 of the next 12 units are neither in stock nor expected in time, "+
		"in 2021-04, 2021-05. Up to 12 would wait as backlog. That leaves out the 50 overdue, which would cover it")
	s.send(&events.PurchaseReceived{PurchaseID: "PO-7"})
	s.closePeriods(2)
	s.resolves("p", events.AlertBacklog)
	s.isCalmAt(0)
}

func (s *site) closePeriods(count int) {
	for range count {
		s.send(&events.PeriodTicked{Period: month(s.open)})
		s.open++
	}
}

func TestASmallShortageWarnsOnlyIfAnOverduePurchaseCausesIt(t *testing.T) {
	s := newSite(t, nil)
	s.configure("supply.opening_stock=90")
	s.cycle(100, 100)
	s.isCalmAt(100)
	s.send(&events.PurchasePlaced{PurchaseID: "PO", Supplier: "acme", Quantity: 4, Due: engine.NewDate(2021, 1, 20)})
	s.opens("p", events.AlertShortage, "Parts for 10 of the next 100 units are neither in stock nor expected in time, "+
		"in 2021-03. They would come from backup. That leaves out the 4 overdue; if they came now, 6 would still be")
	for _, alert := range s.board.Alerts("p") {
		if alert.Severity != events.Warning {
			t.Errorf("%v is not a warning", alert)
		}
	}
	s.send(&events.PurchaseReceived{PurchaseID: "PO"})
	s.resolves("p", events.AlertShortage)
}

func TestEarlyShipmentsAndCancellationsOfRealOrdersRaiseNoAlert(t *testing.T) {
	s := newSite(t, nil)
	s.configure(reported)
	s.cycle(100, 100)
	s.send(ship(30))
	s.isCalmAt(70)
	s.send(&events.OrderCancelled{OrderID: "2021-01"})
	s.isCalmAt(0)
	s.closePeriods(2)
	s.isCalmAt(0)
	s.onRecord("p", events.AlertFrozenChange, 0, 0)
}

func TestCancelledUnitsThatAPeriodCannotBuildAreNotAnnounced(t *testing.T) {
	s := newSite(t, nil)
	s.configure()
	s.cycle(100, 80)
	s.send(&events.LimitOverridden{Period: "2021-03", SalesLimit: new(30.0)},
		&events.OrderCancelled{OrderID: "2021-01"})
	s.opens("p", events.AlertFrozenChange, "30 cancelled inside the frozen horizon will still be built, in 2021-03.")
	s.send(&events.LimitOverridden{Period: "2021-03", SalesLimit: new(0.0)})
	s.resolves("p", events.AlertFrozenChange)
}

func TestARealOrderOverTheLimit(t *testing.T) {
	for name, settlement := range map[string]events.FactData{
		"a later date":           &events.OrderChanged{OrderID: "2021-01", Due: engine.NewDate(2021, 6, 1)},
		"the date that it is at": &events.OrderChanged{OrderID: "2021-01", Due: engine.NewDate(2021, 4, 1)},
		"a shipment":             ship(130),
		"a cancellation":         &events.OrderCancelled{OrderID: "2021-01"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, nil)
			s.configure(reported)
			s.cycle(100, 130)
			s.opens("p", events.AlertOverLimit, "The fence has moved 1 order to a later period, "+
				"for lack of room under the sales limit: 2021-01.")
			s.send(settlement)
			s.resolves("p", events.AlertOverLimit)
		})
	}
}

func TestAShipmentBeyondItsOrder(t *testing.T) {
	for name, settle := range map[string]func(*site){
		"a correction":   func(s *site) { s.send(ship(-5)) },
		"a raised order": func(s *site) { s.send(&events.OrderChanged{OrderID: "2021-01", Quantity: new(105.0)}) },
		"time":           func(s *site) { s.closePeriods(2) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, nil)
			s.configure(reported)
			s.cycle(100, 100)
			s.send(ship(105))
			s.opens("p", events.AlertOverShipped, "5 more were shipped than ordered, on 1 order: 2021-01.")
			settle(s)
			s.resolves("p", events.AlertOverShipped)
		})
	}
}

func TestShipmentsThatUseMoreThanTheStock(t *testing.T) {
	s := newSite(t, nil)
	s.configure(reported, "supply.opening_stock=100")
	s.cycle(100, 100)
	s.send(&events.StockCounted{Quantity: 60}, ship(100))
	s.opens("p", events.AlertBeyondStock, "Shipments in 2021-02 used 40 more parts than the stock held. Report the")
	for _, alert := range s.board.Alerts("p") {
		if alert.Kind == events.AlertShortage {
			t.Errorf("parts that have left already are called missing: %s", alert.Message)
		}
	}
	s.closePeriods(1)
	s.opens("p", events.AlertBeyondStock, "2021-02 used 40 more parts than the stock held. The ledger shows them")
	s.send(&events.StockCounted{Quantity: 5})
	s.resolves("p", events.AlertBeyondStock)
}

func TestSimulatedPurchasesLeftInALivePlan(t *testing.T) {
	s := newSite(t, nil)
	s.configure("supply={receipts: simulated}")
	s.cycle(100, 100)
	// Settings that come straight over the bus are followed by no drop.
	plan, err := planfile.Parse("plan", []byte(calm), "supply={receipts: reported}")
	testenv.Check(t, err)
	settings, err := events.NewFact("erp", "live", time.Time{}, &events.PlanConfigured{Plan: plan})
	testenv.Check(t, err)
	_, err = s.Bus().Append(t.Context(), "p", settings)
	testenv.Check(t, err)
	s.opens("p", events.AlertSimulated, "still counts on 1 simulated purchase, for 100 in all.")
	_, err = s.DropSimulated(t.Context(), "")
	s.check(err)
	s.resolves("p", events.AlertSimulated)
}
