package sim

import (
	"cmp"
	"context"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
)

// Fidelity says how near a what-if comes to the shipments that were reported. It
// compares each order line by itself, and takes each shipment's own date.
type Fidelity struct {
	// Shipped is the quantity that left in the compared periods, less any corrections.
	Shipped float64 `json:"shipped"`
	// SamePeriodPct is the share of it that the what-if builds in the period in which it
	// left, and WithinOnePct the share that it builds at most one period away. Both are
	// undefined if nothing has left.
	SamePeriodPct engine.Figure `json:"same_period_pct"`
	WithinOnePct  engine.Figure `json:"within_one_pct"`
}

// MaxFidelityDraws bounds the replications over which [Recorded.Fidelity] takes its means.
const MaxFidelityDraws = 20

// Fidelity compares a what-if under a model with the shipments of the replayed periods,
// less the warm-up. It meets no shocks, since the shipments met none. The only error is
// the context's.
func (r *Recorded) Fidelity(ctx context.Context, m *engine.Model) (Fidelity, error) {
	lines := r.history.shippedLines(r.from)
	firstCounted := r.from + engine.Period(r.Warmup)
	var fidelity Fidelity
	for _, line := range lines {
		for _, shipment := range line.shipped {
			if shipment.period >= firstCounted {
				fidelity.Shipped += shipment.quantity
			}
		}
	}

	unshocked := *r
	unshocked.Shocks = nil
	t := unshocked.newTrial(m, false)
	t.facts = r.script.full.Periods[r.from:] // even without due dates, no line may be merged
	draws := 1                               // unless backup is limited, luck changes nothing that is built
	if m.Supply.MaxBackup != nil {
		draws = max(1, min(r.Count, MaxFidelityDraws))
	}
	builds := newLineBuilds(lines)
	outcome := &newOutcomes(1, len(m.Suppliers))[0]
	var same, near float64
	for i := range draws {
		builds.reset()
		if _, err := t.runOnOrders(ctx, r.First+i, outcome, builds); err != nil {
			return fidelity, err
		}
		for _, line := range lines {
			same += line.matched(0, firstCounted)
			near += line.matched(1, firstCounted)
		}
	}
	compared := float64(draws) * fidelity.Shipped
	fidelity.SamePeriodPct = min(100, 100*engine.Ratio(same, compared))
	fidelity.WithinOnePct = min(100, 100*engine.Ratio(near, compared))
	return fidelity, nil
}

// shippedLine holds what an order line has shipped, and what a replication builds of
// it. Both lists are sorted by period.
type shippedLine struct {
	orderLine
	shipped, built []periodQuantity
}

type periodQuantity struct {
	period   engine.Period
	quantity float64
}

// shippedLines returns the lines that have shipments, with those dated in a period from
// first on. A correction comes off its line's latest shipments.
func (h *History) shippedLines(first engine.Period) []*shippedLine {
	var lines []*shippedLine
	byName := map[orderLine]*shippedLine{}
	for _, c := range h.orderChanges() {
		if c.Shipment == nil {
			continue
		}
		line := byName[lineOf(c)]
		if line == nil {
			line = &shippedLine{orderLine: lineOf(c)}
			byName[line.orderLine] = line
			lines = append(lines, line)
		}
		if isCorrection(c) {
			line.undo(-c.Shipment.Quantity)
			continue
		}
		line.shipped = append(line.shipped, periodQuantity{h.Settings.Periods.At(c.Time), c.Shipment.Quantity})
		slices.SortStableFunc(line.shipped, func(x, y periodQuantity) int { return cmp.Compare(x.period, y.period) })
	}
	for _, line := range lines {
		line.shipped = slices.DeleteFunc(line.shipped, func(s periodQuantity) bool { return s.period < first })
	}
	return lines
}

// undo takes a quantity off the line's latest shipments.
func (l *shippedLine) undo(quantity float64) {
	for i := range slices.Backward(l.shipped) {
		undone := min(quantity, l.shipped[i].quantity)
		l.shipped[i].quantity -= undone
		quantity -= undone
	}
}

// matched returns how much of what shipped from period firstCounted on is built at most
// a distance away. A built unit answers for one shipped unit only. Giving each shipment
// the earliest units within its reach matches the most.
func (l *shippedLine) matched(distance, firstCounted engine.Period) float64 {
	total := 0.0
	unmatched := slices.Clone(l.built)
	for _, shipment := range l.shipped {
		left := shipment.quantity
		for i := range unmatched {
			built := &unmatched[i]
			if shipment.period-distance <= built.period && built.period <= shipment.period+distance {
				taken := min(left, built.quantity)
				built.quantity -= taken
				left -= taken
			}
		}
		if shipment.period >= firstCounted {
			total += shipment.quantity - left
		}
	}
	return total
}

// lineBuilds notes what an order book builds of the lines that have shipped. The book
// keeps no record of that. But a period builds all that it holds, less what its cut
// takes away and what it leaves waiting. A nil *lineBuilds notes nothing.
type lineBuilds struct{ lines map[orderLine]*shippedLine }

func newLineBuilds(lines []*shippedLine) *lineBuilds {
	b := &lineBuilds{lines: make(map[orderLine]*shippedLine, len(lines))}
	for _, line := range lines {
		b.lines[line.orderLine] = line
	}
	return b
}

// reset forgets the last replication.
func (b *lineBuilds) reset() {
	for _, line := range b.lines {
		line.built = line.built[:0]
	}
}

// beforeClose counts all that the open period holds as built.
func (b *lineBuilds) beforeClose(book *orderbook.Book) {
	if b != nil {
		b.addParts(book, book.Totals.Open, 1)
	}
}

// afterSettling takes off again what the period has not built.
func (b *lineBuilds) afterSettling(book *orderbook.Book) {
	if b == nil {
		return
	}
	closed := book.Totals.Open - 1
	b.addParts(book, closed, -1)
	for i := range book.Journal {
		entry := &book.Journal[i]
		if entry.Period == closed && (entry.Kind == orderbook.Delayed || entry.Kind == orderbook.Lost) {
			b.add(orderLine{entry.Order, entry.Line}, closed, -entry.Quantity)
		}
	}
}

// addParts adds the paid parts of period t and of the backlog to what t builds. A sign
// of -1 takes them off.
func (b *lineBuilds) addParts(book *orderbook.Book, t engine.Period, sign float64) {
	for _, lot := range book.Lots {
		for _, part := range lot.Parts {
			if part.Period <= t && !part.Unpaid {
				b.add(orderLine{lot.Order, lot.Line}, t, sign*part.Quantity)
			}
		}
	}
}

func (b *lineBuilds) add(name orderLine, t engine.Period, quantity float64) {
	line := b.lines[name]
	if line == nil {
		return
	}
	if len(line.built) == 0 || line.built[len(line.built)-1].period != t {
		line.built = append(line.built, periodQuantity{period: t})
	}
	last := &line.built[len(line.built)-1]
	last.quantity = engine.Positive(last.quantity + quantity)
}
