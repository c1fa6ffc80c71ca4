package services_test

import (
	"crypto/rand"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/services"
	"github.com/timefence/timefence/services/kpi"
)

func equal(t testenv.Failer, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-6) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

// runDirectly calls the engine's steps on period totals, with no order book,
// no service and no event. It also reports whether any purchases crossed, which is
// when a later one arrives before an earlier one from the same supplier.
func runDirectly(s *story) (rows []engine.Row, crossed bool) {
	m := s.model
	var (
		book           engine.Book
		memory         engine.Memory
		pipeline       engine.Pipeline
		arrivals, cost engine.Series
		latest         = map[string]engine.Period{}
	)
	stock := m.Supply.OpeningStock
	for _, item := range s.items {
		t := book.Open
		switch d := item.Data.(type) {
		case *events.OrderPlaced:
			placeDirectly(m, &book, m.Periods.At(item.Time), d)
		case *events.ForecastRevised:
			for label, quantity := range d.Periods {
				j, _ := m.Periods.Parse(label)
				book.Revise(j, float64(quantity))
			}
		case *events.PeriodTicked:
			m.Reforecast(&book)
			row := m.NewRow(&book, m.Freeze(&book, nil))
			row.Output = engine.Build(&book, stock, arrivals.At(t))
			row.Earnings = m.Earn(&row.Output, 0, cost.At(t), stock)
			memory.Record(m, &row)
			stock = row.Stock
			pipeline.OnOrder -= row.Received
			if m.Buys(t) {
				need := m.Require(&book, stock, &pipeline)
				row.SafetyStock = engine.Figure(need.SafetyStock)
				row.Requirement = need.Requirement
			}
			for _, supplier := range m.Suppliers {
				quantity := m.Allot(&supplier, row.Requirement)
				luck := engine.NewLuck(m.Simulation.Seed, 0, supplier.Name)
				due := t + engine.Period(supplier.LeadTime.Draw(luck, t))
				row.Ordered[supplier.Name] = quantity
				pipeline.OnOrder += quantity
				arrivals.Add(due, quantity)
				cost.Add(due, quantity*supplier.UnitCost)
				if quantity > 0 {
					crossed = crossed || due < latest[supplier.Name]
					latest[supplier.Name] = due
				}
			}
			rows = append(rows, row)
		}
	}
	return rows, crossed
}

func placeDirectly(m *engine.Model, book *engine.Book, dated engine.Period, order *events.OrderPlaced) {
	quantity := float64(order.Quantity)
	if dated < 0 {
		if order.Due != 0 && m.Periods.Of(order.Due) >= 0 {
			book.Demand.Add(m.Periods.Of(order.Due), quantity)
		}
		return
	}
	book.Arrived.Add(dated, quantity)
	if order.Due == 0 {
		m.Place(book, quantity)
	} else {
		book.Demand.Add(max(m.Periods.Of(order.Due), m.Earliest(book)), quantity)
	}
}

func startBus(t *testing.T, store kpi.Store) kpi.History {
	t.Helper()
	b, err := bus.Open(t.Context(), bus.Config{Dir: t.TempDir(), Scratch: true, Partitions: 2})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.Close)
	versions := kpi.History{Bus: b, Store: store}
	runner, err := b.Start(t.Context(), services.Consumers(versions, nil)...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(runner.Stop)
	return versions
}

// runOnBus plays a story as a new plan, and returns its name and its ledger.
func runOnBus(t *rapid.T, versions kpi.History, s *story) (string, []engine.Row) {
	plan, err := twin.New(versions, time.Now).Plan(rand.Text())
	if err != nil {
		t.Fatal(err)
	}
	sender := importer.Sender{Source: "test"}
	if _, err := sender.Send(t.Context(), versions.Bus, plan.Name, s.items); err != nil {
		t.Fatal(err)
	}
	rows, err := plan.AwaitCycle(t.Context(), s.open-1)
	if err != nil {
		t.Fatal(err)
	}
	return plan.Name, rows
}

