package sim

import (
	"context"

	"github.com/timefence/timefence/engine"
)

// demandSide is what the order book made of all the replayed periods.
type demandSide struct {
	cycles []demandCycle
	// tally and flexibility are sums over the cycles after the warm-up.
	tally       engine.Tally
	flexibility float64
}

// demandCycle is what the order book made of one period.
type demandCycle struct {
	// book holds the period totals that step 2 left. The supply side settles it, so its
	// backlog must be set again before each replication.
	book engine.Book
	// backlogBefore is the backlog that step 3 met, and backlogAfter the one that it left.
	backlogBefore, backlogAfter float64
	// period has the figures of the demand side, and those of the last supply side.
	period Period
}

// builder runs step 3 for a cycle, and returns its output.
type builder func(*demandCycle) engine.Output

// replayOrders runs the order book through the replayed periods. If builds is not nil,
// it notes there what each order line has built.
func (t *trial) replayOrders(ctx context.Context, build builder, builds *lineBuilds) (demandSide, error) {
	m := t.model
	side := demandSide{cycles: make([]demandCycle, len(t.facts))}
	p := t.past.clone()
	p.book.Configure(m)
	for i, facts := range t.facts {
		if err := ctx.Err(); err != nil {
			return side, err
		}
		for j := range facts {
			if fact := &facts[j]; fact.Order != nil || fact.Forecast != nil || fact.Override != nil {
				p.apply(fact)
			}
		}
		builds.beforeClose(&p.book)
		decision := p.decide()
		row := m.NewRow(&decision.Book, decision.Cuts)
		p.memory.Record(m, &row)

		cycle := &side.cycles[i]
		cycle.start(&decision.Book, &row)
		output := build(cycle)
		cycle.backlogAfter = output.Backlog
		if decision.Book.MayFallShort() {
			p.book.Settle(&output)
		}
		builds.afterSettling(&p.book)

		if t.needsOnTime {
			row.Delivery = p.book.Delivered
			cycle.period.Due = row.Due
			cycle.period.OnTime = row.OnTime
		}
		if i >= t.Warmup {
			side.count(&row)
		}
	}
	return side, nil
}

// start takes in the results of steps 1 and 2.
func (c *demandCycle) start(book *engine.Book, row *engine.Row) {
	c.book = *book
	c.book.Given = nil // it can be long, and step 4 does not read it
	c.backlogBefore = book.Backlog
	c.period = Period{
		Period:   row.Period,
		Arrived:  row.Arrived,
		Delayed:  row.Delayed,
		Lost:     row.Lost,
		Movement: row.Movement,
	}
}

// count adds a cycle to the sums.
func (s *demandSide) count(row *engine.Row) {
	s.tally.AddCut(row.Fresh, row.Delayed, row.Lost)
	s.tally.AddStability(&row.Stability)
	s.tally.AddDelivery(row.Delivery)
	if row.Flexibility.Defined() {
		s.flexibility += float64(row.Flexibility)
	}
}

// periods appends the figures of each period to a buffer.
func (s *demandSide) periods(buffer []Period) []Period {
	for i := range s.cycles {
		buffer = append(buffer, s.cycles[i].period)
	}
	return buffer
}
