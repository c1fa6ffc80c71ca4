package twin_test

import (
	"fmt"
	"testing"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/testenv"

	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv/planner"
)

// crowdedApril returns a plan in which orders for 140 have met April's limit of 118.
// Of the excess, 10 wait for May, 6 are rescued and 6 are lost.
func crowdedApril(t *testing.T) *planner.Planner {
	p := planner.New(t, "supply.opening_stock=30")
	p.Accept(
		planner.Order("2024-01-05", "A", 100, "2024-04-10"),
		planner.Order("2024-01-06", "B", 40, "2024-04-10"),
		planner.Purchase("2024-01-07", "PO", 50, "2024-03-15"))
	p.CloseThrough("2024-01")
	return p
}

func TestOutlook(t *testing.T) {
	t.Parallel()
	columns, err := crowdedApril(t).Outlook(t.Context(), 5)
	testenv.Check(t, err)
	planner.Each(t, columns[:5],
		`"period": "2024-01", "zone": "built", "orders": 0, "stock": 30`,
		`"period": "2024-02", "zone": "frozen", "sales_limit": null, "stock": 30`,
		`"period": "2024-03", "arrivals": 50, "stock": 80`,
		`"period": "2024-04", "zone": "frozen", "orders": 124, "forecast": 100, "sales_limit": 118,
			"demand": 118, "backup": 38, "stock": 0`,
		`"period": "2024-05", "zone": "flexible", "orders": 10, "sales_limit": 118, "demand": 100, "backup": 100`)
	planner.Has(t, columns[5], `"zone": "free"`)
}

func TestTheOutlookLeavesOverduePurchasesOutAsThePreviewDoes(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "horizon.frozen=1", "supply.max_backup=30")
	p.Accept(
		planner.Order("2024-01-05", "A", 100, "2024-02-10"),
		planner.Purchase("2024-01-07", "late", 250, "2024-01-20"),
		planner.Purchase("2024-01-07", "next", 40, "2024-03-20"))
	p.CloseThrough("2024-01")
	columns, err := p.Outlook(t.Context(), 0)
	testenv.Check(t, err)
	planner.Each(t, columns[:2],
		`"period": "2024-02", "arrivals": 0, "backup": 30, "backlog": 70, "waits_for_parts": 70, "stock": 0,
			"if_overdue_came": {"quantity": 250, "arrivals": 250, "backup": 0, "backlog": 0, "stock": 150}`,
		`"arrivals": 40, "backup": 30, "backlog": 100, "if_overdue_came": {"stock": 90}`)
	planner.Has(t, p.MustPreview(), `"overdue": 250, "row": {"primary_backup": 30, "backlog": 70, "stock": 0}`)

	p.Accept(planner.Fact("2024-02-02", "purchase.received", `"purchase_id":"late"`))
	columns, err = p.Outlook(t.Context(), 0)
	testenv.Check(t, err)
	planner.Equal(t, "the overdue case", columns[0].IfOverdueCame, nil)
	planner.Near(t, "stock", columns[0].Stock, 150)
}

func override(when, period string, limit float64) events.Fact {
	return planner.Fact(when, "limit.overridden", fmt.Sprintf(`"period":%q,"sales_limit":%v`, period, limit))
}

func TestTheOutlookSaysWhatSetEachLimit(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		sets  []string
		limit string
		setBy twin.LimitSource
	}{
		{nil, "118", twin.SetByForecast},
		{[]string{"horizon.min_sales_limit=150"}, "150", twin.SetByMinimum},
		{[]string{"economics.max_capacity=110"}, "110", twin.SetByCapacity},
		{[]string{"economics.max_capacity=300", "horizon.sales_limit=capacity"}, "300", twin.SetByCapacity},
		{[]string{"horizon.sales_limit=capacity"}, "null", ""},
	} {
		p := planner.New(t, test.sets...)
		p.Accept(override("2024-01-05", "2024-06", 0))
		p.CloseThrough("2024-01")
		columns, err := p.Outlook(t.Context(), 0)
		testenv.Check(t, err)
		frozenAndFlexible := columns[2:4]
		for _, column := range frozenAndFlexible {
			planner.Has(t, column, `"override": null, "sales_limit": `+test.limit)
			planner.Equal(t, "what set the limit", column.LimitSetBy, test.setBy)
		}
		// A shutdown sells nothing, so its forecast leaves no backlog.
		planner.Has(t, columns[4],
			`"period": "2024-06", "sales_limit": 0, "limit_set_by": "override", "override": 0, "backlog": 0`)
	}
}

func TestABreakdownInsideTheFenceIsProjectedAsBacklog(t *testing.T) {
	t.Parallel()
	p := crowdedApril(t)
	p.Accept(override("2024-02-05", "2024-04", 50))
	columns, err := p.Outlook(t.Context(), 0)
	testenv.Check(t, err)
	planner.Has(t, columns[2], `"period": "2024-04", "sales_limit": 118, "limit_set_by": "forecast", "override": 50,
		"backlog": 74, "waits_for_parts": 0`)
}

func TestACellOfTheWaterfallLeadsToItsOrders(t *testing.T) {
	t.Parallel()
	p := crowdedApril(t)
	p.Accept(planner.Order("2024-02-05", "C", 7, "2024-05-10"))
	p.CloseThrough("2024-02")
	moves := func(version, period string) []twin.OrderMove {
		return planner.AllPages(t, 2, func(paging twin.Paging) (twin.Page[twin.OrderMove], error) {
			return p.Movements(t.Context(), version, period, paging)
		})
	}
	planner.Each(t, moves("2024-01", "2024-04"),
		`"order_id": "A", "change": 100`,
		`"order_id": "B", "change": 40`,
		`"order_id": "B", "kind": "delayed", "change": -10`,
		`"kind": "rescued", "change": 0`,
		`"kind": "lost", "change": -6`)
	planner.Each(t, moves("2024-01", "2024-05"), `"order_id": "B", "change": 10`)
	planner.Each(t, moves("2024-02", "2024-05"), `"order_id": "C", "change": 7`)
}
