package services_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/testenv"
)

func TestBalancesWithShortagesAndShipments(t *testing.T) {
	t.Parallel()
	met := map[orderbook.Kind]bool{}
	rapid.Check(t, func(t *rapid.T) {
		s := &story{t: t, twin: true}
		o := playCalmly(t, s.draw(true))
		checkFatesAgainstTheBook(t, o)
		checkFatesAgainstTheLedger(t, o)
		checkBuilding(t, o)
		checkStock(t, o)
		checkWholeUnits(t, o)
		for _, entry := range o.journal {
			met[entry.Kind] = true
		}
	})
	for _, kind := range []orderbook.Kind{
		orderbook.Waiting, orderbook.BuiltLate, orderbook.Shipped, orderbook.ShippedBeyond, orderbook.Unshipped,
		orderbook.Recorded, orderbook.Amended,
	} {
		if !met[kind] {
			t.Errorf("no story had an entry of the kind %s", kind)
		}
	}
}

// Where shipments are reported from the start, the facts alone say what must come out.
func TestReportedShipmentsOverruleTheModel(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := &story{t: t, twin: true}
		s.draw(true).setShipments(engine.ReportedShipments)
		o := playCalmly(t, s)
		lines := o.lines()

		var production engine.Series
		open := map[string]float64{}
		for _, line := range lines {
			// What has left since the start is production, and a correction undoes that first.
			recent := 0.0
			for _, shipment := range line.shipments {
				if shipment.dated >= 0 || shipment.quantity < 0 {
					quantity := max(shipment.quantity, -recent)
					production.Add(shipment.booked, quantity)
					recent += quantity
				}
			}
			open[line.order] += max(0, line.total-line.shipped)
		}
		for i, row := range o.rows {
			equal(t, row.Period+": production", row.Production, production.At(engine.Period(i)))
			equal(t, row.Period+": lost and rescued", row.Lost+row.Rescued, 0)
		}
		for order, fate := range o.fates() {
			if !slices.ContainsFunc(fate.Story, isHistory) {
				equal(t, order+": on the book", fate.OnBook, open[order])
				equal(t, order+": ordered + shipped beyond it", fate.Ordered+fate.ShippedBeyond,
					fate.Shipped+fate.OnBook+fate.Lost+fate.Cancelled)
			}
		}
	})
}

// isHistory reports whether a step is about a line that the plan has not booked.
func isHistory(step orderbook.Step) bool { return step.Kind == orderbook.History }

func TestSimulatedShipmentsDecideNothing(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := &story{t: t, twin: true}
		s.draw(true).setShipments(engine.SimulatedShipments)
		// A fact without a time queues behind its order's waiting facts, shipments included.
		s.items = slices.DeleteFunc(s.items, func(item diff.Item) bool {
			return item.Data.FactType().Lane() == events.IntakeDemand && item.Time.IsZero()
		})
		with := playCalmly(t, s)
		s.items = slices.DeleteFunc(s.items, func(item diff.Item) bool {
			return item.Data.FactType() == events.TypeOrderShipped
		})
		for i, want := range playCalmly(t, s).rows {
			got := with.rows[i]
			got.Shipped = 0
			testenv.MatchJSON(t, testenv.JSON(t, got), testenv.JSON(t, want))
		}
	})
}

// On-time delivery is worked out here from the facts, for orders that never change.
func TestOnTimeDeliveryFollowsEachShipmentsOwnDate(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := &story{t: t, twin: true}
		s.draw(true).setShipments(engine.ReportedShipments)
		s.items = slices.DeleteFunc(s.items, func(item diff.Item) bool {
			kind := item.Data.FactType()
			shipped, isShipment := item.Data.(*events.OrderShipped)
			mayCorrect := isShipment && (shipped.Total != nil || shipped.Quantity != nil && *shipped.Quantity < 0)
			return mayCorrect || kind == events.TypeOrderChanged || kind == events.TypeOrderCancelled
		})
		o := playCalmly(t, s)

		var due, onTime float64
		for _, line := range o.lines() {
			period := o.model.Periods.Of(line.due)
			if line.due == 0 || period < 0 || period >= s.open || line.booked >= s.open {
				continue
			}
			due += line.total
			left := line.total
			for _, shipment := range line.shipments {
				quantity := min(left, shipment.quantity)
				left -= quantity
				switch {
				case shipment.booked >= s.open:
				case shipment.dated < 0:
					due -= quantity
				case shipment.dated <= period:
					onTime += quantity
				}
			}
		}
		total := o.delivery()
		equal(t, "due", total.Due, due)
		equal(t, "on time", total.OnTime, onTime)
	})
}

