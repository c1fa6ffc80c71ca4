package twin_test

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
	"github.com/timefence/timefence/services"
)

func reopen(p *planner.Planner, from string) *twin.Reopening {
	p.T.Helper()
	reopening, err := p.Reopen(p.Ctx, "ada", from, "the year was mistyped")
	testenv.Check(p.T, err)
	return reopening
}

func TestWithdrawnCyclesStayReadableWithWhoAndWhy(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.Accept(planner.Order("2024-01-05", "A", 30, ""))
	p.CloseThrough("2024-04")
	planner.Has(t, reopen(p, "2024-03"), `"from":"2024-03","through":"2024-04","withdrawn":2`)
	planner.Has(t, reopen(p, "2024-03"), `"withdrawn":0`)
	reopen(p, "2024-02")
	planner.Has(t, p.MustStatus(), `"open":"2024-02","closed_through":"2024-01","current":true,"on_book":30`)

	planner.Each(t, planner.AllPages(t, 1, func(paging twin.Paging) (twin.Page[twin.Reopening], error) {
		return p.Reopenings(p.Ctx, paging)
	}),
		`"from":"2024-03","by":"ada","reason":"the year was mistyped",
		"ledger":[{"period":"2024-03"},{"period":"2024-04","production":30}]`,
		`"from":"2024-02","through":"2024-02","withdrawn":1`)
}

func TestALateFactCountsInItsOwnPeriodAfterAReopening(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.CloseThrough("2024-06")
	planner.Has(t, p.Accept(planner.Order("2024-02-05", "A", 30, "")), `"late":true`)
	reopen(p, "2024-01")
	planner.Has(t, p.MustStatus(), `"facts":{"waiting":1},"on_book":0`)
	planner.Has(t, p.CloseThrough("2024-02"), `"arrived":30`)
	p.ExpectSchedule("A", "30 in 2024-05")
}

func TestApprovedPurchasesStayOnOrderAfterAReopening(t *testing.T) {
	t.Parallel()
	const acme = "{name: acme, share: 0.6, lead_time: 2, unit_cost: 10}"
	const bolt = "{name: bolt, share: 0.4, lead_time: 2, unit_cost: 10}"
	p := planner.Buying(t, "suppliers=["+acme+", "+bolt+"]")
	p.CloseThrough("2024-03")
	p.Accept(planner.Fact("2024-04-02", "proposal.approved", `"proposal_id":"2024-03-acme"`))
	_, err := p.Reject(p.Ctx, "ada", "2024-03-bolt")
	testenv.Check(t, err)

	const kept = `"approved":[{"purchase_id":"2024-03-acme","supplier":"acme","quantity":60,"expected":"2024-05"}]`
	for _, from := range []string{"2024-02", "2024-01"} {
		planner.Has(t, reopen(p, from), kept)
		p.ExpectPurchases("", `"purchase_id":"2024-03-acme","origin":"approved","open":60,"expected":"2024-05"`)
		planner.Has(t, p.MustStatus(), `"on_order":60,"facts":{"rejected":0,"waiting":0}`)
	}

	p.CloseThrough("2024-04")
	planner.Has(t, reopen(p, "2024-03"), kept)

	// The ERP's own purchase still takes the approval's place.
	p.Accept(planner.Fact("", "purchase.placed",
		`"purchase_id":"PO","supplier":"acme","quantity":60,"proposal_id":"2024-03-acme"`))
	p.ExpectPurchases(twin.PurchaseOpen, `"purchase_id":"PO","open":60`)
	verification, err := p.Verify(p.Ctx)
	testenv.Check(t, err)
	planner.Has(t, verification, `"equal":true`)
}

func TestAKeptApprovalThatWasTakenBackStaysSo(t *testing.T) {
	t.Parallel()
	p := planner.Buying(t)
	p.CloseThrough("2024-03")
	p.Accept(planner.Fact("", "proposal.approved", `"proposal_id":"2024-03-acme","quantity":5`))
	reopen(p, "2024-03")
	p.CloseThrough("2024-03")
	p.Accept(planner.Fact("", "proposal.rejected", `"proposal_id":"2024-03-acme"`))
	planner.Has(t, reopen(p, "2024-03"), `"approved":[]`)
	p.ExpectPurchases(twin.PurchaseOpen)
}

func TestTurningTheClockOnReleasesIt(t *testing.T) {
	t.Parallel()
	p := planner.Blank(t)
	p.CloseThrough("2024-01")
	reopen(p, "2024-01")
	p.MustConfigure("calendar.close=auto")
	planner.Equal(t, "held", p.MustStatus().ClockHeld, false)
}

