package twin_test

import (
	"testing"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
	"github.com/timefence/timefence/services/intake"
)

// These tests follow orders that change after they have shipped or been lost.

func cancelledFact(order string) events.Fact {
	return planner.Fact("", "order.cancelled", `"order_id":"`+order+`"`)
}

// followingApril returns a plan that follows shipments, and has the orders A and B of 10
// each. Both are due in April, which is open.
func followingApril(t *testing.T) *planner.Planner {
	t.Helper()
	p := planner.New(t, followShipments, "horizon.frozen=0")
	p.Accept(planner.Order("2024-01-05", "A", 10, "2024-04-10"), planner.Order("2024-01-05", "B", 10, "2024-04-10"))
	p.CloseThrough("2024-03")
	return p
}

func TestOnTimeDeliveryAfterCorrections(t *testing.T) {
	t.Parallel()
	shipA, shipB := shippedFact("", "A", ""), shippedFact("", "B", "")
	undoA := shippedFact("", "A", `,"quantity":-10`)
	for name, c := range map[string]struct {
		april, may []events.Fact
		want       string
	}{
		"missed, postponed, shipped and undone": {
			april: []events.Fact{shipB},
			may:   []events.Fact{changedFact("A", `"due":"2024-07-10"`), shipA, undoA},
			want:  "50",
		},
		"shipped, postponed and undone": {
			april: []events.Fact{shipA, shipB},
			may:   []events.Fact{changedFact("A", `"due":"2024-08-10"`), undoA},
			want:  "50",
		},
		"shipped, postponed in time, undone and shipped again": {
			april: []events.Fact{shipA, changedFact("A", `"due":"2024-05-10"`), undoA},
			may:   []events.Fact{shippedFact("", "A", "")},
			want:  "50",
		},
		"shipped, cancelled and undone": {
			april: []events.Fact{shipA, shipB, cancelledFact("A")},
			may:   []events.Fact{undoA},
			want:  "100",
		},
		"shipped beyond the order, which is then raised": {
			april: []events.Fact{shippedFact("", "A", `,"quantity":30`)},
			may:   []events.Fact{changedFact("A", `"quantity":30`)},
			want:  "75",
		},
		"the same, and undone": {
			april: []events.Fact{shippedFact("", "A", `,"quantity":30`), changedFact("A", `"quantity":30`)},
			may:   []events.Fact{undoA},
			want:  "50",
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := followingApril(t)
			p.Accept(c.april...)
			p.CloseThrough("2024-04")
			p.Accept(c.may...)
			p.CloseThrough("2024-09")
			planner.Has(t, p.MustStatus().Summary, `"on_time_pct":`+c.want)
		})
	}
}

func TestACorrectionIsHistoryIfWhatItUndoesWas(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followShipments)
	p.Accept(planner.Order("2023-10-05", "old", 10, "2023-12-10"), shippedFact("2023-12-09", "old", ""),
		shippedFact("2024-01-05", "old", `,"total":4`))
	p.Accept(planner.Order("2023-10-05", "new", 10, "2024-01-10"), shippedFact("2024-01-09", "new", ""),
		shippedFact("2023-12-05", "new", `,"quantity":-3`))
	planner.Has(t, p.CloseThrough("2024-01"), `"production":7,"backlog":9,"due":10,"on_time":7`)
}

func TestAnUndatedOrderFromBeforeTheStartIsNotOverShipped(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followShipments)
	p.Accept(planner.Order("2023-12-05", "A", 10, ""), shippedFact("2024-01-05", "A", ""))
	planner.Has(t, p.CloseThrough("2024-01"), `"production":10`)
	p.ExpectFate("A", `"ordered":10,"shipped":10,"shipped_beyond":0`)
}

func TestTurningToShipmentsBeforeTheFirstCloseFindsTheOpeningBacklog(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.Accept(planner.Order("2023-10-05", "A", 30, "2023-11-10"), shippedFact("2023-11-09", "A", `,"quantity":20`),
		changedFact("A", `"quantity":28`), planner.Order("2023-10-05", "B", 5, "2023-11-10"), cancelledFact("B"))
	p.MustConfigure(followShipments)
	planner.Has(t, p.CloseThrough("2024-01"), `"production":0,"backlog":8`)
	p.ExpectFate("A", `"ordered":28,"shipped":20,"backlog":8`)
}

func TestRecordedShipmentsKeepTheirDatesAndTheirExcess(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "supply.max_backup=0")
	p.Accept(planner.Order("2024-01-05", "A", 10, "2024-04-10"))
	p.CloseThrough("2024-04")
	p.Accept(shippedFact("2024-04-09", "A", `,"quantity":9`), shippedFact("2024-05-09", "A", `,"quantity":5`))
	p.MustConfigure(followShipments)
	planner.Has(t, p.CloseThrough("2024-05"), `"production":14,"backlog":0,"on_time":9`)
	p.ExpectFate("A", `"shipped":14,"built":14,"flags":["over_shipped"]`)
}

