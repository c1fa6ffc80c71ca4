package twin_test

import (
	"fmt"
	"testing"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
)

// dueInJanuary returns a plan whose one order, A for 30, is due in its first period.
func dueInJanuary(t *testing.T, sets ...string) *planner.Planner {
	t.Helper()
	p := planner.New(t, sets...)
	p.Accept(planner.Order("2023-12-05", "A", 30, "2024-01-10"))
	return p
}

// expectReason expects one reason for the backlog of order A, wherever the twin gives it.
func expectReason(p *planner.Planner, want string) {
	p.T.Helper()
	state, err := p.State(p.Ctx)
	testenv.Check(p.T, err)
	one, err := p.Order(p.Ctx, "A")
	testenv.Check(p.T, err)
	listed, err := p.Orders(p.Ctx, "A", onePage)
	testenv.Check(p.T, err)
	latest, _, err := p.LatestOrders(p.Ctx, state, "A", onePage)
	testenv.Check(p.T, err)
	all, err := p.Fates(p.Ctx, state)
	testenv.Check(p.T, err)
	for _, fate := range []orderbook.Fate{*one, listed.Items[0], latest.Items[0], all[0]} {
		planner.Has(p.T, fate, fmt.Sprintf(`"late":{"reason":%q}`, want))
	}
}

func TestALateOrderNamesThePartsForWhichItWaits(t *testing.T) {
	t.Parallel()
	p := dueInJanuary(t, "supply.max_backup=0", "supply.opening_stock=18")
	p.CloseThrough("2024-01")
	expectReason(p, "12 of 30 wait for parts: nothing is on order until proposal 2024-01-acme is approved")
	reject(p)
	expectReason(p, "12 of 30 wait for parts: nothing is on order")
	p.Accept(planner.Purchase("", "PO-8", 5, "2024-03-20"), planner.Purchase("", "PO-7", 40, "2024-02-20"))
	expectReason(p, "12 of 30 wait for parts: PO-7 from acme brings 40 in 2024-02")
	p.CloseThrough("2024-02")
	expectReason(p, "12 of 30 wait for parts: PO-7 from acme is 1 month overdue")
	p.CloseThrough("2024-03")
	const overdue = "wait for parts: PO-7 from acme is 2 months overdue (the oldest of 2 overdue purchases)"
	expectReason(p, "12 of 30 "+overdue)
	p.ExpectFate("A", `"late":{"since":"2024-01","periods":3,"cause":"parts"}`)
	planner.Has(t, p.MustStatus(), `"backlog":12,"backlog_since":"2024-01","backlog_reason":"12 of 12 `+overdue+`"`)

	p.Accept(planner.Fact("", "purchase.received", `"purchase_id":"PO-7"`))
	expectReason(p, "12 of 30 wait for parts: enough have come in since 2024-03 closed")
	p.CloseThrough("2024-04")
	status := p.MustStatus()
	planner.SameList(t, []string{fmt.Sprint(status.Backlog), status.BacklogReason, status.BacklogSince}, "0", "", "")
}

func TestTheReasonFollowsTheLatestClose(t *testing.T) {
	t.Parallel()
	p := dueInJanuary(t, "economics.max_capacity=8")
	setLimit(p, "2024-01", new(0.0), "press broke")
	p.CloseThrough("2024-01")
	expectReason(p,
		"30 of 30 wait because a planner has limited production: 2024-01 was limited to 0 by works (press broke)")
	p.CloseThrough("2024-02")
	expectReason(p, "22 of 30 wait for capacity: 2024-02 could build no more than 8")
	p.ExpectFate("A", `"late":{"since":"2024-01","cause":"capacity"}`)
}

