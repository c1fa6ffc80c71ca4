package services_test

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/services"
)

// What-ifs do not run the services. They replay a sim.History, and both the code
// that records it and the code that replays it name each kind of effect by hand.
// The tests in this file keep a new kind from being forgotten there. They send an
// example of every type of fact through the real services, and require each way
// of replaying the history to give the services' own figures.

// factExample is a fact that is sent in March of the half year that
// [playHalfYear] describes. It must change the plan's figures in April or later.
type factExample struct {
	// sets change the plan's first settings, for a fact that must follow new ones. Another
	// calendar knows no later settings, so such a fact is not tried in one.
	sets []string
	// first holds any facts that must be sent just before it, and april any that must
	// follow it as April opens.
	first, april []events.FactData
	fact         events.FactData
	// doubled is the fact as it would have been if a demand shock had doubled
	// March's orders. Every fact of the demand lane must give it.
	doubled events.FactData
	// replaced gives the reason why a what-if that starts before the fact, or that
	// has another calendar, does not act on it. It is empty for most facts.
	replaced string
}

func factExamples(t *testing.T) []factExample {
	const proposal = "2024-02-acme"
	forecast := &events.ForecastRevised{Periods: map[string]engine.Figure{"2024-05": 60}}
	cancellation := &events.OrderCancelled{OrderID: "2024-03-b"}
	priority := &events.OrderChanged{OrderID: "2024-03-b", Priority: new(0)}
	reinstatement := &events.OrderChanged{OrderID: "2024-02-b", Reinstate: true}
	firstSettings := &events.PlanConfigured{Plan: halfYearPlan(t)}
	return []factExample{
		{
			fact:    &events.OrderPlaced{OrderID: "extra", Quantity: 9},
			doubled: &events.OrderPlaced{OrderID: "extra", Quantity: 18},
		},
		{
			fact:    &events.OrderChanged{OrderID: "2024-03-b", Quantity: new(5.0)},
			doubled: &events.OrderChanged{OrderID: "2024-03-b", Quantity: new(10.0)},
		},
		{fact: cancellation, doubled: cancellation},
		// The priority decides how much of the order April holds when it is cancelled.
		{fact: priority, doubled: priority, april: []events.FactData{cancellation}},
		{fact: reinstatement, doubled: reinstatement},
		{fact: &events.LimitOverridden{Period: "2024-04", SalesLimit: new(50.0)}},
		// March is frozen, so its shutdown leaves a backlog.
		{fact: &events.LimitOverridden{Period: "2024-03", SalesLimit: new(0.0)}},
		{
			first: []events.FactData{&events.LimitOverridden{Period: "2024-04", SalesLimit: new(50.0)}},
			fact:  &events.LimitOverridden{Period: "2024-04"},
		},
		{
			first:    []events.FactData{&events.PlanConfigured{Plan: halfYearPlan(t, "customers.shipments=reported")}},
			fact:     &events.OrderShipped{OrderID: "2024-03-b"},
			april:    []events.FactData{firstSettings},
			replaced: "a what-if always simulates what is built",
		},
		{
			sets:  []string{"supply.receipts=simulated"},
			first: []events.FactData{firstSettings},
			fact:  &events.SimulatedDropped{},
		},
		{fact: forecast, doubled: forecast}, // a shock comes as a surprise
		// A what-if keeps this purchase, because it carries out an earlier proposal.
		{fact: &events.PurchasePlaced{PurchaseID: "new", Supplier: "acme", Quantity: 30, ProposalID: proposal}},
		{fact: &events.PurchaseChanged{PurchaseID: "january", Quantity: new(80.0)}},
		{fact: &events.PurchaseReceived{PurchaseID: "january", Quantity: new(20.0)}},
		{
			first: []events.FactData{&events.PurchaseReceived{PurchaseID: "january", Quantity: new(20.0)}},
			fact:  &events.PurchaseReturned{PurchaseID: "january", Quantity: 8},
		},
		{fact: &events.PurchaseClosed{PurchaseID: "january"}},
		{fact: &events.ProposalApproved{ProposalID: proposal}},
		{
			first: []events.FactData{&events.ProposalApproved{ProposalID: proposal}},
			fact:  &events.ProposalRejected{ProposalID: proposal},
		},
		{fact: &events.StockCounted{Quantity: 700}},
		{
			fact:     &events.PlanConfigured{Plan: halfYearPlan(t, "horizon.frozen=2")},
			replaced: "the what-if's own settings hold from its first period to its last",
		},
	}
}

