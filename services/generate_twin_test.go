package services_test

import (
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// drawTwinSettings gives the plan some of the settings that the paper lacks.
func (s *story) drawTwinSettings() {
	p := &s.plan
	p.Horizon.SalesLimit = oneOf(s, "sales limit", engine.ForecastLimit, engine.CapacityLimit)
	p.Horizon.MinSalesLimit = s.quantity(30)
	p.Policy.Cover = 2 * s.ratio("cover")
	p.Customers.Shipments = oneOf(s, "shipments", engine.SimulatedShipments, engine.ReportedShipments)
	p.Economics.Late = 3
	if s.count("patient", 0, 2) == 2 {
		p.Customers.Patience = engine.UnlimitedPatience()
	}
	if s.count("endless backup", 0, 3) < 3 {
		p.Supply.MaxBackup = new(s.quantity(15))
		p.Supply.OpeningStock = s.quantity(30)
	}
}

// drawTwinFact adds a shipment, a word of the planner's, or a turn to other reports.
func (s *story) drawTwinFact() {
	at := s.factTime()
	n := s.orders - s.count("order", 0, 9)
	order, line := orderLine(n)
	switch s.count("twin kind", 0, 15) {
	case 8, 9:
		period := s.open + engine.Period(s.count("ahead", -1, 6))
		override := &events.LimitOverridden{Period: s.model.Periods.Label(period)}
		if s.count("withdrawn", 0, 3) < 3 {
			override.SalesLimit = new(s.quantity(60))
		}
		s.add(at, override)
	case 10:
		s.add(at, &events.OrderChanged{OrderID: order, Line: line, Priority: new(s.count("priority", 0, 2))})
	case 11, 12, 13:
		s.add(at, &events.OrderChanged{OrderID: order, Line: line, Due: s.due(), Reinstate: true})
	case 14:
		s.plan.Customers.Shipments = oneOf(s, "shipments", engine.ReportedShipments, engine.SimulatedShipments)
		s.add(at, &events.PlanConfigured{Plan: s.plan})
	case 15:
		s.plan.Supply.Receipts = engine.ReportedReceipts
		s.add(at, &events.PlanConfigured{Plan: s.plan})
		s.add(at, new(events.SimulatedDropped))
	default:
		s.ship(at, n)
	}
}

// ship adds a shipment of the nth line: of all that is open, of a part, of too much,
// or a correction.
func (s *story) ship(at time.Time, n int) {
	order, line := orderLine(n)
	shipped := &events.OrderShipped{OrderID: order, Line: line}
	switch s.count("shipment", 0, 4) {
	case 1, 2:
		shipped.Quantity = new(s.quantity(25))
	case 3:
		shipped.Quantity = new(-s.quantity(25))
	case 4:
		shipped.Total = new(s.quantity(45))
	}
	s.add(at, shipped)
}