func TestUnshippedOrdersBlamePartsOnlyIfTheStockIsShort(t *testing.T) {
	t.Parallel()
	p := dueInJanuary(t, followsShipments, "supply.opening_stock=35")
	p.Accept(planner.Order("2024-01-05", "B", 10, "2024-06-10"), planner.Purchase("", "PO-7", 40, "2024-01-20"))
	p.CloseThrough("2024-01")
	expectReason(p, "30 of 30 are overdue to ship")
	p.Accept(planner.Fact("", "order.shipped", `"order_id":"B"`))
	expectReason(p,
		"30 of 30 are overdue to ship, probably for lack of parts: "+
			"the stock is 25, and PO-7 from acme is 1 month overdue")

	simulatedStock := dueInJanuary(t, followsShipments, "supply.receipts=simulated")
	simulatedStock.CloseThrough("2024-01")
	expectReason(simulatedStock, "30 of 30 are overdue to ship")
}

// In a cycle that may fall short, horizon learns the backlog from inventory only after
// it has published the version. A reader must wait for that exchange.
func TestTheStateRightAfterACloseHasItsBacklog(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "supply.max_backup=4", "horizon.frozen=0")
	for month := 1; month <= 12; month++ {
		period := fmt.Sprintf("2024-%02d", month)
		p.Publish(planner.Order(period+"-05", period, 10, period+"-20"))
		if month%4 == 3 {
			continue // the next tick closes two periods
		}
		p.Publish(planner.Fact("", "period.ticked", `"period":"`+period+`"`))
		state, err := p.State(p.Ctx)
		testenv.Check(t, err)
		if !state.Current {
			continue // the machine is too busy, and the state says so
		}
		planner.Equal(t, period+" is aligned", state.Aligned, true)
		planner.Equal(t, period+"'s backlog", state.Book.Backlog, float64(6*month))
	}
	_, err := p.AwaitCycle(p.Ctx, 11)
	testenv.Check(t, err)
	planner.Has(t, p.MustStatus(), `"current":true,"backlog":72,"on_book":72,"stock":0`)
	planner.Has(t, p.MustPreview().Row, `"backlog":68`)
}

func TestListingLateAndFlaggedOrders(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followsShipments)
	shipped := func(members string) events.Fact { return planner.Fact("", "order.shipped", members) }
	p.Accept(
		planner.Order("2023-11-05", "opening", 5, "2023-12-10"),
		planner.Order("2023-12-05", "late", 5, "2024-01-10"),
		planner.Order("2023-12-05", "caught up", 5, "2024-01-10"),
		planner.Order("2023-12-05", "undone", 5, "2024-01-10"),
		planner.Order("2024-01-05", "moved", 130, "2024-04-10"),
		planner.Order("2024-01-05", "too much", 5, "2024-06-10"),
		planner.Order("2024-01-05", "fine", 5, "2024-06-10"),
		shipped(`"order_id":"undone"`),
		shipped(`"order_id":"too much","quantity":6`))
	p.CloseThrough("2024-01")
	p.Accept(shipped(`"order_id":"caught up"`), shipped(`"order_id":"undone","quantity":-2`))

	ids := func(fates []orderbook.Fate) (ids []string) {
		for _, fate := range fates {
			ids = append(ids, fate.Order)
		}
		return ids
	}
	list := func(filter twin.OrderFilter) []string {
		return ids(planner.AllPages(t, 2, func(paging twin.Paging) (twin.Page[orderbook.Fate], error) {
			return p.FilterOrders(p.Ctx, filter, paging)
		}))
	}
	planner.SameList(t, list(twin.OrderFilter{Late: true}), "opening", "late", "undone")
	planner.SameList(t, list(twin.OrderFilter{Late: true, Search: "N"}), "opening", "undone")
	planner.SameList(t, list(twin.OrderFilter{Flagged: true}), "moved", "too much")
	planner.SameList(t, list(twin.OrderFilter{Late: true, Flagged: true}))

	state, err := p.State(p.Ctx)
	testenv.Check(t, err)
	page, found, err := p.FilterLatestOrders(p.Ctx, state, twin.OrderFilter{Late: true}, twin.Paging{Limit: 2})
	testenv.Check(t, err)
	planner.SameList(t, ids(page.Items), "undone", "late")
	planner.Equal(t, "found", found, 3)
}