func TestAReopeningAnnouncesItselfAndNoOldEvent(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.CloseThrough("2024-06")
	p.MustStatus()
	var mu sync.Mutex
	var announced []string
	stop, err := p.Bus().Watch(p.Name, events.AllOf("*"), func(_ string, topic events.Topic) {
		mu.Lock()
		defer mu.Unlock()
		announced = append(announced, string(topic))
	})
	testenv.Check(t, err)
	defer stop()

	reopen(p, "2024-04")
	p.Accept(planner.Fact("", "stock.counted", `"quantity":5`))
	testenv.Eventually(t, "the count is announced", func() bool {
		mu.Lock()
		defer mu.Unlock()
		return len(announced) >= 3
	})
	mu.Lock()
	defer mu.Unlock()
	planner.SameList(t, announced, "log.changed", "intake.supply", "inventory.stock")
}

func TestAnEventAfterAReopeningHasAnIDThatWasNotUsedBefore(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	lastID := func() string {
		record, err := p.Bus().Last(p.Ctx, p.Name, events.KPICycle)
		testenv.Check(t, err)
		var envelope struct {
			ID string `json:"id"`
		}
		testenv.Check(t, json.Unmarshal(record.Data, &envelope))
		return envelope.ID
	}
	p.CloseThrough("2024-02")
	before := lastID()
	reopen(p, "2024-02")
	p.CloseThrough("2024-02")
	if lastID() == before {
		t.Errorf("the new cycle has the id %s too, so consumers would drop it", before)
	}
}

func TestFactsSentDuringAReopeningAllCount(t *testing.T) {
	t.Parallel()
	p := planner.New(t, "policy.flexibility.alpha=1000")
	var sent atomic.Int64
	done := make(chan struct{})
	var sending sync.WaitGroup
	sending.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(time.Millisecond):
				p.Publish(planner.Order("2024-01-05", fmt.Sprint(sent.Add(1)), 1, ""))
			}
		}
	})
	for range 3 {
		p.CloseThrough("2024-01")
		testenv.Eventually(t, "the plan is reopened", func() bool {
			_, err := p.Reopen(p.Ctx, "ada", "2024-01", "")
			return err == nil
		})
	}
	close(done)
	sending.Wait()
	planner.Has(t, p.CloseThrough("2024-01"), fmt.Sprintf(`"arrived":%d`, sent.Load()))
}

func TestATickThatCameBeforeTheSettingsCanBeWithdrawn(t *testing.T) {
	t.Parallel()
	p := planner.Uncreated(t, planner.Shared())
	p.Publish(planner.Order("2024-01-05", "A", 30, ""), planner.Fact("", "period.ticked", `"period":"2024-05"`))
	p.MustConfigure()
	planner.Has(t, reopen(p, "2024-03"), `"withdrawn":3`)
	planner.Has(t, p.MustStatus(), `"open":"2024-03","current":true,"facts":{"accepted":3,"waiting":0}`)
}

func TestBadReopeningsChangeNothing(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.CloseThrough("2024-02")
	p.ExpectNothingStored(func() {
		_, err := p.Reopen(p.Ctx, "", "February", "")
		planner.Refused(t, err, fault.Invalid, "from:")
		_, err = p.Reopen(p.Ctx, "", "2023-12", "")
		planner.Refused(t, err, fault.Invalid, "before the plan's first period, 2024-01")
		_, err = p.Reopen(p.Ctx, "", "2024-04", "")
		planner.Refused(t, err, fault.Conflict, "the open period is 2024-03")
		preview, err := p.PreviewReopen(p.Ctx, "", "2024-01", "")
		testenv.Check(t, err)
		planner.Has(t, preview, `"withdrawn":2`)
	})
}

func TestAReopeningHoldsTheClockUntilItIsReleased(t *testing.T) {
	t.Parallel()
	now := func() time.Time { return time.Date(2024, 4, 15, 0, 0, 0, 0, time.UTC) }
	plans := planner.PrivateTwin(t, now, services.Planning())
	var running sync.WaitGroup
	running.Go(func() { _ = plans.RunClock(t.Context()) })
	t.Cleanup(running.Wait)
	newClockedPlan := func() *planner.Planner {
		p := planner.Uncreated(t, plans)
		p.MustConfigure("calendar.close=auto", "calendar.grace=24h")
		testenv.Eventually(t, "March is closed", func() bool { return p.MustStatus().ClosedThrough == "2024-03" })
		return p
	}
	p := newClockedPlan()
	planner.Has(t, reopen(p, "2024-02"), `"clock_held":true`)

	// By the time that the clock has served two more plans, it has had its chance.
	newClockedPlan()
	newClockedPlan()
	planner.Has(t, p.MustStatus(), `"open":"2024-02","clock_held":true`)

	released, err := p.Release(p.Ctx)
	testenv.Check(t, err)
	planner.Has(t, released, `"was_held":true,"due":2`)
	testenv.Eventually(t, "the clock goes on", func() bool { return p.MustStatus().Open == "2024-04" })
}
