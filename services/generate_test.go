package services_test

import (
	"fmt"
	"math"
	"time"

	"pgregory.net/rapid"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
)

// story is a random plan and the facts of its periods, each ended by a tick.
type story struct {
	model *engine.Model
	items []diff.Item

	t    *rapid.T
	plan engine.Plan
	open engine.Period
	// orders and purchases count the order lines and purchases placed so far.
	orders, purchases int
	// twin says that the story may have shortages, shipments and the planner's word.
	twin bool
}

// drawStory invents orders and forecasts. With live set, it invents every other
// kind of fact too. Some of those are late, some are early, and some are about an
// order or purchase that does not exist.
func drawStory(t *rapid.T, live bool) *story {
	s := &story{t: t, twin: live && rapid.Bool().Draw(t, "twin")}
	return s.draw(live)
}

// draw invents the story's plan and its facts.
func (s *story) draw(live bool) *story {
	s.drawPlan(live)
	if s.twin {
		s.drawTwinSettings()
	}
	s.model = engine.RecordedModel(s.plan)
	s.add(time.Time{}, &events.PlanConfigured{Plan: s.plan})
	for range s.count("opening orders", 0, 4) {
		s.placeOrder(s.timeIn(-1))
		if s.twin && s.count("shipped before the start", 0, 2) == 0 {
			s.ship(s.timeIn(-1), s.orders)
		}
	}
	periods := engine.Period(s.count("periods", 1, 24))
	for ; s.open < periods; s.open++ {
		for range s.count("facts", 0, 8) {
			switch {
			case s.twin && s.count("twin fact", 0, 2) == 0:
				s.drawTwinFact()
			case live && s.count("live", 0, 2) > 0:
				s.drawLiveFact()
			default:
				s.drawDemand(s.timeIn(s.open))
			}
		}
		s.add(time.Time{}, &events.PeriodTicked{Period: s.model.Periods.Label(s.open), Force: true})
	}
	return s
}

// count draws a whole number from low to high.
func (s *story) count(label string, low, high int) int {
	return rapid.IntRange(low, high).Draw(s.t, label)
}

// oneOf draws one of some choices.
func oneOf[T any](s *story, label string, choices ...T) T {
	return rapid.SampledFrom(choices).Draw(s.t, label)
}

func (s *story) ratio(label string) float64 { return float64(s.count(label, 0, 100)) / 100 }

// quantity draws a number of sevenths, which floating point cannot hold exactly. It
// rounds them if the plan counts whole units.
func (s *story) quantity(most int) float64 {
	quantity := float64(s.count("quantity", 0, 7*most)) / 7
	if s.plan.Units == engine.WholeUnits {
		return math.Round(quantity)
	}
	return quantity
}

// weights draws from one to most weights that sum to 1.
func (s *story) weights(label string, most int) []float64 {
	weights := make([]float64, s.count(label, 1, most))
	total := 0.0
	for i := range weights {
		least := 0
		if i == len(weights)-1 {
			least = 1 // the last weight is never 0
		}
		weights[i] = float64(s.count("weight", least, 9))
		total += weights[i]
	}
	for i := range weights {
		weights[i] /= total
	}
	return weights
}

func (s *story) drawPlan(live bool) {
	s.plan = engine.DefaultPlan()
	p := &s.plan
	p.Calendar.Start = "2020-01-01"
	p.Calendar.Period = oneOf(s, "period", engine.Day, engine.Week, engine.Month, engine.Quarter)
	if live {
		p.Units = oneOf(s, "units", engine.FractionalUnits, engine.WholeUnits)
		p.Supply.Receipts = oneOf(s, "receipts", engine.SimulatedReceipts, engine.ReportedReceipts)
		p.Supply.Netting = oneOf(s, "netting", engine.PositionNetting, engine.ProjectedNetting)
	}
	p.Horizon = engine.Horizon{
		Frozen:        s.count("frozen", 0, 5),
		Placing:       s.weights("flexible", 5),
		MovingAverage: s.count("average", 1, 6),
	}
	p.Policy.Flexibility = engine.Rule{Alpha: s.ratio("alpha"), Beta: s.ratio("beta")}
	p.Policy.SafetyStock = engine.Rule{Alpha: s.ratio("alpha"), Beta: s.ratio("beta")}
	p.Customers = engine.Customers{Patience: engine.Patience{0: s.quantity(20)}, AcceptNegotiation: s.ratio("accept")}
	p.Supply.Interval = s.count("interval", 1, 3)
	p.Supply.OpeningStock = s.quantity(200)
	p.Simulation.Seed = s.count("seed", 0, 99)
	p.Economics = engine.Economics{
		Price: 30, PrimaryBackup: 14, NegotiatedBackup: 13, Holding: 1, Manufacturing: 2,
		Capacity: new(50.0), OvertimeRatio: 1.5,
	}
	if s.count("capped", 0, 2) == 0 {
		p.Economics.MaxCapacity = new(40 + s.quantity(40))
	}
	for i, share := range s.weights("suppliers", 3) {
		shortest := s.count("lead time", 1, 4)
		supplier := engine.Supplier{
			Name: fmt.Sprint("s", i), Share: share, UnitCost: float64(10 + i), MinOrder: s.quantity(10),
			LeadTime: engine.LeadTime{Min: shortest, Max: shortest + s.count("spread", 0, 6)},
		}
		if s.count("limited", 0, 2) == 0 {
			supplier.MaxOrder = new(20 + s.quantity(50))
		}
		p.Suppliers = append(p.Suppliers, supplier)
	}
}

