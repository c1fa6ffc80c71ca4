package intake

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/idmap"
)

// orderLine is all that intake keeps of an order line. The entry for the line
// without a name also stands for the order as a whole.
//
// Snapshots store it in binary, so changing its fields needs a new snapshot version.
type orderLine struct {
	// Total is the quantity that is ordered at present.
	Total float64
	Due   engine.Date
	// Cancellations is how often the whole order had been cancelled when this entry
	// was last written. A line whose count is behind its order's has been cancelled
	// with the order. So cancelling an order needs no list of its lines.
	Cancellations uint16
	Status        lineStatus
	// HasLines marks an order with named lines.
	HasLines bool
	// Placed is the day on which the line was ordered.
	Placed engine.Date
	// Promised is the date by which it is on time; see [orderbook.Promise].
	Promised engine.Date
}

type lineStatus uint8

const (
	absent lineStatus = iota
	live
	cancelled
)

// known reports whether the line, or any line of the order that it stands for, has
// been placed.
func (l orderLine) known() bool { return l.Status != absent || l.HasLines }

// lookUpLine returns a line as it now stands, after any cancellation of its whole
// order. An unknown line has the status absent.
func (s *state) lookUpLine(order, name string) orderLine {
	whole, _ := s.Lines.Get(idmap.KeyOf(order, ""))
	if name == "" {
		return whole
	}
	l, _ := s.Lines.Get(idmap.KeyOf(order, name))
	if l.Status == live && l.Cancellations != whole.Cancellations {
		l.Status = cancelled
		l.Total = 0
	}
	l.Cancellations = whole.Cancellations
	return l
}

// recordOrder remembers an accepted change to an order line.
func (s *state) recordOrder(c *orderbook.Change) {
	l := s.lookUpLine(c.Order, c.Line)
	switch {
	case c.Shipment != nil:
		return
	case c.Amends():
		return // it may be about a whole order, which must not become a line
	case !c.Cancel:
		if l.Status == absent {
			l.Placed = s.Model.Periods.Day(c.Time)
		}
		l.Status = live
		l.Total += c.Add
		l.Due = c.Due
		l.Promised = orderbook.Promise(l.Promised, c.Due, s.Model.Periods, s.Open)
	case l.Status == live:
		l.Status = cancelled
		l.Total = 0
	}
	if c.Cancel && c.Line == "" {
		l.Cancellations++
	}
	s.Lines.Put(idmap.KeyOf(c.Order, c.Line), l)
	if c.Line == "" {
		return
	}
	if whole := s.lookUpLine(c.Order, ""); !whole.HasLines {
		whole.HasLines = true
		s.Lines.Put(idmap.KeyOf(c.Order, ""), whole)
	}
}

func (j *factJudge) placeOrder(d *events.OrderPlaced) error {
	if j.lookUpLine(d.OrderID, string(d.Line)).Status != absent {
		return fmt.Errorf("%s was placed before; send %s to change it, or use another order_id or line",
			nameLine(d.OrderID, d.Line), events.TypeOrderChanged)
	}
	j.verdict.Order = &orderbook.Change{
		Order: d.OrderID,
		Line:  string(d.Line),
		Time:  j.time,
		Add:   float64(d.Quantity),
		Due:   d.Due,

		Customer: d.Customer,
		Priority: d.Priority,
		Placed:   d.Customer != "" || d.Priority != nil,
	}
	return j.checkWhole(float64(d.Quantity))
}

// changeOrder judges a change of a line. The fact gives the line's new total, and
// the effect is the difference from its present one.
func (j *factJudge) changeOrder(d *events.OrderChanged) error {
	l := j.lookUpLine(d.OrderID, string(d.Line))
	change := &orderbook.Change{
		Order:    d.OrderID,
		Line:     string(d.Line),
		Time:     j.time,
		Customer: d.Customer,
		Priority: d.Priority,
	}
	if d.Priority != nil || d.Reinstate {
		change.By = j.verdict.AuthID
		change.Reason = d.Reason
	}
	j.verdict.Order = change
	onlyAmends := d.Quantity == nil && d.Due == 0 && !d.Reinstate
	switch {
	case onlyAmends && l.HasLines:
		return nil
	case l.Status == absent && l.HasLines:
		return fmt.Errorf("order %q has lines; name the one to change", d.OrderID)
	case l.Status == absent:
		return fmt.Errorf("%s is unknown; place it first", nameLine(d.OrderID, d.Line))
	case l.Status == cancelled && !d.Reinstate:
		return fmt.Errorf("%s is cancelled; set reinstate to revive it", nameLine(d.OrderID, d.Line))
	case l.Status == cancelled && d.Quantity == nil && d.Due == 0:
		return fmt.Errorf("%s is cancelled; give the quantity with which to revive it", nameLine(d.OrderID, d.Line))
	case onlyAmends:
		return nil
	}
	change.Revive = l.Status == cancelled
	change.Due = cmp.Or(d.Due, l.Due)
	change.Reschedule = d.Due != 0 && d.Due != l.Due
	if d.Quantity != nil {
		if err := j.checkWhole(*d.Quantity); err != nil {
			return err
		}
		j.setTotal(change, l.Total, *d.Quantity)
	}
	// A sender may set reinstate on every new quantity, in case the line is cancelled.
	// That must not undo the fence's decisions. In the first release, nothing did.
	change.Reinstate = d.Reinstate && l.Status == live && change.Add == 0 && !j.format1
	return nil
}

// setTotal makes a change take its line from one ordered total to another.
func (j *factJudge) setTotal(c *orderbook.Change, before, after float64) {
	if math.Abs(after-before) < engine.Epsilon {
		return
	}
	c.Add = after - before
	shipped, _ := j.Shipped.Get(idmap.KeyOf(c.Order, c.Line))
	c.Cover.Quantity = engine.Positive(min(after, shipped.Total) - before)
	shipped.Describe(c, j.periods)
}

func (j *factJudge) cancelOrder(d *events.OrderCancelled) error {
	l := j.lookUpLine(d.OrderID, string(d.Line))
	switch {
	case !l.known():
		return fmt.Errorf("%s is unknown, so there is nothing to cancel", nameLine(d.OrderID, d.Line))
	case l.Status == cancelled && !l.HasLines:
		return duplicateError(nameLine(d.OrderID, d.Line) + " is already cancelled")
	}
	j.verdict.Order = &orderbook.Change{Order: d.OrderID, Line: string(d.Line), Time: j.time, Cancel: true}
	return nil
}

// nameLine names an order line in a message for people.
func nameLine(order string, name events.Line) string {
	if name == "" {
		return fmt.Sprintf("order %q", order)
	}
	return fmt.Sprintf("line %q of order %q", name, order)
}

func (j *factJudge) reviseForecast(d *events.ForecastRevised) error {
	forecast := make(map[engine.Period]float64, len(d.Periods))
	// The labels are sorted, so that the same fact always gets the same error.
	for _, label := range slices.Sorted(maps.Keys(d.Periods)) {
		period, err := j.periods.Parse(label)
		if err != nil {
			return err
		}
		if _, twice := forecast[period]; twice {
			return fmt.Errorf("periods: %s is given twice, the second time as %s", j.periods.Label(period), label)
		}
		forecast[period] = float64(d.Periods[label])
	}
	j.verdict.Forecast = forecast
	return nil
}