// setShipments gives all the story's settings one kind of shipments.
func (s *story) setShipments(kind engine.Shipments) {
	for _, item := range s.items {
		if settings, ok := item.Data.(*events.PlanConfigured); ok {
			settings.Customers.Shipments = kind
		}
	}
}

// reportedLine is an order line as its accepted facts alone tell it.
type reportedLine struct {
	order          string
	booked         engine.Period
	due            engine.Date
	total, shipped float64
	shipments      []reportedShipment
}

type reportedShipment struct {
	quantity      float64
	dated, booked engine.Period
}

func (o *outcome) lines() map[[2]string]*reportedLine {
	lines := map[[2]string]*reportedLine{}
	for _, payload := range o.payloads {
		judged, ok := payload.(*events.Judged)
		if !ok {
			continue
		}
		for _, verdict := range judged.Verdicts {
			if verdict.Order != nil {
				o.addToLines(lines, verdict.Order, judged.Cycle)
			}
		}
	}
	return lines
}

func (o *outcome) addToLines(lines map[[2]string]*reportedLine, c *orderbook.Change, open engine.Period) {
	key := [2]string{c.Order, c.Line}
	if lines[key] == nil {
		lines[key] = &reportedLine{order: c.Order, booked: open}
	}
	line := lines[key]
	switch {
	case c.Shipment != nil:
		line.shipped += c.Shipment.Quantity
		shipment := reportedShipment{quantity: c.Shipment.Quantity, dated: o.model.Periods.At(c.Time), booked: open}
		line.shipments = append(line.shipments, shipment)
	case c.Cancel:
		for _, other := range lines {
			if other == line || (c.Line == "" && other.order == c.Order) {
				other.total = 0
			}
		}
	case !c.Amends():
		line.total += c.Add
		line.due = c.Due
	}
}

// journalled sums the journal's entries of some kinds.
func (o *outcome) journalled(kinds ...orderbook.Kind) float64 {
	total := 0.0
	for _, entry := range o.journal {
		if slices.Contains(kinds, entry.Kind) {
			total += entry.Quantity
		}
	}
	return total
}

// delivery sums the rows' deliveries.
func (o *outcome) delivery() engine.Delivery {
	var total engine.Delivery
	for _, row := range o.rows {
		total.Due += row.Due
		total.OnTime += row.OnTime
	}
	return total
}

// checkFatesAgainstTheBook follows every unit that is still to be built.
func checkFatesAgainstTheBook(t *rapid.T, o *outcome) {
	shipped := map[string]float64{}
	for _, line := range o.lines() {
		shipped[line.order] += line.shipped
	}
	var scheduled engine.Series
	var backlog, onBook float64
	for order, f := range o.fates() {
		accounted := f.Built + f.OnBook + f.Lost + f.Cancelled + f.CancelledFrozen
		equal(t, order+": built + on the book + lost + cancelled", accounted, f.Ordered+f.ShippedBeyond)
		equal(t, order+": shipped", f.Shipped, shipped[order])
		if (f.Late != nil) != (f.Backlog > 0) {
			t.Fatalf("%s has a backlog of %v, and the lateness %+v", order, f.Backlog, f.Late)
		}
		for _, slot := range f.Schedule {
			if j, _ := o.model.Periods.Parse(slot.Period); j >= o.book.Open && slot.Zone != orderbook.ShippedZone {
				scheduled.Add(j, slot.Quantity)
			}
		}
		backlog += f.Backlog
		onBook += f.OnBook
	}
	equal(t, "the backlog", o.book.Backlog, backlog)
	equal(t, "on the book", o.book.OnBook(), onBook)
	scheduled.Add(o.book.Open, o.book.Shipped.Planned)
	for j := o.book.Open; j < max(scheduled.End(), o.book.Demand.End()); j++ {
		equal(t, "the book for customers", o.book.Demand.At(j)-o.book.Unpaid.At(j), scheduled.At(j))
		if o.book.Rescued.At(j) > o.book.Demand.At(j)+1e-6 {
			t.Fatalf("period %d has %v rescued, of %v", j, o.book.Rescued.At(j), o.book.Demand.At(j))
		}
	}
}

