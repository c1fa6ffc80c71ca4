package orderbook

import (
	"fmt"
	"math"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
)

// Step is one thing that happened to an order.
type Step struct {
	// Period is the period that was open, or closing, at the time.
	Period   string  `json:"period"`
	Line     string  `json:"line,omitzero"`
	Kind     Kind    `json:"kind"`
	Quantity float64 `json:"quantity"`
	// Reason says in a planner's words what happened, and why.
	Reason string `json:"reason"`
}

// Step returns the entry as part of an order's story.
func (e *Entry) Step(periods engine.Periods) Step {
	return Step{
		Period:   periods.Label(e.Cycle),
		Line:     e.Line,
		Kind:     e.Kind,
		Quantity: e.Quantity,
		Reason:   e.reason(periods),
	}
}

// reason words the entry for a planner.
func (e *Entry) reason(periods engine.Periods) string {
	quantity := format.Quantity(e.Quantity)
	period := e.periodName(periods, e.Period)
	cut := func(outcome string) string { return e.cutReason(outcome, period) }
	switch e.Kind {
	case Booked:
		return e.bookingReason(periods)
	case History:
		return quantity + " not booked: ordered before the plan's start, and not due after it"
	case Delayed:
		return cut("moved to " + e.periodName(periods, e.Period+1))
	case Rescued:
		return cut("built on time from backup supply, at a premium")
	case Lost:
		return cut("lost")
	case Moved:
		return fmt.Sprintf("%s moved from %s to %s: now due %s", quantity, period, e.periodName(periods, e.To), e.Due)
	case Agreed:
		return fmt.Sprintf("%s stay in %s: now due %s", quantity, period, e.Due)
	case Cancelled:
		return fmt.Sprintf("%s cancelled from %s", quantity, e.placeName(periods))
	case CancelledFrozen:
		return fmt.Sprintf("%s cancelled too late: %s is frozen, so they are still built", quantity, period)
	case Withdrawn:
		return fmt.Sprintf("%s taken out of %s to be booked again: the settings changed", quantity, period)
	case Released:
		return fmt.Sprintf("%s cancelled from %s after all: it is no longer frozen", quantity, period)
	case Waiting:
		return "not built in " + period + ": " + WaitingReason(e.Quantity, e.Of, e.Cause)
	case BuiltLate:
		return fmt.Sprintf("%s built late: they were planned for %s", quantity, period)
	case Unbuilt:
		return fmt.Sprintf("%s that were cancelled too late are not built after all: %s fell short", quantity, period)
	case Reinstated:
		return fmt.Sprintf("%s that were lost are booked again in %s", quantity, period) + e.signature()
	case Amended:
		return e.amendment() + e.signature()
	default:
		return e.shipmentReason(periods)
	}
}

// WaitingReason says that a quantity, out of a larger one, is backlog, and why.
func WaitingReason(quantity, of float64, cause engine.Shortfall) string {
	share := format.Quantity(quantity) + " of " + format.Quantity(of)
	switch cause {
	case engine.ShortOfParts:
		return share + " wait for parts"
	case engine.ShortOfCapacity:
		return share + " wait for capacity"
	case engine.Overridden:
		return share + " wait because a planner has limited production"
	default:
		return share + " are overdue to ship"
	}
}

// cutReason says what a cut did to the quantity, and why it fell on this order.
func (e *Entry) cutReason(outcome, period string) string {
	q := format.Quantity
	limit := period + "'s sales limit is " + q(e.Limit)
	switch e.Basis {
	case engine.CapacityBasis:
		limit = period + "'s capacity is " + q(e.Limit)
	case engine.OverrideBasis:
		limit = "a planner has limited " + period + " to " + q(e.Limit)
	default:
	}
	ahead := "were ordered earlier"
	if e.Ranked {
		ahead = "come first, by priority and order date"
	}
	text := fmt.Sprintf("%s of %s %s: %s, and %s %s", q(e.Quantity), q(e.Of), outcome, limit, q(e.Ahead), ahead)
	if e.Flagged {
		text += "; agree a new due date, or ship it as promised"
	}
	return text
}

