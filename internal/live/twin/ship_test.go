package twin_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
)

const followsShipments = "customers.shipments=reported"

// orderLine returns the fact that places a line of order A in January.
func orderLine(line string, quantity float64, due string) events.Fact {
	members := fmt.Sprintf(`"order_id":"A","line":%q,"quantity":%v,"due":%q`, line, quantity, due)
	return planner.Fact("2024-01-05", "order.placed", members)
}

// ship ships some of order A, and expects some members of the answer.
func ship(p *planner.Planner, shipment twin.Shipment, members string) {
	p.T.Helper()
	order, err := p.Ship(p.Ctx, "dock", "A", shipment)
	testenv.Check(p.T, err)
	planner.Has(p.T, order, members)
}

func TestShippingAnOrderInPartsAndUndoingThat(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followsShipments)
	p.Accept(planner.Order("2024-01-05", "A", 30, "2024-04-10"))
	ship(p, twin.Shipment{Quantity: new(12.0)}, `"shipped":12,"on_book":18`)
	ship(p, twin.Shipment{Quantity: new(-5.0)}, `"shipped":7,"on_book":23`)
	planner.Has(t, p.MustStatus(), `"shipped":7,"on_book":23`)
	ship(p, twin.Shipment{}, `"shipped":30,"on_book":0`)
	p.ExpectNothingStored(func() { ship(p, twin.Shipment{}, `"shipped":30,"notes":["nothing was left to ship"]`) })
	ship(p, twin.Shipment{Quantity: new(2.0)},
		`"flags":["over_shipped"],"notes":["order \"A\" has now shipped 32, but only 30 are ordered"]`)

	facts := p.AllFacts(events.Accepted)
	planner.Has(t, facts[len(facts)-1], `"type":"timefence.order.shipped","by":"dock"`)
}

func TestShippingAnOrderWithLines(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followsShipments)
	p.Accept(
		orderLine("1", 10, "2024-04-10"),
		orderLine("2", 20, "2024-05-10"),
		orderLine("3", 40, "2024-05-10"),
		orderLine("4", 80, "2024-06-10"),
		planner.Fact("", "order.cancelled", `"order_id":"A","line":"4"`))
	_, err := p.Ship(p.Ctx, "", "A", twin.Shipment{Quantity: new(5.0)})
	planner.Refused(t, err, fault.Invalid, `name the one that the quantity is for: "1", "2", "3"`)

	ship(p, twin.Shipment{Line: "2"}, `"shipped":20`)
	ship(p, twin.Shipment{Quantity: new(-5.0)}, `"shipped":15`) // only line 2 can be meant
	ship(p, twin.Shipment{}, `"shipped":70,"on_book":0,"cancelled":80,"shipped_beyond":0`)
	planner.Has(t, p.MustStatus(), `"facts":{"duplicate":0,"rejected":0}`)
}

func TestAShipmentCountsOnItsDateInThePlansZone(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followsShipments, "calendar.timezone=America/Los_Angeles")
	p.Accept(planner.Order("2024-01-05", "A", 30, "2024-04-10"))
	ship(p, twin.Shipment{Date: engine.NewDate(2024, time.February, 1)},
		`"shipped":0,"notes":["this is stored, and waits for 2024-02 to open"]`)
	planner.Has(t, p.CloseThrough("2024-02"), `"production":30`)
	p.ExpectSchedule("A", "30 in 2024-02")
}

func TestABadShipmentStoresNothing(t *testing.T) {
	t.Parallel()
	p := planner.New(t, followsShipments)
	p.Accept(orderLine("1", 10, ""), planner.Order("2024-01-05", "B", 10, ""))
	nextWeek := engine.DateOf(time.Now()) + 7
	for _, bad := range []struct {
		id       string
		shipment twin.Shipment
		kind     fault.Kind
		reason   string
	}{
		{"C", twin.Shipment{}, fault.NotFound, `has not booked an order "C"`},
		{"A", twin.Shipment{Line: "2"}, fault.NotFound, `has no line "2"; its lines are "1"`},
		{"B", twin.Shipment{Line: "1"}, fault.NotFound, "has no lines"},
		{"A", twin.Shipment{Quantity: new(0.0)}, fault.Invalid, "quantity is 0"},
		{"A", twin.Shipment{Quantity: new(1.5)}, fault.Invalid, "whole units"},
		{"A", twin.Shipment{Quantity: new(1e13)}, fault.Invalid, "quantity"},
		{"A", twin.Shipment{Quantity: new(-1.0)}, fault.Conflict, "nothing to undo"},
		{"A", twin.Shipment{Date: nextWeek}, fault.Invalid, "has not come yet"},
	} {
		p.ExpectNothingStored(func() {
			_, err := p.Ship(p.Ctx, "", bad.id, bad.shipment)
			planner.Refused(t, err, bad.kind, bad.reason)
		})
	}
}
