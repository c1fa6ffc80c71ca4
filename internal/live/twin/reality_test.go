package twin_test

import (
	"fmt"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
)

// These tests hold the model's rules on backlog, shipments and the planner's word
// to figures that were worked out on paper.

const followShipments = "customers.shipments=reported"

// shippedFact returns a shipment of an order. Members may add to its data.
func shippedFact(when, order, members string) events.Fact {
	return planner.Fact(when, "order.shipped", fmt.Sprintf(`"order_id":%q`, order)+members)
}

func changedFact(order, members string) events.Fact {
	return planner.Fact("", "order.changed", fmt.Sprintf(`"order_id":%q,`, order)+members)
}

func overrideFact(period, limit string) events.Fact {
	return planner.Fact("", "limit.overridden", fmt.Sprintf(`"period":%q,"sales_limit":%s`, period, limit))
}

// aprilIsShort returns a plan that has closed April with parts for 48 of its 60 units.
// Order A has 30 of those, and the later order B the other 30.
func aprilIsShort(t *testing.T, before ...events.Fact) *planner.Planner {
	t.Helper()
	p := planner.New(t, "supply.max_backup=8", "supply.opening_stock=40", "economics.late=2")
	p.Accept(planner.Order("2024-01-05", "A", 30, "2024-04-10"), planner.Order("2024-01-06", "B", 30, "2024-04-10"))
	if len(before) > 0 {
		p.Accept(before...)
	}
	planner.Has(t, p.CloseThrough("2024-04"),
		`"production":48,"primary_backup":8,"stock":0,"backlog":12,"backlog_cause":"parts","late_cost":24`)
	return p
}

// causesOfLastClose returns the causes of a period's change in the latest version.
func causesOfLastClose(t *testing.T, p *planner.Planner, period string) *nervousness.Causes {
	t.Helper()
	comparison, err := p.CompareVersions(p.Ctx, "", "")
	testenv.Check(t, err)
	for _, change := range comparison.Periods {
		if change.Period == period {
			return change.Causes
		}
	}
	t.Fatalf("the last two versions do not share %s", period)
	return nil
}

func TestAShortageFallsOnTheLastOrderAndIsBuiltFirst(t *testing.T) {
	t.Parallel()
	p := aprilIsShort(t, planner.Order("2024-01-02", "May", 5, "2024-05-10"))
	p.ExpectFate("A", `"built":30,"backlog":0`)
	p.ExpectFate("B", `"built":18,"on_book":12,"backlog":12,"late":{"since":"2024-04","periods":1,"cause":"parts"}`)
	planner.Has(t, p.MustStatus(), `"on_book":17,"summary":{"late_pct":20,"on_time_pct":80}`)

	planner.Has(t, p.CloseThrough("2024-05"), `"production":8,"backlog":9`)
	p.ExpectFate("B", `"built":26,"backlog":4`)
	p.ExpectFate("May", `"built":0,"backlog":5`)
}

func TestPriorityRanksFirstInTheBacklog(t *testing.T) {
	t.Parallel()
	p := aprilIsShort(t, changedFact("B", `"priority":0`), planner.Order("2024-01-20", "May", 5, "2024-05-10"))
	p.ExpectFate("A", `"backlog":12`)
	p.Accept(changedFact("May", `"priority":0`))
	p.CloseThrough("2024-05")
	p.ExpectFate("May", `"built":5,"priority":0`)
	p.ExpectFate("A", `"backlog":9`)
}

func TestPriorityRanksFirstAtTheFence(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.Accept(planner.Order("2024-01-05", "early", 100, "2024-04-10"),
		planner.Fact("2024-01-20", "order.placed", `"order_id":"urgent","quantity":26,"due":"2024-04-10","priority":0`))
	p.CloseThrough("2024-01")
	p.ExpectFate("urgent", `"delayed":0`)
	p.ExpectFate("early", `"delayed":8`)
}

func TestCancelledBacklogLeavesUnbuilt(t *testing.T) {
	t.Parallel()
	p := aprilIsShort(t)
	p.Accept(planner.Fact("", "order.cancelled", `"order_id":"B"`))
	planner.Has(t, p.CloseThrough("2024-05"), `"production":0,"backlog":0,"cancelled_frozen":0`)
	p.ExpectFate("B", `"built":18,"cancelled":12,"cancelled_frozen":0`)
	planner.Has(t, p.MustStatus(), `"summary":{"on_time_pct":100}`)
}

func TestALaterDueDateBooksBacklogAgainAndKeepsItsLateness(t *testing.T) {
	t.Parallel()
	p := aprilIsShort(t)
	p.Accept(changedFact("B", `"due":"2024-06-10"`), planner.Fact("", "stock.counted", `"quantity":50`))
	planner.Has(t, p.CloseThrough("2024-05"), `"production":0,"backlog":0,"plan":[0,0,0,12]`)
	p.CloseThrough("2024-08")
	p.ExpectFate("B", `"built":30`)
	planner.Has(t, p.MustStatus(), `"summary":{"on_time_pct":80}`)
}

