package intake

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// duplicateError is the error of a fact that came before, or that asks for what is
// already so. Such a fact counts as a duplicate, and not as rejected.
type duplicateError string

func (e duplicateError) Error() string { return string(e) }

// judge returns the verdict on one fact, and changes nothing. A released fact is
// one that has waited, and is now judged again.
func (s *state) judge(fact *pending, released bool) events.Verdict {
	v := events.Verdict{Header: fact.Header, Status: events.Accepted}
	err := s.evaluate(fact, released, &v)
	if err == nil {
		return v
	}
	v.Effect = events.Effect{} // a rule may have filled it in before it failed
	v.Reason = excerpt(err.Error())
	if _, isDuplicate := errors.AsType[duplicateError](err); isDuplicate {
		v.Status = events.Duplicate
		return v
	}
	v.Status = events.Rejected
	v.Text = excerpt(string(fact.Data))
	return v
}

// evaluate fills in the verdict on a fact that is accepted or must wait. For any
// other fact, it returns the reason why that does not count.
func (s *state) evaluate(fact *pending, released bool, v *events.Verdict) error {
	if err := cmp.Or(fact.malformed, s.nameProblem); err != nil {
		return err
	}
	// A released fact has been seen, by its own first verdict.
	if !released && s.seen(&fact.Header) {
		return duplicateError("an event with this source and id came before")
	}
	data, err := s.decode(fact)
	if err != nil {
		return err
	}
	if version, ok := data.(*events.VersionReported); ok {
		return s.reportVersion(version, v)
	}
	if s.Outside != nil {
		return errOutside
	}
	if s.Model == nil {
		if settings, ok := data.(*events.PlanConfigured); ok {
			return s.configure(settings, v)
		}
		v.Status = events.Waiting
		v.Reason = "waits for the plan to be created"
		v.Data = fact.Data
		return nil
	}
	j := &factJudge{state: s, verdict: v, periods: s.Model.Periods}
	return j.decide(fact, released, data)
}

// factJudge works out the verdict on one well-formed fact for a configured plan.
// It reads the state, and writes only to the verdict.
type factJudge struct {
	*state
	verdict *events.Verdict
	periods engine.Periods
	// time is when the fact happened, and period is the period that holds that time.
	time   time.Time
	period engine.Period
}

// decide checks the fact's dates, and then either makes it wait or works out its effect.
func (j *factJudge) decide(fact *pending, released bool, data events.FactData) error {
	v := j.verdict
	if err := CheckDates(j.periods, j.Open, fact.Received, fact.Time, data); err != nil {
		return err
	}
	j.placeInTime(data)

	// A released fact has had its wait, and does not queue behind others again. But
	// one that is released in period 0 has waited only for the plan to be created.
	mayFollow := !released || j.Open == 0
	if until := j.waitsUntil(data, mayFollow); until > j.Open {
		v.Status = events.Waiting
		v.Reason = "waits for " + j.periods.Label(until) + " to open"
		v.Until = until
		v.About = about(data)
		v.Data = fact.Data
		return nil
	}
	if err := j.resolve(data); err != nil {
		v.About = about(data)
		return err
	}
	if c := v.Order; c != nil && c.Priority == nil {
		c.Inherited = j.Priorities.of(c.Order, c.Line)
	}
	v.Reason = cmp.Or(v.Reason, events.Ignored(data))
	// A fact from before the plan's start is in time while the first period is open.
	v.Late = max(j.period, 0) < j.Open
	return nil
}

// placeInTime sets the fact's time and period.
//
// A fact without a time belongs to the open period. So does a tick, whose data
// names the period that it closes. Their time is when they were received, or the
// nearest moment of the open period if that was outside it.
func (j *factJudge) placeInTime(data events.FactData) {
	if happened := j.verdict.Time; !happened.IsZero() && data.FactType() != events.TypePeriodTicked {
		j.time = happened
		j.period = j.periods.At(happened)
		return
	}
	j.period = j.Open
	switch receivedIn := j.periods.At(j.verdict.Received); {
	case receivedIn < j.Open:
		j.time = j.periods.Begin(j.Open).UTC()
	case receivedIn > j.Open:
		j.time = j.periods.Begin(j.Open + 1).Add(-time.Second).UTC()
	default:
		j.time = j.verdict.Received
	}
}