func TestServicesOnNATSEqualTheEngineRunDirectly(t *testing.T) {
	t.Parallel()
	versions := startBus(t, new(kpi.MemoryStore))
	crossings := 0
	rapid.Check(t, func(t *rapid.T) {
		s := drawStory(t, false)
		want, crossed := runDirectly(s)
		_, got := runOnBus(t, versions, s)
		for i := range got {
			got[i].Delivery = engine.Delivery{} // totals cannot tell it; checkDelivery follows the orders
		}
		testenv.MatchJSON(t, testenv.JSON(t, got), testenv.JSON(t, want))
		if crossed {
			crossings++
		}
	})
	if crossings == 0 {
		t.Error("no story had crossing purchases")
	}
}

// playCalmly plays a story as one message, with no crash on the way.
func playCalmly(t *rapid.T, s *story) *outcome {
	stage := newStage(t)
	stage.submit(s.items...)
	return stage.outcome()
}

func TestOneLogGivesOneLedgerWhoeverMovesOrCrashes(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := drawStory(t, true)
		stage := newStage(t)
		for items := s.items; len(items) > 0; {
			n := s.count("batch", 1, min(12, len(items)))
			stage.submit(items[:n]...)
			items = items[n:]
			for range s.count("moves", 0, 30) {
				actor := stage.actors[s.count("actor", 0, 4)]
				switch s.count("move", 0, 24) {
				case 23:
					stage.restore(actor)
				case 24:
					stage.recall(actor)
				default:
					stage.step(actor)
				}
			}
		}
		got := stage.outcome()
		want := playCalmly(t, s)
		if g, w := testenv.JSON(t, got.rows), testenv.JSON(t, want.rows); !slices.Equal(g, w) {
			t.Fatalf("the ledger is\n%s\nbut undisturbed it is\n%s", g, w)
		}
		testenv.MatchJSON(t, testenv.JSON(t, got.journal), testenv.JSON(t, want.journal))

		var recorder twin.Recorder
		for _, payload := range got.payloads {
			recorder.Add(payload)
		}
		testenv.MatchJSON(t, testenv.JSON(t, sim.Replay(&recorder.History)), testenv.JSON(t, want.rows))
	})
}

func TestBalances(t *testing.T) {
	for name, live := range map[string]bool{"orders and forecasts": false, "every kind of fact": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rapid.Check(t, func(t *rapid.T) {
				// The stories in which a period can fall short have balances of their own.
				paper := &story{t: t}
				o := playCalmly(t, paper.draw(live))
				checkOrders(t, o)
				checkStock(t, o)
				checkFrozen(t, o)
				checkWholeUnits(t, o)
				checkDelivery(t, o)
			})
		})
	}
}

// concernsThePlan reports whether an order was placed, or is due, after the plan's start.
func concernsThePlan(periods engine.Periods, c *orderbook.Change) bool {
	if periods.At(c.Time) >= 0 {
		return true
	}
	return c.Due != 0 && periods.Of(c.Due) >= 0
}

