package dashboard_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv/live"
)

// dueOrder returns an order of Harbor Marine's that was placed in January 2021.
func dueOrder(id string, quantity int, due string) string {
	data := fmt.Sprintf(`{"order_id": %q, "quantity": %d, "due": %q, "customer": "Harbor Marine"}`, id, quantity, due)
	return live.Event(id, "order.placed", "2021-01-10", data)
}

// followsShipments names the plan p, with the settings that [site.withLateOrder] gives it.
const followsShipments = "p?set=customers.shipments=reported&set=horizon.sales_limit=capacity" +
	"&set=supply.opening_stock=28"

// withLateOrder makes the plan p, which follows shipments and has no sales limit. It is
// closed through March. Then SO-1 and SO-2 were due, but only 18 of SO-1's 30 and all
// 10 of SO-2 shipped. SO-3 is due in August.
func (s site) withLateOrder() site {
	s.Put(s.t, followsShipments, live.Plan).Is(http.StatusCreated)
	s.Send(s.t, "p",
		dueOrder("SO-1", 30, "2021-03-20"), dueOrder("SO-2", 10, "2021-03-20"), dueOrder("SO-3", 50, "2021-08-20"),
		live.Event("po", "purchase.placed", "2021-01-05",
			`{"purchase_id": "PO-7", "supplier": "acme", "quantity": 40, "due": "2021-02-10"}`),
		live.Event("s1", "order.shipped", "2021-03-15", `{"order_id": "SO-1", "quantity": 18}`),
		live.Event("s2", "order.shipped", "2021-03-15", `{"order_id": "SO-2"}`),
	).Is(http.StatusAccepted)
	s.Close(s.t, "p", "2021-03").Is(ok)
	return s
}

func TestABacklogSaysWhyAndLeadsToItsOrders(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withLateOrder()
	const why = "PO-7 from acme is 2 months overdue"
	s.await("/", "12 late since 2021-03").shows(ok, "With a backlog 1", why, "70.0%")
	s.open("/plans/p").shows(ok,
		"On the book 62 units still to ship", "Backlog 12", "On time 70.0%", "40 of them overdue",
		"Backlog since 2021-03. 12 of 62 are overdue to ship", why, "See the late orders",
		"On-time delivery 70.00%", "Higher is better", "Built late 30.00%", "0 have shipped so far")
	s.open("/plans/p/orders").
		shows(ok, "SO-1 Harbor Marine 2021-01-10 30 18 12 12 – Late since 2021-03", "10 10 0 0 2021-03 Shipped")
	s.open("/plans/p/orders?only=late").shows(ok, "1 late order", "SO-1", why).lacks("SO-2")
	s.open("/plans/p/orders?only=flagged").shows(ok, "No order is flagged")
	s.open("/plans/p/order?id=SO-1").
		shows(ok, "30 units for Harbor Marine", "Late since 2021-03, for 1 month. 12 of 30 are overdue to ship", why).
		lacks("complete in")
	s.open("/plans/p/period?period=2021-03").
		shows(ok, "Orders 40", "Shipped 28", "Backlog 12", "18 shipped 12 backlog", "It has no sales limit")
	s.open("/plans/p/close").shows(ok, "Backlog + 12", "On order, 40 of it overdue at the close")
}

func TestAPromiseSaysWhichLimitDecides(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withLateOrder()
	s.Put(t, followsShipments+"&set=supply.max_backup=0", live.Plan).Is(ok)
	s.open("/plans/p/orders?quantity=5").shows(ok, "Parts decide", "The 40 on order that are overdue are not counted")
}

func TestTrendsLeaveOutWhatAPlanCannotHave(t *testing.T) {
	t.Parallel()
	unlimited := start(t, server.Config{}).withLateOrder().open("/plans/p")
	unlimited.lacks("Demand lost")
	unlimited.lacks("Demand delayed")
	papers := start(t, server.Config{}).withPlan().open("/plans/p").shows(ok, "Demand lost", "Demand delayed")
	for _, text := range []string{"Backlog", "Built late", "On time", "On-time delivery"} {
		papers.lacks(text)
	}
}