// checkWhole refuses a fraction in a plan that counts whole units.
func (j *factJudge) checkWhole(quantity float64) error {
	if j.Model.Units == engine.WholeUnits && !engine.IsWhole(quantity) {
		return fmt.Errorf("quantity is %v, but the plan counts whole units", quantity)
	}
	return nil
}

// waitsUntil returns the period in which the fact can take effect. The fact waits
// only if that is later than the open period. As a rule it is the fact's own period.
//
// If mayFollow is set, a change to an order or purchase can also queue behind the
// waiting facts about it. It does so in two cases. Either the order or purchase is
// not known yet, so that there would be nothing to change. Or the change has no
// time of its own, so that only its place in the log says when it happened.
func (j *factJudge) waitsUntil(data events.FactData, mayFollow bool) engine.Period {
	var known bool
	switch d := data.(type) {
	case *events.OrderPlaced, *events.PurchasePlaced:
		return j.period
	case *events.ProposalApproved:
		if d.Withdrawn != nil {
			return j.Open // the purchase is on order already
		}
		return j.proposalPeriod(d.ProposalID)
	case *events.ProposalRejected:
		return j.proposalPeriod(d.ProposalID)
	case *events.OrderChanged:
		known = j.lookUpLine(d.OrderID, string(d.Line)).known()
		if known && d.Quantity == nil && d.Due == 0 {
			return j.period // a planner's word is meant for now, and overtakes no total or date
		}
	case *events.OrderCancelled:
		known = j.lookUpLine(d.OrderID, string(d.Line)).known()
	case *events.OrderShipped:
		known = j.lookUpLine(d.OrderID, string(d.Line)).Status != absent
		if known && d.Quantity != nil && *d.Quantity > 0 {
			return j.period // any other form depends on the shipments that wait
		}
		if !known && j.period <= j.Open && !j.verdict.Time.IsZero() {
			return j.orderPeriod(d) // a shipment dated before its order counts on the order's day
		}
	default:
		_, known = j.Purchases[purchaseID(data)]
	}
	if j.period > j.Open || !mayFollow {
		return j.period
	}
	if !known || j.verdict.Time.IsZero() {
		return j.Held[about(data)] // 0 if no fact about it waits
	}
	return j.period
}

// resolve puts the fact's effect in the verdict, by the rule for its type.
func (j *factJudge) resolve(data events.FactData) error {
	switch d := data.(type) {
	case *events.OrderPlaced:
		return j.placeOrder(d)
	case *events.OrderChanged:
		return j.changeOrder(d)
	case *events.OrderCancelled:
		return j.cancelOrder(d)
	case *events.OrderShipped:
		return j.shipOrder(d)
	case *events.LimitOverridden:
		return j.overrideLimit(d)
	case *events.ForecastRevised:
		return j.reviseForecast(d)
	case *events.PurchasePlaced:
		return j.placePurchase(d)
	case *events.PurchaseChanged:
		return j.changePurchase(d)
	case *events.PurchaseReceived:
		return j.receivePurchase(d)
	case *events.PurchaseReturned:
		return j.returnPurchase(d)
	case *events.PurchaseClosed:
		return j.closePurchase(d)
	case *events.ProposalApproved:
		return j.approveProposal(d)
	case *events.ProposalRejected:
		return j.rejectProposal(d)
	case *events.StockCounted:
		return j.countStock(d)
	case *events.SimulatedDropped:
		return j.dropSimulated()
	case *events.PlanConfigured:
		return j.configure(d, j.verdict)
	case *events.PeriodTicked:
		return j.tick(d)
	}
	return fmt.Errorf("intake has no rule for %s", data.FactType())
}

// about names the order or purchase that a fact concerns. It returns "" if there is none.
func about(data events.FactData) string {
	switch d := data.(type) {
	case *events.OrderPlaced:
		return "order " + d.OrderID
	case *events.OrderChanged:
		return "order " + d.OrderID
	case *events.OrderCancelled:
		return "order " + d.OrderID
	case *events.OrderShipped:
		return "order " + d.OrderID
	}
	if id := purchaseID(data); id != "" {
		return "purchase " + id
	}
	return ""
}

// excerpt shortens a text and makes it valid UTF-8, so that an event can hold it.
func excerpt(text string) string {
	const maxBytes = 2000
	if len(text) > maxBytes {
		text = text[:maxBytes] + "…"
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}
