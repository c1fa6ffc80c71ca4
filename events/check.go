package events

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/timefence/timefence/engine"
)

// The checks in this file need no plan; intake makes those that do. Where a fact has
// several faults, cmp.Or reports the first.

func (d *OrderPlaced) check() error {
	labels := extras{Customer: d.Customer, Priority: d.Priority}
	return cmp.Or(checkLine(d.OrderID, d.Line), checkQuantity("quantity", d.Quantity), labels.check())
}

func (d *OrderChanged) check() error {
	var nothing error
	if d.Quantity == nil && d.Due == 0 && d.Customer == "" && d.Priority == nil && !d.Reinstate {
		nothing = errors.New("nothing is changed; give quantity, due, customer, priority or reinstate")
	}
	labels := extras{Customer: d.Customer, Priority: d.Priority, Reason: d.Reason}
	return cmp.Or(checkLine(d.OrderID, d.Line), nothing, checkOptional(d.Quantity), labels.check())
}

func (d *OrderShipped) check() error {
	if d.Quantity != nil && d.Total != nil {
		return errQuantityAndTotal
	}
	if d.Quantity != nil && math.Abs(*d.Quantity) > engine.MaxQuantity {
		return fmt.Errorf("quantity is %v; it must be from -%v to %[2]v", *d.Quantity, engine.MaxQuantity)
	}
	return cmp.Or(checkLine(d.OrderID, d.Line), checkNamed("total", d.Total))
}

var errQuantityAndTotal = errors.New("quantity and total are both given; keep one")

func (d *LimitOverridden) check() error {
	if d.SalesLimit != nil && math.IsNaN(*d.SalesLimit) {
		return errors.New("sales_limit is missing; give a quantity, or null to withdraw an override")
	}
	return cmp.Or(checkID("period", d.Period), checkNamed("sales_limit", d.SalesLimit), checkText("reason", d.Reason))
}

func (*SimulatedDropped) check() error { return nil }

func (d *OrderCancelled) check() error { return checkLine(d.OrderID, d.Line) }

func (d *ForecastRevised) check() error { return checkPeriods("the forecast", d.Periods) }

func (d *VersionReported) check() error {
	if d.Frozen < 0 || d.Frozen > engine.MaxSpan {
		return fmt.Errorf("frozen is %d; it must be from 0 to %d", d.Frozen, engine.MaxSpan)
	}
	return cmp.Or(checkID("version", d.Version), checkPeriods("the quantity", d.Periods))
}

// checkPeriods checks quantities by period. What names such a quantity in the error.
// The labels are taken in order, so that one fact always gives the same error.
func checkPeriods(what string, periods map[string]engine.Figure) error {
	if len(periods) == 0 {
		return errors.New(`periods is missing; give it like {"2026-01": 100}`)
	}
	for _, label := range slices.Sorted(maps.Keys(periods)) {
		if err := checkID("a period's label", label); err != nil {
			return err
		}
		if err := checkQuantity(what+" for "+label, periods[label]); err != nil {
			return err
		}
	}
	return nil
}

func (d *PurchasePlaced) check() error {
	return cmp.Or(checkID("purchase_id", d.PurchaseID), checkID("supplier", d.Supplier),
		checkQuantity("quantity", d.Quantity), checkText("proposal_id", d.ProposalID),
		checkText("line", string(d.Line)), checkText("part", d.Part))
}

func (d *PurchaseChanged) check() error {
	return cmp.Or(checkID("purchase_id", d.PurchaseID), checkChange(d.Quantity, d.Due))
}

func (d *PurchaseReceived) check() error {
	if d.Quantity != nil && d.Total != nil {
		return errQuantityAndTotal
	}
	return cmp.Or(checkID("purchase_id", d.PurchaseID), checkOptional(d.Quantity), checkOptional(d.Total))
}

func (d *PurchaseReturned) check() error {
	return cmp.Or(checkID("purchase_id", d.PurchaseID), checkQuantity("quantity", d.Quantity))
}

func (d *PurchaseClosed) check() error { return checkID("purchase_id", d.PurchaseID) }

func (d *ProposalApproved) check() error {
	if d.Withdrawn != nil && d.Quantity == nil {
		return errors.New("quantity is missing; the approval of a withdrawn proposal needs it")
	}
	return cmp.Or(checkID("proposal_id", d.ProposalID), checkOptional(d.Quantity))
}

func (d *ProposalRejected) check() error { return checkID("proposal_id", d.ProposalID) }
func (d *StockCounted) check() error     { return checkQuantity("quantity", d.Quantity) }
func (d *PeriodTicked) check() error     { return checkID("period", d.Period) }

func (d *PlanConfigured) check() error {
	if d.problems != nil {
		return d.problems
	}
	return CheckSettingsSize(&d.Plan)
}

func checkLine(order string, line Line) error {
	return cmp.Or(checkID("order_id", order), checkText("line", string(line)))
}

// checkChange checks a fact that gives a new quantity, a new due date, or both.
func checkChange(quantity *float64, due engine.Date) error {
	if quantity == nil && due == 0 {
		return errors.New("nothing is changed; give quantity, due or both")
	}
	return checkOptional(quantity)
}

// checkOptional checks a quantity that may be left out.
func checkOptional(quantity *float64) error { return checkNamed("quantity", quantity) }

// checkNamed is checkOptional for a field of another name.
func checkNamed(field string, quantity *float64) error {
	if quantity == nil {
		return nil
	}
	return checkQuantity(field, engine.Figure(*quantity))
}

func checkQuantity(field string, quantity engine.Figure) error {
	switch {
	case !quantity.Defined():
		return fmt.Errorf("%s is missing", field)
	case quantity < 0 || quantity > engine.MaxQuantity:
		return fmt.Errorf("%s is %v; it must be from 0 to %v", field, float64(quantity), engine.MaxQuantity)
	}
	return nil
}

// checkID checks a text that must be given.
func checkID(field, id string) error {
	if id == "" {
		return fmt.Errorf("%s is missing", field)
	}
	return checkText(field, id)
}

// checkText checks a text that may be empty.
func checkText(field, text string) error {
	if len(text) > MaxIDLength || strings.ContainsFunc(text, unicode.IsControl) {
		return fmt.Errorf("%s must be one line of at most %d bytes", field, MaxIDLength)
	}
	return nil
}
