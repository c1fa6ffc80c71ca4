package demo

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/services"
)

// writer writes a story period by period. It runs the services as it goes, so
// that its buyer can answer the proposals that the real plan will make.
//
// Everything is drawn from one random source. A draw that is added or moved
// therefore changes all of the story after it.
type writer struct {
	Business
	model   *engine.Model
	periods engine.Periods
	random  *rand.Rand
	now     time.Time

	timeline []diff.Item
	// orders holds the orders by the period in which they were placed.
	orders map[engine.Period][]*events.OrderPlaced
	// proposals are those of the last close. A plan that buys for itself has none.
	proposals []supply.Proposal
	// deliveries holds the purchases by the period in which they are to arrive.
	deliveries map[engine.Period][]*events.PurchasePlaced
	// works is nil unless the plan follows shipments.
	works *works
	// idCount is how many ids have been given to orders and purchases together.
	idCount int
}

func newWriter(b Business, m *engine.Model, random *rand.Rand, now time.Time) *writer {
	w := &writer{
		Business:   b,
		model:      m,
		periods:    m.Periods,
		random:     random,
		now:        now,
		orders:     map[engine.Period][]*events.OrderPlaced{},
		deliveries: map[engine.Period][]*events.PurchasePlaced{},
	}
	if m.FollowsShipments() {
		w.works = &works{stock: m.Supply.OpeningStock}
	}
	return w
}

// write fills in the timeline.
func (w *writer) write() error {
	local := services.NewLocal(w.noteProposals, services.Planning()...)
	sender := importer.Sender{Source: "demo"}
	settings := []diff.Item{{Data: &events.PlanConfigured{Plan: w.model.Plan}}}
	if err := sender.Submit(local, 0, settings, w.now); err != nil {
		return err
	}
	// Orders from before the start fill the book with which the plan opens.
	for t := -w.model.Length(); t < 0; t++ {
		w.placeOrders(t)
	}
	submitted := 0
	for t := range w.Closed {
		w.writePeriod(t)
		w.buy(t)
		w.timeline = append(w.timeline, diff.Item{Data: &events.PeriodTicked{Period: w.periods.Label(t)}})
		if err := sender.Submit(local, len(settings)+submitted, w.timeline[submitted:], w.now); err != nil {
			return err
		}
		submitted = len(w.timeline)
	}
	// Nothing is bought in the open period, so that the visitor has proposals to answer.
	w.writePeriod(w.Closed)
	return nil
}

// writePeriod adds what planners, customers and suppliers do in a period.
func (w *writer) writePeriod(t engine.Period) {
	w.reviseForecast(t)
	w.placeOrders(t)
	if w.works == nil {
		w.changeOrders(t)
		w.cancelOrders(t)
	}
	w.receive(t)
	if w.works != nil {
		w.intervene(t)
		w.ship(t)
	}
}

// add dates a fact at a share of the way through a period, and adds it to the
// timeline. If that time is yet to come, it adds nothing and returns false.
func (w *writer) add(t engine.Period, share float64, data events.FactData) bool {
	begin := w.periods.Begin(t)
	length := w.periods.Begin(t + 1).Sub(begin)
	at := begin.Add(time.Duration(share * float64(length))).Truncate(time.Minute)
	if at.After(w.now) {
		return false
	}
	w.timeline = append(w.timeline, diff.Item{Time: at, Data: data})
	return true
}

// newID returns the next id, such as SO-10001.
func (w *writer) newID(prefix string) string {
	w.idCount++
	return fmt.Sprint(prefix, 10000+w.idCount)
}

// A disruption begins with a surge of orders. These say how many periods after its
// start each of its other stages begins.
const (
	supplierFailsAfter = 2
	forecastRisesAfter = 3
	surgeEndsAfter     = 4
)

// sinceDisruption returns how many periods after the start of the disruption a period
// comes. It is negative before that start, and for a business without a disruption.
func (w *writer) sinceDisruption(t engine.Period) engine.Period {
	if w.disruptedAgo == 0 {
		return -1
	}
	return t - (w.Closed - w.disruptedAgo)
}
