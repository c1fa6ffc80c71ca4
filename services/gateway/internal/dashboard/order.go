package dashboard

import (
	"net/url"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// orderPage tells what happened to one order, and has a form for each thing that a
// planner can still do about it.
type orderPage struct {
	*visit
	order
	// OpenLines have something left to ship, and ShippedLines a shipment to undo. A plan
	// that simulates its shipments has no OpenLines, since a report would decide nothing.
	OpenLines, ShippedLines []twin.OrderLine
}

// showOrder takes the order's id from the query, since an id may be any text and a
// path cannot hold every text.
func showOrder(v *visit) error {
	fate, err := v.Plan.Order(v.ctx, v.orderID())
	if err != nil {
		return err
	}
	page := orderPage{visit: v, order: order{fate}}
	if v.MayFeed() && (v.Plan.FollowsShipments() || fate.Shipped > 0) {
		lines, err := v.Plan.OrderLines(v.ctx, v.Plan.State, fate.Order)
		if err != nil {
			return err
		}
		page.addLines(lines)
	}
	return render("order", page)
}

func (p *orderPage) addLines(lines []twin.OrderLine) {
	for _, line := range lines {
		if line.Open > 0 && p.Plan.FollowsShipments() {
			p.OpenLines = append(p.OpenLines, line)
		}
		if line.Shipped >= engine.Epsilon {
			p.ShippedLines = append(p.ShippedLines, line)
		}
	}
}

// Typed returns what a field held, if the named form has just failed, and otherwise "".
// The page's forms share the names of some fields.
func (p orderPage) Typed(form, field string) string {
	if p.Field("form") != form {
		return ""
	}
	return p.Field(field)
}

// CanSlip reports whether any of the order lies in a period that has yet to freeze.
func (p orderPage) CanSlip() bool {
	return slices.ContainsFunc(p.Schedule, func(slot orderbook.Slot) bool {
		return slot.Zone == orderbook.FlexibleZone || slot.Zone == orderbook.FreeZone
	})
}

// orderID returns the id of the order that a page or a form is about.
func (v *visit) orderID() string { return v.r.Form.Get("id") }

// orderDone returns the address of the order's page, with a notice.
func (v *visit) orderDone(notice string) string {
	return v.Plan.Path() + "/order?id=" + url.QueryEscape(v.orderID()) + "&done=" + notice
}

// reportShipment reports the quantity in the form as shipped, or else all that is open.
func reportShipment(v *visit) (next string, err error) {
	shipment := twin.Shipment{Line: v.r.Form.Get("line")}
	if v.Field("quantity") != "" {
		quantity, err := v.shippedQuantity()
		if err != nil {
			return "", err
		}
		shipment.Quantity = &quantity
	}
	shipment.Date, err = v.date("date", "Shipped on")
	if err != nil {
		return "", err
	}
	return sendShipment(v, shipment, "shipped")
}

// undoShipment takes the quantity in the form off the order's latest shipments.
func undoShipment(v *visit) (next string, err error) {
	quantity, err := v.shippedQuantity()
	if err != nil {
		return "", err
	}
	return sendShipment(v, twin.Shipment{Line: v.r.Form.Get("line"), Quantity: new(-quantity)}, "unshipped")
}

func (v *visit) shippedQuantity() (float64, error) {
	const label = "Quantity"
	quantity, err := v.quantity("quantity", label)
	if err == nil && quantity == 0 {
		return 0, fault.Invalid.Errorf("%s: it must be more than 0", label)
	}
	return quantity, err
}

// sendShipment sends a shipment or its correction. A quantity counts each time that it
// is sent, so the form says how much had shipped when it was shown. Sending it twice, or
// after the ERP has reported the same, is then noticed.
func sendShipment(v *visit, shipment twin.Shipment, notice string) (next string, err error) {
	before, err := v.Plan.Order(v.ctx, v.orderID())
	if err != nil {
		return "", err
	}
	if v.Field("was.shipped") != format.Exact(before.Shipped) {
		return "", fault.Conflict.Errorf("the order's shipments have changed since you opened the page, "+
			"and now stand at %s; send the form again if it still holds", format.Quantity(before.Shipped))
	}
	after, err := v.Plan.Ship(v.ctx, v.Caller.Name, v.orderID(), shipment)
	if err != nil {
		return "", err
	}
	switch {
	case after.Shipped != before.Shipped:
		return v.orderDone(notice), nil
	case shipment.Quantity == nil && before.OnBook+before.Lost == 0:
		return v.orderDone("nothing-shipped"), nil
	}
	return v.orderDone("shipment-waits"), nil
}

// setPriority gives all lines of the order the priority in the form.
func setPriority(v *visit) (next string, err error) {
	priority, err := wholeNumber(v.Field("priority"), "Priority")
	if err != nil {
		return "", err
	}
	if _, err := v.Plan.Prioritize(v.ctx, v.Caller.Name, v.orderID(), "", priority, v.Field("reason")); err != nil {
		return "", err
	}
	return v.orderDone("prioritized"), nil
}

// reinstateOrder books again what all lines of the order have lost.
func reinstateOrder(v *visit) (next string, err error) {
	if _, err := v.Plan.Reinstate(v.ctx, v.Caller.Name, v.orderID(), "", v.Field("reason")); err != nil {
		return "", err
	}
	return v.orderDone("reinstated"), nil
}