func (s *story) add(at time.Time, data events.FactData) {
	s.items = append(s.items, diff.Item{Time: at, Data: data})
}

func (s *story) timeIn(t engine.Period) time.Time {
	return s.model.Periods.Begin(t).Add(time.Duration(s.count("hour", 0, 23)) * time.Hour)
}

// due draws a due date around the open period, or 0 for none.
func (s *story) due() engine.Date {
	if ahead := s.count("due", -8, 12); ahead >= -2 {
		return s.model.Periods.First(s.open + engine.Period(ahead))
	}
	return 0
}

func (s *story) drawDemand(at time.Time) {
	if s.count("forecast", 0, 4) > 0 {
		s.placeOrder(at)
		return
	}
	revision := &events.ForecastRevised{Periods: map[string]engine.Figure{}}
	for j := range engine.Period(s.count("span", 1, 12)) {
		revision.Periods[s.model.Periods.Label(s.open+j)] = engine.Figure(s.quantity(90))
	}
	s.add(at, revision)
}

func (s *story) placeOrder(at time.Time) {
	s.orders++
	id, line := orderLine(s.orders)
	placed := &events.OrderPlaced{OrderID: id, Line: line, Quantity: engine.Figure(s.quantity(40)), Due: s.due()}
	if s.twin && s.count("with priority", 0, 4) == 0 {
		placed.Priority = new(s.count("priority", 0, 2))
	}
	s.add(at, placed)
}

// orderLine names the nth line. Every two lines make an order, and the first of the
// two has no name.
func orderLine(n int) (string, events.Line) {
	order := fmt.Sprint("SO-", n/2)
	if n%2 == 0 {
		return order, ""
	}
	return order, "b"
}

// factTime draws a time in the open period or one next to it, or else no time.
func (s *story) factTime() time.Time {
	switch shift := s.count("shift", -2, 6); {
	case shift == -2:
		return s.timeIn(s.open - 1)
	case shift < 2:
		return s.timeIn(s.open)
	case shift < 6:
		return s.timeIn(s.open + 1)
	}
	return time.Time{}
}

// drawLiveFact adds a fact of any kind but a tick or another system's version.
func (s *story) drawLiveFact() {
	at := s.factTime()
	order, line := orderLine(s.orders - s.count("order", 0, 9))
	purchase := fmt.Sprint("PO-", s.purchases-s.count("purchase", 0, 2))
	supplier := oneOf(s, "supplier", s.plan.Suppliers...).Name
	proposal := supply.ProposalID(s.model, s.open-1, supplier)
	var quantity *float64
	if s.count("with quantity", 0, 3) > 0 {
		quantity = new(s.quantity(50))
	}

	switch s.count("kind", 0, 13) {
	case 0, 1, 2:
		s.add(at, &events.OrderChanged{
			OrderID: order, Line: line, Quantity: quantity, Due: s.due(), Reinstate: quantity != nil,
		})
	case 3:
		s.add(at, &events.OrderCancelled{OrderID: order, Line: line})
	case 4:
		s.purchases++
		placed := &events.PurchasePlaced{
			PurchaseID: fmt.Sprint("PO-", s.purchases),
			Supplier:   supplier,
			Quantity:   engine.Figure(s.quantity(80)),
			Due:        s.due(),
		}
		if quantity != nil {
			placed.ProposalID = proposal
		}
		s.add(at, placed)
	case 5:
		s.add(at, &events.PurchaseReceived{PurchaseID: purchase, Quantity: quantity})
		if rapid.Bool().Draw(s.t, "returned") {
			s.add(at, &events.PurchaseReturned{PurchaseID: purchase, Quantity: engine.Figure(s.quantity(30))})
		}
	case 6:
		s.add(at, &events.PurchaseChanged{PurchaseID: purchase, Quantity: quantity, Due: s.due()})
	case 7:
		s.add(at, &events.PurchaseClosed{PurchaseID: purchase})
	case 8:
		s.add(at, &events.ProposalApproved{ProposalID: proposal, Quantity: quantity})
	case 9:
		s.add(at, &events.ProposalRejected{ProposalID: proposal})
	case 10:
		s.add(at, &events.StockCounted{Quantity: engine.Figure(s.quantity(100))})
	case 11, 12:
		s.plan.Horizon.Frozen = s.count("frozen", 0, 5)
		if quantity == nil {
			s.plan.Horizon.Placing = s.weights("flexible", 5)
		}
		s.add(at, &events.PlanConfigured{Plan: s.plan})
	default:
		s.drawDemand(at)
	}
}