// typesWithoutBearing gives the reason why each of these types needs no example.
var typesWithoutBearing = map[events.FactType]string{
	events.TypePeriodTicked:    "a history is divided by intake's PeriodClosed events, and not by ticks",
	events.TypeVersionReported: "another system's plan has no settings or orders to replay",
}

// effectsWithoutBearing does the same for the fields of events.Effect.
var effectsWithoutBearing = map[string]string{
	"Close":   "only a tick has this effect",
	"Version": "only another system's version has this effect",
}

func TestEveryTypeOfFactHasAWhatIfExample(t *testing.T) {
	t.Parallel()
	hasExample := map[events.FactType]bool{}
	for _, example := range factExamples(t) {
		hasExample[example.fact.FactType()] = true
	}
	for _, factType := range events.FactTypes() {
		exempt := typesWithoutBearing[factType] != ""
		switch {
		case !hasExample[factType] && !exempt:
			t.Errorf("nothing shows that what-ifs act on %s; add an example of it to factExamples, "+
				"or give the reason why they need not in typesWithoutBearing", factType)
		case hasExample[factType] && exempt:
			t.Errorf("%s has an example; remove it from typesWithoutBearing", factType)
		}
	}
}

func TestEveryKindOfEffectHasAWhatIfExample(t *testing.T) {
	t.Parallel()
	inEffect, inFact := map[string]bool{}, map[string]bool{}
	for _, example := range factExamples(t) {
		run := playHalfYear(t, example.halfYear())
		for name := range nonZeroFields(run.lastEffect) {
			inEffect[name] = true
		}
		for name := range nonZeroFields(*run.lastFact()) {
			inFact[name] = true
		}
	}
	for field := range reflect.TypeFor[events.Effect]().Fields() {
		exempt := effectsWithoutBearing[field.Name] != ""
		switch {
		case !inEffect[field.Name] && !exempt:
			t.Errorf("nothing shows that what-ifs act on events.Effect.%s; add a fact that sets it to factExamples, "+
				"or give the reason why they need not in effectsWithoutBearing", field.Name)
		case inEffect[field.Name] && exempt:
			t.Errorf("an example sets events.Effect.%s; remove it from effectsWithoutBearing", field.Name)
		}
	}
	for field := range reflect.TypeFor[sim.Fact]().Fields() {
		if !inFact[field.Name] {
			t.Errorf("no example sets sim.Fact.%s; fill it in factOf in internal/live/twin/history.go, "+
				"and add a fact that sets it to factExamples", field.Name)
		}
	}
}

