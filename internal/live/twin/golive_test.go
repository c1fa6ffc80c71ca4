package twin_test

import (
	"testing"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
)

// simulating returns a plan with a real purchase of 30 and a simulated one of 70 on order.
func simulating(t *testing.T) *planner.Planner {
	t.Helper()
	p := planner.Buying(t, "supply.receipts=simulated")
	p.Accept(planner.Purchase("2024-01-05", "PO", 30, "2024-03-10"))
	p.CloseThrough("2024-01")
	planner.Has(t, p.MustStatus(), `"on_order":100`)
	return p
}

// liveSettings returns the event that turns that plan to reported receipts.
func liveSettings(t *testing.T) events.Fact {
	t.Helper()
	settings := &events.PlanConfigured{Plan: planner.Settings(t, "horizon.frozen=1")}
	fact, err := events.NewFact("erp", "live", time.Time{}, settings)
	testenv.Check(t, err)
	return fact
}

func expectOnlyTheRealPurchase(p *planner.Planner) {
	p.T.Helper()
	p.ExpectPurchases(twin.PurchaseOpen, `"purchase_id":"PO"`)
	p.ExpectPurchases(twin.PurchaseDropped, `"origin":"simulated","status":"dropped","quantity":70,"open":0`)
	p.ExpectPurchases(twin.PurchaseClosed)
	status := p.MustStatus()
	planner.Has(p.T, status, `"on_order":30,"facts":{"rejected":0}`)
	planner.Equal(p.T, "leftover", status.LeftoverSimulated, twin.SimulatedPurchases{})
	planner.Has(p.T, p.CloseThrough("2024-03"), `"received":0`)
	verification, err := p.Verify(p.Ctx)
	testenv.Check(p.T, err)
	planner.Has(p.T, verification, `"equal":true`)
}

func TestGoingLiveDropsTheSimulatedPurchases(t *testing.T) {
	t.Parallel()
	p := simulating(t)
	version, _, err := p.Configure(p.Ctx, "buyer", planner.Settings(t, "horizon.frozen=1"))
	testenv.Check(t, err)
	planner.Has(t, version, `"version":2,"dropped":{"purchases":1,"quantity":70}`)
	facts := p.AllFacts("")
	settings, drop := facts[len(facts)-2], facts[len(facts)-1]
	planner.Has(t, drop, `"type":"timefence.simulated.dropped","by":"buyer"`)
	planner.Equal(t, "the drop's message", drop.Sequence, settings.Sequence)
	expectOnlyTheRealPurchase(p)
}

func TestRefusedSettingsDropNothing(t *testing.T) {
	t.Parallel()
	p := simulating(t)
	_, _, err := p.Configure(p.Ctx, "", planner.Settings(t, "supply.opening_stock=5"))
	planner.Refused(t, err, fault.Conflict, "opening_stock")
	p.ExpectNothingStored(func() {
		_, err = p.DropSimulated(p.Ctx, "")
		planner.Refused(t, err, fault.Conflict, "still simulates its purchases")
	})
	planner.Has(t, p.MustStatus(), `"on_order":100`)
}

func TestSettingsThatAreSentAsAnEventDropThemToo(t *testing.T) {
	t.Parallel()
	p := simulating(t)
	settings := liveSettings(t)
	_, verdicts, err := p.SendAndWait(p.Ctx, []events.Fact{settings, planner.Order("", "A", 1, "")})
	testenv.Check(t, err)
	planner.Each(t, verdicts, `"id":"live","status":"accepted"`, `"about":"order A","status":"accepted"`)
	p.SendExpecting(events.Duplicate, settings)
	expectOnlyTheRealPurchase(p)
}

func TestLeftoverSimulatedPurchasesCanBeDroppedLater(t *testing.T) {
	t.Parallel()
	p := simulating(t)
	planner.Equal(t, "leftover before going live", p.MustStatus().LeftoverSimulated, twin.SimulatedPurchases{})
	p.Publish(liveSettings(t))
	planner.Has(t, p.MustStatus(), `"on_order":100,"leftover_simulated":{"purchases":1,"quantity":70}`)

	dropped, err := p.DropSimulated(p.Ctx, "buyer")
	testenv.Check(t, err)
	planner.Equal(t, "dropped", dropped.String(), "1 simulated purchase, for 70 in all")
	p.ExpectNothingStored(func() {
		dropped, err = p.DropSimulated(p.Ctx, "buyer")
		testenv.Check(t, err)
		planner.Equal(t, "dropped again", dropped, twin.SimulatedPurchases{})
	})
	expectOnlyTheRealPurchase(p)
}