// checkFatesAgainstTheLedger follows every unit that was lost or left waiting.
func checkFatesAgainstTheLedger(t *rapid.T, o *outcome) {
	lost := o.journalled(orderbook.Reinstated, orderbook.ShippedLost)
	for _, fate := range o.fates() {
		lost += fate.Lost
	}
	for i, row := range o.rows {
		lost -= row.Lost

		// The fates as they stood when the period had closed.
		then := outcome{model: o.model, book: engine.Book{Open: engine.Period(i + 1)}}
		isLater := func(e orderbook.Entry) bool { return int(e.Cycle) > i }
		then.journal = slices.DeleteFunc(slices.Clone(o.journal), isLater)
		var backlog, built float64
		for _, fate := range then.fates() {
			backlog += fate.Backlog
			for _, slot := range fate.Schedule {
				if slot.Zone == orderbook.BuiltZone && slot.Period == row.Period {
					built += slot.Quantity
				}
			}
		}
		equal(t, row.Period+": the backlog", row.Backlog, backlog)
		byModel := row.Production - o.versions[i].Book.Shipped.Quantity
		equal(t, row.Period+": built for customers", byModel-row.CancelledFrozen, built)
	}
	equal(t, "lost in fates but not in the ledger", lost, 0)
}

// checkBuilding holds each simulated period to step 3's three limits. A backlog is
// left only where one of them is reached.
func checkBuilding(t *rapid.T, o *outcome) {
	plan := o.model.Plan
	for i, row := range o.rows {
		book := &o.versions[i].Book
		if book.Bounds.OnlyShipped || book.Shipped != (engine.Shipped{}) {
			continue
		}
		ceiling := math.Inf(1)
		if capacity := plan.Economics.MaxCapacity; capacity != nil {
			ceiling = max(*capacity, row.Plan[0])
		}
		if limit, overridden := book.Overrides[engine.Period(i)]; overridden {
			ceiling = limit
		}
		parts := math.Inf(1)
		if backup := plan.Supply.MaxBackup; backup != nil {
			parts = row.Stock - row.PrimaryBackup + row.Production + *backup
		}
		equal(t, row.Period+": production", row.Production, min(row.Plan[0]+book.Backlog, parts, ceiling))
		equal(t, row.Period+": the cost of lateness", row.LateCost, plan.Economics.Late*row.Backlog)
	}
}

// checkDelivery works out on-time delivery from the fates, in a story that builds
// all that it books. It passes over a story in which an order changes.
func checkDelivery(t *rapid.T, o *outcome) {
	changes := func(v events.Verdict) bool { return v.Order != nil && v.Type != events.TypeOrderPlaced }
	if slices.ContainsFunc(o.verdicts, changes) {
		return
	}
	var due, onTime float64
	for key, line := range o.lines() {
		period := o.model.Periods.Of(line.due)
		if line.due == 0 || period < 0 || period >= o.book.Open || line.booked >= o.book.Open {
			continue
		}
		due += line.total
		entries := slices.DeleteFunc(slices.Clone(o.journal), func(e orderbook.Entry) bool {
			return key != [2]string{e.Order, e.Line}
		})
		for _, slot := range orderbook.Trace(o.model, &o.book, entries).Schedule {
			if j, _ := o.model.Periods.Parse(slot.Period); j <= period {
				onTime += slot.Quantity
			}
		}
	}
	total := o.delivery()
	equal(t, "due", total.Due, due)
	equal(t, "on time", total.OnTime, onTime)
}