func TestWhatIfsActOnEveryExample(t *testing.T) {
	t.Parallel()
	for _, example := range factExamples(t) {
		t.Run(string(example.fact.FactType()), func(t *testing.T) {
			with := playHalfYear(t, example.halfYear())
			without := playHalfYear(t, halfYear{sets: example.sets, march: example.first, april: example.april})
			if slices.Equal(with.ledgerFrom(aprilPeriod), without.ledgerFrom(aprilPeriod)) {
				t.Fatal("the example changes none of the services' figures from April on, so it proves nothing; " +
					"choose one that does, or add the figure that it changes to comparedFigures")
			}
			// Each check relies on those before it, so the first failure ends the test.
			checkEffectIsRecorded(t, with)
			checkEffectIsReplayed(t, with)
			requireSame(t, with.whatIfFrom(t, aprilPeriod), with.ledgerFrom(aprilPeriod),
				"a what-if that starts after the fact forgets it; copy its state in planner.clone in "+
					"engine/sim/replay.go, and use that state in engine/sim/recorded.go")
			if example.replaced != "" {
				checkEffectIsReplaced(t, with, playHalfYear(t, halfYear{}))
				return
			}
			requireSame(t, with.whatIfFrom(t, marchPeriod), with.ledgerFrom(marchPeriod),
				"a what-if that starts before the fact does not act on it as the services do; handle it in "+
					"replayOrders in engine/sim/demand.go, or in followPurchases in engine/sim/recorded.go; "+
					"if merging its order with others changes what it does, keep them apart in engine/sim/merge.go")
			if example.sets == nil {
				checkEffectIsRecut(t, with, example)
			}
			checkEffectUnderShock(t, with, example)
		})
	}
}

func checkEffectIsRecorded(t *testing.T, run *halfYearRun) {
	t.Helper()
	recorded := nonZeroFields(*run.lastFact())
	for name, value := range nonZeroFields(run.lastEffect) {
		if !recorded[name].IsValid() || !reflect.DeepEqual(recorded[name].Interface(), value.Interface()) {
			t.Fatalf("events.Effect.%s does not reach the history; give sim.Fact in engine/sim/history.go "+
				"a field of that name, and copy it in factOf in internal/live/twin/history.go", name)
		}
	}
}

func checkEffectIsReplayed(t *testing.T, run *halfYearRun) {
	t.Helper()
	const fix = "act on it in planner.apply in engine/sim/replay.go, as the services do"
	replayed := sim.Replay(run.history)
	requireSame(t, replayed, run.rows, "sim.Replay does not give the services' ledger for this fact; "+fix)

	// Each field must matter by itself, in case a fact sets several.
	fact := run.lastFact()
	whole := *fact
	for name := range nonZeroFields(whole) {
		reflect.ValueOf(fact).Elem().FieldByName(name).SetZero()
		if bytes.Equal(testenv.JSON(t, sim.Replay(run.history)), testenv.JSON(t, replayed)) {
			t.Fatalf("sim.Replay gives the same ledger without sim.Fact.%s; %s", name, fix)
		}
		*fact = whole
	}
}

// checkEffectIsReplaced checks that an example's claim to be replaced is true.
func checkEffectIsReplaced(t *testing.T, with, without *halfYearRun) {
	t.Helper()
	earlierSettings := *with
	earlierSettings.model = without.model
	requireSame(t, earlierSettings.whatIfFrom(t, marchPeriod), without.ledgerFrom(marchPeriod),
		"a what-if that starts before the fact acts on it; remove the example's `replaced`")
}

// checkEffectIsRecut starts the calendar two months earlier, which gives every
// period another number.
func checkEffectIsRecut(t *testing.T, run *halfYearRun, example factExample) {
	t.Helper()
	variant := example.halfYear()
	variant.sets = []string{"calendar.start=2023-11"}
	earlier := playHalfYear(t, variant)
	requireSame(t, sim.Replay(run.history.For(earlier.model)), earlier.rows,
		"in another calendar the fact has another effect than the services give it; "+
			"convert its periods in engine/sim/recut.go")
}

func checkEffectUnderShock(t *testing.T, run *halfYearRun, example factExample) {
	t.Helper()
	if example.doubled != nil {
		example.fact = example.doubled
	} else if example.fact.FactType().Lane() == events.IntakeDemand {
		t.Fatal("the example does not say what a demand shock does to the fact; " +
			"give it `doubled`, which is the fact itself if a shock leaves it alone")
	}
	variant := example.halfYear()
	variant.doubleMarch = true
	doubled := playHalfYear(t, variant)
	shock := sim.Shock{Kind: sim.DemandScaled, From: marchPeriod, Through: marchPeriod, Amount: 2}
	requireSame(t, run.whatIfFrom(t, marchPeriod, shock), doubled.ledgerFrom(marchPeriod),
		"a demand shock does not turn the fact into the example's `doubled`; scale it in engine/sim/shock.go")
}

