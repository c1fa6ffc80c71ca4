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
)

// line is all that intake keeps of an order line. The entry for the line
// without a name also stands for the order as a whole.
type line struct {
	Total float64
	Due   engine.Date
	// Cancellations counts those of the whole order. A line that has seen fewer
	// than its order is cancelled, which spares listing an order's lines.
	Cancellations uint16
	Status        lineStatus
	// HasLines marks an order with named lines.
	HasLines bool
}

type lineStatus uint8

const (
	absent lineStatus = iota
	live
	cancelled
)

func (l line) known() bool { return l.Status != absent || l.HasLines }

func (s *state) line(order, name string) line {
	whole, _ := s.Lines.get(keyOf(order, ""))
	if name == "" {
		return whole
	}
	l, _ := s.Lines.get(keyOf(order, name))
	if l.Status == live && l.Cancellations != whole.Cancellations {
		l.Status, l.Total = cancelled, 0
	}
	l.Cancellations = whole.Cancellations
	return l
}

func (s *state) recordOrder(c *orderbook.Change) {
	l := s.line(c.Order, c.Line)
	switch {
	case !c.Cancel:
		l.Status, l.Total, l.Due = live, l.Total+c.Add, c.Due
	case l.Status == live:
		l.Status, l.Total = cancelled, 0
	}
	if c.Cancel && c.Line == "" {
		l.Cancellations++
	}
	s.Lines.put(keyOf(c.Order, c.Line), l)
	if c.Line == "" {
		return
	}
	if whole := s.line(c.Order, ""); !whole.HasLines {
		whole.HasLines = true
		s.Lines.put(keyOf(c.Order, ""), whole)
	}
}

func (h *hearing) placeOrder(d *events.OrderPlaced) error {
	if h.line(d.OrderID, string(d.Line)).Status != absent {
		return fmt.Errorf("%s was placed before; send %s to change it, or use another order_id or line",
			nameLine(d.OrderID, d.Line), events.TypeOrderChanged)
	}
	h.verdict.Order = &orderbook.Change{Order: d.OrderID, Line: string(d.Line), Time: h.time, Add: float64(d.Quantity), Due: d.Due}
	return h.checkWhole(float64(d.Quantity))
}

func (h *hearing) changeOrder(d *events.OrderChanged) error {
	l := h.line(d.OrderID, string(d.Line))
	switch {
	case l.Status == absent && l.HasLines:
		return fmt.Errorf("order %q has lines; name the one to change", d.OrderID)
	case l.Status == absent:
		return fmt.Errorf("%s is unknown; place it first", nameLine(d.OrderID, d.Line))
	case l.Status == cancelled && !d.Reinstate:
		return fmt.Errorf("%s is cancelled; set reinstate to revive it", nameLine(d.OrderID, d.Line))
	}
	change := &orderbook.Change{
		Order: d.OrderID, Line: string(d.Line), Time: h.time, Due: cmp.Or(d.Due, l.Due), Reschedule: d.Due != 0 && d.Due != l.Due,
	}
	h.verdict.Order = change
	if d.Quantity == nil {
		return nil
	}
	if difference := *d.Quantity - l.Total; math.Abs(difference) >= engine.Epsilon {
		change.Add = difference
	}
	return h.checkWhole(*d.Quantity)
}

func (h *hearing) cancelOrder(d *events.OrderCancelled) error {
	switch l := h.line(d.OrderID, string(d.Line)); {
	case !l.known():
		return fmt.Errorf("%s is unknown, so there is nothing to cancel", nameLine(d.OrderID, d.Line))
	case l.Status == cancelled && !l.HasLines:
		return repeatedError(nameLine(d.OrderID, d.Line) + " is already cancelled")
	}
	h.verdict.Order = &orderbook.Change{Order: d.OrderID, Line: string(d.Line), Time: h.time, Cancel: true}
	return nil
}

func nameLine(order string, name events.Line) string {
	if name == "" {
		return fmt.Sprintf("order %q", order)
	}
	return fmt.Sprintf("line %q of order %q", name, order)
}

func (h *hearing) reviseForecast(d *events.ForecastRevised) error {
	forecast := make(map[engine.Period]float64, len(d.Periods))
	for _, label := range slices.Sorted(maps.Keys(d.Periods)) {
		period, err := h.periods.Parse(label)
		if err != nil {
			return err
		}
		if _, twice := forecast[period]; twice {
			return fmt.Errorf("periods: %s is given twice, the second time as %s", h.periods.Label(period), label)
		}
		forecast[period] = float64(d.Periods[label])
	}
	h.verdict.Forecast = forecast
	return nil
}