func TestReportingAndUndoingShipments(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withLateOrder()
	ship := func(id, shipped, quantity, date string) page {
		return s.post("/plans/p/order/ship", "id", id, "was.shipped", shipped, "quantity", quantity, "date", date)
	}
	ship("SO-1", "18", "-1", "").shows(refused, `Quantity: "-1" is not a number`)
	ship("SO-1", "18", "0", "").shows(refused, "must be more than 0")
	ship("SO-1", "18", "5", "soon").shows(refused, `Shipped on: "soon" is not a date`)
	ship("SO-9", "0", "5", "").shows(http.StatusNotFound, "has not booked an order")
	ship("SO-1", "18", "5", "2021-04-02").follow().
		shows(ok, "The shipment is recorded", "5 shipped on 2021-04-02", "7 of 30 are overdue to ship")
	// The same form again must not ship another 5.
	ship("SO-1", "18", "5", "2021-04-02").shows(http.StatusConflict, "now stand at 23", "Shipped 23")
	done := ship("SO-1", "23", "", "").follow().shows(ok, "Shipped 30", "Undo a shipment")
	for _, text := range []string{"Late since", "Report a shipment", "Set the priority"} {
		done.lacks(text)
	}
	s.await("/plans/p", "Report receipts, or count the stock").
		shows(ok, "Shipped 12 so far in 2021-04", "used 12 more parts than the stock held")
	s.Send(t, "p", live.Event("r", "purchase.received", "", `{"purchase_id": "PO-7"}`)).Is(http.StatusAccepted)
	s.open("/plans/p").shows(ok, "In stock 28 after those shipments", "which leaves 28 in stock")

	ship("SO-1", "30", "", "").follow().shows(ok, "Nothing was left to ship")

	ship("SO-3", "0", "55", "").follow().shows(ok, "5 more have shipped than were ordered")
	s.await("/plans/p", "Settle the flagged orders")
	s.open("/plans/p/orders?only=flagged").shows(ok, "1 flagged order", "5 over-shipped").lacks("SO-1")
	s.post("/plans/p/order/undo", "id", "SO-3", "was.shipped", "55", "quantity", "5").follow().
		shows(ok, "The shipment is undone", "Shipped 50").lacks("than were ordered")
	ship("SO-3", "50", "5", "2021-06-01").follow().shows(ok, "It waits for its period to open", "Shipped 50")
}

func TestEachLineShipsByItself(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withLateOrder()
	s.Send(t, "p",
		live.Event("a", "order.placed", "", `{"order_id": "SO-4", "line": "a", "quantity": 3}`),
		live.Event("b", "order.placed", "", `{"order_id": "SO-4", "line": "b", "quantity": 4}`),
	).Is(http.StatusAccepted)
	s.open("/plans/p/order?id=SO-4").shows(ok, "All lines a: 3 open b: 4 open")
	s.post("/plans/p/order/ship", "id", "SO-4", "was.shipped", "0", "quantity", "2").shows(refused, "has several")
	s.post("/plans/p/order/ship", "id", "SO-4", "was.shipped", "0", "line", "b").follow().
		shows(ok, "Shipped 4 On the book 3").lacks("All lines")
}

func TestEarlyShipmentsAreACauseOfChurn(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withLateOrder()
	s.open("/plans/p/waterfall").shows(ok, "New orders Changes Forecast Fence Settings")
	s.Close(t, "p", "2021-06").Is(ok)
	s.post("/plans/p/order/ship", "id", "SO-3", "was.shipped", "0", "quantity", "20").next()
	s.Close(t, "p", "2021-07").Is(ok)
	s.open("/plans/p/waterfall?version=2021-07&period=2021-08").
		shows(ok, "Shipments what left ahead of its period -20", "Changes Shipments Forecast")
}

func TestPagesSurviveNegativeProduction(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withLateOrder()
	s.post("/plans/p/order/undo", "id", "SO-2", "was.shipped", "10", "quantity", "10").follow().
		shows(ok, "Late since 2021-03")
	checkAll := func() {
		for _, path := range planPages {
			p := s.open(path).shows(ok)
			p.lacks("NaN")
			p.lacks("Inf")
		}
	}
	checkAll()
	s.Close(t, "p", "2021-04").Is(ok)
	checkAll()
	s.open("/plans/p/period?period=2021-04").shows(ok, "Shipped -10 more was undone than shipped")
}