// checkOrders follows every unit from the facts to the ledger and the book.
func checkOrders(t *rapid.T, o *outcome) {
	ordered := map[string]float64{}
	for _, v := range o.verdicts {
		if c := v.Order; c != nil && c.Add > 0 && concernsThePlan(o.model.Periods, c) {
			ordered[c.Order] += c.Add
		}
	}
	var scheduled engine.Series
	var delayed, unpaid float64
	lost := o.journalled(orderbook.Reinstated)
	fates := o.fates()
	for order, quantity := range ordered {
		f := fates[order]
		equal(t, order+": ordered", f.Ordered, quantity)
		accounted := f.Built + f.OnBook + f.Lost + f.Cancelled + f.CancelledFrozen
		equal(t, order+": built + on the book + lost + cancelled", accounted, quantity)
		for _, slot := range f.Schedule {
			j, _ := o.model.Periods.Parse(slot.Period)
			scheduled.Add(j, slot.Quantity)
		}
		lost += f.Lost
		delayed += f.Delayed
		unpaid += f.CancelledFrozen
	}
	for j, row := range o.rows {
		forCustomers := row.Production - row.CancelledFrozen
		equal(t, row.Period+": production for customers", forCustomers, scheduled.At(engine.Period(j)))
		lost -= row.Lost
		delayed -= row.Delayed
		unpaid -= row.CancelledFrozen
	}
	for j := o.book.Open; j < max(scheduled.End(), o.book.Demand.End()); j++ {
		equal(t, "the book for customers", o.book.Demand.At(j)-o.book.Unpaid.At(j), scheduled.At(j))
		unpaid -= o.book.Unpaid.At(j)
	}
	equal(t, "lost in fates but not in the ledger", lost, 0)
	equal(t, "delayed in fates but not in the ledger", delayed, 0)
	equal(t, "cancelled while frozen in fates but not in the ledger", unpaid, 0)
}

// checkStock balances the stock of each row, and the receipts against the purchases.
func checkStock(t *rapid.T, o *outcome) {
	stock := o.model.Supply.OpeningStock
	received := 0.0
	for _, row := range o.rows {
		stock += row.CountDifference + row.Received + row.Negotiated + row.PrimaryBackup - row.Production
		equal(t, row.Period+": stock", row.Stock, stock)
		if row.Stock < 0 || row.PrimaryBackup < 0 || row.Stock > 0 && row.PrimaryBackup > 0 {
			t.Fatalf("%s has stock %v and backup %v", row.Period, row.Stock, row.PrimaryBackup)
		}
		received += row.Received
	}
	// What the open period has received is in no row yet.
	for _, payload := range o.payloads {
		if judged, ok := payload.(*events.Judged); ok && judged.Cycle < o.book.Open {
			for _, v := range judged.Verdicts {
				if v.Purchase != nil {
					received -= v.Purchase.Receipt
				}
			}
		}
	}
	open := 0.0
	for _, purchase := range o.purchases {
		open += purchase.Open()
		if purchase.Origin == supply.Simulated {
			received -= purchase.Received
		}
	}
	equal(t, "received in the ledger but on no purchase", received, 0)
	equal(t, "on order", o.outlook.Pipeline.OnOrder+o.outlook.Arrivals.Quantity(), open)
}

// checkFrozen checks that a frozen period never changes or thaws, and is built as frozen.
func checkFrozen(t *rapid.T, o *outcome) {
	frozen := map[engine.Period]float64{}
	for _, version := range o.versions {
		for j := version.Cycle(); j < version.Book.Unfrozen; j++ {
			if quantity, was := frozen[j]; was {
				equal(t, version.Period+": a frozen period", version.Book.Demand.At(j), quantity)
			}
			frozen[j] = version.Book.Demand.At(j)
		}
		if _, stillFrozen := frozen[version.Book.Unfrozen]; stillFrozen {
			t.Fatalf("%s thawed period %d", version.Period, version.Book.Unfrozen)
		}
	}
	for j, row := range o.rows {
		equal(t, row.Period+": production", row.Production, frozen[engine.Period(j)])
	}
}

func checkWholeUnits(t *rapid.T, o *outcome) {
	if o.model.Units != engine.WholeUnits {
		return
	}
	for _, row := range o.rows {
		quantities := []float64{row.Delayed, row.Rescued, row.Lost, row.Received, row.PrimaryBackup, row.Stock}
		quantities = append(quantities, row.Production, row.Backlog, row.Due, row.OnTime)
		quantities = append(quantities, row.Plan...)
		for _, quantity := range row.Ordered {
			quantities = append(quantities, quantity)
		}
		if slices.ContainsFunc(quantities, func(q float64) bool { return !engine.IsWhole(q) }) {
			t.Fatalf("%s has a fraction among %v", row.Period, quantities)
		}
	}
}
