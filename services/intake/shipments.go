package intake

import (
	"fmt"
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/base/idmap"
)

// OnlyUnnamedLine is the reason on an accepted shipment that names no line, if its order
// has named lines too. Intake keeps no list of those, so it cannot ship them.
const OnlyUnnamedLine = "this counts only for the order's line that has no name; ship each other line by its name"

// recordShipment remembers what an accepted change does to its line's shipments.
func (s *state) recordShipment(c *orderbook.Change) {
	if c.Shipment == nil && c.Cover.Beyond == 0 {
		return
	}
	key := idmap.KeyOf(c.Order, c.Line)
	shipped, _ := s.Shipped.Get(key)
	s.Shipped.Put(key, shipped.After(c, s.Model.Periods))
}

// shipOrder judges a shipment. It also accepts one beyond the ordered quantity, or of
// a cancelled line, since the goods have left either way.
func (j *factJudge) shipOrder(d *events.OrderShipped) error {
	name := nameLine(d.OrderID, d.Line)
	l := j.lookUpLine(d.OrderID, string(d.Line))
	switch {
	case l.Status == absent && l.HasLines:
		return fmt.Errorf("order %q has lines; name the one that has shipped, or use the order's ship route",
			d.OrderID)
	case l.Status == absent:
		return fmt.Errorf("%s is unknown, so it cannot have shipped; place it first", name)
	}
	before, _ := j.Shipped.Get(idmap.KeyOf(d.OrderID, string(d.Line)))
	total, err := j.shippedTotal(d, l.Total, before.Total)
	if err != nil {
		return err
	}
	if math.Abs(total-before.Total) < engine.Epsilon {
		return duplicateError(fmt.Sprintf("%s has shipped %s of %s already",
			name, format.Quantity(before.Total), format.Quantity(l.Total)))
	}
	if j.periods.Day(j.time) < l.Placed {
		j.time = l.Placed.In(j.periods.Location()).UTC()
		j.period = j.periods.Of(l.Placed)
	}

	shipment := &orderbook.Shipment{
		Quantity: total - before.Total,
		Beyond:   engine.Positive(total-l.Total) - engine.Positive(before.Total-l.Total),
		Open:     engine.Positive(l.Total - total),
		Promised: l.Promised,
	}
	if l.HasLines {
		j.verdict.Reason = OnlyUnnamedLine
	}
	if d.Quantity != nil && *d.Quantity < shipment.Quantity-engine.Epsilon {
		j.verdict.Reason = fmt.Sprintf("%s had shipped only %s, so that much is undone",
			name, format.Quantity(before.Total))
	}
	if shipment.Beyond > 0 {
		j.verdict.Reason = fmt.Sprintf("%s has now shipped %s, but only %s are ordered",
			name, format.Quantity(total), format.Quantity(l.Total))
	}
	j.verdict.Order = &orderbook.Change{
		Order:    d.OrderID,
		Line:     string(d.Line),
		Time:     j.time,
		Due:      l.Due,
		Shipment: shipment,
	}
	before.Describe(j.verdict.Order, j.periods)
	return nil
}

// shippedTotal returns what a line has shipped in all, after a fact. The fact gives
// that total itself, or one shipment. If it gives neither, all that was open has left.
func (j *factJudge) shippedTotal(d *events.OrderShipped, ordered, before float64) (float64, error) {
	switch {
	case d.Quantity != nil:
		return engine.Positive(before + *d.Quantity), j.checkWhole(*d.Quantity)
	case d.Total != nil:
		return *d.Total, j.checkWhole(*d.Total)
	}
	return max(ordered, before), nil
}

// orderPeriod returns the first period for which a line of a shipment's order waits.
// If none does, it returns the shipment's own period.
func (j *factJudge) orderPeriod(d *events.OrderShipped) engine.Period {
	subject := about(d)
	isOrder := func(fact pending) bool { return fact.About == subject && fact.Type == events.TypeOrderPlaced }
	for t := j.Open + 1; t <= j.Held[subject]; t++ {
		if slices.ContainsFunc(j.Waiting[t], isOrder) {
			return t
		}
	}
	return j.period
}
