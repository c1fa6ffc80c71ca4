package twin

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
)

// A plan goes live when it turns from simulated receipts to reported ones. Its open
// simulated purchases must then go, or they would stay on order beside the real ones.

// SimulatedPurchases counts some simulated purchases.
type SimulatedPurchases struct {
	Purchases int     `json:"purchases"`
	Quantity  float64 `json:"quantity"`
}

func (s *SimulatedPurchases) add(quantity float64) {
	s.Purchases++
	s.Quantity += quantity
}

// String gives the count in words, such as "2 simulated purchases, for 240 in all".
func (s SimulatedPurchases) String() string {
	return format.Count(s.Purchases, "simulated purchase") + ", for " + format.Quantity(s.Quantity) + " in all"
}

// goesLive reports whether a change of settings turns to reported receipts.
func goesLive(before, after *engine.Plan) bool {
	return before.Supply.Receipts != engine.ReportedReceipts && after.Supply.Receipts == engine.ReportedReceipts
}

// LeftoverSimulated counts the simulated purchases that are still on order in a plan
// that has gone live. [Plan.DropSimulated] drops them.
func (s *State) LeftoverSimulated() SimulatedPurchases {
	var leftover SimulatedPurchases
	if s.Model.Supply.Receipts != engine.ReportedReceipts {
		return leftover
	}
	for _, purchase := range s.supply.current() {
		if purchase.Origin == supply.Simulated && purchase.Open() > 0 {
			leftover.add(purchase.Open())
		}
	}
	return leftover
}

// DropSimulated takes the open simulated purchases of a live plan off order, and counts
// them. [Plan.Configure] and [Plan.Send] do that by themselves, so it is for a plan whose
// settings came another way. Repeating it changes nothing. By names who asks.
//
// The error is [fault.Conflict] if the plan still simulates its purchases. It can be [ErrPending].
func (p *Plan) DropSimulated(ctx context.Context, by string) (SimulatedPurchases, error) {
	state, err := p.alignedState(ctx)
	if err != nil {
		return SimulatedPurchases{}, err
	}
	if state.Model.Supply.Receipts != engine.ReportedReceipts {
		return SimulatedPurchases{}, fault.Conflict.Errorf(
			"plan %s still simulates its purchases; setting supply.receipts to %s drops the open ones",
			p.Name, engine.ReportedReceipts)
	}
	if state.LeftoverSimulated().Purchases == 0 {
		return SimulatedPurchases{}, nil
	}
	verdict, err := p.request(ctx, by, new(events.SimulatedDropped))
	if err != nil {
		return SimulatedPurchases{}, err
	}
	return p.droppedBy(ctx, verdict)
}

// droppedBy waits until an accepted [events.SimulatedDropped] has taken effect, and
// counts the purchases that it has dropped.
func (p *Plan) droppedBy(ctx context.Context, verdict placedVerdict) (SimulatedPurchases, error) {
	var dropped SimulatedPurchases
	if err := p.awaitServices(ctx); err != nil {
		return dropped, Pending(err)
	}
	records := p.bus.Read(ctx, p.Name, verdict.at.sequence, events.AllocationPurchases)
	for changed, err := range decoded[*events.PurchasesChanged](records) {
		if err != nil {
			return dropped, Pending(err)
		}
		for _, purchase := range changed.Purchases {
			if isDropped(&purchase) {
				dropped.add(purchase.Quantity)
			}
		}
	}
	return dropped, nil
}

// isDropped reports whether going live has dropped a purchase. Nothing else closes
// a simulated one.
func isDropped(purchase *supply.Purchase) bool {
	return purchase.Origin == supply.Simulated && purchase.Closed
}

// withDrops returns well-formed facts with an [events.SimulatedDropped] after any
// settings that go live, unless the sender has put one there.
func (p *Plan) withDrops(ctx context.Context, facts []events.Fact) ([]events.Fact, error) {
	isSettings := func(fact events.Fact) bool { return fact.Type == events.TypePlanConfigured }
	if !slices.ContainsFunc(facts, isSettings) {
		return facts, nil
	}
	present, err := p.presentSettings(ctx)
	if err != nil {
		return nil, err
	}
	var before *engine.Plan
	if present != nil {
		before = &present.Settings.Plan
	}

	var all []events.Fact
	for i, fact := range facts {
		all = append(all, fact)
		if !isSettings(fact) {
			continue
		}
		data, err := fact.Decode()
		if err != nil {
			return nil, err
		}
		after := &data.(*events.PlanConfigured).Plan
		senderDrops := i+1 < len(facts) && facts[i+1].Type == events.TypeSimulatedDropped
		if before != nil && goesLive(before, after) && !senderDrops {
			drop, err := dropAfter(&fact)
			if err != nil {
				return nil, err
			}
			all = append(all, drop)
		}
		before = after
	}
	return all, nil
}

// dropAfter returns the fact that follows settings that go live. It has their time, so
// that it waits if they do. Its id follows from theirs, so that it is a duplicate if they are.
func dropAfter(settings *events.Fact) (events.Fact, error) {
	id := fmt.Sprintf("%x", sha256.Sum256([]byte(settings.Source+"\x00"+settings.ID)))
	return newRequestFact(settings.AuthID, id, settings.Time, new(events.SimulatedDropped))
}

// requestSettings sends settings in a user's name, and returns their verdict. If they
// go live, it drops the simulated purchases in the same message, so that no close can
// come between the two.
func (p *Plan) requestSettings(
	ctx context.Context, by string, present *SettingsChange, plan *engine.Plan,
) (verdict placedVerdict, dropped SimulatedPurchases, err error) {
	settings := &events.PlanConfigured{Plan: *plan}
	if present == nil || !goesLive(&present.Settings.Plan, plan) {
		verdict, err = p.request(ctx, by, settings)
		return verdict, dropped, err
	}
	verdicts, err := p.requestAll(ctx, by, time.Time{}, settings, new(events.SimulatedDropped))
	if err != nil {
		return verdict, dropped, err
	}
	verdict = verdicts[0]
	if err := verdict.refusal(); err != nil {
		return verdict, dropped, err
	}
	dropped, err = p.droppedBy(ctx, verdicts[1])
	return verdict, dropped, err
}
