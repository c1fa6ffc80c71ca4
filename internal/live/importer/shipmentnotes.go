package importer

import (
	"fmt"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/records"
)

const adviceFollowShipments = "to follow them, set customers.shipments to reported"

// noteShipments notes in the orders' report where the file and the plan do not go
// together: one has shipments and the other does not.
func noteShipments(set *records.Set, m *engine.Model) {
	isKnown := func(order records.Order) bool { return order.Shipping != records.ShippingUnknown || order.ListedOpen }
	shipsInPlan := func(order records.Order) bool {
		return order.ShippedQuantity > 0 && m.Periods.At(order.ShippedDate) >= 0
	}
	switch {
	case !m.FollowsShipments() && slices.ContainsFunc(set.Orders, shipsInPlan):
		addOrdersNote(set, "has shipments, but the plan simulates what is built, so they are only recorded and "+
			"compared; "+adviceFollowShipments)
	case m.FollowsShipments() && len(set.Orders) > 0 && !slices.ContainsFunc(set.Orders, isKnown):
		addOrdersNote(set, "has no shipments, but customers.shipments is reported, so its orders stay on the book "+
			"until the plan hears that they have left. If a column says when, add "+
			records.Column{Field: "shipped_date", Header: "HEADER"}.String())
	}
	noteOpeningBacklog(set, m)
}

// noteOpeningBacklog notes the orders that were due before the plan's start, and had
// not left by then. A plan that simulates takes only those that the file shows as open.
func noteOpeningBacklog(set *records.Set, m *engine.Model) {
	periods := m.Periods
	var lines int
	var quantity float64
	for i := range set.Orders {
		order := &set.Orders[i]
		if order.Cancelled || order.Due == 0 || periods.Of(order.Due) >= 0 || periods.At(order.Time) >= 0 {
			continue
		}
		if !m.FollowsShipments() && !order.IsKnownOpen() {
			continue
		}
		open := order.Quantity - order.Forgone
		if order.ShippedQuantity > 0 && periods.At(order.ShippedDate) < 0 {
			open = order.Open()
		}
		if open > 0 {
			lines++
			quantity += open
		}
	}
	if lines > 0 {
		addOrdersNote(set, fmt.Sprintf(
			"the opening backlog, as due before the start in %s and not shipped by then: %s, with a quantity of %s",
			periods.Label(0), format.Count(lines, "line"), format.Quantity(quantity)))
	}
}

// noteSimulatingPlans notes in the orders' report how many products have shipments that
// their plans do not follow.
func noteSimulatingPlans(whole *records.Set, products []product) {
	var simulating []string
	for _, p := range products {
		if !p.model.FollowsShipments() && p.Set.HasShipments() {
			simulating = append(simulating, p.plan.Name)
		}
	}
	if len(simulating) > 0 {
		addOrdersNote(whole, fmt.Sprintf(
			"has shipments that are only recorded and compared in %s, such as %s, since what is built is simulated; %s",
			format.Count(len(simulating), "plan"), simulating[0], adviceFollowShipments))
	}
}