// halfYear returns the half year in which the example is sent.
func (e factExample) halfYear() halfYear {
	return halfYear{sets: e.sets, march: append(slices.Clone(e.first), e.fact), april: e.april}
}

// nonZeroFields returns the fields of a struct that are set, by name.
func nonZeroFields[T events.Effect | sim.Fact](value T) map[string]reflect.Value {
	fields := map[string]reflect.Value{}
	for field, content := range reflect.ValueOf(value).Fields() {
		if !content.IsZero() {
			fields[field.Name] = content
		}
	}
	return fields
}

// requireSame ends the test with some advice unless got and want have the same
// JSON, apart from rounding.
func requireSame[T any](t *testing.T, got, want T, advice string) {
	t.Helper()
	testenv.MatchJSON(failerWithAdvice{t, advice}, testenv.JSON(t, got), testenv.JSON(t, want))
}

type failerWithAdvice struct {
	*testing.T
	advice string
}

func (f failerWithAdvice) Fatalf(format string, args ...any) {
	f.Helper()
	f.T.Fatalf("%s\n%s", f.advice, fmt.Sprintf(format, args...))
}

// The numbers of two periods, in the calendar of [halfYearPlan].
const (
	marchPeriod engine.Period = 2
	aprilPeriod engine.Period = 3
)

