package twin_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
)

// expectSameRow compares rows by their JSON, in which undefined figures are equal too.
// A preview has no delivery, since that follows single orders.
func expectSameRow(t testenv.Failer, previewed, closed engine.Row) {
	t.Helper()
	closed.Delivery = engine.Delivery{}
	planner.Equal(t, "row", string(testenv.JSON(t, previewed)), string(testenv.JSON(t, closed)))
}

func TestPreviewShowsTheCloseAndStoresNothing(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "suppliers.acme.lead_time=4")
	p.Accept(planner.Order("2024-01-05", "A", 140, ""))
	p.ExpectNothingStored(func() {
		// 22 over: 10 delayed, 6 rescued, 6 lost. April's 118 and May's forecast are bought.
		planner.Has(t, p.MustPreview(), `"current":true,"row":{"period":"2024-01","plan":[0,0,0,124]},
			"proposals":[{"quantity":218}],
			"fence":[{"period":"2024-04","booked":140,"sales_limit":118,"delayed":10,"rescued":6,"lost":6}],
			"horizon":[{"zone":"frozen"},{},{"zone":"frozen"},
				{"period":"2024-04","zone":"flexible","quantity":124,"forecast":100}]`)
	})
	p.ExpectSchedule("A", "140 in 2024-04")
	expectSameRow(t, p.MustPreview().Row, p.CloseThrough("2024-01"))
}

func TestThePreviewSaysWhatItBuildsWithout(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "horizon.frozen=1", "supply.max_backup=30", "policy.cover=1")
	p.Accept(
		planner.Order("2024-01-05", "A", 100, "2024-02-10"),
		planner.Order("2024-01-05", "B", 140, "2024-03-10"),
		planner.Purchase("2024-01-07", "late", 25, "2024-01-20"),
		planner.Purchase("2024-01-07", "due", 40, "2024-02-20"))
	p.CloseThrough("2024-01")
	preview := p.MustPreview()
	planner.SameList(t, preview.Sentences(),
		"2024-03 would freeze with 140 ordered against a sales limit of 118: 10 delayed, 6 rescued, 6 lost.",
		"30 would be built, with 30 from backup, leaving 0 in stock.",
		"70 would wait as backlog, for lack of parts.",
		"That leaves out 25 on order that are overdue, and 40 that are due in 2024-02 and have not come yet.",
		"If the 40 come in time, as the projection assumes, 30 come from backup and the backlog is 30.")
	planner.Equal(t, "arithmetic", supply.ExplainNeed(preview.Need),
		"124 frozen − 6 rescued + 70 backlog + 100 expected + 0 safety stock + 100 cover − 0 in stock"+
			" − 65 on order (65 of it overdue at the close) = 323 needed")
}

func TestThePreviewOfAPlanThatFollowsShipments(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "horizon.frozen=0", "horizon.sales_limit=capacity", "customers.shipments=reported",
		"supply.opening_stock=20")
	p.Accept(planner.Order("2024-01-05", "A", 10, "2024-01-10"), planner.Order("2024-01-05", "B", 100, "2024-02-10"))
	p.CloseThrough("2024-01")
	p.Accept(planner.Fact("2024-02-09", "order.shipped", `"order_id":"B","quantity":60`))
	planner.SameList(t, p.MustPreview().Sentences(),
		"2024-02 would freeze with 100 ordered, and no sales limit.",
		"60 have shipped so far, which leaves 0 in stock.",
		"Those shipments used 40 more parts than the stock held. Report the receipts, or count the stock.",
		"40 have not shipped and would become backlog, on top of 10 from earlier periods.",
		"If you ship all that parts and capacity allow, as the projection assumes, "+
			"90 come from backup and the backlog is 0.")
}

// drawSets draws a value for each of the settings that change how a cycle goes.
func drawSets(t *rapid.T) []string {
	var sets []string
	for _, choices := range [][]string{
		{"horizon.frozen", "0", "1", "3"},
		{"horizon.placing", "[1]", "[0.5, 0.3, 0.2]"},
		{"horizon.moving_average", "1", "3"},
		{"units", "whole", "fractional"},
		{"policy.flexibility.beta", "0", "0.13"},
		{"supply.receipts", "reported", "simulated"},
		{"horizon.sales_limit", "forecast", "capacity"},
		{"supply.netting", "position", "projected"},
		{"suppliers.acme.lead_time", "1", "{min: 1, max: 5}"},
	} {
		sets = append(sets, choices[0]+"="+rapid.SampledFrom(choices[1:]).Draw(t, choices[0]))
	}
	return sets
}

// drawFacts draws some facts dated around a month. They may name orders, purchases and
// proposals that do not exist.
func drawFacts(t *rapid.T, month int) []events.Fact {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) events.Fact {
		id := fmt.Sprint(rapid.IntRange(0, 5).Draw(t, "id"))
		quantity := float64(rapid.IntRange(0, 15).Draw(t, "tens") * 11)
		when := fmt.Sprintf("2024-%02d-10", max(1, month+rapid.IntRange(-1, 1).Draw(t, "shift")))
		due := fmt.Sprintf("2024-%02d-10", month+rapid.IntRange(0, 6).Draw(t, "due"))
		choices := []events.Fact{
			planner.Order(when, id, quantity, ""),
			planner.Order(when, id, quantity, due),
			planner.Purchase(when, id, quantity, due),
			planner.Fact(when, "order.changed", fmt.Sprintf(`"order_id":%q,"quantity":%v,"due":%q`, id, quantity, due)),
			planner.Fact(when, "order.cancelled", fmt.Sprintf(`"order_id":%q`, id)),
			planner.Fact(when, "forecast.revised", fmt.Sprintf(`"periods":{%q:%v}`, due, quantity)),
			planner.Fact(when, "purchase.received", fmt.Sprintf(`"purchase_id":%q,"quantity":%v`, id, quantity)),
			planner.Fact(when, "proposal.approved", fmt.Sprintf(`"proposal_id":"2024-%02d-acme"`, month-1)),
			planner.Fact(when, "stock.counted", fmt.Sprintf(`"quantity":%v`, quantity)),
		}
		return choices[rapid.IntRange(0, len(choices)-1).Draw(t, "kind")]
	}), 3, 12).Draw(t, "facts")
}

func TestPreviewEqualsTheRowThatTheCloseWrites(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		p := planner.Blank(t, drawSets(t)...)
		for month := range rapid.IntRange(2, 5).Draw(t, "months") {
			p.Publish(drawFacts(t, month+1)...)
			if rapid.IntRange(0, 2).Draw(t, "settings") == 0 {
				p.MustConfigure(drawSets(t)...)
			}
			preview := p.MustPreview().Row
			expectSameRow(t, preview, p.CloseThrough(preview.Period))
		}
	})
}
