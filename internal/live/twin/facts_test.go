package twin_test

import (
	"testing"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
)

// expectCounts expects the status and the lists to agree on some counts.
func expectCounts(p *planner.Planner, want events.Counts) {
	p.T.Helper()
	got := p.MustStatus().Facts
	planner.Equal(p.T, "a rejection has its time", !got.LastRejected.IsZero(), want.Rejected > 0)
	got.LastRejected = time.Time{}
	planner.Equal(p.T, "counts", got, want)
	var unfiltered events.Counts
	for _, f := range p.AllFacts("") {
		unfiltered.Add(f.Status)
		if f.Status != events.Accepted && f.Reason == "" {
			p.T.Fatalf("fact %s is %s without a reason", f.ID, f.Status)
		}
	}
	planner.Equal(p.T, "the list of all", unfiltered, want)
	planner.Equal(p.T, "the lists by status", events.Counts{
		Accepted: len(p.AllFacts(events.Accepted)), Duplicate: len(p.AllFacts(events.Duplicate)),
		Waiting: len(p.AllFacts(events.Waiting)), Rejected: len(p.AllFacts(events.Rejected)),
	}, want)
}

func TestEveryFactEndsInOneStatus(t *testing.T) {
	t.Parallel()
	p := planner.Blank(t)
	first := planner.Order("2024-01-05", "A", 10, "")
	later := planner.Order("2024-02-05", "B", 10, "")
	p.Publish(first, first, later, later,
		planner.Order("2024-02-06", "A", 10, ""), // waits, and is then rejected
		planner.Order("2024-01-05", "fraction", 1.5, ""),
		planner.Order("2024-01-05", "negative", -1, ""),
		planner.Order("2206-01-05", "mistyped", 1, ""),
		planner.Fact("", "order.returned", `"order_id":"A"`),
		planner.Fact("", "order.cancelled", `"order_id":"unknown"`),
		events.Fact{Data: []byte(`"no event"`)})
	expectCounts(p, events.Counts{Accepted: 2, Duplicate: 2, Waiting: 2, Rejected: 6})
	p.CloseThrough("2024-01")
	expectCounts(p, events.Counts{Accepted: 4, Duplicate: 2, Rejected: 7})
}

func TestARejectedFactSentAgainIsADuplicate(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	early := planner.Fact("", "order.changed", `"order_id":"A","quantity":5`)
	planner.Has(t, p.SendExpecting(events.Rejected, early), `"reason":"order \"A\" is unknown; place it first"`)
	p.Accept(planner.Order("", "A", 20, ""))
	p.SendExpecting(events.Duplicate, early)
	p.ExpectFate("A", `"on_book":20`)

	early.Source = "another ERP"
	p.Accept(early)
	p.ExpectFate("A", `"on_book":5`)
}

func TestFactsWaitForTheirPlan(t *testing.T) {
	t.Parallel()
	p := planner.Uncreated(t, planner.Shared())
	_, err := p.Facts(p.Ctx, "", onePage)
	planner.Refused(t, err, fault.NotFound, "no plan")
	first := planner.Order("2024-01-05", "A", 10, "2024-09-01")
	_, err = p.Send(p.Ctx, []events.Fact{first})
	planner.Refused(t, err, fault.NotFound, "no plan")

	p.Publish(
		first,
		first,
		planner.Order("2024-05-05", "B", 10, ""),
		planner.Fact("", "order.cancelled", `"order_id":"B"`),
		planner.Fact("", "period.ticked", `"period":"2024-03"`),
		planner.Fact("", "period.ticked", `"period":"2024-01"`))
	waiting := p.AllFacts(events.Waiting)
	planner.Equal(t, "waiting", len(waiting), 5)
	planner.Equal(t, "reason", waiting[0].Reason, "waits for the plan to be created")

	p.MustConfigure()
	expectCounts(p, events.Counts{Accepted: 3, Duplicate: 2, Waiting: 2})
	planner.Has(t, p.MustStatus(), `"open":"2024-04","on_book":10`)
}

func TestABatchWithAMistypedYearIsRefusedWhole(t *testing.T) {
	t.Parallel()
	p := planner.Blank(t)
	for _, mistyped := range []events.Fact{
		planner.Order("2206-01-05", "B", 1, ""),
		planner.Order("0026-01-05", "B", 1, ""),
		planner.Order("", "B", 1, "2206-01-05"),
		planner.Fact("", "forecast.revised", `"periods":{"2206-01":1}`),
		planner.Fact("", "period.ticked", `"period":"2206-01","force":true`),
	} {
		_, err := p.Send(p.Ctx, []events.Fact{planner.Order("", "A", 1, ""), mistyped})
		planner.Refused(t, err, fault.Invalid, "check the year")
	}
	expectCounts(p, events.Counts{Accepted: 1})
}

func TestSettingsSentAgainAsAnEventAreADuplicate(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	again := planner.Fact("", "plan.configured", "")
	again.Data = testenv.JSON(t, planner.Settings(t))
	p.SendExpecting(events.Duplicate, again)
	page, err := p.Settings(p.Ctx, onePage)
	testenv.Check(t, err)
	planner.Each(t, page.Items, `"version":1`)
}
