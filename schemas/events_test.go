package schemas_test

import (
	"cmp"
	"context"
	"iter"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cloudevents/sdk-go/v2/event"
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/goccy/go-yaml"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/live/monitor"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/services"
	"github.com/timefence/timefence/services/kpi"
)

const (
	planName = "trucks"
	// outsideName takes the versions of another system.
	outsideName = "mrp"
	historyFile = "testdata/history.yaml"
)

// eventLog holds stored CloudEvents by their type, oldest first.
type eventLog map[string][]jsontext.Value

func TestRealEvents(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	b := runHistory(ctx, t)
	log := readLog(ctx, t, b)

	t.Run("match their schemas", func(t *testing.T) { testConformance(t, log) })
	t.Run("hold every verdict", func(t *testing.T) { testVerdicts(ctx, t, b) })
	t.Run("are refused once damaged", func(t *testing.T) { testDamage(t, log) })
	t.Run("reach a durable reader", func(t *testing.T) { testDurableReader(ctx, t, b, log) })
}

func testConformance(t *testing.T, log eventLog) {
	schemas := strict()
	for _, eventType := range eventTypes() {
		if len(log[eventType]) == 0 {
			t.Errorf("no %s was stored; add a fact that leads to one to schemas/%s", eventType, historyFile)
		}
		compiled := schemas.compile(t, eventFile(eventType))
		for _, text := range log[eventType] {
			if err := compiled.Validate(parseJSON(t, text)); err != nil {
				t.Errorf("%v\nin %s", err, text)
			}
			var cloudEvent event.Event
			testenv.Check(t, cloudEvent.UnmarshalJSON(text))
			if err := cloudEvent.Validate(); err != nil {
				t.Errorf("no CloudEvent: %v\nin %s", err, text)
			}
		}
	}
}

// testVerdicts checks that the history has a fact of every status, and an accepted
// one of every type. A rejected fact shows nothing of what the services make of
// its type.
func testVerdicts(ctx context.Context, t *testing.T, b *bus.Bus) {
	statuses, accepted := map[events.Status]bool{}, map[events.FactType]bool{}
	for record, err := range readBoth(ctx, b, events.Topics()...) {
		testenv.Check(t, err)
		payload, err := record.Payload()
		testenv.Check(t, err)
		if judged, ok := payload.(*events.Judged); ok {
			for _, verdict := range judged.Verdicts {
				statuses[verdict.Status] = true
				accepted[verdict.Type] = accepted[verdict.Type] || verdict.Status == events.Accepted
			}
		}
	}
	for _, status := range (&source{t: t}).constants(reflect.TypeFor[events.Status]()) {
		if !statuses[events.Status(status.(string))] {
			t.Errorf("no fact was %s; add one to schemas/%s", status, historyFile)
		}
	}
	for _, fact := range events.FactTypes() {
		if !accepted[fact] {
			t.Errorf("no %s was accepted; add one to schemas/%s", fact, historyFile)
		}
	}
}

func testDamage(t *testing.T, log eventLog) {
	order, cycle, demand := string(events.TypeOrderPlaced), events.KPICycle.Type(), events.IntakeDemand.Type()
	forUsers, forTests := published(), strict()
	for _, c := range []struct {
		name, eventType, from, to string
		// tolerated is true of what only the strict check refuses.
		tolerated bool
	}{
		{"extension attribute", order, `"source":`, `"traceparent":"00","source":`, true},
		{"unknown field of a fact", order, `"order_id":`, `"channel":"web","order_id":`, true},
		{"unknown field of a row", cycle, `"arrived":`, `"novel":1,"arrived":`, true},
		{"no id", order, `"id":`, `"key":`, false},
		{"other type", order, `order.placed`, `order.changed`, false},
		{"other specversion", cycle, `"1.0"`, `"0.3"`, false},
		{"time without a zone", order, `:00Z"`, `:00"`, false},
		{"negative quantity", order, `"quantity":40`, `"quantity":-40`, false},
		{"null quantity", order, `"quantity":40`, `"quantity":null`, false},
		{"no quantity", order, `"quantity":`, `"amount":`, false},
		{"negative change", string(events.TypeOrderChanged), `"quantity":`, `"quantity":-`, false},
		{"local date", order, `"2024-04-15"`, `"15.04.2024"`, false},
		{"misspelt setting", string(events.TypePlanConfigured), `"receipts"`, `"reciepts"`, false},
		{"unknown status", demand, `"waiting"`, `"queued"`, false},
		{"row without a field", cycle, `"arrived":`, `"ordered_in":`, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			if len(log[c.eventType]) == 0 {
				t.Fatalf("no %s was stored", c.eventType)
			}
			damaged := parseJSON(t, edit(t, log[c.eventType][0], c.from, c.to))
			if forTests.compile(t, eventFile(c.eventType)).Validate(damaged) == nil {
				t.Error("the strict check lets it pass")
			}
			if err := forUsers.compile(t, eventFile(c.eventType)).Validate(damaged); (err == nil) != c.tolerated {
				t.Errorf("the published schema says %v, want valid = %t", err, c.tolerated)
			}
		})
	}
}