// halfYearPlan has a lead time of a year. So nothing that a what-if buys arrives
// within the half year, and its stock and profit can be held against the ledger's.
func halfYearPlan(t *testing.T, sets ...string) engine.Plan {
	t.Helper()
	plan, err := planfile.Parse("plan", []byte(`
calendar: {start: 2024-01}
horizon: {frozen: 1, placing: [0.75, 0.25]}
customers: {patience: 4, accept_negotiation: 0.5}
supply: {receipts: reported, opening_stock: 1000}
suppliers: [{name: acme, share: 1, lead_time: 12, unit_cost: 5}]
economics: {price: 30, primary_backup: 20, negotiated_backup: 16, holding: 1}
`), sets...)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// halfYear says how one run of [playHalfYear] differs from the others.
type halfYear struct {
	// sets change the plan.
	sets []string
	// march holds the facts that are sent last in March, and april those sent first in April.
	march, april []events.FactData
	// doubleMarch doubles the two regular orders of March.
	doubleMarch bool
}

// halfYearRun is what the services made of a half year.
type halfYearRun struct {
	// model holds the latest settings.
	model   *engine.Model
	rows    []engine.Row
	history *sim.History
	// lastEffect is the effect of the last fact of March.
	lastEffect events.Effect
}

// playHalfYear runs the services from January to June 2024. January has a forecast
// and the purchase "january", of 50. Each month has two orders, named like
// "2024-03-a" and "2024-03-b", which together pass the sales limit. What-ifs merge
// the second into the first unless some fact prevents it, so an example that is
// about an order should name the second.
func playHalfYear(t *testing.T, variant halfYear) *halfYearRun {
	t.Helper()
	var recorder twin.Recorder
	run := &halfYearRun{history: &recorder.History}
	var verdict events.Verdict // the latest
	local := services.NewLocal(func(payload events.Payload) {
		recorder.Add(payload)
		switch event := payload.(type) {
		case *events.Judged:
			verdict = event.Verdicts[len(event.Verdicts)-1]
		case *events.CycleMeasured:
			run.rows = append(run.rows, event.Row)
		}
	}, services.Planning()...)

	sent := 0
	send := func(data events.FactData) {
		sent++
		fact, err := events.NewFact("test", strconv.Itoa(sent), time.Time{}, data)
		if err != nil {
			t.Fatal(err)
		}
		now := time.Date(2025, time.January, 1, 0, 0, 0, 0, time.UTC)
		local.Submit(&events.Submitted{Sequence: uint64(sent), Received: now, Body: testenv.JSON(t, fact)})
		if verdict.Status != events.Accepted {
			t.Fatalf("intake must accept every example, but %s is %s: %s", fact.Type, verdict.Status, verdict.Reason)
		}
		if verdict.Settings != nil {
			run.model = verdict.Settings
		}
	}

	send(&events.PlanConfigured{Plan: halfYearPlan(t, variant.sets...)})
	if run.model.Periods.Label(0) != "2024-01" {
		send(&events.PeriodTicked{Period: "2023-12"})
	}
	send(&events.ForecastRevised{Periods: map[string]engine.Figure{"2024-03": 100, "2024-04": 100, "2024-05": 100}})
	send(&events.PurchasePlaced{PurchaseID: "january", Supplier: "acme", Quantity: 50})
	for _, month := range []string{"2024-01", "2024-02", "2024-03", "2024-04", "2024-05", "2024-06"} {
		factor := engine.Figure(1)
		if month == "2024-03" && variant.doubleMarch {
			factor = 2
		}
		if month == "2024-04" {
			for _, data := range variant.april {
				send(data)
			}
		}
		send(&events.OrderPlaced{OrderID: month + "-a", Quantity: 70 * factor})
		send(&events.OrderPlaced{OrderID: month + "-b", Quantity: 40 * factor})
		if month == "2024-03" {
			for _, data := range variant.march {
				send(data)
			}
			run.lastEffect = verdict.Effect
		}
		send(&events.PeriodTicked{Period: month})
	}
	return run
}

// lastFact returns the last fact of March, as the history holds it.
func (r *halfYearRun) lastFact() *sim.Fact {
	facts := r.history.Periods[marchPeriod]
	return &facts[len(facts)-1]
}

// comparedFigures are the figures of a period in which a what-if that changes no
// setting must equal the ledger.
type comparedFigures struct {
	Arrived, Delayed, Lost, Production, Received, PrimaryBackup, Stock, Backlog, Profit float64
	// Ordered is set only in the first period. After that the what-if has its own
	// purchases on order, whereas the plan's proposals have lapsed.
	Ordered float64
}

func (r *halfYearRun) ledgerFrom(from engine.Period) []comparedFigures {
	var figures []comparedFigures
	for _, row := range r.rows[from:] {
		figures = append(figures, comparedFigures{
			Arrived: row.Arrived, Delayed: row.Delayed, Lost: row.Lost, Production: row.Production,
			Received: row.Received, PrimaryBackup: row.PrimaryBackup, Stock: row.Stock, Profit: row.Profit,
			Backlog: row.Backlog,
		})
	}
	figures[0].Ordered = r.rows[from].Ordered["acme"]
	return figures
}

func (r *halfYearRun) whatIfFrom(t *testing.T, from engine.Period, shocks ...sim.Shock) []comparedFigures {
	t.Helper()
	recorded := sim.NewRecorded(r.history, from)
	recorded.Count, recorded.Shocks = 1, shocks
	_, periods, err := recorded.Trace(t.Context(), r.model)
	if err != nil {
		t.Fatal(err)
	}
	var figures []comparedFigures
	for _, p := range periods {
		figures = append(figures, comparedFigures{
			Arrived: p.Arrived, Delayed: p.Delayed, Lost: p.Lost, Production: p.Production,
			Received: p.Received, PrimaryBackup: p.PrimaryBackup, Stock: p.Stock, Profit: p.Profit,
			Backlog: float64(p.Backlog),
		})
	}
	figures[0].Ordered = periods[0].Ordered
	return figures
}
