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

// repeatedError is the error of a fact that asks for what is already so.
type repeatedError string

func (e repeatedError) Error() string { return string(e) }

// judge decides on one fact, and changes nothing.
func (s *state) judge(fact *pending, released bool) events.Verdict {
	v := events.Verdict{Header: fact.Header, Status: events.Accepted}
	err := cmp.Or(fact.malformed, s.nameProblem)
	if err == nil {
		err = s.consider(fact, released, &v)
	}
	if err == nil {
		return v
	}
	v.Effect, v.Reason = events.Effect{}, excerpt(err.Error())
	if _, repeated := errors.AsType[repeatedError](err); repeated {
		v.Status = events.Duplicate
	} else {
		v.Status, v.Text = events.Rejected, excerpt(string(fact.Data))
	}
	return v
}

func (s *state) consider(fact *pending, released bool, v *events.Verdict) error {
	if !released && s.seen(&fact.Header) {
		return repeatedError("an event with this source and id came before")
	}
	data, err := (&events.Fact{Type: fact.Type, DataVersion: fact.dataVersion, Data: fact.Data}).Decode()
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
		v.Status, v.Reason, v.Data = events.Waiting, "waits for the plan to be created", fact.Data
		return nil
	}

	h := &hearing{state: s, verdict: v, periods: s.Model.Periods}
	if err := CheckDates(h.periods, s.Open, fact.Received, fact.Time, data); err != nil {
		return err
	}
	h.date(data)
	// What waited for the plan's creation has not been held back on other grounds.
	if until := h.waitsUntil(data, !released || s.Open == 0); until > s.Open {
		v.Status, v.Until, v.About, v.Data = events.Waiting, until, about(data), fact.Data
		v.Reason = "waits for " + h.periods.Label(until) + " to open"
		return nil
	}
	if err := h.resolve(data); err != nil {
		v.About = about(data)
		return err
	}
	v.Late = max(h.dated, 0) < s.Open
	return nil
}

// hearing is the judging of one well-formed fact for a configured plan.
type hearing struct {
	*state
	verdict *events.Verdict
	periods engine.Periods
	// time is when the fact happened, and dated the period that holds it.
	time  time.Time
	dated engine.Period
}

// date places the fact in time. One without a time belongs to the open period,
// and so does a tick, which names its period itself.
func (h *hearing) date(data events.FactData) {
	if h.time = h.verdict.Time; !h.time.IsZero() && data.FactType() != events.TypePeriodTicked {
		h.dated = h.periods.At(h.time)
		return
	}
	h.time, h.dated = h.verdict.Received, h.Open
	if current := h.periods.At(h.time); current < h.Open {
		h.time = h.periods.Begin(h.Open).UTC()
	} else if current > h.Open {
		h.time = h.periods.Begin(h.Open + 1).Add(-time.Second).UTC()
	}
}

func (h *hearing) checkWhole(quantity float64) error {
	if h.Model.Units == engine.WholeUnits && !engine.IsWhole(quantity) {
		return fmt.Errorf("quantity is %v, but the plan counts whole units", quantity)
	}
	return nil
}

// waitsUntil returns the period in which the fact can take effect. A change
// follows the waiting facts about its order or purchase, if it would otherwise
// find none to change, or has no time by which to stand among them.
func (h *hearing) waitsUntil(data events.FactData, mayFollow bool) engine.Period {
	var known bool
	switch d := data.(type) {
	case *events.OrderPlaced, *events.PurchasePlaced:
		return h.dated
	case *events.ProposalApproved:
		return h.proposalPeriod(d.ProposalID)
	case *events.ProposalRejected:
		return h.proposalPeriod(d.ProposalID)
	case *events.OrderChanged:
		known = h.line(d.OrderID, string(d.Line)).known()
	case *events.OrderCancelled:
		known = h.line(d.OrderID, string(d.Line)).known()
	default:
		_, known = h.Purchases[purchaseID(data)]
	}
	if h.dated <= h.Open && mayFollow && (!known || h.verdict.Time.IsZero()) {
		return h.Held[about(data)]
	}
	return h.dated
}

// resolve works out the fact's effect.
func (h *hearing) resolve(data events.FactData) error {
	switch d := data.(type) {
	case *events.OrderPlaced:
		return h.placeOrder(d)
	case *events.OrderChanged:
		return h.changeOrder(d)
	case *events.OrderCancelled:
		return h.cancelOrder(d)
	case *events.ForecastRevised:
		return h.reviseForecast(d)
	case *events.PurchasePlaced:
		return h.placePurchase(d)
	case *events.PurchaseChanged:
		return h.changePurchase(d)
	case *events.PurchaseReceived:
		return h.receivePurchase(d)
	case *events.PurchaseClosed:
		return h.closePurchase(d)
	case *events.ProposalApproved:
		return h.approve(d)
	case *events.ProposalRejected:
		return h.decline(d)
	case *events.StockCounted:
		return h.countStock(d)
	case *events.PlanConfigured:
		return h.configure(d, h.verdict)
	case *events.PeriodTicked:
		return h.tick(d)
	}
	return fmt.Errorf("intake has no rule for %s", data.FactType())
}

// about names the order or purchase that a fact concerns, if any.
func about(data events.FactData) string {
	switch d := data.(type) {
	case *events.OrderPlaced:
		return "order " + d.OrderID
	case *events.OrderChanged:
		return "order " + d.OrderID
	case *events.OrderCancelled:
		return "order " + d.OrderID
	}
	if id := purchaseID(data); id != "" {
		return "purchase " + id
	}
	return ""
}

// excerpt makes any text fit for an event.
func excerpt(text string) string {
	const most = 2000
	if len(text) > most {
		text = text[:most] + "…"
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}