func TestWhatWasCancelledTooLateGivesWayInAShortage(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "supply.max_backup=0", "supply.opening_stock=40")
	p.Accept(planner.Order("2024-01-05", "A", 30, "2024-04-10"), planner.Order("2024-01-06", "B", 30, "2024-04-10"))
	p.CloseThrough("2024-01")
	p.Accept(planner.Fact("", "order.cancelled", `"order_id":"A"`))
	planner.Has(t, p.CloseThrough("2024-04"), `"production":40,"cancelled_frozen":10,"backlog":0,"sales":900`)
	p.ExpectFate("A", `"cancelled":20,"cancelled_frozen":10`)
	p.ExpectFate("B", `"built":30`)
}

func TestAnOverrideIsTheSalesLimitAndACauseOfChurn(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "horizon.placing=[1,0]", "horizon.min_sales_limit=90")
	p.Accept(planner.Order("2024-01-05", "A", 100, "2024-05-10"), overrideFact("2024-05", "70"))
	planner.Has(t, p.CloseThrough("2024-02"), `"sales_limit":70,"flexibility":null,"delayed":10,"rescued":0,"lost":20`)
	planner.Has(t, causesOfLastClose(t, p, "2024-05"), `"fence":0,"planner":-30`)

	p.Accept(overrideFact("2024-06", "5"), overrideFact("2024-06", "null"))
	planner.Has(t, p.CloseThrough("2024-03"), `"sales_limit":118,"delayed":0`)
}

func TestABreakdownInsideTheFenceBecomesBacklog(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "economics.max_capacity=110")
	p.Accept(planner.Order("2024-01-05", "A", 100, "2024-04-10"), planner.Order("2024-01-05", "B", 60, "2024-05-10"))
	p.CloseThrough("2024-03")
	p.Accept(overrideFact("2024-04", "0"))
	planner.Has(t, p.CloseThrough("2024-04"),
		`"production":0,"backlog":100,"backlog_cause":"override","plan":[100,60,0,0]`)
	planner.Has(t, p.CloseThrough("2024-05"), `"production":110,"backlog":50,"backlog_cause":"capacity"`)
	p.ExpectFate("B", `"built":10,"backlog":50`)
}

func TestReinstatedUnitsRankAsDelayedAndAreNotFresh(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "customers.patience=0", "customers.accept_negotiation=0")
	p.Accept(planner.Order("2024-01-02", "May", 110, "2024-05-10"), planner.Order("2024-01-05", "A", 130, "2024-04-10"))
	planner.Has(t, p.CloseThrough("2024-01"), `"lost":12`)
	p.Accept(changedFact("A", `"reinstate":true,"reason":"they will wait"`))
	planner.Has(t, p.CloseThrough("2024-02"), `"fresh":110,"lost":4,"arrived":0`)
	reasons := p.ExpectFate("A", `"ordered":130,"on_book":130,"lost":0`)
	planner.Equal(t, "reason", reasons[2], "12 that were lost are booked again in May: they will wait")
	p.ExpectFate("May", `"lost":4`)
}

func TestReinstateWithANewQuantityLeavesTheLossAlone(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "customers.patience=0", "customers.accept_negotiation=0")
	p.Accept(planner.Order("2024-01-05", "A", 130, "2024-04-10"))
	p.CloseThrough("2024-01")
	p.Accept(changedFact("A", `"reinstate":true,"quantity":131`))
	p.ExpectFate("A", `"on_book":119,"lost":12`)
}

func TestAnEarlyOrderHidesNoLateOne(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followShipments, "supply.opening_stock=25")
	p.Accept(planner.Order("2024-01-05", "late", 30, "2024-04-10"),
		planner.Order("2024-01-05", "early", 30, "2024-05-10"))
	p.CloseThrough("2024-03")
	p.Accept(shippedFact("2024-04-02", "early", ""))
	planner.Has(t, p.CloseThrough("2024-04"),
		`"production":30,"backlog":30,"backlog_cause":"not_shipped","primary_backup":5,"plan":[30,0,0,0]`)
	planner.Has(t, causesOfLastClose(t, p, "2024-05"), `"shipments":-30,"changes":0`)
	planner.Has(t, p.MustPreview().Need, `"backlog":30`)
	p.CloseThrough("2024-05")
	planner.Has(t, p.MustStatus(), `"on_book":30,"summary":{"on_time_pct":50}`)
}

func TestAShipmentReportedLateCountsAsOnTimeByItsOwnDate(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followShipments)
	p.Accept(planner.Order("2024-01-05", "A", 30, "2024-04-10"))
	planner.Has(t, p.CloseThrough("2024-04"), `"production":0,"backlog":30`)
	planner.Has(t, p.Accept(shippedFact("2024-04-09", "A", "")), `"late":true`)
	planner.Has(t, p.CloseThrough("2024-05"), `"production":30,"backlog":0`)
	p.ExpectSchedule("A", "30 in 2024-04")
	planner.Has(t, p.MustStatus(), `"summary":{"on_time_pct":100}`)

	p.Accept(shippedFact("", "A", `,"quantity":-100`))
	planner.Has(t, p.CloseThrough("2024-06"), `"production":-30,"backlog":30,"stock":30`)
	planner.Has(t, p.MustStatus(), `"summary":{"on_time_pct":0}`)
}