func TestAShipmentAfterACorrectionIsToldAsOne(t *testing.T) {
	t.Parallel()
	p := followingApril(t)
	p.Accept(shippedFact("", "A", `,"quantity":4`))
	planner.Has(t, p.Accept(shippedFact("", "A", `,"quantity":-9`)),
		`"reason":"order \"A\" had shipped only 4, so that much is undone"`)
	p.Accept(shippedFact("2024-04-09", "A", ""))
	reasons := p.ExpectFate("A", `"shipped":10`)
	planner.SameList(t, reasons[3:], "10 shipped on 2024-04-09, as planned")
}

// lostFifty returns a plan in which April is full, and order A has lost all its 50.
func lostFifty(t *testing.T) *planner.Planner {
	t.Helper()
	p := planner.New(t, "customers.patience=0", "customers.accept_negotiation=0")
	p.Accept(planner.Order("2024-01-02", "B", 118, "2024-04-10"), planner.Order("2024-01-05", "A", 50, "2024-04-10"))
	planner.Has(t, p.CloseThrough("2024-01"), `"lost":50`)
	return p
}

func TestWhatTheCustomerHasWithdrawnIsNotReinstated(t *testing.T) {
	t.Parallel()
	p := lostFifty(t)
	p.Accept(changedFact("A", `"quantity":10`))
	changed, err := p.Reinstate(p.Ctx, "planner", "A", "", "")
	testenv.Check(t, err)
	planner.Has(t, changed,
		`"on_book":10,"lost":40,"notes":["40 stay lost, because the order was lowered or cancelled since"]`)

	p = lostFifty(t)
	const revive = `"reinstate":true,"quantity":50`
	p.Accept(cancelledFact("A"), changedFact("A", revive), changedFact("A", revive))
	p.ExpectFate("A", `"on_book":50`)

	p.Accept(planner.Fact("", "order.placed", `"order_id":"C","line":1,"quantity":90,"due":"2024-05-10"`))
	planner.Has(t, p.CloseThrough("2024-02"), `"lost":22`)
	const reviveLine = `"line":1,"reinstate":true,"quantity":90`
	p.Accept(cancelledFact("C"), changedFact("C", reviveLine), changedFact("C", reviveLine))
	p.ExpectFate("C", `"on_book":90`)
}

func TestReinstatedUnitsStayStaleWhenTheyMove(t *testing.T) {
	t.Parallel()
	p := lostFifty(t)
	p.Accept(changedFact("A", `"reinstate":true`), changedFact("A", `"due":"2024-06-10"`))
	planner.Has(t, p.CloseThrough("2024-03"), `"fresh":0,"plan":[0,118,0,50]`)
}

func TestAPriorityOutlastsWhatIsBuiltAndReachesNewLines(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.Accept(planner.Order("2024-01-05", "A", 5, "2024-04-10"), changedFact("A", `"priority":0`))
	p.CloseThrough("2024-04")
	p.Accept(planner.Order("2024-05-02", "B", 118, "2024-08-10"),
		planner.Fact("2024-05-09", "order.changed", `"order_id":"A","quantity":8`),
		planner.Fact("2024-05-09", "order.placed", `"order_id":"A","line":2,"quantity":4,"due":"2024-08-10"`))
	p.CloseThrough("2024-05")
	p.ExpectFate("A", `"delayed":0`)
	p.ExpectFate("B", `"delayed":7`)
}

func TestAPlannersWordDoesNotWaitBehindALaterShipment(t *testing.T) {
	t.Parallel()
	p := followingApril(t)
	p.SendExpecting(events.Waiting, shippedFact("2024-06-02", "A", `,"quantity":1`))
	p.Accept(changedFact("A", `"priority":0`), shippedFact("", "A", `,"quantity":2`))
	p.SendExpecting(events.Waiting, shippedFact("", "A", `,"total":9`))
}

func TestAShipmentWithoutALineSaysThatItLeavesTheOtherLines(t *testing.T) {
	t.Parallel()
	p := followingApril(t)
	p.Accept(planner.Fact("", "order.placed", `"order_id":"A","line":2,"quantity":5`))
	planner.Equal(t, "reason", p.Accept(shippedFact("", "A", `,"quantity":4`)).Reason, intake.OnlyUnnamedLine)
	changed, err := p.Ship(p.Ctx, "planner", "A", twin.Shipment{})
	testenv.Check(t, err)
	planner.Has(t, changed, `"shipped":15,"on_book":0`)
	planner.SameList(t, changed.Notes)
}
