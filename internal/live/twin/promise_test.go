package twin_test

import (
	"fmt"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
)

func TestPromiseFindsTheRoomAndBooksNothing(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.Accept(planner.Order("2024-01-05", "A", 125, "2024-04-10"), planner.Order("2024-01-05", "B", 100, "2024-05-10"))
	p.ExpectNothingStored(func() {
		// April is full, and delays 7 into May.
		promise, err := p.Promise(p.Ctx, 50, 0)
		testenv.Check(t, err)
		planner.Has(t, promise, `"complete":"2024-06","unplaced":0,
			"decided_by":"sales_limit","backup":0,"needs_purchase":true`)
		planner.Equal(t, "reason", promise.Reason, "50 can be built by 2024-06: 11 in 2024-05, 39 in 2024-06. "+
			"The sales limit decides; it follows the forecast. "+
			"It needs parts that are not ordered yet; those bought at the close of 2024-01 arrive in 2024-03.")
		promise, err = p.Promise(p.Ctx, 50, engine.NewDate(2024, 9, 20))
		testenv.Check(t, err)
		planner.Has(t, promise, `"complete":"2024-09","decided_by":"none"`)
		planner.Equal(t, "reason", promise.Reason, "50 can be built in 2024-09. "+
			"It needs parts that are not ordered yet; those bought at the close of 2024-01 arrive in 2024-03.")
	})
	for _, quantity := range []float64{0, -1, 1.5, 1e13} {
		_, err := p.Promise(p.Ctx, quantity, 0)
		planner.Refused(t, err, fault.Invalid, "quantity")
	}
}

func TestPromiseSaysWhereThereIsNoRoom(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	// April to December take 118 each. After that there is no forecast, and no order to make one of.
	promise, err := p.Promise(p.Ctx, 1100, 0)
	testenv.Check(t, err)
	planner.Near(t, "unplaced", promise.Unplaced, 1100-9*118)
	planner.Equal(t, "complete", promise.Complete, "")
	planner.Equal(t, "decided by", promise.DecidedBy, engine.SalesLimitConstraint)
}

func TestPlacingAPromisedScheduleDelaysNothing(t *testing.T) {
	t.Parallel()
	for _, sets := range [][]string{
		nil,
		{"policy.flexibility={alpha: 0.5, beta: 0.25}"},
		{"policy.flexibility={alpha: 0.5, beta: 0.3}", "units=fractional"},
		{"economics.max_capacity=105", "horizon.frozen=0"},
	} {
		p := planner.New(t, sets...)
		p.Accept(planner.Order("2024-01-05", "A", 90, "2024-04-10"), planner.Order("2024-01-05", "B", 60, "2024-05-10"))
		promise, err := p.Promise(p.Ctx, 500, 0)
		testenv.Check(t, err)
		for _, slot := range promise.Schedule {
			line := fmt.Sprintf(`"order_id":"promised","line":%q,"quantity":%v,"due":"%[1]s-15"`,
				slot.Period, slot.Quantity)
			p.Accept(planner.Fact("2024-01-20", "order.placed", line))
		}
		p.CloseThrough(promise.Complete)
		p.ExpectFate("promised", `"built":500,"delayed":0,"rescued":0,"lost":0`)
		planner.Has(t, p.MustStatus().Summary, `"delayed_pct":0,"lost_pct":0`)
	}
}

func mustPromise(p *planner.Planner, quantity float64) *twin.Promise {
	p.T.Helper()
	promise, err := p.Promise(p.Ctx, quantity, 0)
	testenv.Check(p.T, err)
	return promise
}

func TestAPromiseSaysWhatRestsOnBackup(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "suppliers.acme.lead_time=10", "supply.opening_stock=20")
	promise := mustPromise(p, 50)
	planner.Has(t, promise, `"complete":"2024-04","decided_by":"frozen_horizon","backup":30,
		"without_backup":{"complete":"2024-11","decided_by":"parts","needs_purchase":true,
			"schedule":[{"period":"2024-04","quantity":20},{"period":"2024-11","quantity":30}]}`)
	planner.Equal(t, "reason", promise.Reason, "50 can be built in 2024-04, but only with 30 from backup supply. "+
		"The frozen horizon decides: 2024-04 is the first period that takes new orders. "+
		"The plan assumes that backup never runs out; supply.max_backup limits it. "+
		"Normal supply alone could do it by 2024-11. "+
		"That needs parts that are not ordered yet; those bought at the close of 2024-01 arrive in 2024-11.")
}

func TestAPromiseDoesNotCountOnOverduePurchases(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "suppliers.acme.lead_time=8", "supply.max_backup=0")
	p.Accept(planner.Purchase("2024-01-07", "PO", 500, "2024-01-20"))
	p.CloseThrough("2024-01")
	promise := mustPromise(p, 50)
	planner.Has(t, promise, `"complete":"2024-10","decided_by":"parts","overdue":500`)
	planner.Equal(t, "reason", promise.Reason, "50 can be built in 2024-10. "+
		"Parts decide: the booked orders get theirs first, and the plan has no backup supply. "+
		"It needs parts that are not ordered yet; those bought at the close of 2024-02 arrive in 2024-10. "+
		"The 500 on order that are overdue are not counted.")

	p.Accept(planner.Fact("2024-02-02", "purchase.received", `"purchase_id":"PO"`))
	planner.Has(t, mustPromise(p, 50), `"complete":"2024-05","decided_by":"frozen_horizon","needs_purchase":false`)
}

func TestAPromiseWaitsBehindTheBacklog(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "horizon.frozen=1", "horizon.sales_limit=capacity", "economics.max_capacity=100",
		"supply.opening_stock=1000")
	p.Accept(planner.Order("2024-01-05", "A", 100, "2024-02-10"), planner.Order("2024-01-05", "B", 100, "2024-03-10"))
	p.CloseThrough("2024-01")
	p.Accept(override("2024-02-05", "2024-02", 20))
	p.CloseThrough("2024-02")
	planner.Equal(t, "reason", mustPromise(p, 50).Reason, "50 can be built by 2024-05: 20 in 2024-04, 30 in 2024-05. "+
		"Capacity decides: a month builds at most 100, and the backlog of 80 and the booked orders go first.")

	p.Accept(override("2024-03-05", "2024-05", 0), override("2024-03-05", "2024-06", 0),
		override("2024-03-05", "2024-04", 0))
	planner.Equal(t, "reason", mustPromise(p, 10).Reason, "10 can be built in 2024-07. "+
		"An override decides: 2024-04 is limited to 0, 2024-05 is limited to 0, 2024-06 is limited to 0.")
}