func TestACorrectionPutsAnEarlyShipmentBackInItsPeriod(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followShipments)
	p.Accept(planner.Order("2024-01-05", "A", 30, "2024-04-10"), shippedFact("2024-01-20", "A", `,"quantity":35`))
	p.ExpectFate("A", `"shipped":35,"shipped_beyond":5,"on_book":0,"flags":["over_shipped"]`)
	p.CloseThrough("2024-01")
	p.Accept(shippedFact("", "A", `,"total":20`))
	p.ExpectSchedule("A", "20 in 2024-01, 10 in 2024-04")
	p.ExpectFate("A", `"shipped":20,"shipped_beyond":0`)
	p.SendExpecting(events.Duplicate, shippedFact("", "A", `,"total":20`))
}

func TestWithReportedShipmentsTheFenceLosesNothing(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followShipments)
	p.Accept(planner.Order("2024-01-05", "A", 200, "2024-04-10"))
	planner.Has(t, p.CloseThrough("2024-01"), `"delayed":82,"rescued":0,"lost":0`)
	p.ExpectFate("A", `"on_book":200,"flags":["over_limit"]`)
	p.Accept(planner.Fact("", "order.cancelled", `"order_id":"A"`))
	p.ExpectFate("A", `"cancelled":200,"cancelled_frozen":0`)
	planner.Has(t, p.CloseThrough("2024-02"), `"plan":[0,0,0,0]`)
}

func TestWhatHasShippedIsNotCutFromTheOpenPeriod(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followShipments, "horizon.frozen=0")
	p.Accept(planner.Order("2024-01-05", "A", 150, "2024-01-25"), shippedFact("2024-01-20", "A", `,"quantity":140`))
	planner.Has(t, p.CloseThrough("2024-01"), `"production":140,"delayed":10,"backlog":0,"plan":[140]`)
}

func TestTheOpeningBacklogIsWhatHadNotShippedByTheStart(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followShipments)
	p.Accept(planner.Order("2023-10-05", "A", 30, "2023-11-10"), shippedFact("2023-11-09", "A", `,"quantity":20`))
	planner.Has(t, p.CloseThrough("2024-01"), `"production":0,"backlog":10,"arrived":0`)
	p.ExpectFate("A", `"shipped":20,"backlog":10,"late":{"since":"2023-11","periods":3}`)
}

func TestAShipmentDatedBeforeItsOrderCountsOnTheOrdersDay(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followShipments)
	p.SendExpecting(events.Waiting, planner.Order("2024-03-05", "A", 30, "2024-06-10"),
		shippedFact("2024-05-01", "A", `,"quantity":1`), shippedFact("2024-02-20", "A", `,"quantity":20`))
	planner.Has(t, p.CloseThrough("2024-02"), `"production":0`)
	planner.Has(t, p.CloseThrough("2024-03"), `"production":20`)
	p.ExpectSchedule("A", "20 in 2024-03, 10 in 2024-06")
}

func TestTurningToReportedShipmentsSettlesWhatTheModelHadDecided(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	// April takes 118, rescues 11, delays 10 and loses 11.
	p.Accept(planner.Order("2024-01-05", "A", 150, "2024-04-10"), shippedFact("2024-01-06", "A", `,"total":145`))
	planner.Has(t, p.CloseThrough("2024-01"), `"production":0,"shipped":145,"rescued":11,"lost":11`)
	p.ExpectFate("A", `"shipped":145,"built":0,"on_book":139,"lost":11`)

	p.MustConfigure(followShipments)
	p.ExpectFate("A", `"shipped":145,"built":145,"on_book":0,"lost":5`)
	planner.Has(t, p.CloseThrough("2024-02"), `"production":145`)
	planner.Has(t, p.CloseThrough("2024-04"), `"production":0,"negotiated":0`)
}

func TestAShipmentOfWhatTheModelHasBuiltIsNotBuiltTwice(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.Accept(planner.Order("2024-01-05", "A", 126, "2024-04-10"))
	p.CloseThrough("2024-04")
	p.MustConfigure(followShipments)
	p.Accept(shippedFact("2024-04-10", "A", `,"quantity":120`))
	p.ExpectFate("A", `"shipped":120,"built":120,"on_book":6,"shipped_beyond":0`)
	planner.Has(t, p.CloseThrough("2024-05"), `"production":2,"backlog":6`)
}

func TestCoverBuysABufferWhereTheLeadTimeIsFrozen(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "policy.cover=1.5", "policy.safety_stock={alpha: 0.5, beta: 0}")
	planner.Has(t, p.CloseThrough("2024-01"), `"requirement":150`)
}

func TestWithoutACapacityThereIsNoSalesLimit(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "horizon.sales_limit=capacity")
	p.Accept(planner.Order("2024-01-05", "A", engine.MaxQuantity, ""))
	planner.Has(t, p.CloseThrough("2024-01"), `"sales_limit":null,"flexibility":null,"delayed":0,"lost":0`)
}