// shipmentReason words an entry about a shipment.
func (e *Entry) shipmentReason(periods engine.Periods) string {
	quantity := format.Quantity(math.Abs(e.Quantity))
	shipped := fmt.Sprintf("%s shipped on %s", quantity, e.Date)
	undone := fmt.Sprintf("the shipment of %s was undone", quantity)
	switch {
	case e.Kind == Unshipped:
		return undone + ": they are back in " + e.placeName(periods)
	case e.Quantity < 0:
		return undone
	case e.Kind == Shipped:
		return shipped + e.timeliness(periods)
	case e.Kind == ShippedLost:
		return shipped + ", so they were not lost after all"
	case e.Kind == ShippedUnbooked:
		return shipped + ", of an order from before the plan's start"
	case e.Kind == ShippedBeyond:
		return shipped + ", beyond what was ordered; check the order's quantity"
	case e.Kind == Confirmed:
		return shipped + ", which the plan no longer had to build"
	case e.Kind == Recorded:
		return shipped + "; only recorded, since this plan simulates what it builds"
	case e.Kind == Covered:
		return quantity + " more ordered, which had shipped already"
	}
	return quantity + " " + string(e.Kind)
}

// timeliness sets a shipment's date against the period for which it was planned.
func (e *Entry) timeliness(periods engine.Periods) string {
	planned := e.periodName(periods, e.Period)
	switch left := periods.Of(e.Date); {
	case left < 0:
		return ", before the plan's start"
	case left < e.Period:
		return ", ahead of " + planned
	case left > e.Period:
		return ", after " + planned
	}
	return ", as planned"
}

// amendment says what an [Amended] entry has changed.
func (e *Entry) amendment() string {
	var changes []string
	if e.Priority != nil {
		changes = append(changes, fmt.Sprint("priority set to ", *e.Priority))
	}
	if e.Customer != "" {
		changes = append(changes, "customer set to "+e.Customer)
	}
	return strings.Join(changes, ", ")
}

// signature says who gave a planner's word, and why, as far as that is known.
func (e *Entry) signature() string {
	text := ""
	if e.By != "" {
		text = ", by " + e.By
	}
	if e.Why != "" {
		text += ": " + e.Why
	}
	return text
}

// placeName names the entry's period, or that period's backlog once it has closed.
func (e *Entry) placeName(periods engine.Periods) string {
	if e.Period < e.Cycle {
		return "the backlog of " + e.periodName(periods, e.Period)
	}
	return e.periodName(periods, e.Period)
}

// bookingReason says where a booking went, and why there.
func (e *Entry) bookingReason(periods engine.Periods) string {
	var slots []string
	for k, share := range e.quantities() {
		if share > 0 {
			slots = append(slots, format.Quantity(share)+" in "+e.periodName(periods, e.Period+engine.Period(k)))
		}
	}
	text := "booked " + strings.Join(slots, ", ")
	switch {
	case e.Due == 0:
		text += ": no due date, so spread by the placing factors"
	case e.Period < 0:
		text += fmt.Sprintf(": due %s, before the plan's start, so it is backlog until it ships", e.Due)
	case periods.Of(e.Due) < e.Period:
		text += fmt.Sprintf(": due %s, but no earlier period takes orders", e.Due)
	default:
		text += fmt.Sprintf(": due %s", e.Due)
	}
	if e.Late {
		text += fmt.Sprintf("; dated %s, in a period that was already closed", e.Date)
	}
	return text
}

// periodName names period j as a planner would. A month goes by its name, with the
// year if it lies twelve months or more from the entry. Other periods go by label.
func (e *Entry) periodName(periods engine.Periods, j engine.Period) string {
	if periods.Unit() != engine.Month {
		return periods.Label(j)
	}
	if j-e.Cycle >= 12 || e.Cycle-j >= 12 {
		return periods.First(j).UTC().Format("January 2006")
	}
	return periods.First(j).UTC().Format("January")
}