// testDurableReader follows the advice in the AsyncAPI document.
func testDurableReader(ctx context.Context, t *testing.T, b *bus.Bus, log eventLog) {
	stream, err := b.EnsureStream(ctx, jetstream.StreamConfig{Name: eventStream})
	testenv.Check(t, err)
	filter := strings.NewReplacer("{plan}", planName, "{topic}", string(events.KPICycle)).Replace(eventFilter)
	consumer, err := stream.CreateConsumer(ctx, jetstream.ConsumerConfig{Durable: "reader", FilterSubject: filter})
	testenv.Check(t, err)
	// The reader also has the cycle that was withdrawn later.
	want := len(log[events.KPICycle.Type()]) + len(log[events.LogWithdrawn.Type()])
	if got := consumer.CachedInfo().NumPending; got != uint64(want) {
		t.Errorf("%s in %s has %d events, want %d", filter, eventStream, got, want)
	}
}

// runHistory returns a bus on which the services have worked through the history.
func runHistory(ctx context.Context, t *testing.T) *bus.Bus {
	b, err := bus.Open(ctx, bus.Config{Dir: t.TempDir(), Scratch: true, Partitions: 1})
	testenv.Check(t, err)
	t.Cleanup(b.Close)
	consumers := services.Consumers(kpi.History{Bus: b, Store: new(kpi.MemoryStore)}, nil)
	runner, err := b.Start(ctx, consumers...)
	testenv.Check(t, err)
	t.Cleanup(runner.Stop)

	for _, fact := range readHistory(t) {
		plan := planName
		if fact.Type == events.TypeVersionReported {
			plan = outsideName
		}
		_, err := b.Append(ctx, plan, fact)
		testenv.Check(t, err)
		awaitServices(ctx, t, b, plan, consumers)
	}

	plans := twin.New(kpi.History{Bus: b, Store: new(kpi.MemoryStore)}, time.Now)
	reopenLastPeriod(ctx, t, plans)

	watching, stop := context.WithCancel(ctx)
	board := monitor.NewBoard(plans)
	stopped := make(chan error)
	go func() { stopped <- board.Run(watching) }()
	testenv.Eventually(t, "the alerts are raised", board.Loaded)
	stop()
	testenv.Check(t, <-stopped)
	return b
}

// reopenLastPeriod leads to the two events that no fact does.
func reopenLastPeriod(ctx context.Context, t *testing.T, plans *twin.Twin) {
	plan, err := plans.Plan(planName)
	testenv.Check(t, err)
	status, err := plan.Status(ctx)
	testenv.Check(t, err)
	_, err = plan.Reopen(ctx, "planner", status.ClosedThrough, "closed too early")
	testenv.Check(t, err)
}

// awaitServices returns when the services have nothing left to do for a plan. They
// feed one another, so that is when a round of waiting adds nothing to the log.
func awaitServices(ctx context.Context, t *testing.T, b *bus.Bus, plan string, consumers []bus.Consumer) {
	var lastHead uint64
	for {
		for _, consumer := range consumers {
			testenv.Check(t, b.Await(ctx, plan, consumer))
		}
		head, err := b.Head(ctx, plan)
		testenv.Check(t, err)
		if head == lastHead {
			return
		}
		lastHead = head
	}
}

// readBoth reads the records of both plans.
func readBoth(ctx context.Context, b *bus.Bus, topics ...events.Topic) iter.Seq2[bus.Record, error] {
	return func(yield func(bus.Record, error) bool) {
		for _, plan := range []string{planName, outsideName} {
			for record, err := range b.Read(ctx, plan, 0, topics...) {
				if !yield(record, err) {
					return
				}
			}
		}
	}
}

func readHistory(t *testing.T) []events.Fact {
	text, err := yaml.YAMLToJSON(read(t, historyFile))
	testenv.Check(t, err)
	var facts []events.Fact
	testenv.Check(t, json.Unmarshal(text, &facts))
	for i := range facts {
		fact := &facts[i]
		fact.SpecVersion = events.SpecVersion
		fact.Source = "/erp"
		fact.ID = cmp.Or(fact.ID, strconv.Itoa(i))
	}
	return facts
}

func readLog(ctx context.Context, t *testing.T, b *bus.Bus) eventLog {
	log := eventLog{}
	for record, err := range readBoth(ctx, b, events.Facts) {
		testenv.Check(t, err)
		var batch []jsontext.Value
		testenv.Check(t, json.Unmarshal(record.Data, &batch))
		for _, text := range batch {
			var fact events.Fact
			testenv.Check(t, json.Unmarshal(text, &fact))
			log[string(fact.Type)] = append(log[string(fact.Type)], text)
		}
	}
	for record, err := range readBoth(ctx, b, events.Topics()...) {
		testenv.Check(t, err)
		log[record.Topic.Type()] = append(log[record.Topic.Type()], record.Data)
	}
	return log
}
